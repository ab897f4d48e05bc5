//! A parse tree, stored as its leftmost derivation. It is a flat list, so a deep tree needs no recursion.

use crate::grammar::{Cfg, ProductionId, Symbol, TokenId};

/// The productions of a leftmost derivation, which are the tree's in preorder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation(pub Vec<ProductionId>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub symbol: Symbol,
    pub depth: usize,
    /// How a nonterminal is expanded.
    pub production: Option<ProductionId>,
}

impl Derivation {
    /// The tree's nodes in preorder.
    pub fn nodes<'a>(&'a self, cfg: &'a Cfg) -> impl Iterator<Item = Node> + 'a {
        let mut stack: Vec<(Symbol, usize)> =
            self.0.first().map(|&root| (Symbol::Rule(cfg.head(root)), 0)).into_iter().collect();
        let mut productions = self.0.iter().copied();
        std::iter::from_fn(move || {
            let (symbol, depth) = stack.pop()?;
            let production = symbol.rule().and_then(|_| productions.next());
            let children = production.map_or(&[][..], |production| cfg.body(production));
            stack.extend(children.iter().rev().map(|&child| (child, depth + 1)));
            Some(Node { symbol, depth, production })
        })
    }

    pub fn sentence(&self, cfg: &Cfg) -> Vec<TokenId> {
        let token = |node: Node| if let Symbol::Token(token) = node.symbol { Some(token) } else { None };
        self.nodes(cfg).filter_map(token).collect()
    }

    /// The sentential form after `steps` productions.
    pub fn form(&self, cfg: &Cfg, steps: usize) -> Vec<Symbol> {
        let (mut form, mut stack) =
            (Vec::new(), Vec::from_iter(self.0.first().map(|&root| Symbol::Rule(cfg.head(root)))));
        for &production in &self.0[..steps] {
            while let Some(token @ Symbol::Token(_)) = stack.pop() {
                form.push(token);
            }
            stack.extend(cfg.body(production).iter().rev());
        }
        form.extend(stack.iter().rev());
        form
    }
}
