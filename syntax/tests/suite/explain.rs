use ll1_syntax::analysis::{Analysis, Derivation, Explainer, Explanation, NoExample, Verdict};
use ll1_syntax::grammar::{Cfg, END, Grammar, Symbol};
use ll1_syntax::limits::Budget;

use crate::analysis::{any_grammar, names};
use crate::random;

fn explain(grammar: &Grammar, analysis: &Analysis) -> Vec<Explanation> {
    Explainer::new(grammar.cfg(), &analysis.sets).explain(&analysis.conflicts, 3, &mut Budget::new(100_000))
}

/// Replays the productions on the start symbol, always at the leftmost nonterminal, until none is left.
pub fn assert_is_derivation(cfg: &Cfg, derivation: &Derivation) {
    let mut form = vec![Symbol::Rule(cfg.start())];
    for &production in &derivation.0 {
        let at = form.iter().position(|symbol| symbol.rule().is_some()).unwrap();
        assert_eq!(form[at], Symbol::Rule(cfg.head(production)));
        form.splice(at..=at, cfg.body(production).iter().copied());
    }
    assert_eq!(form, derivation.sentence(cfg).into_iter().map(Symbol::Token).collect::<Vec<_>>());
}

#[test]
fn every_example_is_derivable_through_the_alternatives_that_it_names() {
    random::for_seeds(1_000, |rng| {
        let (grammar, analysis, plain) = any_grammar(rng);
        let cfg = grammar.cfg();
        let has_no_useless_rule = plain.productive().intersection(&plain.reachable()).count() == cfg.rule_count();
        for (conflict, explanation) in analysis.conflicts.iter().zip(explain(&grammar, &analysis)) {
            let Ok(example) = explanation.example else {
                assert!(!has_no_useless_rule, "{}", grammar.text());
                continue;
            };
            assert!(conflict.tokens.contains(&example.token) && example.alternatives[0] != example.alternatives[1]);
            for (derivation, alternative) in example.derivations.iter().zip(example.alternatives) {
                assert_is_derivation(cfg, derivation);
                assert!(alternative == conflict.production || conflict.rivals.contains(&alternative));
                assert_eq!(
                    derivation.0[..=example.fork],
                    [&example.derivations[0].0[..example.fork], &[alternative]].concat()
                );
                let read =
                    derivation.form(cfg, example.fork).iter().take_while(|symbol| symbol.rule().is_none()).count();
                let seen = [&example.prefix[..], &[example.token]].concat();
                assert!(
                    read == example.prefix.len() && [derivation.sentence(cfg), vec![END]].concat().starts_with(&seen),
                    "{}",
                    grammar.text()
                );
            }
        }
    });
}

#[test]
fn verdicts_claim_only_what_is_true() {
    random::for_seeds(500, |rng| {
        let (grammar, analysis, plain) = any_grammar(rng);
        let cfg = grammar.cfg();
        let has_no_useless_rule = plain.productive().intersection(&plain.reachable()).count() == cfg.rule_count();
        for (conflict, explanation) in analysis.conflicts.iter().zip(explain(&grammar, &analysis)) {
            let decides = |k: usize| {
                let (predict, tokens) = (plain.predict_k(k), names::<Vec<String>>(&grammar, conflict.tokens.clone()));
                let all: Vec<_> =
                    conflict.rivals.iter().chain([&conflict.production]).map(|p| &predict[p.index()]).collect();
                (0..all.len())
                    .all(|a| (0..a).all(|b| all[a].intersection(all[b]).all(|shared| !tokens.contains(&shared[0]))))
            };
            match explanation.verdict {
                Verdict::Ambiguous([one, other]) => {
                    [&one, &other].into_iter().for_each(|tree| assert_is_derivation(cfg, tree));
                    assert!(one != other && one.sentence(cfg) == other.sentence(cfg));
                }
                Verdict::Lookahead(k) if has_no_useless_rule => {
                    assert!(decides(k) && !decides(k - 1), "{k}: {}", grammar.text())
                }
                Verdict::Undecided { too_few: k @ 1.. } if has_no_useless_rule => {
                    assert!(!decides(k), "{}", grammar.text())
                }
                _ => {}
            }
        }
    });
}

fn only_explanation(text: &str) -> (Grammar, Explanation) {
    let grammar = Grammar::parse(text);
    let mut explanations = explain(&grammar, &Analysis::new(grammar.cfg()));
    assert_eq!(explanations.len(), 1);
    (grammar, explanations.remove(0))
}

#[test]
fn the_example_is_a_shortest_one() {
    let (grammar, found) = only_explanation("S -> l o n g A t | s A u | m m A t\nA -> t | ε");
    assert_eq!(names::<Vec<_>>(&grammar, found.example.unwrap().prefix), ["m", "m"]);
}

#[test]
fn an_ambiguity_is_found_beyond_the_shortest_sentences() {
    let (grammar, found) = only_explanation("S -> A | B\nA -> a C\nB -> a a a x\nC -> y | a C2\nC2 -> z | a x");
    let Verdict::Ambiguous([tree, _]) = found.verdict else { panic!("{found:?}") };
    assert_eq!(names::<Vec<_>>(&grammar, tree.sentence(grammar.cfg())), ["a", "a", "a", "x"]);
}

#[test]
fn a_conflict_of_useless_rules_has_no_example() {
    assert_eq!(only_explanation("S -> x\nU -> a | a b").1.example, Err(NoExample::NoInputReaches));
    assert_eq!(only_explanation("S -> A x\nA -> a | ε\nU -> A a").1.example, Err(NoExample::NoInputReaches));
    assert_eq!(only_explanation("S -> a | a L\nL -> x L").1.example, Err(NoExample::NoInputReaches));
}
