//! How the parser chooses in a cell of the table that one token does not decide.

use crate::grammar::{ProductionId, TokenId};

/// A tree over the tokens that come after the cell's own. It is never deeper than the limit on lookahead.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    /// The only alternative that fits the tokens seen.
    Take(ProductionId),
    /// Several fit, and `%prefer` picks this one.
    Prefer(ProductionId),
    /// Look at one more token. A token that is in no branch is a syntax error.
    Peek(Vec<Branch>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub tokens: Vec<TokenId>,
    pub then: Decision,
}

/// One way from the root of a decision to a leaf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path<'a> {
    /// For each token that is looked at, what it may be.
    pub ahead: Vec<&'a [TokenId]>,
    pub production: ProductionId,
    pub by_preference: bool,
}

impl Decision {
    /// The most tokens that it looks at, beyond the cell's own.
    pub fn depth(&self) -> usize {
        match self {
            Decision::Take(_) | Decision::Prefer(_) => 0,
            Decision::Peek(branches) => 1 + branches.iter().map(|branch| branch.then.depth()).max().unwrap_or(0),
        }
    }

    pub fn paths(&self) -> Vec<Path<'_>> {
        let leaf = |production, by_preference| vec![Path { ahead: Vec::new(), production, by_preference }];
        match self {
            Decision::Take(production) => leaf(*production, false),
            Decision::Prefer(production) => leaf(*production, true),
            Decision::Peek(branches) => branches.iter().flat_map(Branch::paths).collect(),
        }
    }

    /// The production, if no more tokens need be seen.
    pub fn production(&self) -> Option<ProductionId> {
        match *self {
            Decision::Take(production) | Decision::Prefer(production) => Some(production),
            Decision::Peek(_) => None,
        }
    }

    /// The leaf for the tokens that come after the cell's own, or none if they are a syntax error.
    pub fn leaf(&self, mut ahead: impl Iterator<Item = TokenId>) -> Option<&Decision> {
        let mut decision = self;
        while let Decision::Peek(branches) = decision {
            let token = ahead.next().unwrap_or(crate::grammar::END);
            decision = &branches.iter().find(|branch| branch.tokens.contains(&token))?.then;
        }
        Some(decision)
    }

    /// The nodes and tokens in the tree.
    pub(in crate::analysis) fn size(&self) -> usize {
        match self {
            Decision::Take(_) | Decision::Prefer(_) => 1,
            Decision::Peek(branches) => branches.iter().map(|branch| branch.tokens.len() + branch.then.size()).sum(),
        }
    }
}

impl Branch {
    fn paths(&self) -> Vec<Path<'_>> {
        let mut paths = self.then.paths();
        for path in &mut paths {
            path.ahead.insert(0, &self.tokens);
        }
        paths
    }
}
