//! On random grammars and random text, each generated parser does what `ll1 parse` does.

use fastrand::Rng;
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::{Grammar, ProductionId, Symbol};
use ll1_syntax::lexer::Scanner;

use serde_json::Value;

use super::parsers::Parsers;
use super::random::{any_choice, any_words, pick, seeds};
use crate::command::{BINARY, run};

const HEADER: &str = "%notation ebnf\n%lookahead 3\n";

/// Three rules that have a parser, and all of which take part in it.
fn any_settled_rules(rng: &mut Rng, suffix: usize) -> String {
    loop {
        let rules = ["s", "p", "q"].map(|head| format!("{head}{suffix} -> {}\n", any_choice(rng, suffix, 0))).concat();
        let grammar = Grammar::parse(format!("{HEADER}{rules}"));
        let analysis = Analysis::new(grammar.cfg());
        let is_useful = |rule| analysis.sets.is_productive(rule) && analysis.sets.is_reachable(rule);
        if analysis.is_deterministic() && grammar.cfg().rules().all(is_useful) {
            return rules;
        }
    }
}

/// Compiling takes most of the time, so many grammars are the entry points of one.
#[test]
fn verdicts_trees_and_errors_are_those_of_ll1_parse() {
    const GRAMMARS: usize = 40;
    for mut rng in seeds() {
        let starts: Vec<String> = (0..GRAMMARS).map(|suffix| format!("s{suffix}")).collect();
        let rules: String = (0..GRAMMARS).map(|suffix| any_settled_rules(&mut rng, suffix)).collect();
        let grammar = Grammar::parse(format!("{HEADER}%start {}\n{rules}", starts.join(" ")));
        let (parsers, mut verdicts) = (Parsers::build(grammar.text()), [0; 2]);
        for (index, start) in starts.iter().cycle().take(4 * GRAMMARS).enumerate() {
            let mut words = any_words(&mut rng, &grammar, grammar.find_rule(start).unwrap());
            if index >= GRAMMARS {
                let at = rng.usize(..=words.len());
                let removed = at..words.len().min(at + rng.usize(..2));
                words.splice(removed, [pick(&mut rng, &["a", "b", "c", "+", "é", "@", ""]).to_owned()]);
            }
            let text: String = words.iter().map(|word| word.clone() + pick(&mut rng, &[" ", "\n", "\r\n\t"])).collect();
            verdicts[usize::from(agree(&parsers, &grammar, start, &text))] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > GRAMMARS / 2), "{verdicts:?}");
    }
}

/// The tree of a leftmost derivation as `--tree` prints it: a group has no node, nor has a rule at its own end.
fn tree_lines(grammar: &Grammar, start: &str, derivation: &Value) -> Vec<String> {
    let mut productions =
        derivation.as_array().unwrap().iter().map(|it| ProductionId::new(it.as_u64().unwrap() as usize));
    let (mut lines, mut pending) = (Vec::new(), vec![(Symbol::Rule(grammar.find_rule(start).unwrap()), 0, true)]);
    while let Some((symbol, depth, is_shown)) = pending.pop() {
        let is_shown = is_shown && symbol.rule().is_none_or(|rule| grammar.helper(rule).is_none());
        if is_shown {
            lines.push("  ".repeat(depth) + &grammar.name(symbol));
        }
        if symbol.rule().is_some() {
            let body = grammar.cfg().body(productions.next().unwrap()).iter().rev().enumerate();
            pending
                .extend(body.map(|(from_end, &it)| (it, depth + usize::from(is_shown), from_end > 0 || it != symbol)));
        }
    }
    lines
}

/// For each cell of these rules in which `%lookahead` looks further, whether a `%prefer` decides there.
fn further_decisions(grammar: &Grammar, start: &str) -> Vec<bool> {
    let analysis = Analysis::new(grammar.cfg());
    let own = analysis.decisions().filter(|(rule, ..)| grammar.rule_name(*rule)[1..] == start[1..]);
    own.map(|(.., decision)| decision.paths().iter().any(|path| path.by_preference)).collect()
}

/// Returns whether the text is accepted.
fn agree(parsers: &Parsers, grammar: &Grammar, start: &str, text: &str) -> bool {
    let arguments = ["parse", "grammar.ll1", "--format", "json", "--start", start, "--input-file", "-"];
    let wanted = run(parsers.command(BINARY).args(arguments), text).json();
    let ran = parsers.run(&["--start", start, "--tree", "-"], text);
    let last_step = wanted["steps"].as_array().unwrap().last().unwrap();
    let further = further_decisions(grammar, start);
    // Such a `%prefer` loses sentences in the predictive parser. A generated one only tries its alternative first.
    if ran.status == 0 && last_step["action"] != "Accept" && further.contains(&true) {
        assert_eq!(wanted["accepted"], true, "{start} on {text:?}");
        return true;
    }
    assert_eq!(ran.status == 0, last_step["action"] == "Accept", "{start} on {text:?}: {}", ran.err);
    // After `%prefer`, the error of `ll1 parse` is that of the general parser. With further tokens, it can be off
    // by those, where a generated parser's is exact.
    if ran.status != 0 && further.is_empty() && wanted["notes"].as_array().unwrap().is_empty() {
        let error = &wanted["error"];
        let message = error["message"].as_str().unwrap().replace("the end of the input", "end of input");
        let message = message.trim_end_matches(", which is no token of this grammar");
        assert_eq!(ran.err, format!("-: line {}, column {}: {message}\n", error["line"], error["column"]), "{start}");
    }
    if ran.status == 0 {
        let found: Vec<&str> = ran.out.lines().map(|line| line.split_once(" (").map_or(line, |it| it.0)).collect();
        assert_eq!(found, tree_lines(grammar, start, &wanted["derivation"]), "{start} on {text:?}");
    }
    ran.status == 0
}

fn any_pattern(rng: &mut Rng, depth: usize, assertions: &[&str]) -> String {
    let mut part = || any_pattern(&mut rng.fork(), depth.saturating_sub(1), assertions);
    let parts = if depth == 0 { Default::default() } else { [part(), part()] };
    match rng.u32(..if depth == 0 { 1 } else { 6 }) {
        0 => pick(rng, &["a", "b", "é", "😀", " ", "[^a]", ".", r"\w", r"\n", r"\p{Han}", "(?i:A)"]).to_owned(),
        1 | 2 => parts.join(pick(rng, assertions)),
        3 => format!("({})", parts.join("|")),
        _ => format!("({}){}", parts[0], pick(rng, &["*", "+", "?", "{2,3}", "*?", "+?"])),
    }
}

/// The keywords make the automaton large enough to be written as differences.
#[test]
fn tokens_and_their_places_are_those_of_ll1_parse() {
    for mut rng in seeds() {
        for assertions in [&[""][..], &["", "", r"\b", r"\B", "(?m:^)", "(?m:$)"]] {
            let word = |rng: &mut Rng| (0..rng.usize(2..7)).map(|_| rng.lowercase()).collect::<String>();
            let keywords: Vec<String> = (0..80).map(|_| word(&mut rng)).collect();
            let mut patterns: Vec<String> = keywords.iter().map(|keyword| format!("(?i){keyword}")).collect();
            patterns.extend((0..6).map(|digit| format!("{digit}{}", any_pattern(&mut rng, 3, assertions))));
            patterns.extend(
                (0..2).map(|_| format!("{}{}", pick(&mut rng, assertions), any_pattern(&mut rng, 1, assertions))),
            );
            patterns.extend([r"\p{L}+", "(?s)<.*?>", "(?s)."].map(str::to_owned));
            let names: Vec<String> = (0..patterns.len()).map(|index| format!("t{index}")).collect();
            let declared = names.iter().zip(&patterns).map(|(name, pattern)| format!("%token {name} /({pattern})/\n"));
            let wrapped: String = names.iter().map(|name| format!("is_{name} ::= {name}\n")).collect();
            let (declared, all) = (declared.collect::<String>(), names.join(" | is_"));
            let grammar =
                Grammar::parse(format!("%notation ebnf\n%skip /~+/\n{declared}all ::= (is_{all})*\n{wrapped}"));

            let pieces = ["a", "b", "A", "é", "😀", "名", " ", "\n", "\r", "~", "0", "1", "2", "3", "4", "5"];
            let piece = |_| match rng.u32(..200) {
                0 => ">".to_owned(),
                1..20 => keywords[rng.usize(..keywords.len())].to_uppercase(),
                _ => pick(&mut rng, &pieces).to_owned(),
            };
            let text: String = (0..20_000).map(piece).collect::<String>().replacen("0a", "<", 20);
            let ran = Parsers::build(grammar.text()).run(&["--tree", "-"], &text);
            assert_eq!(ran.status, 0, "{}", ran.err);
            let lines: Vec<&str> = ran.out.lines().skip(1).collect();
            let found =
                lines.chunks(2).map(|pair| format!("{} ({}", pair[0].trim(), pair[1].rsplit('(').next().unwrap()));
            let wanted = places(&grammar, &text);
            assert_eq!(found.zip(&wanted).find(|(found, wanted)| found != *wanted), None, "{patterns:?}");
            assert_eq!(lines.len(), 2 * wanted.len());
        }
    }
}

/// Each token's rule, line and column.
fn places(grammar: &Grammar, text: &str) -> Vec<String> {
    let (mut line, mut column, mut counted) = (1, 1, 0);
    let place = |lexeme: ll1_syntax::lexer::Lexeme| {
        for (at, c) in text[counted..lexeme.span.start()].char_indices() {
            line += usize::from(c == '\r' || (c == '\n' && !text[..counted + at].ends_with('\r')));
            column = if c == '\r' || c == '\n' { 1 } else { column + 1 };
        }
        counted = lexeme.span.start();
        format!("is_{} ({line}:{column})", grammar.token_label(lexeme.token.unwrap()))
    };
    Scanner::new(grammar).scan(text).unwrap().into_iter().map(place).collect()
}
