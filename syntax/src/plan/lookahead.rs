//! Builds the lookahead automaton of a choice by the subset construction, as LL(*) does.
//!
//! A configuration is an arm, a state of the network and a stack. Recursion cuts the stack short, and a function with
//! no stack returns to every caller. So the automaton may keep an arm that cannot match, and never drops one that can.
//! It jumps over balanced brackets, which is how it gets past nested input such as `f(a, g(b))[c] = 1`.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Action, Automaton, Choice, LookaheadState, Plan, State, StateId};
use crate::grammar::{END, TokenId};
use crate::limits::{Budget, Exhausted};

/// The states that are expanded for one automaton. The others take the first arm that is left.
const MOST_STATES: usize = 150;

/// The steps of budget for one automaton.
const AUTOMATON_STEPS: usize = 200_000;

/// A stack is cut short at this depth, even with no recursion.
const DEEPEST_STACK: usize = 64;

/// The tokens that are looked at inside a bracket, before jumping to its end.
const TOKENS_IN_BRACKET: u8 = 3;

/// Two arms that have come to the same place are most likely ambiguous. They are followed for this many more tokens.
const TOKENS_AFTER_MEETING: u8 = 2;

#[derive(Clone, Debug, Default)]
pub struct Lookahead {
    /// Each serves the values of `left` up to the given one, and from after the one before.
    automata: Vec<(u32, Option<Automaton>)>,
    /// The sets of arms that no automaton could tell apart.
    pub(super) undecided: IndexSet<Vec<usize>>,
}

impl Lookahead {
    /// None where the first arm that applies is as good a choice as can be made.
    pub fn automaton(&self, left: u32) -> Option<&Automaton> {
        self.automata.iter().find(|(last, _)| left <= *last)?.1.as_ref()
    }

    pub fn automata(&self) -> impl Iterator<Item = &Automaton> {
        self.automata.iter().filter_map(|(_, automaton)| automaton.as_ref())
    }
}

pub(super) fn build(plan: &Plan, choice: &Choice, budget: &mut Budget) -> Lookahead {
    let mut lookahead = Lookahead::default();
    // The last value of each rule allows all its operators, so its automaton serves the other values too.
    let mut widest: Vec<u32> = choice.arms.iter().map(|arm| arm.guard.lefts.end.min(choice.lefts.max(1)) - 1).collect();
    widest.sort_unstable();
    widest.dedup();
    for left in widest {
        let mut automaton = None;
        if !choice.contested_tokens(left).view().is_empty() {
            budget.share(AUTOMATON_STEPS, |budget| {
                let undecided = &mut lookahead.undecided;
                let construction =
                    Construction { plan, budget, undecided, stacks: Set::default(), subsets: Set::default() };
                automaton = construction.run(choice, left);
            });
        }
        lookahead.automata.push((left, automaton));
    }
    lookahead
}

type Set<T> = IndexSet<T, FxBuildHasher>;

/// One more than an index into the stacks, each of which is a state to return to and the stack below.
type StackId = u32;
const UNKNOWN_CALLERS: StackId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Configuration {
    arm: usize,
    state: StateId,
    stack: StackId,
}

/// A state of the automaton while it is built.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Subset {
    /// Sorted, and so in the order of the arms.
    configurations: Vec<Configuration>,
    /// The closer of a bracket that has been entered, and the tokens read in it.
    bracket: Option<(TokenId, u8)>,
    /// The closer of a further bracket, which is jumped over at once.
    inner_bracket: Option<TokenId>,
    tokens_after_meeting: u8,
}

fn arms_of(configurations: &[Configuration]) -> Vec<usize> {
    configurations.chunk_by(|a, b| a.arm == b.arm).map(|run| run[0].arm).collect()
}

struct Construction<'a, 'b> {
    plan: &'a Plan,
    budget: &'a mut Budget<'b>,
    undecided: &'a mut IndexSet<Vec<usize>>,
    stacks: Set<(StateId, StackId)>,
    subsets: Set<Subset>,
}

impl Construction<'_, '_> {
    fn run(mut self, choice: &Choice, left: u32) -> Option<Automaton> {
        let start = |(arm, it): (usize, &super::Arm)| Configuration { arm, state: it.target, stack: UNKNOWN_CALLERS };
        let contested = choice.contested_tokens(left);
        let rivals = choice.arms_at(left).filter(|(_, arm)| arm.tokens.view().meets(contested.view()));
        let root = Subset { configurations: rivals.map(start).collect(), ..Subset::default() };
        self.subsets.insert(root.clone());
        let Ok(mut moves) = self.moves(&root.configurations) else {
            self.undecided.insert(arms_of(&root.configurations));
            return None;
        };
        moves.retain(|&token, after| {
            after.retain(|it| choice.arms[it.arm].tokens.view().contains(token));
            contested.view().contains(token) && !after.is_empty()
        });
        let mut states = vec![self.peek(&root, moves)];
        let mut expansions = 0;
        while let Some(subset) = self.subsets.get_index(states.len()).cloned() {
            let arms = arms_of(&subset.configurations);
            let may_expand = arms.len() > 1 && expansions < MOST_STATES;
            expansions += usize::from(may_expand);
            let expanded = if may_expand { self.expand(&subset).ok().flatten() } else { None };
            states.push(expanded.unwrap_or_else(|| self.take_first(arms)));
        }
        let first_arm = |token| choice.arms_at(left).find(|(_, arm)| arm.tokens.view().contains(token)).map(|it| it.0);
        Automaton::minimal(states, first_arm)
    }

    fn take_first(&mut self, arms: Vec<usize>) -> LookaheadState {
        let first = arms.first().copied().unwrap_or_default();
        if arms.len() > 1 {
            self.undecided.insert(arms);
        }
        LookaheadState::Take(first)
    }

    /// None if further tokens would not help.
    fn expand(&mut self, subset: &Subset) -> Result<Option<LookaheadState>, Exhausted> {
        let configurations = &subset.configurations;
        if let Some(closer) = subset.inner_bracket {
            return self.jump(configurations, closer, subset.bracket).map(Some);
        }
        let (first, others) =
            configurations.split_at(configurations.partition_point(|it| it.arm == configurations[0].arm));
        self.budget.spend(first.len() * others.len() / 8)?;
        let meets =
            |one: &Configuration, other: &Configuration| one.state == other.state && self.agree(one.stack, other.stack);
        let met = others.iter().filter(|other| first.iter().any(|own| meets(own, other))).count();
        if met == others.len() || (met > 0 && subset.tokens_after_meeting >= TOKENS_AFTER_MEETING) {
            return Ok(None);
        }
        let moves = self.moves(configurations)?;
        if let Some((closer, tokens)) = subset.bracket {
            let arms = arms_of(configurations).len();
            if tokens >= TOKENS_IN_BRACKET || moves.values().all(|after| arms_of(after).len() == arms) {
                return self.jump(configurations, closer, None).map(Some);
            }
        }
        let tokens_after_meeting = if met > 0 { subset.tokens_after_meeting + 1 } else { 0 };
        Ok(Some(self.peek(&Subset { tokens_after_meeting, ..subset.clone() }, moves)))
    }

    fn peek(&mut self, from: &Subset, moves: BTreeMap<TokenId, Vec<Configuration>>) -> LookaheadState {
        let mut edges = Vec::new();
        for (token, mut configurations) in moves {
            let closer = self.plan.brackets.balanced_closer_of(token);
            let (bracket, inner_bracket) = match from.bracket {
                None => (closer.map(|closer| (closer, 0)), None),
                Some((own, _)) if own == token => (None, None),
                Some((own, tokens)) => (Some((own, tokens + 1)), closer),
            };
            if token == END {
                let arms = arms_of(&configurations);
                configurations.retain(|it| it.arm == arms[0]);
                self.take_first(arms);
            }
            let tokens_after_meeting = from.tokens_after_meeting;
            edges.push((token, self.intern(Subset { configurations, bracket, inner_bracket, tokens_after_meeting })));
        }
        LookaheadState::Peek { edges, otherwise: 0 }
    }

    /// All subsets with one arm left are the same state.
    fn intern(&mut self, mut subset: Subset) -> usize {
        if let [arm] = arms_of(&subset.configurations)[..] {
            let only = Configuration { arm, state: StateId::MAX, stack: UNKNOWN_CALLERS };
            subset = Subset { configurations: vec![only], ..Subset::default() };
        }
        self.subsets.insert_full(subset).0
    }

    /// For each token that can come next, the configurations after it.
    fn moves(&mut self, from: &[Configuration]) -> Result<BTreeMap<TokenId, Vec<Configuration>>, Exhausted> {
        let (mut pending, mut seen) = (from.to_vec(), FxHashSet::default());
        let mut moves = BTreeMap::<TokenId, Vec<Configuration>>::new();
        while let Some(at) = pending.pop() {
            self.budget.spend(1)?;
            if !seen.insert(at) {
                continue;
            }
            let State { action, next } = self.plan.network.states[at.state as usize];
            match action {
                Action::Token(token) => {
                    moves.entry(token).or_default().push(self.settled(Configuration { state: next, ..at }))
                }
                Action::Call { rule, .. } => {
                    let stack = self.push(next, at.stack);
                    pending.push(Configuration { state: self.plan.network.first_state(rule), stack, ..at });
                }
                _ => self.successors(at, |after| pending.push(after)),
            }
        }
        for after in moves.values_mut() {
            after.sort_unstable();
            after.dedup();
        }
        Ok(moves)
    }

    /// The state that jumps past the next unmatched `closer`. A call is balanced, so it is stepped over.
    fn jump(
        &mut self,
        from: &[Configuration],
        closer: TokenId,
        bracket: Option<(TokenId, u8)>,
    ) -> Result<LookaheadState, Exhausted> {
        let opener = self.plan.brackets.opener_of(closer);
        let mut pending: Vec<(Configuration, u32)> = from.iter().map(|&at| (at, 0)).collect();
        let (mut seen, mut configurations) = (FxHashSet::default(), Vec::new());
        while let Some((at, depth)) = pending.pop() {
            self.budget.spend(1)?;
            if !seen.insert((at, depth)) {
                continue;
            }
            let State { action, next } = self.plan.network.states[at.state as usize];
            let after = Configuration { state: next, ..at };
            match action {
                Action::Token(END) => {}
                Action::Token(token) if token == closer && depth == 0 => configurations.push(self.settled(after)),
                Action::Token(token) if token == closer => pending.push((after, depth - 1)),
                Action::Token(token) if Some(token) == opener => pending.push((after, depth + 1)),
                _ => self.successors(at, |after| pending.push((after, depth))),
            }
        }
        configurations.sort_unstable();
        configurations.dedup();
        Ok(LookaheadState::Jump { closer, next: self.intern(Subset { configurations, bracket, ..Subset::default() }) })
    }

    /// Where a configuration goes on in its own function, or in its callers after a return.
    fn successors(&self, at: Configuration, mut visit: impl FnMut(Configuration)) {
        let State { action, next } = self.plan.network.states[at.state as usize];
        match action {
            Action::Choice { choice, left } => {
                for (_, arm) in self.plan.choices[choice].arms_at(left) {
                    visit(Configuration { state: arm.target, ..at });
                }
            }
            Action::Return(rule) => match self.pop(at.stack) {
                Some((state, stack)) => visit(Configuration { state, stack, ..at }),
                None => {
                    for &state in self.plan.network.return_sites(rule) {
                        visit(Configuration { state, ..at });
                    }
                }
            },
            _ => visit(Configuration { state: next, ..at }),
        }
    }

    /// Moves on for as long as there is only one way, so that the hundreds of keywords in one rule lead to one subset.
    fn settled(&self, mut at: Configuration) -> Configuration {
        loop {
            let State { action, next } = self.plan.network.states[at.state as usize];
            (at.state, at.stack) = match (action, self.pop(at.stack)) {
                (Action::Close(_) | Action::LabelToken(_) | Action::LabelNode(_), _) => (next, at.stack),
                (Action::Return(_), Some(caller)) => caller,
                _ => return at,
            };
        }
    }

    fn push(&mut self, state: StateId, below: StackId) -> StackId {
        let mut frames = std::iter::successors(self.pop(below), |&(_, rest)| self.pop(rest));
        let is_cut = frames.by_ref().take(DEEPEST_STACK).any(|(other, _)| other == state) || frames.next().is_some();
        let below = if is_cut { UNKNOWN_CALLERS } else { below };
        self.stacks.insert_full((state, below)).0 as StackId + 1
    }

    fn pop(&self, stack: StackId) -> Option<(StateId, StackId)> {
        Some(self.stacks[stack.checked_sub(1)? as usize])
    }

    /// The two stacks are the same, as far as both are known.
    fn agree(&self, mut one: StackId, mut other: StackId) -> bool {
        while let (Some(a), Some(b)) = (self.pop(one), self.pop(other)) {
            if a.0 != b.0 {
                return false;
            }
            (one, other) = (a.1, b.1);
        }
        true
    }
}
