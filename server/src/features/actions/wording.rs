//! The titles of steps, and the summaries of their results. An editor may cut them short, so each starts with what
//! matters most.

use indexmap::{IndexMap, IndexSet};
use ll1_syntax::grammar::RuleId;
use ll1_syntax::rewrite::{ConflictCounts, Order, Refusal, Rewrite, Step};
use ll1_syntax::text::{code, count};

use crate::model::snapshot::Snapshot;
use crate::model::status::obstacles;

/// The rules that one line of a summary names.
const RULES_NAMED: usize = 4;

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
        Step::Prefer(rule) => format!("Add `%prefer` to {}, where it loses no sentence", name(rule)),
        Step::LookAhead(tokens) => {
            format!("Add `%lookahead {tokens}`, to look further where one token does not decide")
        }
        Step::Repair(Some(_)) => "Make this rule LL(1)".to_owned(),
        Step::Repair(None) | Step::RepairWithLookahead(_) => "Make the grammar LL(1)".to_owned(),
    }
}

/// The title of the search on one rule, once it has been tried.
pub fn repair_title(rewrite: &Rewrite) -> String {
    match rewrite.conflicts_in_changed {
        0 if rewrite.steps.iter().any(|step| matches!(step, Step::Prefer(_))) => {
            "Make this rule LL(1) but for a `%prefer` that loses no sentence".to_owned()
        }
        0 => "Make this rule LL(1)".to_owned(),
        _ => "Bring this rule closer to LL(1)".to_owned(),
    }
}

/// What follows the title of a step that has been tried: the order that it takes, and the conflicts that go and stay.
pub fn effect(before: ConflictCounts, rewrite: &Rewrite, is_fix: bool) -> String {
    let after = rewrite.counts;
    let resolved = (after.conflicts < before.conflicts && after.recursions <= before.recursions)
        .then(|| format!("resolves {}", count(before.conflicts - after.conflicts, "conflict")));
    let left = rewrite.conflicts_in_changed.max(after.conflicts.saturating_sub(before.conflicts));
    let remaining = (left > 0 && (is_fix || after.conflicts != before.conflicts))
        .then(|| format!("{} remain{}", count(left, "conflict"), if left == 1 { "s" } else { "" }));
    let counts = resolved.into_iter().chain(remaining).collect::<Vec<_>>().join("; ");
    let order: String = rewrite.orders().map(|order| format!(", {}", levels(order, LEVELS_IN_TITLE))).collect();
    if counts.is_empty() { order } else { format!("{order} ({counts})") }
}

/// "by convention: loosest `+`, then `*`", or "as a list joined by `,`".
fn levels(order: &Order, most: usize) -> String {
    if let Some(list) = &order.list {
        return format!("as {list}");
    }
    let shown = order.levels.iter().map(String::as_str).take(most).chain((order.levels.len() > most).then_some("…"));
    format!("{}: loosest {}", order.basis, shown.collect::<Vec<_>>().join(", then "))
}

fn ordered(snapshot: &Snapshot, order: &Order) -> String {
    let verb = if order.list.is_some() { "Rewrote" } else { "Ordered" };
    format!("{verb} {} {}", name(snapshot, order.rule), levels(order, usize::MAX))
}

/// What a search did, in a line for each order of precedence and for each kind of step.
pub fn changes(snapshot: &Snapshot, rewrite: &Rewrite) -> Vec<String> {
    let mut rules_by_change = IndexMap::<&str, IndexSet<RuleId>>::new();
    let mut lines: Vec<String> = rewrite.orders().map(|order| ordered(snapshot, order)).collect();
    for &step in &rewrite.steps {
        let (change, rule) = match step {
            Step::RemoveLeftRecursion(rule) => ("Removed left recursion from", rule),
            Step::LeftFactor(rule) | Step::FactorThrough(rule) => ("Left-factored", rule),
            Step::Absorb(rule) => ("Absorbed what follows", rule),
            Step::RemoveRepeated(rule) | Step::RemoveContained(rule) => ("Removed redundant alternatives from", rule),
            Step::SimplifyRepetition(rule) => ("Removed a needless repetition from", rule),
            Step::RemoveUseless(rule) => ("Removed the useless", rule),
            Step::Prefer(rule) => ("Added `%prefer`, proved to lose no sentence, to", rule),
            _ => continue,
        };
        rules_by_change.entry(change).or_default().insert(rule);
    }
    for (change, rules) in rules_by_change {
        let names: Vec<String> = rules.iter().take(RULES_NAMED).map(|&rule| name(snapshot, rule)).collect();
        let more =
            if rules.len() > RULES_NAMED { format!(" and {} more", rules.len() - RULES_NAMED) } else { String::new() };
        lines.push(format!("{change} {}{more}", names.join(", ")));
    }
    let lookahead = |step: &Step| {
        if let Step::LookAhead(tokens) = step { Some(format!("Added `%lookahead {tokens}`")) } else { None }
    };
    lines.extend(rewrite.steps.iter().filter_map(lookahead));
    lines
}

/// What the user should know after a search: that it did not get all the way, and the orders that it chose.
pub fn notice(snapshot: &Snapshot, step: Step, rewrite: &Rewrite) -> Option<String> {
    let left = match step {
        Step::Repair(None) => obstacles(rewrite.counts.recursions, rewrite.counts.conflicts),
        Step::Repair(Some(_)) => obstacles(0, rewrite.conflicts_in_changed),
        _ => return None,
    };
    let shortfall = left.map(|left| format!("No rewrite was found for {left}. The diagnostics say why."));
    let orders = rewrite.orders().filter(|order| order.list.is_none()).map(|order| ordered(snapshot, order) + ".");
    Some(shortfall.into_iter().chain(orders).collect::<Vec<_>>().join(" ")).filter(|notice| !notice.is_empty())
}

pub fn reason(snapshot: &Snapshot, refusal: Refusal) -> String {
    match refusal {
        Refusal::NoWayOut(rule) => format!("every alternative is left-recursive in {}", name(snapshot, rule)),
        Refusal::TooLarge => "the result would be too large to be of use".to_owned(),
        Refusal::OutOfBudget => "the rewrite ran out of its budget".to_owned(),
        Refusal::Unwritable => "the result cannot be written in this file: it would move `$`, remove an entry point, \
                                touch a rule with a syntax error, or change how the file is read"
            .to_owned(),
        Refusal::NoGain => "no rewrite was found that helps".to_owned(),
    }
}
