//! Adds `%prefer` for a conflict that no rewrite removes.
//!
//! ```text
//! Else -> else S | ε      Else -> else S %prefer | ε
//! ```

use std::ptr;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Conflict, Prover};
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::limits::{Budget, Exhausted};
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::lower::lower;
use crate::rewrite::terms::{Path, Term, is_preferred, visit_choices};
use crate::text::Edit;

/// The steps for the proofs of one conflict. Nearly every proof that ends at all takes far fewer.
const CONFLICT_STEPS: usize = 400_000;

/// The edits that mark an alternative. The operand of a postfix operator gets brackets to hold the mark.
pub fn edits(grammar: &Grammar, production: ProductionId) -> Option<Vec<Edit>> {
    let source = grammar.source(production);
    if source.implicit || grammar.cfg().is_preferred(production) || grammar.is_broken(grammar.cfg().head(production)) {
        return None;
    }
    let (start, end) = (source.span.start(), source.span.end());
    let gap = if grammar.text()[end..].starts_with(crate::parse::is_word_char) { " " } else { "" };
    if source.lead.is_empty() {
        return Some(vec![Edit::insert(start, "("), Edit::insert(end, " %prefer)")]);
    }
    Some(vec![Edit::insert(end, format!(" %prefer{gap}"))])
}

/// Marks an alternative of each of the conflicts, where that is proved to lose no sentence. None if there is none.
///
/// Marks leave the ids of productions as they are. One can change what another decides, and a mark in `(a | b)+` is
/// for both the round and its first alternative, so all are proved once more in the grammar that results.
pub fn where_harmless<'a>(
    facts: &Facts,
    conflicts: impl Iterator<Item = &'a Conflict>,
    budget: &mut Budget,
) -> Option<Facts> {
    let mut chosen = choose(facts, conflicts, budget);
    while !chosen.is_empty() {
        let marked = Facts::new(set_marks(facts, &chosen, true));
        budget.spend(marked.cost()).ok()?;
        let unproved = unproved_rules(facts, &marked, budget);
        if unproved.is_empty() {
            return (marked.counts() < facts.counts()).then_some(marked);
        }
        // Each of these rules has one of the new marks, so every round removes at least one.
        for rule in unproved {
            chosen.remove(chosen.iter().rposition(|&production| facts.owner(facts.cfg.head(production)) == rule)?);
        }
    }
    None
}

fn choose<'a>(facts: &Facts, conflicts: impl Iterator<Item = &'a Conflict>, budget: &mut Budget) -> Vec<ProductionId> {
    let mut prover = Prover::new(&facts.cfg, &facts.analysis.sets);
    let (mut chosen, mut claimed) = (Vec::new(), FxHashSet::default());
    for conflict in conflicts {
        let Some(production) = budget.share(CONFLICT_STEPS, |budget| prover.harmless_choice(conflict, budget)) else {
            continue;
        };
        // Two marks in one cell would cancel each other.
        let predicted = facts.analysis.sets.predict(&facts.cfg, production);
        let cells: Vec<_> = predicted.into_iter().map(|token| (facts.cfg.head(production), token)).collect();
        if !cells.iter().any(|cell| claimed.contains(cell)) {
            claimed.extend(cells);
            chosen.push(production);
        }
    }
    chosen
}

/// Takes away each `%prefer` that a step has given a conflict to decide, unless it is proved to lose no sentence there.
///
/// The mark in `S -> S a %prefer | b` decides nothing. Without the left recursion it is on `S' -> a S'`, where it could
/// win against ε. A mark that was already deciding without a proof is the user's own choice. It stays for as long as it
/// decides on the same tokens, in the same rule or in one that is made from it.
pub fn drop_unproved(before: &Facts, mut after: Facts, budget: &mut Budget) -> Result<Facts, Exhausted> {
    while !after.analysis.preferences.is_empty() {
        let unproved = newly_unproved(before, &after, budget);
        if unproved.is_empty() {
            break;
        }
        budget.spend(after.cost())?;
        after = Facts::new(set_marks(&after, &unproved, false));
    }
    Ok(after)
}

fn newly_unproved(before: &Facts, after: &Facts, budget: &mut Budget) -> Vec<ProductionId> {
    let owner = |facts: &Facts, production| facts.owner(facts.cfg.head(production));
    let key = |facts: &Facts, production| {
        (facts.draft.named_ancestor(owner(facts, production)), facts.analysis.sets.predict(&facts.cfg, production))
    };
    let earlier: FxHashMap<_, _> = before.analysis.preferences.iter().map(|&it| (key(before, it), it)).collect();
    let changed = after.draft.changed_since(&before.draft);
    let (mut old, mut new) = (before.analysis.prover(&before.cfg), after.analysis.prover(&after.cfg));
    let mut is_harmless = |prover: &mut Prover, production| {
        budget.share(CONFLICT_STEPS.min(budget.left() / 2), |budget| prover.is_harmless(production, budget))
    };
    let mut unproved = Vec::new();
    for &production in &after.analysis.preferences {
        let stays = match earlier.get(&key(after, production)) {
            Some(_) if changed.binary_search(&owner(after, production)).is_err() => true,
            Some(&was) => is_harmless(&mut new, production) || !is_harmless(&mut old, was),
            None => is_harmless(&mut new, production),
        };
        if !stays && !after.draft.is_broken(owner(after, production)) {
            unproved.push(production);
        }
    }
    unproved
}

/// Adds or removes marks. The ε of an option or a repetition is not written, and so cannot be marked.
fn set_marks(facts: &Facts, productions: &[ProductionId], is_wanted: bool) -> Draft {
    let (written, mut draft) = (lower(&facts.draft).written, facts.draft.clone());
    // Equal alternatives are told apart by their addresses.
    let targets = productions.iter().filter_map(|production| written[production.index()]);
    let targets: FxHashSet<_> = targets.filter(|it| is_preferred(it) != is_wanted).map(ptr::from_ref).collect();
    for rule in facts.draft.rules() {
        visit_choices(facts.draft.body(rule), &mut Path::new(), &mut |choice, path| {
            for at in (0..choice.len()).filter(|&at| targets.contains(&ptr::from_ref(&choice[at]))) {
                let Some(choice) = draft.choice_mut(rule, path) else { continue };
                if is_wanted {
                    choice[at].push(Term::Prefer);
                    draft.preferred.push(rule);
                } else {
                    choice[at].retain(|term| *term != Term::Prefer);
                    draft.unpreferred.push(facts.draft.named_ancestor(rule));
                }
            }
        });
    }
    draft
}

fn unproved_rules(before: &Facts, after: &Facts, budget: &mut Budget) -> Vec<RuleId> {
    let (cfg, mut prover) = (&after.cfg, after.analysis.prover(&after.cfg));
    let added =
        cfg.productions().filter(|&production| cfg.is_preferred(production) && !before.cfg.is_preferred(production));
    let unproved = added.filter(|&production| !prover.is_harmless(production, budget));
    let mut rules: Vec<RuleId> = unproved.map(|production| after.owner(cfg.head(production))).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}
