//! Imports of documents, course notations, ABNF, Lark and PEG, from the cases in `cases/imports`.
//!
//! A case has a `text`, and perhaps the `file` name that it came in. Its import must have the productions of `means`,
//! each of `keeps` in its text, and a remark `line: message` that contains each of `says`. It must parse each input
//! of `accepts` and none of `rejects`. Or it `fails`, with an error that starts so.

use ll1_syntax::grammar::{Grammar, Symbol};
use ll1_syntax::import::{File, Imported, Place, Unreadable, format_named, import, keywords};
use ll1_syntax::lint::Linted;
use ll1_syntax::rewrite::format;
use toml::Table;

use crate::formal::Language;

/// A case must have one of these keys. A misspelt one would check nothing.
const CHECKS: [&str; 6] = ["means", "keeps", "says", "accepts", "rejects", "fails"];

fn cases() -> Vec<Table> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/imports")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let read = |path| std::fs::read_to_string(path).unwrap().parse::<Table>().unwrap()["case"].clone();
    paths.iter().flat_map(|path| read(path).try_into::<Vec<Table>>().unwrap()).collect()
}

fn strings<'a>(case: &'a Table, key: &str) -> Vec<&'a str> {
    match case.get(key) {
        Some(toml::Value::Array(values)) => values.iter().map(|value| value.as_str().unwrap()).collect(),
        value => value.map(|value| value.as_str().unwrap()).into_iter().collect(),
    }
}

fn import_case(case: &Table, text: &str) -> Result<Imported, Unreadable> {
    import(&[File { name: strings(case, "file").first().unwrap_or(&""), text }], None, None)
}

/// The start symbol, and then every production.
fn productions(text: &str) -> Vec<String> {
    let grammar = Linted::parse(text);
    assert_eq!(grammar.reading_error(), None, "in\n{text}");
    let cfg = grammar.cfg();
    let written = cfg.productions().map(|production| {
        let body: Vec<_> = cfg.body(production).iter().map(|&symbol| grammar.name(symbol)).collect();
        format!("{} -> {}", grammar.name(Symbol::Rule(cfg.head(production))), body.join(" "))
    });
    [grammar.rule_name(cfg.start()).into_owned()].into_iter().chain(written).collect()
}

fn with_line(place: Option<Place>, message: &str) -> String {
    format!("{}: {message}", place.map_or(0, |place| place.line))
}

/// What is wrong with the import of `text`.
fn faults(case: &Table, text: &str) -> Vec<String> {
    let Imported { text, remarks } = match (import_case(case, text), strings(case, "fails").first()) {
        (Ok(imported), None) => imported,
        (Err(error), Some(start)) if with_line(error.place, &error.message).starts_with(start) => return Vec::new(),
        (unexpected, _) => return vec![format!("{unexpected:?}")],
    };
    let said: Vec<String> = remarks.iter().map(|remark| with_line(remark.place, &remark.message)).collect();
    let language = Language::new(&text);
    let mut faults = Vec::new();
    let mut require = |key: &str, holds: &dyn Fn(&str) -> bool| {
        faults.extend(
            strings(case, key).into_iter().filter(|value| !holds(value)).map(|value| format!("{key} {value:?}")),
        );
    };
    require("means", &|means| productions(means) == productions(&text));
    require("keeps", &|part| text.contains(part));
    require("says", &|part| said.iter().any(|remark| remark.contains(part)));
    require("accepts", &|input| language.has(input));
    require("rejects", &|input| !language.has(input));
    faults.extend((!format(&Grammar::parse(text.as_str())).is_empty()).then(|| "it is not formatted".to_owned()));
    faults.extend((!faults.is_empty()).then(|| format!("{text}{}", said.join("\n"))));
    faults
}

#[test]
fn each_case_is_imported_as_it_was_meant_whatever_its_line_ends() {
    let mut failures = String::new();
    for case in cases() {
        let checks: Vec<&String> =
            case.keys().filter(|key| !["name", "file", "text"].contains(&key.as_str())).collect();
        assert!(
            !checks.is_empty() && checks.iter().all(|key| CHECKS.contains(&key.as_str())),
            "{}: {checks:?}",
            case["name"]
        );
        let texts = ["\n", "\r\n"].map(|newline| strings(&case, "text")[0].replace('\n', newline));
        if let Some(faults) = texts.iter().map(|text| faults(&case, text)).find(|faults| !faults.is_empty()) {
            failures += &format!("\n=== {}\n{}\n", case["name"], faults.join("\n"));
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn a_picture_inside_a_tag_is_no_part_of_a_rule() {
    let text = format!("<pre>list ::= x list <img src=\"data:{}\"> | y</pre>", "0".repeat(5_000));
    let imported = import(&[File { name: "a.html", text: &text }], None, None).unwrap();
    assert_eq!(productions(&imported.text), productions("list ::= x list | y"));
}

#[test]
fn a_quoted_capital_e_is_a_terminal_with_no_remark() {
    let text = "number ::= digits (('E' | 'e') digits)?\ndigits ::= ('0' | '1')+\n";
    assert_eq!(import(&[File { name: "", text }], None, None), Ok(Imported { text: text.into(), remarks: Vec::new() }));
}

/// Cuts `text` short, or removes, repeats or replaces some pieces of it.
fn mangled(text: &str, random: &mut fastrand::Rng) -> String {
    let marks = [
        "\\",
        "{",
        "}",
        "$",
        "`",
        "'",
        "\"",
        "|",
        "(",
        "[",
        "<",
        ">",
        "*",
        "&",
        "%",
        "#",
        "/",
        ";",
        ":",
        "=",
        "->",
        "\n",
        "\r",
        "é",
        "→",
        "𝜀",
        "_",
        "^",
        "\\\\",
        "```",
        "$$",
        "\\end{",
        "\\verb",
        "99999999999999999999",
        "..",
        "~",
        "!",
    ];
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..5) {
        let start = random.usize(..=characters.len());
        let piece = start..(start + random.usize(..12)).min(characters.len());
        match random.u8(..6) {
            0 => characters.truncate(start),
            1 => _ = characters.drain(piece),
            2 => _ = characters.splice(start..start, characters[piece].repeat(random.usize(1..4))),
            _ => _ = characters.splice(start..start, marks[random.usize(..marks.len())].chars()),
        }
    }
    characters.into_iter().collect()
}

/// `LL1_ROUNDS` asks for a longer run.
#[test]
fn truncated_and_mangled_texts_give_a_readable_grammar_or_an_error() {
    let rounds = std::env::var("LL1_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    let formats: Vec<_> = keywords().map(format_named).collect();
    let (mut random, mut imports, mut errors) = (fastrand::Rng::with_seed(10), 0, 0);
    for case in std::iter::repeat_n(cases(), rounds).flatten() {
        let text = mangled(strings(&case, "text")[0], &mut random);
        let from = formats[random.usize(..formats.len())];
        let attempt = || [import_case(&case, &text), import(&[File { name: "", text: &text }], from, None)];
        for result in std::panic::catch_unwind(attempt).unwrap_or_else(|_| panic!("a panic on {text:?}")) {
            if result.is_ok() {
                imports += 1
            } else {
                errors += 1
            }
            let places = match result {
                Ok(imported) => {
                    let grammar = Linted::parse(imported.text.as_str());
                    assert!(
                        !grammar.is_empty() && grammar.reading_error().is_none(),
                        "{text:?} gave\n{}",
                        imported.text
                    );
                    imported.remarks.iter().filter_map(|remark| remark.place).collect()
                }
                Err(error) => Vec::from_iter(error.place),
            };
            let lines = 1..=text.split(['\n', '\r']).count();
            assert!(places.iter().all(|place| lines.contains(&place.line)), "{places:?} in {text:?}");
        }
    }
    assert!(imports > errors / 4 && errors > imports / 4, "{imports} imports and {errors} errors");
}
