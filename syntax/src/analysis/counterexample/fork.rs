//! The part of two derivations that shows a conflict: the step at which they take different alternatives, inside the
//! innermost rule that holds both that step and the next token.

use crate::analysis::{Example, Node};
use crate::grammar::{Cfg, ProductionId, RuleId, Symbol, TokenId};

/// `rule ⇒* before A after`, where `A` has both alternatives. Taking each leads on to one of the strings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fork {
    pub rule: RuleId,
    pub before: Vec<Symbol>,
    /// Symbols that vanish on both sides are left out.
    pub after: Vec<Symbol>,
    pub alternatives: [ProductionId; 2],
    pub strings: [Vec<TokenId>; 2],
}

impl Example {
    /// The example within the innermost rule that holds its token on both sides.
    pub fn innermost(&self, cfg: &Cfg) -> Fork {
        let trees: [Vec<Node>; 2] = self.derivations.each_ref().map(|derivation| derivation.nodes(cfg).collect());
        // The trees are the same up to here.
        let mut expansions = (0..trees[0].len()).filter(|&at| trees[0][at].production.is_some());
        let fork = expansions.nth(self.fork).unwrap_or_default();
        let depth = depth_around_next_token(&trees[0][fork..]).min(depth_around_next_token(&trees[1][fork..]));
        let root = trees[0][..=fork].iter().rposition(|node| node.depth == depth).unwrap_or_default();
        let [one, other] = trees.each_ref().map(|tree| pending(tree, fork, root));
        let after = one.iter().zip(&other).filter(|(one, other)| tokens(one).chain(tokens(other)).next().is_some());
        Fork {
            rule: trees[0][root].symbol.rule().unwrap_or(cfg.start()),
            before: tokens(&trees[0][root..fork]).map(Symbol::Token).collect(),
            after: after.map(|(subtree, _)| subtree[0].symbol).collect(),
            alternatives: self.alternatives,
            strings: trees.each_ref().map(|tree| tokens(&tree[root..subtree_end(tree, root)]).collect()),
        }
    }
}

fn tokens(nodes: &[Node]) -> impl Iterator<Item = TokenId> {
    nodes.iter().filter_map(|node| if let Symbol::Token(token) = node.symbol { Some(token) } else { None })
}

fn subtree_end(tree: &[Node], root: usize) -> usize {
    (root + 1..tree.len()).find(|&at| tree[at].depth <= tree[root].depth).unwrap_or(tree.len())
}

/// The depth of the innermost node that holds both the first of `nodes` and the next token. With no token, the root's.
fn depth_around_next_token(nodes: &[Node]) -> usize {
    let Some(token) = nodes.iter().position(|node| node.symbol.rule().is_none()) else { return 0 };
    nodes[1..=token].iter().map(|node| node.depth - 1).fold(nodes[0].depth, usize::min)
}

/// The subtrees of `root` that are still to come after `fork`.
fn pending(tree: &[Node], fork: usize, root: usize) -> Vec<&[Node]> {
    let (mut subtrees, mut next, end) = (Vec::new(), subtree_end(tree, fork), subtree_end(tree, root));
    while next < end {
        subtrees.push(&tree[next..subtree_end(tree, next)]);
        next = subtree_end(tree, next);
    }
    subtrees
}
