//! A lookahead automaton, and its minimisation by Moore's algorithm.

use indexmap::IndexSet;

use crate::grammar::TokenId;

/// It starts in its first state, at the parser's next token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    pub states: Vec<LookaheadState>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LookaheadState {
    /// The arms before this one cannot match. The parser takes the first of the others that applies.
    Take(usize),
    /// Reads a token and follows its edge. A token without one ends the lookahead, as `Take(otherwise)`.
    Peek { edges: Vec<(TokenId, usize)>, otherwise: usize },
    /// Moves past the bracket that closes the open one.
    Jump { closer: TokenId, next: usize },
}

impl LookaheadState {
    fn targets(&self) -> Vec<usize> {
        match self {
            LookaheadState::Take(_) => Vec::new(),
            LookaheadState::Peek { edges, .. } => edges.iter().map(|edge| edge.1).collect(),
            LookaheadState::Jump { next, .. } => vec![*next],
        }
    }

    fn renumbered(&self, number: impl Fn(usize) -> usize) -> LookaheadState {
        match *self {
            LookaheadState::Take(arm) => LookaheadState::Take(arm),
            LookaheadState::Peek { ref edges, otherwise } => LookaheadState::Peek {
                edges: edges.iter().map(|&(token, to)| (token, number(to))).collect(),
                otherwise,
            },
            LookaheadState::Jump { closer, next } => LookaheadState::Jump { closer, next: number(next) },
        }
    }
}

impl Automaton {
    /// None if it would always pick `first_arm` of the next token. A token that has no edge in `states` is a syntax
    /// error, so any arm will do for it.
    pub(super) fn minimal(
        mut states: Vec<LookaheadState>,
        first_arm: impl Fn(TokenId) -> Option<usize>,
    ) -> Option<Automaton> {
        let taken = only_outcomes(&states);
        for (index, state) in states.iter_mut().enumerate() {
            match (&mut *state, taken[index]) {
                (LookaheadState::Peek { edges, .. }, _) if index == 0 => {
                    edges.retain(|&(token, to)| taken[to].is_none() || taken[to] != first_arm(token));
                }
                (_, Some(arm)) => *state = LookaheadState::Take(arm),
                (LookaheadState::Peek { edges, otherwise }, None) => {
                    let mut arms: Vec<usize> = edges.iter().filter_map(|edge| taken[edge.1]).collect();
                    arms.sort_unstable();
                    *otherwise = arms.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
                    edges.retain(|edge| taken[edge.1] != Some(*otherwise));
                }
                _ => {}
            }
        }
        if states[0].targets().is_empty() {
            return None;
        }
        let classes = equivalence_classes(&states);
        let (mut order, mut minimal) = (IndexSet::from([classes[0]]), Vec::new());
        while let Some(&class) = order.get_index(minimal.len()) {
            let state = &states[classes.iter().position(|&other| other == class)?];
            order.extend(state.targets().into_iter().map(|to| classes[to]));
            minimal.push(state.renumbered(|to| order.get_index_of(&classes[to]).unwrap_or_default()));
        }
        Some(Automaton { states: minimal })
    }

    /// The most tokens that it reads, or none if it loops or jumps.
    pub fn depth(&self) -> Option<usize> {
        let mut reached = vec![0];
        for depth in 0..=self.states.len() {
            reached.retain(|&state| !matches!(self.states[state], LookaheadState::Take(_)));
            if reached.is_empty() {
                return Some(depth);
            }
            if reached.iter().any(|&state| matches!(self.states[state], LookaheadState::Jump { .. })) {
                return None;
            }
            reached = reached.iter().flat_map(|&state| self.states[state].targets()).collect();
            reached.sort_unstable();
            reached.dedup();
        }
        None
    }
}

/// For each state, the arm that every way from it ends in, if there is just one.
fn only_outcomes(states: &[LookaheadState]) -> Vec<Option<usize>> {
    let own = |state: &LookaheadState| match *state {
        LookaheadState::Take(arm) => (arm, arm),
        _ => (usize::MAX, 0),
    };
    // The least and the greatest arm.
    let mut bounds: Vec<(usize, usize)> = states.iter().map(own).collect();
    let targets: Vec<Vec<usize>> = states.iter().map(LookaheadState::targets).collect();
    loop {
        let before = bounds.clone();
        for (from, targets) in targets.iter().enumerate().rev() {
            for &to in targets {
                bounds[from] = (bounds[from].0.min(bounds[to].0), bounds[from].1.max(bounds[to].1));
            }
        }
        if bounds == before {
            return bounds.into_iter().map(|(least, greatest)| (least >= greatest).then_some(greatest)).collect();
        }
    }
}

fn equivalence_classes(states: &[LookaheadState]) -> Vec<usize> {
    let (mut classes, mut count) = (vec![0; states.len()], 0);
    loop {
        let mut signatures = IndexSet::new();
        let signature = |(index, state): (usize, &LookaheadState)| (classes[index], state.renumbered(|to| classes[to]));
        classes = states.iter().enumerate().map(|it| signatures.insert_full(signature(it)).0).collect();
        if std::mem::replace(&mut count, signatures.len()) == signatures.len() {
            return classes;
        }
    }
}
