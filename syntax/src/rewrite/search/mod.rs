//! The search for a sequence of steps that repairs a grammar.
//!
//! `prepare` orders operators and removes left recursion. `best_first` then tries for three goals in turn, and stops at
//! the first that it reaches: LL(1); LL(1) but for harmless preferences; and, if the user allows it, more lookahead too.
//! For the later goals a conflict that a directive can settle does not count. `finish` adds those directives.

mod best_first;
mod directive_cache;
mod finish;
mod moves;
mod prepare;
mod state;

use std::rc::Rc;

use super::draft::Draft;
use super::facts::Facts;
use super::steps::cycles;
use super::steps::unfold::Extent;
use super::{Refusal, Step};
use crate::analysis::ConflictKind;
use crate::grammar::{Grammar, RuleId};
use crate::limits::Budget;
use best_first::{Candidate, Pass, Search};
pub use moves::Tactic;
use moves::{Move, Seen, moves};
pub use state::{Scope, State};

const PLAIN: &[Tactic] = &[Tactic::Factor, Tactic::Redundancy];
const WHOLE: &[Tactic] = &[Tactic::Factor, Tactic::Redundancy, Tactic::Unfold(Extent::Whole)];
const PARTIAL: &[Tactic] = &[
    Tactic::Factor,
    Tactic::Redundancy,
    Tactic::Unfold(Extent::Choices),
    Tactic::Unfold(Extent::States(1)),
    Tactic::Unfold(Extent::Whole),
];

/// Cheap passes come first, so that a large grammar has had them when the budget ends.
const FIRST_PASS: Pass = Pass { tactics: PLAIN, drafts: 1, conflicts: 2, growth: 40 };
const LL1_PASSES: [Pass; 2] = [Pass { tactics: WHOLE, ..FIRST_PASS }, Pass { tactics: WHOLE, drafts: 8, ..FIRST_PASS }];
const SETTLING_PASSES: [Pass; 3] = [
    FIRST_PASS,
    Pass { tactics: PARTIAL, ..FIRST_PASS },
    Pass { tactics: PARTIAL, drafts: 8, conflicts: 2, growth: 80 },
];

/// With no more than `FEW_CONFLICTS` conflicts left, a last pass may grow the grammar more. It is kept only if it removes them all.
const FEW_CONFLICTS: usize = 12;
const DEEP_LL1: Pass = Pass { tactics: WHOLE, drafts: 60, conflicts: 4, growth: 120 };
const DEEP_SETTLING: Pass = Pass { tactics: PARTIAL, drafts: 60, conflicts: 3, growth: 300 };

/// One part in this many of the budget is kept for the proofs at the end, and one of the rest may go to precedence.
const PROOF_SHARE: usize = 5;
const PRECEDENCE_SHARE: usize = 3;

/// The conflicts of a rule that a single step is aimed at.
const CONFLICTS_TRIED: usize = 2;

/// `most_lookahead` is what `%lookahead` may be raised to.
pub(super) fn repair(
    grammar: &Grammar,
    draft: &Draft,
    scope: Scope,
    most_lookahead: usize,
    budget: &mut Budget,
) -> State {
    let written = State { facts: Rc::new(Facts::new(draft.clone())), steps: Vec::new() };
    let for_search = budget.left() - budget.left() / PROOF_SHARE;
    let state = budget.share(for_search, |budget| {
        let ordered = budget.share(budget.left() / PRECEDENCE_SHARE, |budget| {
            prepare::order_operators(grammar, written, scope, budget)
        });
        rewrite(prepare::remove_left_recursion(ordered, scope, budget), scope, most_lookahead, budget)
    });
    let settled = finish::share_and_add_directives(&state, draft, scope, most_lookahead, budget);
    finish::remove_useless(settled.clone(), scope, budget).unwrap_or(settled)
}

/// All that an `%adaptive` grammar needs. It fails only if there is a cycle and none can be removed.
pub(super) fn remove_cycles(draft: &Draft, budget: &mut Budget) -> Result<State, Refusal> {
    let (mut state, mut refusal) = (State { facts: Rc::new(Facts::new(draft.clone())), steps: Vec::new() }, None);
    let mut left = cycles::rules(&state.facts, None);
    for rule in left.clone() {
        if budget.is_spent() || left.binary_search(&rule).is_err() {
            continue;
        }
        match cycles::apply(&state.facts, rule, budget) {
            Ok(facts) => state = state.then(Step::RemoveCycle(rule), facts),
            Err(reason) => refusal = Some(reason),
        }
        left = cycles::rules(&state.facts, None);
    }
    refusal.filter(|_| state.steps.is_empty()).map_or(Ok(state), Err)
}

/// Each run of passes gets an equal part of the budget that the earlier ones have left. The goal of lookahead takes two.
fn rewrite(start: State, scope: Scope, most_lookahead: usize, budget: &mut Budget) -> State {
    let may_look_further = most_lookahead > start.facts.draft.lookahead;
    let runs = if may_look_further { 4 } else { 2 };
    let mut search = Search::towards_ll1(scope);
    let start = search.evaluate(start, budget);
    let plain = budget.share(budget.left() / 2, |budget| search.improve_each(start.clone(), FIRST_PASS, budget)).state;
    let ll1 = budget.share(budget.left() / runs, |budget| {
        let improved = run_passes(&mut search, &plain, &LL1_PASSES, DEEP_LL1, budget);
        // A step that helped may have closed the way to LL(1), so the deep pass also starts from before it.
        if has_few_left(&search, &improved)
            && let Some(solved) = search.solve_all(&start, DEEP_LL1, budget)
        {
            return solved.state;
        }
        improved.state
    });
    let mut search = Search::towards_settled(scope, 1);
    let preferring = budget.share(budget.left() / (runs - 1), |budget| {
        run_passes(&mut search, &ll1, &SETTLING_PASSES, DEEP_SETTLING, budget)
    });
    if !may_look_further || search.obstacles(&preferring) == 0 {
        return preferring.state;
    }
    // Where lookahead is needed anyway, most of those rewrites are not, and the user's rules can stay.
    let mut search = Search::towards_settled(scope, most_lookahead);
    let from_plain = budget
        .share(budget.left() / 2, |budget| run_passes(&mut search, &plain, &SETTLING_PASSES, DEEP_SETTLING, budget));
    if search.obstacles(&from_plain) == 0 {
        return from_plain.state;
    }
    let from_rewritten = run_passes(&mut search, &preferring.state, &SETTLING_PASSES, DEEP_SETTLING, budget);
    if from_rewritten.counts.conflicts < from_plain.counts.conflicts { from_rewritten.state } else { from_plain.state }
}

fn run_passes(search: &mut Search, from: &State, passes: &[Pass], deep: Pass, budget: &mut Budget) -> Candidate {
    let start = search.evaluate(from.clone(), budget);
    let improved = passes.iter().fold(start, |candidate, &pass| search.improve_each(candidate, pass, budget));
    if has_few_left(search, &improved)
        && let Some(solved) = search.solve_all(&improved, deep, budget)
    {
        return solved;
    }
    improved
}

fn has_few_left(search: &Search, candidate: &Candidate) -> bool {
    (1..=FEW_CONFLICTS).contains(&search.obstacles(candidate))
}

/// The two families of conflicts, which take different moves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConflictFamily {
    FirstFirst,
    FirstFollow,
}

/// The best single move on the rule's conflicts of one family, for a code action.
pub(super) fn best_move(
    facts: &Facts,
    rule: RuleId,
    tactic: Tactic,
    family: ConflictFamily,
    budget: &mut Budget,
) -> Result<Facts, Refusal> {
    let own = facts.analysis.conflicts.iter().filter(|conflict| facts.rule_of(conflict) == rule);
    let aimed =
        own.filter(|conflict| (conflict.kind == ConflictKind::FirstFollow) == (family == ConflictFamily::FirstFollow));
    let mut seen = Seen::default();
    let results = aimed.take(CONFLICTS_TRIED).flat_map(|conflict| moves(facts, conflict, tactic, &mut seen, budget));
    let helps = |after: &Facts| best_first::is_better(facts.score(), after.score(), DEEP_LL1);
    results.map(|Move { facts, .. }| facts).filter(helps).min_by_key(Facts::score).ok_or(Refusal::NoGain)
}
