//! `%lookahead`, against the textbook's strong LL(k) sets.

use std::cell::Cell;

use ll1_syntax::analysis::{Analysis, Decision, Prover};
use ll1_syntax::grammar::{END, Grammar, ProductionId};
use ll1_syntax::limits::Budget;

use super::{is_reduced, names, some_entries};
use crate::random;
use crate::reference::{Plain, Strings};

/// The strings of each production's predict set that begin with `token`.
fn strings_in_cell(predict: &[Strings], cell: &[ProductionId], token: &str) -> Vec<Strings> {
    let own =
        |production: &ProductionId| predict[production.index()].iter().filter(|s| s[0] == token).cloned().collect();
    cell.iter().map(own).collect()
}

fn are_disjoint(sets: &[Strings]) -> bool {
    (0..sets.len()).all(|a| (0..a).all(|b| sets[a].is_disjoint(&sets[b])))
}

#[test]
fn a_cell_is_decided_if_its_strong_sets_are_disjoint_and_on_no_more_tokens_than_it_needs() {
    let decided = Cell::new(0);
    random::for_seeds(600, |rng| {
        let (k, ebnf) = (rng.usize(2..=3), rng.u32(..3) == 0);
        let text = random::grammar(rng, ebnf);
        let grammar = Grammar::parse(format!("%lookahead {k}\n{}{text}", some_entries(rng, &text)));
        let (cfg, analysis, plain) = (grammar.cfg(), Analysis::new(grammar.cfg()), Plain::of(&grammar));
        if !is_reduced(&plain) || !analysis.recursions.is_empty() {
            return;
        }
        let predict: Vec<Vec<Strings>> = (1..=k).map(|k| plain.predict_k(k)).collect();
        for rule in cfg.rules() {
            for (token, cell) in analysis.sets.row(cfg, rule) {
                let strings = |k: usize| strings_in_cell(&predict[k - 1], &cell, &grammar.token_label(token));
                let needed = (1..=k).find(|&k| are_disjoint(&strings(k)));
                let mut conflicts = analysis.conflicts.iter().filter(|conflict| cfg.head(conflict.production) == rule);
                assert_eq!(conflicts.any(|conflict| conflict.tokens.contains(&token)), needed.is_none(), "{text}");
                let decision = analysis.decision(rule, token);
                assert_eq!(decision.map(|decision| 1 + decision.depth()), needed.filter(|&k| k > 1), "{text}");
                let Some(decision) = decision else { continue };
                decided.set(decided.get() + 1);
                for (&production, strings) in cell.iter().zip(strings(k)) {
                    for string in strings {
                        let ahead = string[1..].iter().map(|name| grammar.find_token(name).unwrap_or(END));
                        assert_eq!(decision.leaf(ahead), Some(&Decision::Take(production)), "{text}");
                    }
                }
            }
        }
    });
    assert!(decided.get() > 10, "{decided:?}");
}

#[test]
fn the_lookahead_that_a_conflict_is_said_to_need_removes_it() {
    let removed = Cell::new(0);
    random::for_seeds(500, |rng| {
        let text = random::grammar(rng, false);
        let grammar = Grammar::parse(&text);
        let (cfg, analysis) = (grammar.cfg(), Analysis::new(grammar.cfg()));
        for conflict in analysis.conflicts.iter().filter(|_| analysis.recursions.is_empty()) {
            let needed = Prover::new(cfg, &analysis.sets).lookahead_needed(conflict, 3, &mut Budget::new(usize::MAX));
            let is_gone = |k: &usize| {
                let left = Analysis::new(Grammar::parse(format!("%lookahead {k}\n{text}")).cfg()).conflicts;
                let mut same_rule =
                    left.iter().filter(|other| cfg.head(other.production) == cfg.head(conflict.production));
                same_rule.all(|other| other.tokens.iter().all(|token| !conflict.tokens.contains(token)))
            };
            assert_eq!(needed, (2..=3).find(is_gone), "{text}");
            removed.set(removed.get() + usize::from(needed.is_some()));
        }
    });
    assert!(removed.get() > 10, "{removed:?}");
}

/// Each way through each decision, as "tokens: alternative".
fn decisions(text: &str) -> Vec<String> {
    let grammar = Grammar::parse(text);
    let analysis = Analysis::new(grammar.cfg());
    assert!(analysis.is_deterministic(), "{text}");
    let mut lines = Vec::new();
    for (_, token, decision) in analysis.decisions() {
        for path in decision.paths() {
            let ahead = path.ahead.iter().map(|tokens| names::<Vec<_>>(&grammar, tokens.to_vec()).join("|"));
            let (ahead, mark) = (ahead.collect::<Vec<_>>().join(" "), if path.by_preference { " %prefer" } else { "" });
            lines.push(format!("{} {ahead}: {}{mark}", grammar.token_label(token), grammar.body_text(path.production)));
        }
    }
    lines
}

#[test]
fn a_decision_looks_further_only_on_the_branch_that_needs_it() {
    assert_eq!(decisions("%lookahead 9\nS -> a b c | a b d | a e | f"), ["a b c: a b c", "a b d: a b d", "a e: a e"]);
}

#[test]
fn a_preferred_alternative_wins_unless_the_next_tokens_rule_it_out() {
    assert_eq!(decisions("%lookahead 2\nS -> a b %prefer | a c"), ["a b: a b", "a c: a c"]);
    assert_eq!(
        decisions("%lookahead 2\nS -> a B %prefer | a C\nB -> b | ε\nC -> c | ε"),
        ["a b: a B", "a c: a C", "a $: a B %prefer"]
    );
    assert_eq!(decisions("%lookahead 16\nS -> if S E | x\nE -> else S %prefer | ε"), [""; 0]);
}

#[test]
fn the_end_of_the_input_can_follow_every_entry_point() {
    assert_eq!(decisions("%lookahead 2\n%start S A\nS -> A x\nA -> a | a b"), ["a x|$: a", "a b: a b"]);
}
