mod lookahead;
pub mod preference;

use std::collections::BTreeSet;

use ll1_syntax::analysis::{Analysis, Reason, Round, Rounds, SetsK, why_first, why_follow};
use ll1_syntax::grammar::{END, Grammar, RuleId, Symbol, TokenId};
use ll1_syntax::limits::Budget;

use crate::random;
use crate::reference::{EMPTY, Plain, Set, Strings, singles};

pub fn any_grammar(rng: &mut fastrand::Rng) -> (Grammar, Analysis, Plain) {
    let ebnf = rng.u32(..3) == 0;
    let grammar = Grammar::parse(random::grammar(rng, ebnf));
    let (analysis, plain) = (Analysis::new(grammar.cfg()), Plain::of(&grammar));
    (grammar, analysis, plain)
}

/// Now and then, a `%start` line that makes a random grammar's second rule an entry point too.
pub fn some_entries(rng: &mut fastrand::Rng, text: &str) -> &'static str {
    if rng.u32(..3) == 0 && text.contains("\nA ->") { "%start S A\n" } else { "" }
}

/// A grammar as [`any_grammar`] gives, but now and then with two entry points.
pub fn grammar_with_entries(rng: &mut fastrand::Rng) -> (Grammar, Analysis, Plain) {
    let ebnf = rng.u32(..3) == 0;
    let text = random::grammar(rng, ebnf);
    let grammar = Grammar::parse(format!("{}{text}", some_entries(rng, &text)));
    let (analysis, plain) = (Analysis::new(grammar.cfg()), Plain::of(&grammar));
    (grammar, analysis, plain)
}

/// Every rule takes part in some sentence.
pub fn is_reduced(plain: &Plain) -> bool {
    let (productive, reachable) = (plain.productive(), plain.reachable());
    plain.productions.iter().all(|(head, _)| productive.contains(head) && reachable.contains(head))
}

pub fn names<C: FromIterator<String>>(grammar: &Grammar, tokens: impl IntoIterator<Item = TokenId>) -> C {
    tokens.into_iter().map(|token| grammar.name(Symbol::Token(token)).into_owned()).collect()
}

fn name(grammar: &Grammar, rule: RuleId) -> String {
    grammar.name(Symbol::Rule(rule)).into_owned()
}

#[test]
fn sets_and_the_table_are_the_textbooks() {
    random::for_seeds(1_000, |rng| {
        let (grammar, Analysis { sets, .. }, plain) = grammar_with_entries(rng);
        let (cfg, first, follow, predict) = (grammar.cfg(), plain.first_k(1), plain.follow_k(1), plain.predict_k(1));
        let (productive, reachable) = (plain.productive(), plain.reachable());
        for rule in cfg.rules() {
            let (name, mut found) = (name(&grammar, rule), names::<Set>(&grammar, sets.first(rule).iter()));
            found.extend(sets.is_nullable(rule).then(|| EMPTY.to_owned()));
            assert_eq!(found, singles(&first[&name]));
            assert_eq!(names::<Set>(&grammar, sets.follow(rule).iter()), singles(&follow[&name]));
            assert_eq!(
                (sets.is_productive(rule), sets.is_reachable(rule)),
                (productive.contains(&name), reachable.contains(&name))
            );
            for production in cfg.alternatives(rule) {
                let cells = sets.row(cfg, rule).into_iter().filter(|(_, cell)| cell.contains(&production));
                assert_eq!(
                    names::<Set>(&grammar, sets.predict(cfg, production)),
                    singles(&predict[production.index()])
                );
                assert_eq!(
                    names::<Set>(&grammar, cells.map(|(token, _)| token)),
                    singles(&predict[production.index()])
                );
            }
        }
    });
}

#[test]
fn conflicts_and_left_recursion_are_the_textbooks() {
    random::for_seeds(1_500, |rng| {
        let (grammar, analysis, plain) = grammar_with_entries(rng);
        let cfg = grammar.cfg();
        assert_eq!(
            analysis.recursions.iter().flat_map(|r| &r.rules).map(|&rule| name(&grammar, rule)).collect::<Set>(),
            plain.left_recursive()
        );
        for recursion in &analysis.recursions {
            let next = |at: usize| recursion.cycle[(at + 1) % recursion.cycle.len()].production;
            assert!(
                recursion.cycle.iter().enumerate().all(
                    |(at, corner)| cfg.body(corner.production)[corner.position] == Symbol::Rule(cfg.head(next(at)))
                )
            );
        }
        let mut reported = BTreeSet::new();
        for conflict in &analysis.conflicts {
            let head = name(&grammar, cfg.head(conflict.production));
            reported
                .extend(names::<Set>(&grammar, conflict.tokens.clone()).into_iter().map(|token| (head.clone(), token)));
        }
        // What follows from left recursion is left out, and nothing else is.
        assert!(
            reported.is_subset(&plain.clashes()) && (reported == plain.clashes() || !analysis.recursions.is_empty()),
            "{}",
            grammar.text()
        );
        assert_eq!(analysis.is_deterministic(), plain.is_ll1());
    });
}

#[test]
fn first_k_and_follow_k_are_the_textbooks() {
    random::for_seeds(300, |rng| {
        let ((grammar, analysis, plain), k) = (grammar_with_entries(rng), rng.usize(1..=3));
        let long = SetsK::new(grammar.cfg(), &analysis.sets, k, &mut Budget::new(usize::MAX)).unwrap();
        let strings = |strings: Vec<&[TokenId]>| {
            strings.into_iter().map(|string| names(&grammar, string.to_vec())).collect::<Strings>()
        };
        let (first, follow) = (plain.first_k(k), plain.follow_k(k));
        for rule in grammar.cfg().rules() {
            assert_eq!(
                (&strings(long.first(rule)), &strings(long.follow(rule))),
                (&first[&name(&grammar, rule)], &follow[&name(&grammar, rule)])
            );
        }
    });
}

#[test]
fn the_rounds_add_up_to_the_sets() {
    random::for_seeds(300, |rng| {
        let (grammar, Analysis { sets, .. }, _) = grammar_with_entries(rng);
        let rounds = Rounds::new(grammar.cfg(), &mut Budget::new(usize::MAX)).unwrap();
        for rule in grammar.cfg().rules() {
            let added = |rounds: &[Round]| {
                rounds
                    .concat()
                    .iter()
                    .filter(|added| added.rule == rule)
                    .filter_map(|added| added.member)
                    .collect::<BTreeSet<_>>()
            };
            assert_eq!(
                (added(&rounds.first), added(&rounds.follow)),
                (sets.first(rule).iter().collect(), sets.follow(rule).iter().collect())
            );
        }
    });
}

#[test]
fn every_member_has_a_chain_whose_links_hold() {
    random::for_seeds(500, |rng| {
        let (grammar, Analysis { sets, .. }, _) = grammar_with_entries(rng);
        let cfg = grammar.cfg();
        for (rule, token) in cfg.rules().flat_map(|rule| cfg.tokens().map(move |token| (rule, token))) {
            for (chain, set) in [
                (why_first(cfg, &sets, rule, token), sets.first(rule)),
                (why_follow(cfg, &sets, rule, token), sets.follow(rule)),
            ] {
                assert_eq!(chain.first().map(|link| link.rule), set.contains(token).then_some(rule));
                for (at, link) in chain.iter().enumerate() {
                    let (own, next) = (
                        Symbol::Rule(link.rule),
                        chain.get(at + 1).map_or(Symbol::Token(token), |next| Symbol::Rule(next.rule)),
                    );
                    assert!(match link.reason {
                        Reason::Begins(p, at) =>
                            cfg.head(p) == link.rule && sets.can_vanish(&cfg.body(p)[..at]) && cfg.body(p)[at] == next,
                        Reason::Ends(p, at) =>
                            cfg.body(p)[at] == own
                                && sets.can_vanish(&cfg.body(p)[at + 1..])
                                && Symbol::Rule(cfg.head(p)) == next,
                        Reason::Precedes(p, at, after) =>
                            cfg.body(p)[at] == own
                                && sets.can_vanish(&cfg.body(p)[at + 1..after])
                                && sets.starts_with(&cfg.body(p)[after..=after], token),
                        Reason::Start => cfg.entries().any(|entry| entry == link.rule) && token == END,
                    });
                }
            }
        }
    });
}

#[test]
fn fifty_clashing_alternatives_are_one_conflict() {
    let grammar =
        Grammar::parse(format!("S -> {}", (0..50).map(|at| format!("a x{at}")).collect::<Vec<_>>().join(" | ")));
    assert_eq!(
        Analysis::new(grammar.cfg()).conflicts.iter().map(|conflict| conflict.rivals.len()).collect::<Vec<_>>(),
        [49]
    );
}

#[test]
fn prefer_settles_a_cell_only_where_one_alternative_has_it() {
    let is_deterministic = |text: &str| Analysis::new(Grammar::parse(text).cfg()).is_deterministic();
    assert!(is_deterministic("S -> if S T | x\nT -> else S %prefer | ε"));
    assert!(is_deterministic("s ::= 'if' s ('else' s %prefer)? | '.'"));
    assert!(!is_deterministic("S -> a b %prefer | a c %prefer"));
    assert!(!is_deterministic("S -> a %prefer | b | b c"));
    assert!(!is_deterministic("S -> S a | b %prefer"));
}
