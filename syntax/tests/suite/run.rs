mod lexer;
mod textbook;

use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::{END, Grammar, TokenId};
use ll1_syntax::lexer::Scanner;
use ll1_syntax::limits::Budget;
use ll1_syntax::run::{Stop, Task, parse_generally, run, shortest_sentences};

use crate::analysis::{any_grammar, names};
use crate::explain::assert_is_derivation;
use crate::random;
use crate::reference::Plain;

/// Every string of up to four of the grammar's terminals.
fn inputs(grammar: &Grammar) -> Vec<Vec<TokenId>> {
    let (mut inputs, mut at) = (vec![Vec::new()], 0);
    while let Some(input) = inputs.get(at).filter(|input| input.len() < 4).cloned() {
        inputs
            .extend(grammar.cfg().tokens().filter(|&token| token != END).map(|token| [&input[..], &[token]].concat()));
        at += 1;
    }
    inputs
}

#[test]
fn any_grammar_accepts_just_its_language_and_both_parsers_agree() {
    random::for_seeds(600, |rng| {
        let (grammar, analysis, plain) = any_grammar(rng);
        let (cfg, language) = (grammar.cfg(), plain.language(4));
        for input in inputs(&grammar) {
            let tokens: Vec<_> = input.iter().copied().map(Some).collect();
            let ran = run(cfg, &analysis, &tokens, &mut Budget::new(1_000_000)).unwrap();
            let general = parse_generally(cfg, &analysis.sets, &tokens, &mut Budget::new(1_000_000)).unwrap();
            let is_sentence = language.contains(&names::<Vec<_>>(&grammar, input.clone()));
            assert_eq!((ran.result.is_ok(), general.is_ok()), (is_sentence, is_sentence), "{}", grammar.text());
            for tree in general.iter().flat_map(|parse| [&parse.tree].into_iter().chain(&parse.other_tree)) {
                assert_is_derivation(cfg, tree);
                assert_eq!(tree.sentence(cfg), input);
            }
            if analysis.is_deterministic() {
                assert!(!matches!(ran.trace.stop, Stop::Guess { .. }));
                // An unproductive rule lets the predictive parser read on where no sentence goes.
                assert!(
                    ran.result == general || (!is_sentence && plain.productive().len() < cfg.rule_count()),
                    "{}",
                    grammar.text()
                );
            }
        }
    });
}

#[test]
fn with_lookahead_the_predictive_parser_accepts_just_the_language() {
    let peeks = std::cell::Cell::new(0);
    random::for_seeds(600, |rng| {
        let is_ebnf = rng.bool();
        let grammar = Grammar::parse(format!("%lookahead 3\n{}", random::grammar(rng, is_ebnf)));
        let (cfg, analysis) = (grammar.cfg(), Analysis::new(grammar.cfg()));
        if analysis.decisions().next().is_none() {
            return;
        }
        let language = Plain::of(&grammar).language(4);
        for input in inputs(&grammar) {
            let tokens: Vec<_> = input.iter().copied().map(Some).collect();
            let ran = run(cfg, &analysis, &tokens, &mut Budget::new(1_000_000)).unwrap();
            let is_sentence = language.contains(&names::<Vec<_>>(&grammar, input));
            assert_eq!(ran.result.is_ok(), is_sentence, "{}", grammar.text());
            if analysis.is_deterministic() {
                assert_eq!(ran.trace.stop == Stop::Accepted, is_sentence, "{}", grammar.text());
            }
            peeks.set(peeks.get() + ran.trace.peeks.len());
        }
    });
    assert!(peeks.get() > 1_000);
}

#[test]
fn the_sentences_are_the_shortest_of_the_language() {
    random::for_seeds(500, |rng| {
        let (grammar, analysis, plain) = any_grammar(rng);
        let (cfg, count) = (grammar.cfg(), rng.usize(1..12));
        let found =
            shortest_sentences(cfg, &analysis.sets, cfg.start(), count, &mut Budget::new(usize::MAX)).unwrap().found;
        let ids = |sentence: Vec<String>| {
            (sentence.len(), sentence.iter().map(|name| grammar.find_token(name).unwrap()).collect::<Vec<_>>())
        };
        let wanted: std::collections::BTreeSet<_> = plain.language(4).into_iter().map(ids).collect();
        let short: Vec<_> = found.into_iter().filter(|sentence| sentence.len() <= 4).collect();
        assert_eq!(
            short,
            wanted.into_iter().take(count).map(|ranked| ranked.1).collect::<Vec<_>>(),
            "{}",
            grammar.text()
        );
    });
}

fn outcome(text: &str, input: &str) -> ll1_syntax::run::Run {
    let grammar = Grammar::parse(text);
    let (analysis, scanner) = (Analysis::new(grammar.cfg()), Scanner::new(&grammar));
    Task::new(grammar.cfg(), &analysis).run_text(&scanner, input, &mut Budget::new(200_000)).unwrap()
}

#[test]
fn the_general_parser_reads_a_long_list_in_linear_steps() {
    let ran = outcome("file ::= (sum ';')*\nsum ::= sum '+' 'n' | 'n'", &"n + n;".repeat(5_000));
    assert!(matches!(ran.trace.stop, Stop::Guess { .. }) && ran.result.is_ok());
}

#[test]
fn the_predictive_verdict_stands_when_the_general_parser_cannot_check_it() {
    let ran = outcome("S -> if S E | x\nE -> else S %prefer | ε", &("if ".repeat(600) + &"x else ".repeat(300)));
    assert!(ran.is_unchecked && ran.result.is_err_and(|rejection| rejection.at == 1_200));
}

#[test]
fn a_run_from_any_rule_accepts_what_that_rule_derives() {
    random::for_seeds(60, |rng| {
        let (grammar, analysis, _) = any_grammar(rng);
        let start = rng.choice(grammar.named_rules()).unwrap();
        let restarted = Grammar::parse(format!("%start {}\n{}", grammar.rule_name(start), grammar.text()));
        let (language, scanner) = (Plain::of(&restarted).language(4), Scanner::new(&grammar));
        for input in inputs(&grammar) {
            let words: Vec<String> = names(&grammar, input);
            let task = Task { start, steps_kept: 0, ..Task::new(grammar.cfg(), &analysis) };
            let ran = task.run_text(&scanner, &words.join(" "), &mut Budget::new(1_000_000)).unwrap();
            assert_eq!(ran.result.is_ok(), language.contains(&words), "{words:?} in {}", restarted.text());
        }
    });
}

#[test]
fn ambiguous_input_has_a_second_tree() {
    for (text, input) in [
        ("E -> E + E | n", "n+n+n"),
        ("S -> S | a", "a"),
        ("S -> A a\nA -> B | C\nB -> ε\nC -> ε", "a"),
        ("S -> S S | ε", ""),
    ] {
        assert!(outcome(text, input).result.unwrap().other_tree.is_some(), "{text}");
    }
    assert!(outcome("E -> E + E | n", "n+n").result.unwrap().other_tree.is_none());
}

#[test]
fn prefer_can_reject_a_sentence_which_is_then_still_accepted() {
    let ran = outcome("S -> a %prefer | a b", "a b");
    assert!(matches!(ran.trace.stop, Stop::Rejected(_)) && ran.result.is_ok());
}

#[test]
fn an_explicit_end_marker_matches_the_end_of_the_input() {
    assert!(
        outcome("S -> E $\nE -> n", "n").result.is_ok() && outcome("S -> E $\nE -> E n | n", "n n $").result.is_ok()
    );
    assert!(outcome("S -> E $\nE -> n", "n $ n").result.is_err());
}

#[test]
fn a_rule_deep_in_a_grammar_keeps_only_the_strings_that_fit() {
    let grammar = Grammar::parse(
        "program ::= block '.'
        block ::= ('var' 'id' (',' 'id')* ';')? ('proc' 'id' ';' block ';')* stmt
        stmt ::= ('id' ':=' sum | 'begin' stmt (';' stmt)* 'end' | 'while' sum '<' sum 'do' stmt)?
        sum ::= ('+' | '-')? term (('+' | '-') term)*
        term ::= atom (('*' | '/') atom)*
        atom ::= 'id' | 'n' | '(' sum ')'",
    );
    let (cfg, analysis) = (grammar.cfg(), Analysis::new(grammar.cfg()));
    let found = shortest_sentences(cfg, &analysis.sets, cfg.start(), 1_000, &mut Budget::new(3_000_000));
    assert_eq!(found.unwrap().found.len(), 1_000);
}
