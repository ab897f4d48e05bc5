//! Removes part of a rule, if a proof of language inclusion shows that no string is lost.
//!
//! Removing a part cannot add a string. If the smaller grammar still derives the alternatives that were changed, its
//! languages satisfy every production of the old grammar, and so no rule loses a string either.

use rustc_hash::FxHashSet;

use super::draft::{Draft, Role};
use super::facts::Facts;
use super::lower::lower;
use super::terms::{Choice, Path, Sequence, choice_at, has_marks, simplify_changed_groups, size};
use crate::analysis::{Prover, Sets};
use crate::grammar::{RuleId, Symbol};
use crate::limits::Budget;

/// The steps for one proof. Redundancy is simple, so a longer proof is unlikely to end.
const PROOF_STEPS: usize = 20_000;

/// The steps for each term of the rule, which is copied, simplified and compared.
const STEPS_PER_TERM: usize = 4;

/// The draft in which `take_away` has changed the rule's choice at `path`, if that is proved to change no language.
/// The choice must then derive nothing new.
pub(super) fn shrink(
    facts: &Facts,
    rule: RuleId,
    path: &Path,
    take_away: impl FnOnce(&mut Choice),
    budget: &mut Budget,
) -> Option<Draft> {
    let old = facts.draft.body(rule);
    if has_marks(old) || !facts.analysis.sets.is_productive(rule) {
        return None;
    }
    budget.spend(facts.size_cost() + STEPS_PER_TERM * size(old)).ok()?;
    let mut body = old.clone();
    take_away(choice_at(&mut body, path)?);
    let body = simplify_changed_groups(body, old);
    let kept: FxHashSet<&Sequence> = body.iter().collect();
    let changed = old.iter().filter(|sequence| !kept.contains(sequence)).cloned().collect();
    let mut draft = facts.draft.clone();
    draft.set(rule, body);
    let mut trial = draft.clone();
    let witness = trial.add(rule, Role::Part, changed);
    let cfg = lower(&trial).cfg;
    let sets = Sets::new(&cfg);
    let mut prover = Prover::new(&cfg, &sets);
    let is_derived = |production| {
        let old = cfg.body(production);
        // What derives nothing is for the user to mend, or for the step that removes useless rules.
        sets.can_finish(old) && budget.share(PROOF_STEPS, |budget| prover.includes(&[Symbol::Rule(rule)], old, budget))
    };
    cfg.alternatives(witness).all(is_derived).then_some(draft)
}
