//! Finds out whether `%prefer` or `%lookahead` can settle a conflict, and caches the answer across drafts.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::{Conflict, ConflictKind, Prover};
use crate::grammar::Symbol;
use crate::limits::Budget;
use crate::rewrite::facts::Facts;

/// The steps for each question about one conflict. The search asks very many, and most answers come at once.
const QUESTION_STEPS: usize = 60_000;

/// The key is a conflict's tokens and alternatives. An answer can go stale when other rules change, so it only guides
/// the search, and every directive that is written is proved again.
pub struct DirectiveCache {
    most_lookahead: usize,
    known: FxHashMap<u64, Option<usize>>,
}

/// Answers for one draft, through the cache.
pub struct DirectiveCheck<'a> {
    cache: &'a mut DirectiveCache,
    facts: &'a Facts,
    /// By their lookahead. Each is made when it is first needed.
    provers: FxHashMap<usize, Prover<'a>>,
    /// For each rule and group, a hash of the rule's body and of the group's place in it.
    places: Vec<u64>,
}

impl DirectiveCache {
    pub fn new(most_lookahead: usize) -> DirectiveCache {
        DirectiveCache { most_lookahead, known: FxHashMap::default() }
    }

    pub fn for_draft<'a>(&'a mut self, facts: &'a Facts) -> DirectiveCheck<'a> {
        let rules = facts.cfg.rules().take(facts.draft.id_count());
        let mut latest: Vec<u64> = rules.map(|rule| FxBuildHasher.hash_one(facts.draft.body(rule))).collect();
        let place = |rule| {
            let latest = &mut latest[facts.owner(rule).index()];
            *latest = latest.wrapping_add(1);
            *latest
        };
        DirectiveCheck {
            cache: self,
            facts,
            provers: FxHashMap::default(),
            places: facts.cfg.rules().map(place).collect(),
        }
    }
}

impl DirectiveCheck<'_> {
    pub fn knows(&self, conflict: &Conflict) -> bool {
        self.cache.known.contains_key(&self.key(conflict))
    }

    /// The least lookahead that settles the conflict, alone or with a harmless `%prefer`.
    pub fn lookahead(&mut self, conflict: &Conflict, budget: &mut Budget) -> Option<usize> {
        let (facts, key) = (self.facts, self.key(conflict));
        if let Some(&known) = self.cache.known.get(&key) {
            return known;
        }
        let least = facts.draft.lookahead;
        let answer = (least..=self.cache.most_lookahead.max(least)).find(|&tokens| {
            let new_prover = || Prover::new(&facts.cfg, &facts.analysis.sets).with_lookahead(tokens);
            let prover = self.provers.entry(tokens).or_insert_with(new_prover);
            (tokens > least
                && budget.share(QUESTION_STEPS, |budget| prover.lookahead_needed(conflict, tokens, budget)).is_some())
                || budget.share(QUESTION_STEPS, |budget| prover.harmless_choice(conflict, budget)).is_some()
        });
        if !budget.is_spent() {
            self.cache.known.insert(key, answer);
        }
        answer
    }

    /// The conflict's tokens and alternatives, without the ids of groups, which change with every step.
    fn key(&self, conflict: &Conflict) -> u64 {
        let (facts, cfg) = (self.facts, &self.facts.cfg);
        let symbols =
            [&conflict.production].into_iter().chain(&conflict.rivals).flat_map(|&production| cfg.body(production));
        let is_named = |symbol: &&Symbol| symbol.rule().is_none_or(|rule| facts.owner(rule) == rule);
        let named: Vec<_> = symbols.clone().filter(is_named).collect();
        // What follows a group, and what is in one, depends on the rest of the rule.
        let has_group = conflict.kind != ConflictKind::FirstFirst || named.len() < symbols.count();
        let place = has_group.then(|| self.places[cfg.head(conflict.production).index()]);
        FxBuildHasher.hash_one((facts.rule_of(conflict), conflict.kind, &conflict.tokens, named, place))
    }
}
