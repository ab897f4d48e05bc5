//! The last stage of a search: merges equal new rules, and adds `%lookahead` and `%prefer` where they help.

use std::rc::Rc;

use super::directive_cache::DirectiveCache;
use super::state::{Scope, State};
use crate::limits::Budget;
use crate::rewrite::Step;
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::simplify::{self, Effort};
use crate::rewrite::steps::{lookahead, prefer, prune, share};

/// Shares the rules that were added since `written`, and adds the least `%lookahead` that helps and every harmless
/// `%prefer`. A shared rule has the contexts of both, which can be too much for a directive; then they stay apart.
pub fn share_and_add_directives(
    state: &State,
    written: &Draft,
    scope: Scope,
    most_lookahead: usize,
    budget: &mut Budget,
) -> State {
    let Some(draft) = share::apply(&state.facts.draft, written) else {
        return add_directives(state.clone(), scope, most_lookahead, budget);
    };
    let shared = State { facts: Rc::new(Facts::new(draft)), steps: state.steps.clone() };
    let shared = budget.share(budget.left() / 2, |budget| add_directives(shared, scope, most_lookahead, budget));
    if scope.obstacles(&shared.facts) == 0 {
        return shared;
    }
    let apart = add_directives(state.clone(), scope, most_lookahead, budget);
    if apart.facts.counts() < shared.facts.counts() { apart } else { shared }
}

fn add_directives(state: State, scope: Scope, most_lookahead: usize, budget: &mut Budget) -> State {
    let state = look_further(&state, scope, most_lookahead, budget).unwrap_or(state);
    match prefer::where_harmless(&state.facts, scope.conflicts(&state.facts), budget) {
        Some(marked) => State { facts: Rc::new(marked), ..state },
        None => state,
    }
}

fn look_further(state: &State, scope: Scope, most: usize, budget: &mut Budget) -> Option<State> {
    let facts = &*state.facts;
    let (mut cache, mut tokens) = (DirectiveCache::new(most), facts.draft.lookahead);
    let mut check = cache.for_draft(facts);
    for conflict in scope.conflicts(facts) {
        if tokens >= most {
            break;
        }
        tokens = tokens.max(check.lookahead(conflict, budget).unwrap_or(0));
    }
    let further = (tokens > facts.draft.lookahead).then(|| Facts::new(lookahead::apply(&facts.draft, tokens)))?;
    Some(state.then(Step::LookAhead(tokens), further))
}

/// Deleting the user's rules is the last resort, and is done only if it is all that is missing.
pub fn remove_useless(mut state: State, scope: Scope, budget: &mut Budget) -> Option<State> {
    loop {
        let facts = state.facts.clone();
        let troubled = scope.conflicts(&facts).map(|conflict| facts.rule_of(conflict));
        let Some(rule) = scope.recursive_rules(&facts).into_iter().chain(troubled).next() else { return Some(state) };
        let draft = prune::is_removable(&facts, rule).then(|| prune::useless_rule(&facts, rule))?;
        let pruned = simplify::finish(&facts, draft, Effort::None, budget).ok()?;
        state = state.then(Step::RemoveUseless(facts.draft.named_ancestor(rule)), pruned);
    }
}
