//! Gives each level of an ambiguous rule's operators a rule of its own.
//!
//! ```text
//! E -> E + E | E * E | ( E ) | id      E  -> T E'
//!                                      E' -> + T E' | ε
//!                                      T  -> F T'
//!                                      T' -> * F T' | ε
//!                                      F  -> ( E ) | id
//! ```

mod convention;
mod layers;
mod operators;
mod order;

use std::cmp::Reverse;

use super::prefer;
use crate::analysis::{Conflict, ConflictKind};
use crate::grammar::{Grammar, RuleId};
use crate::limits::Budget;
use crate::rewrite::Refusal;
use crate::rewrite::draft::Order;
use crate::rewrite::facts::Facts;
use crate::rewrite::simplify::{self, Effort};
use crate::rewrite::terms::size;
use crate::text::code;
use operators::{Fixity, OperatorRule};
use order::{Basis, Level, Ranked, Shape};

/// The rules of one left recursion that are tried as the rule of its operators.
const RULES_TRIED: usize = 4;

/// The signs that are shown for one level.
const SIGNS_SHOWN: usize = 4;

/// The rule whose operators `rule` has, or is one of.
pub fn operator_rule(facts: &Facts, rule: RuleId) -> Option<RuleId> {
    let mut candidates = facts.cycle_of(rule).unwrap_or_else(|| vec![rule]);
    // The rule that gathers the operators is used by each of them.
    candidates.sort_by_key(|candidate| Reverse(facts.analysis.sets.users.of(candidate.index()).len()));
    let has_operators = |&rule: &RuleId| !facts.draft.is_broken(rule) && OperatorRule::read(facts, rule).is_some();
    candidates.into_iter().take(RULES_TRIED).find(has_operators)
}

/// Whether the rule has an infix operator, and so is certainly ambiguous.
pub fn has_infix(facts: &Facts, rule: RuleId) -> bool {
    OperatorRule::read(facts, rule).is_some_and(|read| read.has(Fixity::Infix))
}

pub fn apply(grammar: &Grammar, facts: &Facts, rule: RuleId, budget: &mut Budget) -> Result<Facts, Refusal> {
    let read = OperatorRule::read(facts, rule).ok_or(Refusal::NoGain)?;
    budget.spend(read.operators.len() * size(facts.draft.body(rule)))?;
    let levels = order::levels(grammar, facts, &read.operators);
    let mut draft = layers::write(&facts.draft, &read, &levels);
    draft.orders.push(describe(grammar, draft.named_ancestor(rule), &levels).into());
    if read.had_preference {
        draft.unpreferred.push(draft.named_ancestor(rule));
    }
    let result = simplify::finish(facts, draft, Effort::None, budget)?;
    // Recursion that hides behind something that can vanish is not an operator's.
    let is_ours =
        |member: RuleId| member == rule || (facts.draft.id_count()..result.draft.id_count()).contains(&member.index());
    let mut recursive = result.analysis.recursions.iter().flat_map(|recursion| &recursion.rules);
    if recursive.any(|&member| is_ours(result.owner(member))) {
        return Err(Refusal::NoGain);
    }
    if levels.iter().flat_map(|level| &level.members).all(|member| member.declared.is_none()) {
        return Ok(result);
    }
    // The declared grouping needs greedy loops. They are marked now, or the search might remove their conflicts by a
    // rewrite that has the same sentences and other trees.
    let is_in_loop =
        |conflict: &&Conflict| conflict.kind == ConflictKind::FirstFollow && is_ours(result.rule_of(conflict));
    let marked = prefer::where_harmless(&result, result.analysis.conflicts.iter().filter(is_in_loop), budget);
    Ok(marked.unwrap_or(result))
}

fn describe(grammar: &Grammar, rule: RuleId, levels: &[Level]) -> Order {
    let mut bases: Vec<Basis> = levels.iter().flat_map(|level| &level.members).map(Ranked::basis).collect();
    bases.sort_unstable();
    bases.dedup();
    let phrase = |basis: &Basis| match basis {
        Basis::Declaration => "as declared",
        Basis::Convention => "by convention",
        Basis::Writing => "as written",
    };
    let basis = bases.iter().map(phrase).collect::<Vec<_>>().join(", else ");
    let list = if let [only] = levels { Some(describe_list(grammar, only)) } else { None };
    Order { rule, levels: levels.iter().map(|level| describe_level(grammar, level)).collect(), basis, list }
}

fn describe_list(grammar: &Grammar, level: &Level) -> String {
    match level.shape {
        _ if level.members.iter().all(|member| member.signs.is_empty()) => "a plain list".to_owned(),
        Shape::Right => format!("a list joined by {} and grouped to the right", signs(grammar, level)),
        Shape::Left | Shape::Prefix => format!("a list joined by {}", signs(grammar, level)),
    }
}

fn describe_level(grammar: &Grammar, level: &Level) -> String {
    let signs = signs(grammar, level);
    match level.shape {
        Shape::Prefix => format!("prefix {signs}"),
        Shape::Right => format!("{signs} to the right"),
        Shape::Left if level.has(Fixity::Infix) => signs,
        Shape::Left => format!("postfix {signs}"),
    }
}

fn signs(grammar: &Grammar, level: &Level) -> String {
    let mut signs = indexmap::IndexSet::<String>::new();
    for member in &level.members {
        signs.extend(member.signs.iter().map(|&sign| code(&grammar.token_label(sign))));
        if member.signs.is_empty() {
            signs.insert("juxtaposition".to_owned());
        }
    }
    let shown = signs.iter().map(String::as_str).take(SIGNS_SHOWN).chain((signs.len() > SIGNS_SHOWN).then_some("…"));
    shown.collect::<Vec<_>>().join(" ")
}
