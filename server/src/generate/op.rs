//! The lines that the functions of a recursive-descent parser are made of. A template spells them in some language.

use ll1_syntax::grammar::{RuleId, TokenId};
use ll1_syntax::plan::{FieldId, Power};

/// An index into [`super::node_kinds::NodeKinds::all`].
pub type NodeKindId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Expect(TokenId),
    /// Reads the next token, which a branch has tested already.
    Advance,
    ExpectEnd,
    Call {
        rule: RuleId,
        power: Power,
    },
    /// A call that ends its rule and can come back to it. It is made from a loop, which then closes the node.
    TailCall {
        rule: RuleId,
        kind: NodeKindId,
    },
    LabelToken(FieldId),
    LabelNode(FieldId),
    Close(NodeKindId),
    SetLeft(u32),
    /// Leaves an operator loop if the function's power is over this one, or if `left` is under it.
    StopUnless {
        power: Power,
        tests_left: bool,
    },
    Fail,
    If(TokenTest),
    While(TokenTest),
    /// Repeats until `Break`.
    Loop,
    Continue,
    Break,
    /// Ends `If`, `While` or `Loop`.
    End,
    Branch(Subject),
    Arm {
        labels: Vec<Label>,
        is_first: bool,
    },
    /// The last arm of a branch, for all that is left.
    Otherwise,
    EndArm,
    EndBranch,
    /// The body of a block that has nothing to do.
    Nothing,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TokenTest {
    pub tokens: Vec<TokenId>,
    /// The same tokens in the tables.
    pub set: u32,
}

/// What a branch looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    NextToken,
    /// The arm that lookahead picks in this choice of the tables.
    Prediction {
        choice: u32,
        adds_left: bool,
    },
    /// The same prediction again, in a part of a large branch.
    SamePrediction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Token(TokenId),
    Arm(usize),
}

pub struct Line {
    /// The number of blocks around it.
    pub depth: usize,
    pub op: Op,
}

impl Op {
    /// The tokens that it names.
    pub fn size(&self) -> usize {
        match self {
            Op::If(test) | Op::While(test) => test.tokens.len(),
            Op::Arm { labels, .. } => labels.len(),
            _ => 0,
        }
    }
}
