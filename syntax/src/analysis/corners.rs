//! The left corners of a rule: the symbols, tokens and rules alike, that it can begin with.
//!
//! With `E → T + E` and `T → id`, the left corners of `E` are `E`, `T` and `id`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Sets;
use super::place::Place;
use crate::grammar::{Cfg, RuleId, Symbol};
use crate::limits::{Budget, Exhausted};

/// The rule is the first of its own corners, and the others follow from the nearest to the farthest.
pub(super) type LeftCorners = IndexMap<Symbol, LeftCorner, FxBuildHasher>;

#[derive(Default)]
pub(super) struct LeftCorner {
    /// The fewest symbols that must still come between this corner and the end of the rule.
    pub distance: u32,
    /// Where it comes first in a production of another corner. The first place is on the shortest way to the end.
    pub places: Vec<Place>,
}

/// Dijkstra's algorithm, down the left edge of the rule's trees. Productions that never finish are left out.
pub(super) fn corners(cfg: &Cfg, sets: &Sets, rule: RuleId, budget: &mut Budget) -> Result<LeftCorners, Exhausted> {
    let mut corners = LeftCorners::default();
    let mut queue = BinaryHeap::from([Reverse((0, 0, Symbol::Rule(rule), None))]);
    while let Some(Reverse((distance, depth, symbol, place))) = queue.pop() {
        budget.spend(2)?;
        let is_new = !corners.contains_key(&symbol);
        corners.entry(symbol).or_insert(LeftCorner { distance, places: Vec::new() }).places.extend(place);
        let Some(inner) = symbol.rule().filter(|_| is_new) else { continue };
        for production in cfg.alternatives(inner).filter(|&production| sets.can_finish(cfg.body(production))) {
            let body = cfg.body(production);
            budget.spend(body.len() / 4)?;
            let needed = body.iter().filter(|&&symbol| !sets.can_vanish(&[symbol])).count() as u32;
            for (position, &first) in sets.leading(body).iter().enumerate() {
                let after = needed - u32::from(!sets.can_vanish(&[first]));
                queue.push(Reverse((distance + after, depth + 1, first, Some(Place::new(production, position)))));
            }
        }
    }
    Ok(corners)
}
