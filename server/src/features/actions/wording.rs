//! The titles of steps, and the summaries of their results. An editor may cut them short, so each starts with what
//! matters most.

use ll1_syntax::grammar::RuleId;
use ll1_syntax::rewrite::{Order, Rewrite, Step};
use ll1_syntax::text::{code, count};

use super::Outcome;
use crate::model::snapshot::Snapshot;
use crate::model::status::obstacles;

/// The levels of precedence that a title has room for.
const LEVELS_IN_TITLE: usize = 4;

fn name(snapshot: &Snapshot, rule: RuleId) -> String {
    code(&snapshot.grammar.rule_name(rule))
}

pub fn title(snapshot: &Snapshot, step: Step) -> String {
    let name = |rule| name(snapshot, rule);
    match step {
        Step::LeftFactor(rule) => format!("Left-factor {}", name(rule)),
        Step::RemoveLeftRecursion(rule) => format!("Remove left recursion from {}", name(rule)),
        Step::OrderByPrecedence(rule) => format!("Order {} by precedence", name(rule)),
        Step::FactorThrough(rule) => format!("Factor {} through the rules and groups that it starts with", name(rule)),
        Step::Absorb(rule) => format!("Absorb what follows {}", name(rule)),
        Step::RemoveRepeated(rule) => format!("Remove repeated alternatives of {}", name(rule)),
        Step::RemoveContained(rule) => format!("Remove an alternative of {} that the others contain", name(rule)),
        Step::SimplifyRepetition(rule) => format!("Remove a needless repetition in or after {}", name(rule)),
        Step::RemoveUseless(rule) if snapshot.sets().is_reachable(rule) => {
            "Remove the unproductive rules, and the alternatives that use them".to_owned()
        }
        Step::RemoveUseless(rule) => format!("Remove unreachable {}, and any rules that use it", name(rule)),
        Step::SeparateEpsilon(rule) => format!("Separate ε and unit cycles from {}", name(rule)),
        Step::Inline { rule, into: Some(into) } => format!("Inline {} into {}", name(rule), name(into)),
        Step::Inline { rule, into: None } => format!("Inline {} everywhere", name(rule)),
        Step::Extract(..) => "Extract into a new rule".to_owned(),
        Step::Fold { rule, target } => format!("Fold back: use {} where {} spells it out", name(target), name(rule)),
        Step::ExpandEbnf(Some(rule)) => format!("Expand {} into BNF", name(rule)),
        Step::ExpandEbnf(None) => "Expand the whole grammar into BNF".to_owned(),
        Step::RemoveCycle(rule) if snapshot.rewriter().is_cyclic(rule) => {
            format!("Remove the cycle through {}", name(rule))
        }
        Step::RemoveCycle(rule) => format!("Make the hidden left recursion of {} plain", name(rule)),
        Step::Textbook(Some(_)) => "Textbook step".to_owned(),
        Step::Textbook(None) => "Take all the textbook's steps, for the whole grammar".to_owned(),
        Step::Repair(_) if snapshot.grammar.is_adaptive() => "Remove all cycles and hidden left recursion".to_owned(),
        Step::LookAhead(tokens) => {
            format!("Add `%lookahead {tokens}`, to look further where one token does not decide")
        }
        Step::Repair(Some(_)) => "Make this rule LL(1)".to_owned(),
        Step::Repair(None) | Step::RepairWithLookahead(_) => "Make the grammar LL(1)".to_owned(),
    }
}

/// The title of the search on one rule, once it has been tried.
pub fn repair_title(snapshot: &Snapshot, rewrite: &Rewrite) -> String {
    match rewrite.conflicts_in_changed {
        0 if !rewrite.preferred(&snapshot.grammar).is_empty() => {
            "Make this rule LL(1) but for a `%prefer` that loses no sentence".to_owned()
        }
        0 => "Make this rule LL(1)".to_owned(),
        _ => "Bring this rule closer to LL(1)".to_owned(),
    }
}

/// What follows the title of a step that has been tried: the order that it takes, and the conflicts that go and stay.
pub fn effect(snapshot: &Snapshot, rewrite: &Rewrite, is_fix: bool) -> String {
    if snapshot.grammar.is_adaptive() {
        return marks(snapshot, rewrite);
    }
    let (before, after) = (snapshot.rewriter().counts(), rewrite.counts);
    let resolved = (after.conflicts < before.conflicts && after.recursions <= before.recursions)
        .then(|| format!("resolves {}", count(before.conflicts - after.conflicts, "conflict")));
    let left = rewrite.conflicts_in_changed.max(after.conflicts.saturating_sub(before.conflicts));
    let remaining = (left > 0 && (is_fix || after.conflicts != before.conflicts))
        .then(|| format!("{} remain{}", count(left, "conflict"), if left == 1 { "s" } else { "" }));
    let counts = resolved.into_iter().chain(remaining).collect::<Vec<_>>().join("; ");
    let order: String = rewrite.orders().map(|order| format!(", {}", levels(order, LEVELS_IN_TITLE))).collect();
    let start = order + &marks(snapshot, rewrite);
    if counts.is_empty() { start } else { format!("{start} ({counts})") }
}

/// What a title has to say if the step adds or removes a `%prefer`.
pub fn marks(snapshot: &Snapshot, rewrite: &Rewrite) -> String {
    if !rewrite.unpreferred().is_empty() {
        ", and remove a `%prefer` that might then lose sentences".to_owned()
    } else if !rewrite.preferred(&snapshot.grammar).is_empty() {
        ", with a `%prefer` that loses no sentence".to_owned()
    } else {
        String::new()
    }
}

/// "by convention: loosest `+`, then `*`", or "as a list joined by `,`".
pub(super) fn levels(order: &Order, most: usize) -> String {
    if let Some(list) = &order.list {
        return format!("as {list}");
    }
    let shown = order.levels.iter().map(String::as_str).take(most).chain((order.levels.len() > most).then_some("…"));
    format!("{}: loosest {}", order.basis, shown.collect::<Vec<_>>().join(", then "))
}

/// What a chosen action has done, and what it has left. A single step needs none, as its title has said so.
pub fn notice(snapshot: &Snapshot, step: Step, outcome: &Outcome) -> Option<String> {
    let left = match step {
        Step::Repair(_) if snapshot.grammar.is_adaptive() => None,
        Step::Repair(None) => obstacles(outcome.counts.recursions, outcome.counts.conflicts),
        Step::Repair(Some(_)) => obstacles(0, outcome.conflicts_in_changed),
        Step::Textbook(None) => None,
        _ if outcome.changes.iter().any(|change| change.contains("`%prefer`")) => None,
        _ => return None,
    };
    let shortfall = left.map(|left| format!("No rewrite was found for {left}. The diagnostics say why."));
    let changes = outcome.changes.iter().map(|change| format!("{change}."));
    let sentences: Vec<String> = shortfall.into_iter().chain(changes).chain(outcome.notes.iter().cloned()).collect();
    Some(sentences.join(" ")).filter(|notice| !notice.is_empty())
}
