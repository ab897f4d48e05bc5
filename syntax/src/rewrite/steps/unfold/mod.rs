//! Factors through nonterminals, and absorbs what follows a nullable or repeated part.
//!
//! ```text
//! S -> X | Y          S -> a S | c | d         S -> X a           S  -> a S'
//! X -> a X | c                                 X -> a | ε         S' -> a | ε
//! Y -> a Y | d
//! ```
//!
//! `sites` finds the alternatives that cause a conflict, and `construction` writes rules that read them together.

mod construction;
mod sites;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::grammar::RuleId;
use crate::limits::Budget;
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{Choice, Path, Term};
pub use construction::{Extent, Strategy};
pub use sites::{Site, follow_sources, plans};

/// Replaces the alternatives of each site by one new rule.
pub fn apply(facts: &Facts, plan: &[Site], strategy: Strategy, budget: &mut Budget) -> Option<Draft> {
    let mut draft = facts.draft.clone();
    // Sites of one choice are replaced together at the end, so that their indexes hold until then.
    let mut replacements = IndexMap::<(RuleId, &Path), FxHashMap<usize, Choice>>::new();
    for site in plan {
        let choice = draft.choice_mut(site.rule, &site.path)?;
        let sequences: Choice = site.alternatives.iter().map(|&at| choice[at].clone()).collect();
        let root = construction::run(facts, strategy, &mut draft, site.rule, sequences, budget)?;
        let slots = replacements.entry((site.rule, &site.path)).or_default();
        slots.extend(site.alternatives.iter().map(|&at| (at, Choice::new())));
        slots.insert(site.alternatives[0], vec![vec![Term::Rule(root)]]);
    }
    replacements.sort_by(|a, _, b, _| b.cmp(a));
    for ((rule, path), mut slots) in replacements {
        let choice = draft.choice_mut(rule, path)?;
        let old = std::mem::take(choice).into_iter().enumerate();
        *choice = old.flat_map(|(at, sequence)| slots.remove(&at).unwrap_or_else(|| vec![sequence])).collect();
    }
    Some(draft)
}
