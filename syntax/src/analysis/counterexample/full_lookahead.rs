//! Tests a choice for LL(k) in the full sense, where the parser knows what surrounds the rule.
//!
//! `%lookahead` gives strong LL(k), which mixes all the places where a rule is used. With `S → x M x | y M y x` and
//! `M → y | ε`, no strong k decides `M`, yet two tokens do in each place. The [`Product`] keeps both parsers in one
//! place, so the longest input that they share tells k.

use rustc_hash::FxHashSet;

use super::product::{Move, Product, State};
use crate::grammar::{END, ProductionId};
use crate::limits::{Budget, Exhausted};

/// The least k, up to `most`, that tells all the conflict's alternatives apart wherever their rule stands.
pub(super) fn search(
    product: &mut Product,
    likeliest: [ProductionId; 2],
    most: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    if !product.tries_every_pair() {
        return Ok(None);
    }
    // Each state comes with the tokens that it needs: those read, the next one, which both can take, and one more.
    let mut work: Vec<_> = product.starts(likeliest, budget)?.into_iter().map(|(_, state)| (state, 2)).collect();
    let (mut seen, mut needed) = (FxHashSet::default(), 2);
    while let Some((state, tokens)) = work.pop() {
        if tokens > most || can_both_end(product, &state) {
            return Ok(None);
        }
        needed = needed.max(tokens);
        for (step, next) in product.moves(state, false, budget)? {
            let visit = (next, tokens + usize::from(matches!(step, Move::Read(_))));
            if seen.insert(visit) {
                work.push(visit);
            }
        }
    }
    Ok(Some(needed))
}

fn can_both_end(product: &Product, state: &State) -> bool {
    let stacks = &product.stacks;
    let root_can_end = stacks.sets.follow(state.root).contains(END);
    state.stacks.iter().all(|&stack| stacks.first(stack).contains(END) || (root_can_end && stacks.can_vanish(stack)))
}
