//! The outcomes of parsing an input: a tree, a rejection, or a limit that was met.

use crate::analysis::Derivation;
use crate::grammar::TokenId;
use crate::lexer::LexerTooLarge;
use crate::limits::Exhausted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    pub tree: Derivation,
    /// A second tree, if the general parser ran and found one.
    pub other_tree: Option<Derivation>,
}

/// The input goes wrong at the token with index `at`, which is the length at the input's end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub at: usize,
    pub expected: Vec<TokenId>,
}

/// The limit that left an input with no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overrun {
    Steps,
    Depth,
    Lexer,
}

impl From<Exhausted> for Overrun {
    fn from(_: Exhausted) -> Overrun {
        Overrun::Steps
    }
}

impl From<LexerTooLarge> for Overrun {
    fn from(_: LexerTooLarge) -> Overrun {
        Overrun::Lexer
    }
}

impl std::fmt::Display for Overrun {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Overrun::Steps => {
                "this input takes more steps to parse than the limit allows; the general parser can need cubic time where the grammar is not LL(1)"
            }
            Overrun::Depth => "this input is nested more deeply than the limit allows",
            Overrun::Lexer => {
                "the lexer for these patterns is over the limit on its size; a counted repetition such as `{1,500}` is the likeliest cause"
            }
        })
    }
}
