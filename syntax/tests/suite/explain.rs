use std::cell::Cell;

use ll1_syntax::analysis::{
    Analysis, Derivation, Explainer, Explanation, Fork, Harmless, NoExample, Unbounded, Verdict,
};
use ll1_syntax::grammar::{Cfg, END, Grammar, Symbol};
use ll1_syntax::limits::Budget;

use crate::analysis::{any_grammar, names};
use crate::random;
use crate::reference::Plain;

/// How far the reference follows a prefix that is said to repeat for ever.
const PUMPED_TOKENS: usize = 5;
const ROUNDS: usize = 6;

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

/// The form that each side shows derives its string, and so does the fork's rule, if the string is short enough to check.
fn assert_is_fork(grammar: &Grammar, plain: &Plain, fork: &Fork) {
    let name = |symbol: &Symbol| grammar.name(*symbol).into_owned();
    for (string, alternative) in fork.strings.iter().zip(fork.alternatives).filter(|(string, _)| string.len() <= 3) {
        let form = fork.before.iter().chain(grammar.cfg().body(alternative)).chain(&fork.after).map(name).collect();
        let productions = [plain.productions.clone(), vec![("form".to_owned(), form)]].concat();
        let languages =
            Plain { start: "form".to_owned(), other_entries: Vec::new(), productions }.languages(string.len());
        for rule in ["form", &name(&Symbol::Rule(fork.rule))] {
            assert!(languages[rule].contains(&names::<Vec<_>>(grammar, string.clone())), "{fork:?} {}", grammar.text());
        }
    }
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
            assert_is_fork(&grammar, &plain, &example.innermost(cfg));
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
    let [ambiguous, unbounded, decided] = [0; 3].map(Cell::new);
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
                Verdict::Ambiguous(ambiguity) => {
                    let [one, other] = &ambiguity.derivations;
                    [one, other].into_iter().for_each(|tree| assert_is_derivation(cfg, tree));
                    assert!(one != other && one.sentence(cfg) == other.sentence(cfg), "{}", grammar.text());
                    assert_eq!(ambiguity.fork.strings[0], ambiguity.fork.strings[1]);
                    assert_is_fork(&grammar, &plain, &ambiguity.fork);
                    let [one, other] = ambiguity.trees.each_ref().map(|tree| {
                        let leaves = tree.iter().filter(|node| node.production.is_none());
                        leaves.map(|node| node.symbol).collect::<Vec<_>>()
                    });
                    assert_eq!(one, Vec::from_iter(ambiguity.fork.strings[0].iter().copied().map(Symbol::Token)));
                    assert!(one == other && ambiguity.trees[0] != ambiguity.trees[1], "{}", grammar.text());
                    ambiguous.set(ambiguous.get() + 1);
                }
                Verdict::Unbounded(Unbounded { alternatives, prefix, repeat }) => {
                    assert!(!repeat.is_empty());
                    let pumped = prefix.iter().chain(repeat.iter().cycle()).take(PUMPED_TOKENS).copied();
                    let (pumped, predict) = (names::<Vec<String>>(&grammar, pumped), plain.predict_k(PUMPED_TOKENS));
                    assert!(conflict.tokens.contains(prefix.first().unwrap_or(&repeat[0])));
                    assert!(
                        alternatives.iter().all(|each| predict[each.index()].contains(&pumped)),
                        "{}",
                        grammar.text()
                    );
                    unbounded.set(unbounded.get() + 1);
                }
                Verdict::Lookahead(k) if has_no_useless_rule => {
                    assert!(decides(k) && !decides(k - 1), "{k}: {}", grammar.text());
                    decided.set(decided.get() + 1);
                }
                Verdict::Undecided { too_few: k @ 1.. } if has_no_useless_rule => {
                    assert!(!decides(k), "{}", grammar.text())
                }
                _ => {}
            }
        }
    });
    assert!(
        ambiguous.get() > 100 && unbounded.get() > 5 && decided.get() > 10,
        "{ambiguous:?} {unbounded:?} {decided:?}"
    );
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
    let Verdict::Ambiguous(ambiguity) = &found.verdict else { panic!("{found:?}") };
    assert_eq!(names::<Vec<_>>(&grammar, ambiguity.fork.strings[0].clone()), ["a", "a", "a", "x"]);
}

#[test]
fn a_conflict_of_useless_rules_has_no_example() {
    assert_eq!(only_explanation("S -> x\nU -> a | a b").1.example, Err(NoExample::NoInputReaches));
    assert_eq!(only_explanation("S -> A x\nA -> a | ε\nU -> A a").1.example, Err(NoExample::NoInputReaches));
    assert_eq!(only_explanation("S -> a | a L\nL -> x L").1.example, Err(NoExample::NoInputReaches));
}

#[test]
fn an_ambiguity_is_shown_from_the_innermost_rule() {
    let (grammar, found) = only_explanation("P -> begin S end\nS -> if C S E | x\nE -> else S | ε\nC -> ( c )");
    let Verdict::Ambiguous(ambiguity) = &found.verdict else { panic!("{found:?}") };
    let leaves = ambiguity.trees[0].iter().filter(|node| node.production.is_none());
    assert_eq!(grammar.rule_name(ambiguity.fork.rule), "S");
    assert_eq!(
        leaves.map(|node| grammar.name(node.symbol)).collect::<Vec<_>>().join(" "),
        "if ( c ) if ( c ) x else x"
    );
}

#[test]
fn a_prefix_that_repeats_shows_that_no_lookahead_decides() {
    let (grammar, found) = only_explanation("S -> A x | B y\nA -> p N\nB -> p N\nN -> ( N ) | n");
    let Verdict::Unbounded(Unbounded { prefix, repeat, .. }) = found.verdict else { panic!("{found:?}") };
    assert_eq!([prefix, repeat].map(|tokens| names::<Vec<_>>(&grammar, tokens).join(" ")), ["p", "("]);
}

#[test]
fn a_choice_is_called_harmless_only_where_it_is() {
    let harmless = |text: &str| {
        let (grammar, found) = only_explanation(text);
        found.harmless.map(|harmless| match harmless {
            Harmless::Prefer(production) => grammar.body_text(production),
            Harmless::AfterFactoring(production) => format!("factor {}", grammar.body_text(production)),
        })
    };
    assert_eq!(harmless("S -> if S E | x\nE -> else S | ε").unwrap(), "else S");
    assert_eq!(harmless("S -> if S | if S else S | x").unwrap(), "factor if S else S");
    assert_eq!(harmless("S -> if S E | do S else | x\nE -> else S | ε"), None);
    assert_eq!(harmless("S -> if S | if S else S | do S else | x"), None);
}

#[test]
fn hundreds_of_keywords_that_may_be_names_do_not_use_up_the_budget() {
    let keywords = (0..400).map(|number| format!("k{number}")).collect::<Vec<_>>().join(" | ");
    let names = format!("Name -> id | Keyword\nKeyword -> {keywords}\nPath -> Name Dots\nDots -> . Name Dots | ε");
    let verdict = |start: &str| only_explanation(&format!("{start}\n{names}")).1.verdict;
    assert!(matches!(verdict("S -> a Name Name Path x | a Name Name Path y"), Verdict::Unbounded(_)));
    assert_eq!(verdict("S -> a Name x Path | a Name y"), Verdict::Lookahead(3));
}

#[test]
fn a_prefix_can_repeat_by_left_recursion() {
    let (grammar, found) = only_explanation("S -> Path x | Path y\nPath -> Name | Path . Name\nName -> Id\nId -> id");
    let Verdict::Unbounded(Unbounded { prefix, repeat, .. }) = found.verdict else { panic!("{found:?}") };
    assert_eq!([prefix, repeat].map(|tokens| names::<Vec<_>>(&grammar, tokens).join(" ")), ["", "id ."]);
}

/// Two alternatives that begin with random rules and end differently are seldom ambiguous, and often unbounded.
#[test]
fn a_prefix_that_is_said_to_repeat_fits_both_alternatives_after_many_rounds() {
    let found = Cell::new(0);
    random::for_seeds(300, |rng| {
        let rules = random::grammar(rng, false);
        let other = if rules.contains("\nA ->") { random::pick(rng, &["S", "A"]) } else { "S" };
        let grammar = Grammar::parse(format!("Top -> S x | {other} y\n{rules}"));
        let (analysis, plain) = (Analysis::new(grammar.cfg()), Plain::of(&grammar));
        let explained = analysis.conflicts.iter().zip(explain(&grammar, &analysis));
        for (_, explanation) in explained.filter(|(conflict, _)| conflict.production.index() == 0) {
            let Verdict::Unbounded(Unbounded { alternatives, prefix, repeat }) = explanation.verdict else { continue };
            let input: Vec<String> = names(&grammar, [prefix, repeat.repeat(ROUNDS)].concat());
            for alternative in alternatives {
                assert!(plain.can_begin(&plain.productions[alternative.index()].1[0], &input), "{}", grammar.text());
            }
            found.set(found.get() + 1);
        }
    });
    assert!(found.get() > 30, "{found:?}");
}

/// `M` is used twice, and nowhere else, so the grammar is LL(k) just if it is strong LL(k) with a copy for each use.
#[test]
fn a_choice_that_is_called_ll_k_but_not_strong_is_decided_in_each_place() {
    let found = Cell::new(0);
    random::for_seeds(1_000, |rng| {
        let [one, other, first, second] = [0; 4].map(|_| {
            let tokens: Vec<_> = (0..rng.usize(..4)).map(|_| random::pick(rng, &["x", "y"])).collect();
            tokens.join(" ")
        });
        let rule = |name: &str| format!("{name} -> {first} | {second}\n");
        let grammar = Grammar::parse(format!("%notation spaced\nS -> p M {one} | q M {other}\n{}", rule("M")));
        let copied =
            Grammar::parse(format!("%notation spaced\nS -> p M {one} | q N {other}\n{}{}", rule("M"), rule("N")));
        let decides = |&k: &usize| {
            let predict = Plain::of(&copied).predict_k(k);
            predict[2].is_disjoint(&predict[3]) && predict[4].is_disjoint(&predict[5])
        };
        for explanation in explain(&grammar, &Analysis::new(grammar.cfg())) {
            if explanation.verdict == (Verdict::Undecided { too_few: 3 }) {
                let needed = (1..=3).find(decides).map(|k| k.max(2));
                assert_eq!(explanation.full_lookahead, needed, "{}", grammar.text());
                found.set(found.get() + usize::from(needed.is_some()));
            }
        }
    });
    assert!(found.get() > 10, "{found:?}");
}
