//! Looks for one sentence that goes through both alternatives of an example.
//!
//! Two predictive parsers are run from the fork on the same input, best first, until their stacks are equal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::shortest::Shortest;
use super::{Derivation, Example, Sets};
use crate::grammar::{Cfg, END, ProductionId, Symbol};
use crate::limits::Budget;

/// The two stacks, each with its top first.
type Stacks = [Vec<Symbol>; 2];

#[derive(Clone, Copy)]
enum Move {
    Expand(usize, ProductionId),
    /// Both parsers have this on top, and read its shortest string.
    Read(Symbol),
}

struct Visit {
    came_by: Option<(usize, Move)>,
    cost: u32,
}

pub(super) fn search(
    cfg: &Cfg,
    sets: &Sets,
    shortest: &Shortest,
    example: &Example,
    budget: &mut Budget,
) -> Option<[Derivation; 2]> {
    let [one, other] = &example.derivations;
    if one.sentence(cfg) == other.sentence(cfg) {
        return Some(example.derivations.clone());
    }
    let stacks = [one, other].map(|derivation| derivation.form(cfg, example.fork + 1).split_off(example.prefix.len()));
    let mut visits = IndexMap::<Stacks, Visit, FxBuildHasher>::from_iter([(stacks, Visit { came_by: None, cost: 0 })]);
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((_, index))) = queue.pop() {
        let (stacks, cost) = visits.get_index(index).map(|(stacks, visit)| (stacks.clone(), visit.cost))?;
        // With nothing read, equal stacks may not go on with the example's token; they are ambiguous all the same.
        if stacks[0] == stacks[1] {
            return finish(cfg, shortest, example, &visits, index);
        }
        for step in moves(cfg, sets, &stacks) {
            budget.spend(4 + stacks[0].len() + stacks[1].len() + cfg.token_count() / 64).ok()?;
            let (mut next, mut cost) = (stacks.clone(), cost);
            match step {
                Move::Expand(side, production) => {
                    next[side].splice(..1, cfg.body(production).iter().copied());
                    cost = cost.saturating_add(1);
                }
                Move::Read(symbol) => {
                    next.iter_mut().for_each(|stack| _ = stack.remove(0));
                    cost = cost.saturating_add(shortest.length(&[symbol]).saturating_mul(2));
                }
            }
            if !visits.contains_key(&next) && can_agree(cfg, sets, &next) {
                let remaining = shortest.length(&next[0]).max(shortest.length(&next[1]));
                queue.push(Reverse((cost.saturating_add(remaining.saturating_mul(2)), visits.len())));
                visits.insert(next, Visit { came_by: Some((index, step)), cost });
            }
        }
    }
    None
}

fn moves(cfg: &Cfg, sets: &Sets, stacks: &Stacks) -> Vec<Move> {
    let tops = [stacks[0].first(), stacks[1].first()];
    let mut moves = Vec::from_iter(tops[0].filter(|_| tops[0] == tops[1]).map(|&symbol| Move::Read(symbol)));
    for (side, top) in tops.into_iter().enumerate() {
        let alternatives = top.and_then(|symbol| symbol.rule()).into_iter().flat_map(|rule| cfg.alternatives(rule));
        moves.extend(
            alternatives.filter(|&p| sets.can_finish(cfg.body(p))).map(|production| Move::Expand(side, production)),
        );
    }
    moves
}

fn can_agree(cfg: &Cfg, sets: &Sets, stacks: &Stacks) -> bool {
    let [one, other] = stacks.each_ref().map(|stack| {
        let mut next = sets.first_of(cfg, stack);
        if sets.can_vanish(stack) {
            next.insert(END);
        }
        next
    });
    one.view().meets(other.view())
}

fn finish(
    cfg: &Cfg,
    shortest: &Shortest,
    example: &Example,
    visits: &IndexMap<Stacks, Visit, FxBuildHasher>,
    last: usize,
) -> Option<[Derivation; 2]> {
    let path: Vec<(usize, Move)> =
        std::iter::successors(visits[last].came_by, |&(index, _)| visits[index].came_by).collect();
    let side = |side: usize| {
        let mut derivation = example.derivations[side].0[..=example.fork].to_vec();
        for &(_, step) in path.iter().rev() {
            match step {
                Move::Expand(mover, production) => derivation.extend((mover == side).then_some(production)),
                Move::Read(symbol) => shortest.derive(cfg, &[symbol], &mut derivation).ok()?,
            }
        }
        shortest.derive(cfg, &visits.get_index(last)?.0[side], &mut derivation).ok()?;
        Some(Derivation(derivation))
    };
    Some([side(0)?, side(1)?])
}
