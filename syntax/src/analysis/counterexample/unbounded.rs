//! Shows that no number of tokens decides a conflict, by a pumping argument.
//!
//! The two parsers of the [`Product`] read tokens. Suppose that the same frames are on top of both stacks a second time,
//! and that nothing beneath them was touched in between. Then the tokens read in between can be repeated for ever. With
//! `S → A x | B y`, `A → a A | ε` and `B → a B | ε`, that happens after one `a`.
//!
//! Short inputs are tried first. A pair of top frames that has often been reached gets a lower priority, or the many ways
//! to reach it would use up the budget.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::product::{Move, Product, State, Tops};
use crate::grammar::{ProductionId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// At the conflict, both alternatives fit input that goes on with `prefix` and then any number of `repeat`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unbounded {
    pub alternatives: [ProductionId; 2],
    pub prefix: Vec<TokenId>,
    pub repeat: Vec<TokenId>,
}

impl Unbounded {
    pub(in crate::analysis) fn first_token(&self) -> TokenId {
        self.prefix.first().copied().unwrap_or(self.repeat[0])
    }

    /// The same endless input in fewer tokens: `( x` and then any number of `x x` is `(` and then any number of `x`.
    fn shortened(mut self) -> Unbounded {
        let is_period = |length: &usize| self.repeat.chunks(*length).all(|round| *round == self.repeat[..*length]);
        self.repeat.truncate((1..self.repeat.len()).find(is_period).unwrap_or(self.repeat.len()));
        while self.prefix.pop_if(|token| Some(&*token) == self.repeat.last()).is_some() {
            self.repeat.rotate_right(1);
        }
        self
    }
}

struct PumpVisit {
    state: State,
    alternatives: [ProductionId; 2],
    came_by: Option<(usize, Move)>,
    tokens_read: usize,
}

pub(in crate::analysis) fn search(
    product: &mut Product,
    likeliest: [ProductionId; 2],
    budget: &mut Budget,
) -> Result<Option<Unbounded>, Exhausted> {
    let start = |(alternatives, state)| PumpVisit { state, alternatives, came_by: None, tokens_read: 0 };
    let mut visits: Vec<PumpVisit> = product.starts(likeliest, budget)?.into_iter().map(start).collect();
    let mut queue: BinaryHeap<_> = (0..visits.len()).map(|index| Reverse((0, index))).collect();
    let (mut seen, mut arrivals) = (FxHashSet::default(), FxHashMap::<Tops, usize>::default());
    while let Some(Reverse((_, index))) = queue.pop() {
        for (step, state) in product.moves(visits[index].state, false, budget)? {
            budget.spend(3)?;
            let (last, tokens) = (visits.len(), visits[index].tokens_read + usize::from(matches!(step, Move::Read(_))));
            visits.push(PumpVisit { state, came_by: Some((index, step)), tokens_read: tokens, ..visits[index] });
            let earlier_arrivals = arrivals.entry(product.tops(&state)).or_default();
            if *earlier_arrivals > 0
                && let Some(earlier) = round_start(product, &visits, last, budget)?
            {
                let (mut prefix, alternatives) = (tokens_read(&visits, last), visits[last].alternatives);
                let repeat = prefix.split_off(visits[earlier].tokens_read);
                return Ok(Some(Unbounded { alternatives, prefix, repeat }.shortened()));
            }
            // A state is visited again after more tokens, so that a round shows in the trail of a visit.
            if seen.insert((state, tokens)) {
                queue.push(Reverse((tokens + *earlier_arrivals, last)));
                *earlier_arrivals += 1;
            }
        }
    }
    Ok(None)
}

/// An earlier visit on the trail, if the frames that have been touched since are on top of both stacks again.
fn round_start(
    product: &Product,
    visits: &[PumpVisit],
    last: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    let stacks = &*product.stacks;
    let depths = |index: usize| visits[index].state.stacks.map(|stack| stacks.depth(stack));
    let (mut index, mut lowest, mut walked) = (last, depths(last), 0);
    while let Some((earlier, step)) = visits[index].came_by {
        (index, walked) = (earlier, walked + 1);
        lowest = [0, 1].map(|side| lowest[side].min(depths(index)[side]));
        if matches!(step, Move::ExtendContext(_)) || lowest.contains(&0) {
            break;
        }
        let is_restored = |side: usize| {
            let [then, now] = [index, last].map(|visit| visits[visit].state.stacks[side]);
            let touched = stacks.depth(then) - lowest[side] + 1;
            stacks.depth(now) >= stacks.depth(then)
                && stacks.frames(then).take(touched).eq(stacks.frames(now).take(touched))
        };
        if visits[index].tokens_read < visits[last].tokens_read && is_restored(0) && is_restored(1) {
            return Ok(Some(index));
        }
    }
    budget.spend(walked / 4).map(|()| None)
}

fn tokens_read(visits: &[PumpVisit], last: usize) -> Vec<TokenId> {
    let trail = std::iter::successors(visits[last].came_by, |&(earlier, _)| visits[earlier].came_by);
    let token = |(_, step)| if let Move::Read(Symbol::Token(token)) = step { Some(token) } else { None };
    let mut tokens: Vec<TokenId> = trail.filter_map(token).collect();
    tokens.reverse();
    tokens
}
