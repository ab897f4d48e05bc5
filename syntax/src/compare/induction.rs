//! Proves that each language includes the other, by fixed-point induction over rules that seem to correspond.
//!
//! Suppose that each rule `X` of one grammar has a partner `X'` in the other. It is enough that every `X'` includes
//! the bodies of `X` with partners put for their rules. For `E → E + T | T`, the goals are that `E'` includes `E' + T'`
//! and `T'`. Those are small questions within one grammar, which the [`Prover`] answers. Any guess at the partners is
//! sound, and a rule that fails loses its partner and is proved as part of the rules that use it.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::side::{Side, shifted, union};
use crate::analysis::{Prover, Sets};
use crate::grammar::{END, RuleId, Symbol};
use crate::limits::Budget;
use crate::run::shortest_sentences;

/// The steps for the proof about one rule.
const RULE_STEPS: usize = 300_000;

/// In grammars up to this size, partners are found by their first strings, whatever they are called.
const SMALL: usize = 500;
const STRINGS_COMPARED: usize = 40;
const LISTING_STEPS: usize = 30_000;

pub(super) fn is_proved(one: &Side, other: &Side, budget: &mut Budget) -> bool {
    let is_small = one.cfg.size().max(other.cfg.size()) <= SMALL;
    let [of_one, of_other] = [one, other].map(|side| fingerprints(side, is_small));
    includes(one, other, partners((one, &of_one), (other, &of_other), is_small), budget)
        && includes(other, one, partners((other, &of_other), (one, &of_one), is_small), budget)
}

/// `partners` has, for each rule of `inner`, the rule of `outer` that is supposed to include it.
fn includes(outer: &Side, inner: &Side, mut partners: Vec<Option<RuleId>>, budget: &mut Budget) -> bool {
    let start = inner.cfg.start();
    partners[start.index()] = Some(outer.cfg.start());
    let mut open: Vec<RuleId> = inner.cfg.rules().filter(|rule| partners[rule.index()].is_some()).collect();
    loop {
        let cfg = union(outer, inner, |rule| partners[rule.index()]);
        let sets = Sets::new(&cfg);
        let (mut prover, mut failed) = (Prover::new(&cfg, &sets), Vec::new());
        for rule in open {
            let Some(partner) = partners[rule.index()] else { continue };
            let (including, included) = ([Symbol::Rule(partner)], [Symbol::Rule(shifted(outer, rule))]);
            if !budget.share(RULE_STEPS, |budget| prover.includes(&including, &included, budget)) {
                failed.push(rule);
            }
        }
        if failed.is_empty() {
            return true;
        }
        if failed == [start] || budget.spend(cfg.size()).is_err() {
            return false;
        }
        for rule in failed.iter().filter(|&&rule| rule != start) {
            partners[rule.index()] = None;
        }
        open = dependents(inner, &partners, failed);
    }
}

/// The rules with partners among `failed`, and those whose proofs have relied on one of `failed`.
fn dependents(side: &Side, partners: &[Option<RuleId>], failed: Vec<RuleId>) -> Vec<RuleId> {
    let (mut work, mut seen, mut found) = (failed, vec![false; partners.len()], Vec::new());
    while let Some(rule) = work.pop() {
        if std::mem::replace(&mut seen[rule.index()], true) {
            continue;
        }
        if partners[rule.index()].is_some() {
            found.push(rule);
        } else {
            work.extend(side.sets.users.of(rule.index()).iter().map(|&user| side.cfg.head(user)));
        }
    }
    found
}

type Fingerprinted<'a> = (&'a Side<'a>, &'a [Option<u64>]);

/// For each named rule of `inner`, a rule of `outer` with the same fingerprint, and with the same name if possible.
fn partners((outer, of_outer): Fingerprinted, (inner, of_inner): Fingerprinted, is_small: bool) -> Vec<Option<RuleId>> {
    let mut by_fingerprint = FxHashMap::default();
    if is_small {
        for rule in outer.cfg.rules() {
            by_fingerprint.entry(of_outer[rule.index()]).or_insert(rule);
        }
    }
    let mut partners = vec![None; inner.cfg.rule_count()];
    for rule in inner.grammar.named_rules() {
        let fingerprint = of_inner[rule.index()];
        let namesake = outer.grammar.find_rule(&inner.grammar.rule_name(rule));
        if fingerprint.is_some() {
            let namesake = namesake.filter(|namesake| of_outer[namesake.index()] == fingerprint);
            partners[rule.index()] = namesake.or(by_fingerprint.get(&fingerprint).copied());
        }
    }
    partners
}

/// For each useful rule, a hash of facts about its language: FIRST, the least length, and perhaps the first strings.
fn fingerprints(side: &Side, with_strings: bool) -> Vec<Option<u64>> {
    let fingerprint = |rule: RuleId| {
        side.embeddings[rule.index()]?;
        let first = side.sets.first(rule).iter().filter(|&token| token != END);
        let mut strings: Vec<Vec<_>> = first.map(|token| vec![token]).collect();
        if with_strings {
            let listed =
                shortest_sentences(side.cfg, &side.sets, rule, STRINGS_COMPARED, &mut Budget::new(LISTING_STEPS));
            let found = listed.map_or(Vec::new(), |listed| listed.found);
            // Where the list is cut, the order of the terminals decides which of the longest strings it has.
            let cut_length = found.get(STRINGS_COMPARED - 1).map(Vec::len);
            strings.extend(found.into_iter().filter(|string| Some(string.len()) != cut_length));
        }
        let mut texts: Vec<Vec<&str>> = strings
            .iter()
            .filter_map(|string| string.iter().map(|token| side.texts[token.index()]).collect())
            .collect();
        texts.sort_unstable();
        Some(FxBuildHasher.hash_one((side.shortest.length(&[Symbol::Rule(rule)]), texts)))
    };
    side.cfg.rules().map(fingerprint).collect()
}
