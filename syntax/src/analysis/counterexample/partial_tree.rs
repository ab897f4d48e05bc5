//! Replays the moves of one parser of the [`Product`] into a parse tree. A rule that was read whole stays a leaf.

use std::collections::VecDeque;

use super::product::{Move, Product};
use crate::analysis::Node;
use crate::analysis::place::Place;
use crate::grammar::{ProductionId, RuleId, Symbol};
use crate::limits::{Budget, DERIVATION_STEPS};

#[derive(Clone)]
struct PartialNode {
    symbol: Symbol,
    production: Option<ProductionId>,
    children: Vec<usize>,
}

/// A frame of the parser's stack: the node that it will fill, and the corner that it has read so far.
#[derive(Clone, Copy)]
struct Hole {
    node: usize,
    corner: Option<usize>,
}

/// A symbol that is still to come when the parser is at the conflict.
pub(in crate::analysis) struct Pending {
    pub symbol: Symbol,
    pub vanishes: bool,
}

pub(in crate::analysis) struct PartialTree {
    arena: Vec<PartialNode>,
    root: usize,
    root_rule: RuleId,
    /// The stack, top first.
    holes: VecDeque<Hole>,
    /// What extending the context has put before the conflict's rule, nearest first; and after it.
    before: Vec<Symbol>,
    after: Vec<usize>,
}

impl PartialTree {
    /// None if the tree is too large.
    pub fn replay(
        product: &mut Product,
        alternative: ProductionId,
        side: usize,
        moves: impl Iterator<Item = Move>,
    ) -> Option<PartialTree> {
        let (arena, holes, before, after) = Default::default();
        let root_rule = product.stacks.cfg.head(alternative);
        let mut tree = PartialTree { arena, root: 0, root_rule, holes, before, after };
        tree.add(Symbol::Rule(root_rule));
        let children = tree.expand(product, 0, alternative);
        tree.holes.extend(children.into_iter().map(|node| Hole { node, corner: None }));
        for step in moves {
            match step {
                Move::DeriveEmpty(mover) | Move::Project(mover, _) | Move::Complete(mover) if mover != side => {}
                _ => tree.perform(product, step)?,
            }
        }
        while !tree.holes.is_empty() {
            let step = tree.shortest_move(product)?;
            tree.perform(product, step)?;
        }
        Some(tree)
    }

    fn perform(&mut self, product: &mut Product, step: Move) -> Option<()> {
        if let Move::ExtendContext(place) = step {
            return self.extend_context(product, place);
        }
        let hole = self.holes.pop_front().filter(|_| self.arena.len() < DERIVATION_STEPS)?;
        match step {
            Move::DeriveEmpty(_) => self.vanish(product, hole.node)?,
            Move::Complete(_) => self.arena[hole.node] = self.arena[hole.corner?].clone(),
            Move::Read(symbol) => {
                let corner = self.add(symbol);
                self.begin(product, hole.node, corner)?
            }
            Move::Project(_, place) => {
                let (parent, after) = self.adopt(product, hole.corner?, place)?;
                self.begin(product, hole.node, parent)?;
                for node in after.into_iter().rev() {
                    self.holes.push_front(Hole { node, corner: None });
                }
            }
            Move::ExtendContext(_) => {}
        }
        Some(())
    }

    /// The move that finishes the top of the stack with the fewest symbols.
    fn shortest_move(&self, product: &mut Product) -> Option<Move> {
        let hole = self.holes.front()?;
        let symbol = self.arena[hole.node].symbol;
        Some(match hole.corner.map(|corner| self.arena[corner].symbol) {
            None if product.stacks.sets.can_vanish(&[symbol]) => Move::DeriveEmpty(0),
            None => Move::Read(symbol),
            Some(corner) if corner == symbol => Move::Complete(0),
            Some(corner) => Move::Project(0, first_place(product, symbol, corner)??),
        })
    }

    /// Starts a node with a left corner. If nothing can come after that corner, the node is complete at once.
    fn begin(&mut self, product: &mut Product, node: usize, corner: usize) -> Option<()> {
        match first_place(product, self.arena[node].symbol, self.arena[corner].symbol)? {
            Some(_) => self.holes.push_front(Hole { node, corner: Some(corner) }),
            None => self.arena[node] = self.arena[corner].clone(),
        }
        Some(())
    }

    fn extend_context(&mut self, product: &Product, place: Place) -> Option<()> {
        let (cfg, sets) = (product.stacks.cfg, product.stacks.sets);
        let (root, after) = self.adopt(product, self.root, place)?;
        (self.root, self.root_rule) = (root, place.head(cfg));
        self.before.extend(place.before(cfg).iter().rev().filter(|&&symbol| !sets.can_vanish(&[symbol])));
        self.holes.extend(after.iter().map(|&node| Hole { node, corner: None }));
        self.after.extend(after);
        Some(())
    }

    /// Makes a parent that has `child` at `place`, and lets what comes before vanish if it can. Returns the parent,
    /// and its children after that one.
    fn adopt(&mut self, product: &Product, child: usize, place: Place) -> Option<(usize, Vec<usize>)> {
        let (parent, position) = (self.add(Symbol::Rule(place.head(product.stacks.cfg))), place.position as usize);
        let mut children = self.expand(product, parent, place.production);
        self.arena[parent].children[position] = child;
        for &earlier in &children[..position] {
            if product.stacks.sets.can_vanish(&[self.arena[earlier].symbol]) {
                self.vanish(product, earlier)?;
            }
        }
        Some((parent, children.split_off(position + 1)))
    }

    fn vanish(&mut self, product: &Product, node: usize) -> Option<()> {
        let mut work = vec![node];
        while let Some(node) = work.pop() {
            let production = product.examples.shortest.production(self.arena[node].symbol.rule()?);
            work.extend(self.expand(product, node, production.filter(|_| self.arena.len() < DERIVATION_STEPS)?));
        }
        Some(())
    }

    fn add(&mut self, symbol: Symbol) -> usize {
        self.arena.push(PartialNode { symbol, production: None, children: Vec::new() });
        self.arena.len() - 1
    }

    /// Returns the new children.
    fn expand(&mut self, product: &Product, node: usize, production: ProductionId) -> Vec<usize> {
        let children: Vec<usize> = product.stacks.cfg.body(production).iter().map(|&symbol| self.add(symbol)).collect();
        self.arena[node].production = Some(production);
        self.arena[node].children = children.clone();
        children
    }

    pub fn root_rule(&self) -> RuleId {
        self.root_rule
    }

    /// The leaves before the conflict's rule.
    pub fn before_fork(&self) -> Vec<Symbol> {
        self.before.iter().rev().copied().collect()
    }

    pub fn after_fork(&self) -> impl Iterator<Item = Pending> {
        self.after.iter().map(|&node| Pending {
            symbol: self.arena[node].symbol,
            vanishes: self.preorder(node).all(|node| node.production.is_some()),
        })
    }

    pub fn nodes(&self) -> Vec<Node> {
        self.preorder(self.root).collect()
    }

    fn preorder(&self, top: usize) -> impl Iterator<Item = Node> {
        let mut stack = vec![(top, 0)];
        std::iter::from_fn(move || {
            let (node, depth) = stack.pop()?;
            let PartialNode { symbol, production, children } = &self.arena[node];
            stack.extend(children.iter().rev().map(|&child| (child, depth + 1)));
            Some(Node { symbol: *symbol, depth, production: *production })
        })
    }
}

/// The place of `corner` on the shortest way to finish `symbol`, if it has one. The outer none means that it is no
/// left corner of `symbol`.
fn first_place(product: &mut Product, symbol: Symbol, corner: Symbol) -> Option<Option<Place>> {
    let Symbol::Rule(rule) = symbol else { return Some(None) };
    let corners = product.stacks.corners(rule, &mut Budget::new(usize::MAX)).ok()?;
    Some(corners.get(&corner)?.places.first().copied())
}
