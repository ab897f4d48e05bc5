//! Removes conflicts one at a time, each by a small best-first search over the moves.

use rustc_hash::FxHashSet;

use super::directive_cache::DirectiveCache;
use super::moves::{Move, Seen, Tactic, moves};
use super::state::{Scope, State};
use crate::analysis::{Conflict, ConflictKind};
use crate::grammar::{RuleId, TokenId};
use crate::limits::Budget;
use crate::rewrite::facts::{ConflictCounts, Facts, Score};

/// In choosing the draft to go on from, one clashing alternative weighs as much as this many symbols.
const RIVAL_WEIGHT: usize = 12;

/// In choosing the draft to keep, one more step weighs as much as this many symbols.
const STEP_WEIGHT: usize = 2;

/// One conflict may take one part in this many of the budget that is left.
const CONFLICT_SHARE: usize = 6;

/// A step that brings more new conflicts than this is not worth the proofs that they are harmless.
const MOST_PROOFS: usize = 10;

/// The moves and the limits of one best-first search.
#[derive(Clone, Copy)]
pub struct Pass {
    pub tactics: &'static [Tactic],
    /// The drafts whose moves are tried, and the conflicts of each that they are aimed at.
    pub drafts: usize,
    pub conflicts: usize,
    /// The size that may be added for each conflict that goes.
    pub growth: usize,
}

/// A state, with the conflicts that the search has yet to remove.
#[derive(Clone)]
pub struct Candidate {
    pub state: State,
    /// Indexes of conflicts.
    open: Vec<usize>,
    pub counts: ConflictCounts,
}

impl Candidate {
    fn open_conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.open.iter().map(|&index| &self.state.facts.analysis.conflicts[index])
    }

    fn score(&self) -> Score {
        Score { counts: self.counts, size: self.size() }
    }

    fn size(&self) -> usize {
        self.state.facts.cfg.size()
    }
}

/// Identifies a conflict across drafts, in which the ids of productions differ.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Target {
    rule: RuleId,
    kind: ConflictKind,
    token: TokenId,
}

impl Target {
    fn of(facts: &Facts, conflict: &Conflict) -> Target {
        Target { rule: facts.rule_of(conflict), kind: conflict.kind, token: conflict.tokens[0] }
    }
}

pub struct Search {
    scope: Scope,
    /// With it, a conflict that a directive can settle does not count.
    cache: Option<DirectiveCache>,
}

impl Search {
    pub fn towards_ll1(scope: Scope) -> Search {
        Search { scope, cache: None }
    }

    pub fn towards_settled(scope: Scope, most_lookahead: usize) -> Search {
        Search { scope, cache: Some(DirectiveCache::new(most_lookahead)) }
    }

    pub fn evaluate(&mut self, state: State, budget: &mut Budget) -> Candidate {
        self.evaluate_within(state, usize::MAX, budget)
    }

    /// Conflicts that are not in the cache count as open once `most_proofs` of them have been tried.
    fn evaluate_within(&mut self, state: State, mut most_proofs: usize, budget: &mut Budget) -> Candidate {
        let facts = &*state.facts;
        let mut check = self.cache.as_mut().map(|cache| cache.for_draft(facts));
        let conflicts = &facts.analysis.conflicts;
        let is_open = |&index: &usize| {
            let conflict = &conflicts[index];
            let check = check.as_mut().filter(|_| self.scope.contains(facts, facts.rule_of(conflict)));
            let Some(check) = check else { return true };
            if !check.knows(conflict) {
                let Some(left) = most_proofs.checked_sub(1) else { return true };
                most_proofs = left;
            }
            check.lookahead(conflict, budget).is_none()
        };
        let open: Vec<usize> = (0..conflicts.len()).filter(is_open).collect();
        let rivals = open.iter().map(|&index| conflicts[index].rivals.len()).sum();
        let counts = ConflictCounts { recursions: facts.analysis.recursions.len(), conflicts: open.len(), rivals };
        drop(check);
        Candidate { state, open, counts }
    }

    fn in_scope<'a>(&self, candidate: &'a Candidate) -> impl Iterator<Item = &'a Conflict> + use<'a> {
        let (facts, scope) = (&candidate.state.facts, self.scope);
        candidate.open_conflicts().filter(move |conflict| scope.contains(facts, facts.rule_of(conflict)))
    }

    /// The open conflicts and left recursions in the scope.
    pub fn obstacles(&self, candidate: &Candidate) -> usize {
        self.in_scope(candidate).count() + self.scope.recursive_rules(&candidate.state.facts).len()
    }

    /// Works on each conflict in turn, until none gets better.
    pub fn improve_each(&mut self, mut candidate: Candidate, pass: Pass, budget: &mut Budget) -> Candidate {
        let mut failed = FxHashSet::default();
        while budget.spend(candidate.open.len()).is_ok() {
            let mut targets = self.in_scope(&candidate).map(|conflict| Target::of(&candidate.state.facts, conflict));
            let Some(target) = targets.find(|target| !failed.contains(target)) else { break };
            drop(targets);
            let share = budget.left() / CONFLICT_SHARE;
            match budget.share(share, |budget| self.improve(&candidate, Some(target), pass, budget)) {
                Some(better) => candidate = better,
                None => _ = failed.insert(target),
            }
        }
        candidate
    }

    /// Works on all conflicts at once, whose number may rise on the way. None unless it removes them all.
    pub fn solve_all(&mut self, start: &Candidate, pass: Pass, budget: &mut Budget) -> Option<Candidate> {
        self.improve(start, None, pass, budget).filter(|best| self.obstacles(best) == 0)
    }

    /// The best draft within the pass's limits that is better than `start`. With a target, the first such will do.
    fn improve(
        &mut self,
        start: &Candidate,
        target: Option<Target>,
        pass: Pass,
        budget: &mut Budget,
    ) -> Option<Candidate> {
        let cost =
            |candidate: &Candidate| (candidate.counts, candidate.size() + STEP_WEIGHT * candidate.state.steps.len());
        let distance = |candidate: &Candidate| RIVAL_WEIGHT * candidate.counts.rivals + candidate.size();
        let (mut frontier, mut seen, mut best) = (vec![start.clone()], Seen::default(), None::<Candidate>);
        for _ in 0..pass.drafts {
            let Some(nearest) = (0..frontier.len()).min_by_key(|&index| distance(&frontier[index])) else { break };
            let from = frontier.swap_remove(nearest);
            let conflicts = self.related_conflicts(start, &from, target);
            for conflict in conflicts.into_iter().take(pass.conflicts) {
                for &tactic in pass.tactics {
                    for Move { step, facts } in moves(&from.state.facts, conflict, tactic, &mut seen, budget) {
                        let has_grown = facts.cfg.size() > start.size() + pass.growth * start.open.len().max(2);
                        if has_grown || facts.counts().recursions > start.counts.recursions {
                            continue;
                        }
                        let next = self.evaluate_within(from.state.then(step, facts), MOST_PROOFS, budget);
                        if is_better(start.score(), next.score(), pass)
                            && best.as_ref().is_none_or(|best| cost(&next) < cost(best))
                        {
                            best = Some(next.clone());
                        }
                        frontier.push(next);
                    }
                }
            }
            if budget.is_spent() || best.as_ref().is_some_and(|best| target.is_some() || self.obstacles(best) == 0) {
                break;
            }
        }
        best
    }

    /// The conflicts of `from` that are the target, or have come of the steps since `start`.
    fn related_conflicts<'a>(
        &self,
        start: &Candidate,
        from: &'a Candidate,
        target: Option<Target>,
    ) -> Vec<&'a Conflict> {
        let (before, facts) = (&start.state.facts, &from.state.facts);
        let old: FxHashSet<Target> = start.open_conflicts().map(|conflict| Target::of(before, conflict)).collect();
        let is_related = |conflict: &&Conflict| {
            let own = Target::of(facts, conflict);
            target.is_none_or(|target| target == own) || !old.contains(&own)
        };
        self.in_scope(from).filter(is_related).collect()
    }
}

pub fn is_better(before: Score, after: Score, pass: Pass) -> bool {
    let (was, is) = (before.counts, after.counts);
    let gone = was.conflicts.saturating_sub(is.conflicts).max(1);
    is.conflicts <= was.conflicts && is.rivals < was.rivals && after.size <= before.size + pass.growth * gone
}
