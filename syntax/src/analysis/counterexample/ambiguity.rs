//! Looks for a unifying counterexample: one string that goes through two alternatives of a conflict.
//!
//! It is an A* search over the [`Product`] of two parsers, which ends when their stacks are equal. As in Bison
//! (Isradisaikul and Myers, 2015), the string is derived from the innermost rule that has it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::example::Examples;
use super::partial_tree::PartialTree;
use super::product::{Move, Product, State, Tops};
use crate::analysis::stacks::EMPTY;
use crate::analysis::{ConflictKind, Derivation, Fork, Node};
use crate::grammar::{Cfg, ProductionId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// What a symbol of the string costs. Steps that add none cost 1, so that of equal strings the plainest trees win.
const SYMBOL_COST: u32 = 4;

/// The penalty for each earlier state with the same two top frames. Without it the search would use up its budget on
/// the many ways to nest one construct.
const REPEAT_COST: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    /// It is in the innermost named rule that derives a string in two ways, and both its strings are that one.
    pub fork: Fork,
    /// The two trees of that rule in preorder. The leaves of each are that string.
    pub trees: [Vec<Node>; 2],
    /// The token that comes next at the fork, unless the string ends there.
    pub(in crate::analysis) token: Option<TokenId>,
    /// The two trees within one whole sentence.
    pub derivations: [Derivation; 2],
    /// The tokens of that sentence that come before the string.
    pub offset: usize,
}

impl Ambiguity {
    /// `inner` has the two trees of the fork's rule. None if the whole sentence is too long to write out.
    pub(super) fn new(examples: &Examples, fork: Fork, inner: [Derivation; 2]) -> Option<Ambiguity> {
        let (cfg, shortest) = (examples.cfg, &examples.shortest);
        let token = fork.strings[0].get(shortest.length(&fork.before) as usize).copied();
        let offset =
            examples.surroundings(fork.rule)?.iter().map(|place| shortest.length(place.before(cfg)) as usize).sum();
        let trees = inner.each_ref().map(|tree| tree.nodes(cfg).collect());
        let [one, other] = inner.map(|tree| examples.enclose(fork.rule, tree));
        Some(Ambiguity { fork, trees, token, derivations: [one?, other?], offset })
    }

    /// Whether just one of the two alternatives has `%prefer`.
    pub fn is_settled_by_preference(&self, cfg: &Cfg) -> bool {
        let [one, other] = self.fork.alternatives;
        cfg.is_preferred(one) != cfg.is_preferred(other)
    }
}

struct Visit {
    state: State,
    alternatives: [ProductionId; 2],
    came_by: Option<(usize, Move)>,
    cost: u32,
}

/// The first `named_rules` rules are the user's own, and the others stand for EBNF groups.
pub(super) fn search(
    product: &mut Product,
    likeliest: [ProductionId; 2],
    named_rules: usize,
    is_wanted: impl Fn(&Ambiguity) -> bool,
    budget: &mut Budget,
) -> Result<Option<Ambiguity>, Exhausted> {
    let (mut visits, mut queue) = (Vec::new(), BinaryHeap::new());
    for (alternatives, state) in product.starts(likeliest, budget)? {
        let cost = u32::from(alternatives != likeliest);
        queue.push(Reverse((cost + estimate(product, &state), visits.len())));
        visits.push(Visit { state, alternatives, came_by: None, cost });
    }
    let mut seen = FxHashSet::default();
    let mut repeats = FxHashMap::<Tops, u32>::default();
    while let Some(Reverse((_, index))) = queue.pop() {
        let Visit { state, alternatives, cost, .. } = visits[index];
        if !seen.insert(state) {
            continue;
        }
        let both_vanished = product.conflict.kind == ConflictKind::BothNullable && state.stacks[0] == EMPTY;
        if state.stacks[0] == state.stacks[1] && (state.has_read || both_vanished) {
            let trail = std::iter::successors(visits[index].came_by, |&(earlier, _)| visits[earlier].came_by);
            let mut moves: Vec<Move> = trail.map(|(_, step)| step).collect();
            moves.reverse();
            // A string of a group is none of the rule that holds it, so the trees grow until they are of a named rule.
            let mut root = state.root;
            for place in product.examples.surroundings(root).unwrap_or_default() {
                if root.index() < named_rules {
                    break;
                }
                moves.push(Move::ExtendContext(place));
                root = place.head(product.stacks.cfg);
            }
            let Some(found) = write(product, alternatives, moves.into_iter()) else { return Ok(None) };
            if is_wanted(&found) {
                return Ok(Some(found));
            }
            budget.spend(4 * (found.trees[0].len() + found.derivations[0].0.len()))?;
            continue;
        }
        for (step, next) in product.moves(state, true, budget)?.into_iter().filter(|(_, next)| !seen.contains(next)) {
            budget.spend(3)?;
            let cost = cost + cost_of(product, step);
            let repeated = repeats.entry(product.tops(&next)).or_default();
            let priority = cost.saturating_add(estimate(product, &next)).saturating_add(*repeated * REPEAT_COST);
            *repeated += 1;
            queue.push(Reverse((priority, visits.len())));
            visits.push(Visit { state: next, alternatives, came_by: Some((index, step)), cost });
        }
    }
    Ok(None)
}

fn cost_of(product: &Product, step: Move) -> u32 {
    match step {
        Move::DeriveEmpty(_) | Move::Project(..) | Move::Complete(_) => 0,
        Move::Read(_) => SYMBOL_COST,
        Move::ExtendContext(place) => {
            let before = place.before(product.stacks.cfg).iter();
            1 + before.filter(|&&symbol| !product.stacks.sets.can_vanish(&[symbol])).count() as u32
        }
    }
}

/// The A* heuristic: a lower bound on the cost of the symbols that are still to come.
fn estimate(product: &Product, state: &State) -> u32 {
    let [one, other] = state.stacks.map(|stack| product.stacks.weight(stack));
    one.max(other).saturating_mul(SYMBOL_COST)
}

/// Replays the moves into two trees. None if they are too large to show.
fn write(
    product: &mut Product,
    alternatives: [ProductionId; 2],
    moves: impl Iterator<Item = Move> + Clone,
) -> Option<Ambiguity> {
    let cfg = product.stacks.cfg;
    let [one, other] = [0, 1].map(|side| PartialTree::replay(product, alternatives[side], side, moves.clone()));
    let trees = [one?, other?];
    let (before, rule) = (trees[0].before_fork(), trees[0].root_rule());
    let after =
        trees[0].after_fork().zip(trees[1].after_fork()).filter(|(one, other)| !(one.vanishes && other.vanishes));
    let after = after.map(|(pending, _)| pending.symbol).collect();
    let [one, other] = trees.each_ref().map(|tree| fill(product, &tree.nodes(), before.len()));
    let inner = [one?, other?];
    let fork = Fork { rule, before, after, alternatives, strings: inner.each_ref().map(|tree| tree.sentence(cfg)) };
    Ambiguity::new(product.examples, fork, inner)
}

/// Gives each leaf its shortest tree; but the first leaf after the fork begins with one of the conflict's tokens.
fn fill(product: &mut Product, nodes: &[Node], leaves_before_fork: usize) -> Option<Derivation> {
    let (mut derivation, mut leaves) = (Vec::new(), 0);
    for node in nodes {
        match (node.production, node.symbol) {
            (Some(production), _) => derivation.push(production),
            (None, Symbol::Rule(rule)) if leaves == leaves_before_fork => {
                product.examples.derive_from_any(rule, &product.conflict.tokens, &mut derivation).ok()?
            }
            (None, symbol) => product.examples.shortest.derive(product.stacks.cfg, &[symbol], &mut derivation).ok()?,
        }
        leaves += usize::from(node.production.is_none());
    }
    Some(Derivation(derivation))
}
