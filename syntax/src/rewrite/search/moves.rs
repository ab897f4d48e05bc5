//! The single steps that may remove a conflict.

use rustc_hash::FxHashSet;

use crate::analysis::{Conflict, ConflictKind};
use crate::limits::Budget;
use crate::rewrite::Step;
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::simplify::{self, Effort};
use crate::rewrite::steps::unfold::{Extent, Strategy};
use crate::rewrite::steps::{contained, left_factor, prune, repetition, unfold};
use crate::rewrite::terms::size;

/// How many of the rules that put a conflict's tokens in FOLLOW are searched for a needless repetition.
const SOURCES_TRIED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tactic {
    /// Repeated alternatives, and common prefixes as they are written.
    Factor,
    /// Contained alternatives, and needless repetitions.
    Redundancy,
    Unfold(Extent),
}

pub struct Move {
    pub step: Step,
    pub facts: Facts,
}

/// The fingerprints of the drafts that have been made.
pub type Seen = FxHashSet<u64>;

/// What the tactic makes of the draft, aimed at one of its conflicts. Drafts in `seen` are left out.
pub fn moves(facts: &Facts, conflict: &Conflict, tactic: Tactic, seen: &mut Seen, budget: &mut Budget) -> Vec<Move> {
    if budget.spend(size(facts.draft.body(facts.rule_of(conflict)))).is_err() {
        return Vec::new();
    }
    let (drafts, effort) = match tactic {
        Tactic::Factor => (factorings(facts, conflict), Effort::Light),
        Tactic::Redundancy => (redundancies(facts, conflict, budget), Effort::None),
        Tactic::Unfold(extent) => (unfoldings(facts, conflict, extent, budget), Effort::Full),
    };
    let unseen = drafts.into_iter().filter(|(_, draft)| seen.insert(draft.fingerprint(&facts.draft)));
    unseen
        .filter_map(|(step, draft)| Some(Move { step, facts: simplify::finish(facts, draft, effort, budget).ok()? }))
        .collect()
}

fn factorings(facts: &Facts, conflict: &Conflict) -> Vec<(Step, Draft)> {
    let (draft, rule) = (&facts.draft, facts.rule_of(conflict));
    if conflict.kind == ConflictKind::FirstFollow {
        return Vec::new();
    }
    let named = draft.named_ancestor(rule);
    let pruned = prune::repeated_alternatives(draft, rule).map(|draft| (Step::RemoveRepeated(named), draft));
    let factored =
        left_factor::applies(draft, rule).then(|| (Step::LeftFactor(named), left_factor::apply(draft, rule)));
    pruned.into_iter().chain(factored).collect()
}

fn redundancies(facts: &Facts, conflict: &Conflict, budget: &mut Budget) -> Vec<(Step, Draft)> {
    let (home, tokens) = (facts.rule_of(conflict), facts.tokens_of(conflict));
    if conflict.kind != ConflictKind::FirstFollow {
        let step = Step::RemoveContained(facts.draft.named_ancestor(home));
        return Vec::from_iter(contained::apply(facts, home, tokens.view(), budget).map(|draft| (step, draft)));
    }
    let follow_sources = unfold::follow_sources(facts, conflict, budget).into_iter().take(SOURCES_TRIED);
    let weakened = |rule| {
        let draft = repetition::apply(facts, rule, tokens.view(), budget)?;
        Some((Step::SimplifyRepetition(facts.draft.named_ancestor(rule)), draft))
    };
    follow_sources.filter_map(weakened).collect()
}

fn unfoldings(facts: &Facts, conflict: &Conflict, extent: Extent, budget: &mut Budget) -> Vec<(Step, Draft)> {
    let named = facts.draft.named_ancestor(facts.rule_of(conflict));
    let step =
        if conflict.kind == ConflictKind::FirstFollow { Step::Absorb(named) } else { Step::FactorThrough(named) };
    let (mut drafts, copy_cost) = (Vec::new(), size(facts.draft.body(facts.rule_of(conflict))));
    for plan in unfold::plans(facts, conflict, budget) {
        for strategy in Strategy::all(&facts.draft, extent) {
            // Each draft has its own copy of the rule, and a long rule can have a plan for each of its groups.
            if budget.spend(copy_cost).is_err() {
                return drafts;
            }
            drafts.extend(unfold::apply(facts, &plan, strategy, budget).map(|draft| (step, draft)));
        }
    }
    drafts
}
