//! The first stage of a search: orders operators by precedence, and removes left recursion.

use indexmap::IndexSet;

use super::state::{Scope, State};
use crate::grammar::{Grammar, RuleId};
use crate::limits::Budget;
use crate::rewrite::Step;
use crate::rewrite::simplify::{self, Effort};
use crate::rewrite::steps::{contained, left_recursion, precedence, repetition};

pub fn order_operators(grammar: &Grammar, mut state: State, scope: Scope, budget: &mut Budget) -> State {
    let written = state.facts.clone();
    // Operators either make their rule left-recursive, or clash in the loop that follows an operand.
    let users = |rule: RuleId| written.analysis.sets.users.of(rule.index()).iter().map(|&p| written.cfg.head(p));
    let loops = scope.conflicts(&written).flat_map(|conflict| users(written.cfg.head(conflict.production)));
    let mut suspects = scope.recursive_rules(&written);
    suspects.extend(loops.map(|user| written.owner(user)));
    suspects.sort_unstable();
    suspects.dedup();
    for suspect in suspects {
        if budget.is_spent() {
            break;
        }
        if let Some(rule) = precedence::operator_rule(&state.facts, suspect) {
            state = budget.share(budget.left() / 2, |budget| remove_redundancy(state, rule, budget));
            state = order(grammar, &state, rule, budget).unwrap_or(state);
        }
    }
    state
}

/// Removes what would be mistaken for a further operator, such as `S S S` beside `S S`.
fn remove_redundancy(mut state: State, rule: RuleId, budget: &mut Budget) -> State {
    while state.facts.cycle_of(rule).is_some() {
        let (facts, tokens) = (&state.facts, state.facts.all_tokens());
        let smaller =
            (contained::apply(facts, rule, tokens.view(), budget).map(|it| (Step::RemoveContained(rule), it))).or_else(
                || repetition::apply(facts, rule, tokens.view(), budget).map(|it| (Step::SimplifyRepetition(rule), it)),
            );
        let Some((step, draft)) = smaller else { break };
        let Ok(facts) = simplify::finish(facts, draft, Effort::None, budget) else { break };
        state = state.then(step, facts);
    }
    state
}

/// With only prefix and postfix operators and no declared order, the plain removal of recursion may do as well.
fn order(grammar: &Grammar, state: &State, rule: RuleId, budget: &mut Budget) -> Option<State> {
    let facts = &state.facts;
    let ordered = precedence::apply(grammar, facts, rule, budget).ok()?;
    let is_needed = precedence::has_infix(facts, rule)
        || !grammar.precedence().is_empty()
        || !left_recursion::apply(facts, rule, budget).is_ok_and(|plain| plain.counts() <= ordered.counts());
    is_needed.then(|| state.then(Step::OrderByPrecedence(rule), ordered))
}

pub fn remove_left_recursion(mut state: State, scope: Scope, budget: &mut Budget) -> State {
    // A rule is listed once for each of its loops that can be empty, and one step fixes them all.
    for rule in IndexSet::<RuleId>::from_iter(scope.recursive_rules(&state.facts)) {
        if budget.is_spent() {
            break;
        }
        if left_recursion::applies(&state.facts, rule)
            && let Ok(facts) = left_recursion::apply(&state.facts, rule, budget)
        {
            state = state.then(Step::RemoveLeftRecursion(state.facts.draft.named_ancestor(rule)), facts);
        }
    }
    state
}
