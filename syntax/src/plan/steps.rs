//! The steps that a plan's functions are made of.

use std::ops::Range;

use super::{Lookahead, StateId};
use crate::analysis::TokenSet;
use crate::grammar::{ProductionId, RuleId, TokenId};

/// An index into [`super::Plan::choices`].
pub type ChoiceId = usize;

/// An index into [`super::Fields::names`].
pub type FieldId = u32;

/// A binding power, as in Pratt parsing. A function that is called with one takes only operators of at least that power.
pub type Power = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Reads a token. The end marker is only tested for.
    Token(TokenId),
    Call {
        rule: RuleId,
        power: Power,
    },
    /// Gives a label to the token that was just read.
    LabelToken(FieldId),
    /// Gives a label to the node that was just closed.
    LabelNode(FieldId),
    /// Makes a node of all that the function has read so far. So a node is named only when its alternative is known.
    Close(ProductionId),
    /// Tells the loop of a left-recursive function what has been read so far. See [`Guard::lefts`].
    SetLeft(u32),
    Choice(ChoiceId),
}

/// Reads one of the user's rules, or a group that cannot be written out in place.
#[derive(Clone, Debug)]
pub struct Function {
    pub rule: RuleId,
    /// The user's rule that is, or holds, `rule`.
    pub owner: RuleId,
    pub steps: Vec<Step>,
    /// It has operators, and so its caller gives it a binding power.
    pub takes_power: bool,
}

#[derive(Clone, Debug)]
pub struct Choice {
    /// In order of priority.
    pub arms: Vec<Arm>,
    /// In the loop of a left-recursive function, the number of values of `left`. Otherwise 0.
    pub lefts: u32,
    /// A parser that always takes the first arm that applies may ignore `left`: that only rules out operators which
    /// the right operand has taken already.
    pub can_ignore_left: bool,
    /// Its state in the network. A left-recursive loop has one for each value of `left`, and this is the first.
    pub state: StateId,
    pub lookahead: Lookahead,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub steps: Vec<Step>,
    /// The choice is made again after it.
    pub repeats: bool,
    pub guard: Guard,
    /// The next tokens on which it may be taken.
    pub tokens: TokenSet,
    /// The alternatives that it stands for: several where they share a prefix, and none if it leaves a left-recursive loop.
    pub productions: Vec<ProductionId>,
    /// Its first state in the network.
    pub target: StateId,
}

/// When an arm of a left-recursive loop applies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guard {
    /// `left` says which rule the function has read so far. A rule with operators has a run of values, which also say
    /// how tight an operator may come next: after `a < b`, a `%nonassoc` `<` may not.
    pub lefts: Range<u32>,
    /// An operator's binding power.
    pub power: Option<Power>,
}

impl Guard {
    pub const NONE: Guard = Guard { lefts: 0..u32::MAX, power: None };
}

impl Choice {
    pub(super) fn new(arms: Vec<Arm>) -> Choice {
        Choice { arms, lefts: 0, can_ignore_left: true, state: 0, lookahead: Lookahead::default() }
    }

    /// No two arms that can apply together have a token in common, so the next token decides.
    pub fn is_ll1(&self) -> bool {
        (0..self.lefts.max(1)).all(|left| self.contested_tokens(left).view().is_empty())
    }

    /// The arms that apply to a value of `left`, with their indexes.
    pub fn arms_at(&self, left: u32) -> impl Iterator<Item = (usize, &Arm)> + Clone {
        self.arms.iter().enumerate().filter(move |(_, arm)| arm.guard.lefts.contains(&left))
    }

    /// The tokens on which several arms apply.
    pub(super) fn contested_tokens(&self, left: u32) -> TokenSet {
        let mut contested = self.arms[0].tokens.clone();
        contested.clear();
        let mut seen = contested.clone();
        for (_, arm) in self.arms_at(left) {
            if seen.view().meets(arm.tokens.view()) {
                let mut common = seen.clone();
                common.keep(arm.tokens.view());
                contested.add(common.view());
            }
            seen.add(arm.tokens.view());
        }
        contested
    }
}
