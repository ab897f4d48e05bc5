//! Removes an alternative whose strings the others derive too.
//!
//! ```text
//! Arg  -> name | Expr      Arg  -> Expr
//! Expr -> name | num       Expr -> name | num
//! ```

use crate::analysis::Tokens;
use crate::grammar::RuleId;
use crate::limits::Budget;
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::shrink::shrink;
use crate::rewrite::terms::{Choice, Path, Sequence, size, visit_choices};

/// Each try takes an analysis, and in a larger cluster the clash is a common prefix, which factoring removes.
const MOST_TRIES: usize = 24;

/// Removes one alternative, of the rule or of a group in it, that can vanish or start with one of `tokens`.
pub fn apply(facts: &Facts, rule: RuleId, tokens: Tokens, budget: &mut Budget) -> Option<Draft> {
    let body = facts.draft.body(rule);
    budget.spend(facts.term_cost() * size(body)).ok()?;
    let mut suspects = Vec::new();
    visit_choices(body, &mut Path::new(), &mut |choice, path| {
        for cluster in facts.clusters(choice).into_iter().filter(|cluster| (2..=MOST_TRIES).contains(&cluster.len())) {
            let matters =
                |sequence: &Sequence| facts.is_nullable(sequence) || facts.first(sequence).view().meets(tokens);
            // Of two equal alternatives the later one goes.
            let found = cluster.iter().rev().filter(|&&at| matters(&choice[at]) && may_go(facts, choice, &cluster, at));
            suspects.extend(found.map(|&at| (path.clone(), at)));
        }
    });
    let mut tries = suspects.into_iter().take(MOST_TRIES);
    tries.find_map(|(path, at)| shrink(facts, rule, &path, |choice| _ = choice.remove(at), budget))
}

/// The quick test: the others start with all that it does, and can vanish if it can.
fn may_go(facts: &Facts, choice: &Choice, cluster: &[usize], at: usize) -> bool {
    let mut others = cluster.iter().filter(|&&other| other != at).map(|&other| &choice[other]);
    let mut starts = facts.no_tokens();
    for other in others.clone() {
        facts.add_first(other, &mut starts);
    }
    facts.first(&choice[at]).view().is_subset(starts.view())
        && (!facts.is_nullable(&choice[at]) || others.any(|other| facts.is_nullable(other)))
}
