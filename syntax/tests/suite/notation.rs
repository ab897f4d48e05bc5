//! The files in `tests/cases`, and the examples in the notation's reference.

use ll1_syntax::analysis::{Analysis, ConflictKind};
use ll1_syntax::lint::Linted;
use ll1_syntax::problem::{Code, Problem, Severity};
use ll1_syntax::text::Edit;

use crate::reference::Plain;

/// A misspelt key would otherwise switch its check off.
const KEYS: &str = "name text means ebnf warns quiet clean ll1 first follow says assumed fixed repair";

pub fn cases() -> Vec<toml::Table> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
    let paths = files.map(|file| file.unwrap().path()).filter(|path| path.is_file());
    let tables = paths.map(|path| std::fs::read_to_string(path).unwrap().parse::<toml::Table>().unwrap());
    tables
        .flat_map(|table| table["case"].as_array().unwrap().clone())
        .map(|case| case.as_table().unwrap().clone())
        .collect()
}

fn sorted(mut plain: Plain) -> Plain {
    plain.productions.sort();
    plain
}

#[test]
fn every_case_reads_as_its_writer_meant() {
    for case in cases() {
        let (field, name) = (|key: &str| case.get(key).and_then(toml::Value::as_str), &case["name"]);
        assert!(case.keys().all(|key| KEYS.split(' ').any(|known| known == key)), "{name} has an unknown key");
        assert!(case.len() > 2, "{name} expects nothing");
        let grammar = Linted::parse(field("text").unwrap());
        let codes: Vec<Code> = grammar.problems().iter().map(|problem| problem.code).collect();
        match field("means").map(Plain::read) {
            Some(meant) if case.contains_key("ebnf") => {
                assert_eq!(Plain::of(&grammar).language(6), meant.language(6), "{name}")
            }
            Some(meant) => assert_eq!(sorted(Plain::of(&grammar)), sorted(meant), "{name}"),
            None => {}
        }
        let analysis = Analysis::new(grammar.cfg());
        let has_conflict = |is_first_follow| {
            analysis.conflicts.iter().any(|conflict| (conflict.kind == ConflictKind::FirstFollow) == is_first_follow)
        };
        let mut rules = grammar.named_rules();
        let is_warned = match field("warns") {
            None => true,
            Some("first-first") => has_conflict(false),
            Some("first-follow") => has_conflict(true),
            Some("left-recursion") => !analysis.recursions.is_empty(),
            Some("unreachable") => rules.any(|rule| !analysis.sets.is_reachable(rule)),
            Some("unproductive") => rules.any(|rule| !analysis.sets.is_productive(rule)),
            Some(wanted) => codes.iter().map(|code| code.name()).eq([wanted]),
        };
        assert!(is_warned, "{name}: {codes:?}");
        assert!(!case.contains_key("quiet") || codes.is_empty(), "{name}: {:?}", grammar.problems());
        assert!(
            !case.contains_key("clean") || codes.iter().all(|code| code.severity() == Severity::Information),
            "{name}"
        );
        assert!(case.get("ll1").is_none_or(|ll1| ll1.as_bool() == Some(analysis.is_deterministic())), "{name}");
        for (key, is_first) in [("first", true), ("follow", false)] {
            for (rule, members) in case.get(key).and_then(toml::Value::as_table).into_iter().flatten() {
                let rule = grammar.find_rule(rule).unwrap();
                let set = if is_first { analysis.sets.first(rule) } else { analysis.sets.follow(rule) };
                let found = set
                    .iter()
                    .map(|token| grammar.token_label(token))
                    .chain((is_first && analysis.sets.is_nullable(rule)).then(|| "ε".into()));
                let wanted = members.as_str().unwrap().split_whitespace().map(Into::into);
                assert_eq!(found.collect::<std::collections::BTreeSet<_>>(), wanted.collect(), "{name}");
            }
        }
    }
}

#[test]
fn every_fix_of_a_doubt_settles_it() {
    let mut tried = 0;
    for case in cases() {
        let grammar = Linted::parse(case["text"].as_str().unwrap());
        for (problem, fix) in
            grammar.problems().iter().flat_map(|problem| problem.fixes.iter().map(move |fix| (problem, fix)))
        {
            let fixed = Linted::parse(Edit::apply(grammar.text(), &fix.edits));
            let is_same = |left: &&Problem| {
                left.message == problem.message && left.span.of(fixed.text()) == problem.span.of(grammar.text())
            };
            let before = grammar.problems().iter().filter(|other| other.message == problem.message).count();
            let after = fixed.problems().iter().filter(is_same).count();
            assert!(after < before, "{}: {}\n{}", case["name"], fix.title, fixed.text());
            tried += 1;
        }
    }
    assert!(tried > 30);
}

#[test]
fn binary_data_gets_one_message() {
    let grammar = Linted::parse("\u{1}\0\u{2} -> \0");
    assert!(matches!(grammar.problems(), [only] if only.message.contains("binary data")));
}

/// Each `ll1` block of the page is followed by a `text` block: the notation, then the productions, then the codes of
/// its problems.
#[test]
fn the_reference_shows_how_its_examples_are_read() {
    let page = include_str!("../../../docs/notation.md").replace("\r\n", "\n");
    let blocks: Vec<&str> = page.split("```").skip(1).step_by(2).collect();
    assert!(blocks.len() >= 20);
    for pair in blocks.chunks(2) {
        let grammar = Linted::parse(pair[0].strip_prefix("ll1\n").unwrap());
        let mut reading = format!("text\n{}\n", grammar.tree().notation());
        for rule in grammar.named_rules() {
            let bodies: Vec<String> =
                grammar.cfg().alternatives(rule).map(|production| grammar.body_text(production)).collect();
            reading += &format!("{} → {}\n", grammar.rule_name(rule), bodies.join(" | "));
        }
        reading
            .extend(grammar.problems().iter().map(|problem| format!("{}: {}\n", problem.code.name(), problem.message)));
        assert_eq!(pair[1], reading);
    }
}

#[test]
fn names_of_any_length_are_told_apart() {
    for length in 1..40 {
        let stem = "n".repeat(length);
        let text = format!("top -> {stem}1 {stem}2 '{stem}1' {stem}3 {stem}\n{stem}1 -> {stem}3\n{stem}2 -> {stem}4\n");
        let grammar = Linted::parse(text);
        let mut productions = grammar.cfg().productions().map(|production| grammar.production_text(production));
        assert_eq!(productions.next().unwrap(), format!("top → {stem}1 {stem}2 '{stem}1' {stem}3 {stem}"));
        assert_eq!((grammar.named_rules().len(), grammar.cfg().token_count()), (3, 5), "{length}");
    }
}
