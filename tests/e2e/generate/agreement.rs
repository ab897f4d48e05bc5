//! On random grammars and random text, each generated parser does what `ll1 parse` does.

use fastrand::Rng;
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::{Grammar, RuleId, Symbol};
use ll1_syntax::lexer::Scanner;

use super::parsers::Parsers;
use crate::command::{BINARY, run};

/// `LL1_SEEDS=10` runs ten times as many cases.
fn seeds() -> impl Iterator<Item = Rng> {
    (0..std::env::var("LL1_SEEDS").map_or(1, |factor| factor.parse().unwrap())).map(Rng::with_seed)
}

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

const TOKENS: [&str; 5] = ["a", "b", "c", "+", "é"];

/// Its rules have `suffix` in their names.
fn any_choice(rng: &mut Rng, suffix: usize, depth: usize) -> String {
    let term = |rng: &mut Rng| match rng.u32(..10) {
        0..2 if depth < 2 => format!("({}){}", any_choice(rng, suffix, depth + 1), pick(rng, &["", "?", "*", "+"])),
        0..5 => format!("{}{suffix}", pick(rng, &["s", "p", "q"])),
        _ => format!("'{}'", pick(rng, &TOKENS)),
    };
    let sequence = |rng: &mut Rng| {
        let terms: Vec<String> = (0..rng.usize(..4)).map(|_| term(rng)).collect();
        let body = if terms.is_empty() { "ε".to_owned() } else { terms.join(" ") };
        body + if rng.u32(..12) == 0 { " %prefer" } else { "" }
    };
    (0..rng.usize(1..=3)).map(|_| sequence(rng)).collect::<Vec<_>>().join(" | ")
}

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

/// The start of a sentence, which most often is all of it.
fn any_words(rng: &mut Rng, grammar: &Grammar, start: RuleId) -> Vec<String> {
    let (mut words, mut stack) = (Vec::new(), vec![Symbol::Rule(start)]);
    while let Some(symbol) = stack.pop().filter(|_| words.len() < 20) {
        match symbol {
            Symbol::Token(token) => words.push(grammar.terminal(token).text.to_string()),
            Symbol::Rule(rule) => {
                stack.extend(grammar.cfg().body(rng.choice(grammar.cfg().alternatives(rule)).unwrap()).iter().rev());
            }
        }
    }
    words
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
            verdicts[usize::from(agree(&parsers, start, &text))] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > GRAMMARS / 2), "{verdicts:?}");
    }
}

/// Returns whether the text is accepted.
fn agree(parsers: &Parsers, start: &str, text: &str) -> bool {
    let arguments = ["parse", "grammar.ll1", "--format", "json", "--start", start, "--input-file", "-"];
    let wanted = run(parsers.command(BINARY).args(arguments), text).json();
    let ran = parsers.run(&["--start", start, "--tree", "-"], text);
    let last_step = wanted["steps"].as_array().unwrap().last().unwrap();
    assert_eq!(ran.status == 0, last_step["action"] == "Accept", "{start} on {text:?}: {}", ran.err);
    // After `%prefer`, the error of `ll1 parse` is that of the general parser.
    if ran.status != 0 && wanted["notes"].as_array().unwrap().is_empty() {
        let error = &wanted["error"];
        let message = error["message"].as_str().unwrap().replace("the end of the input", "end of input");
        let message = message.trim_end_matches(", which is no token of this grammar");
        assert_eq!(ran.err, format!("-: line {}, column {}: {message}\n", error["line"], error["column"]), "{start}");
    }
    if ran.status == 0 {
        let leaves = ran.out.lines().filter_map(|line| Some(line.trim().split_once(" (")?.0));
        assert!(leaves.eq(text.split_whitespace()), "{start} on {text:?}");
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
