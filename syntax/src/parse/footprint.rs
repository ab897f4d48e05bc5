//! Estimates the memory that an item will take as a tree, as productions and in the analysis.
//!
//! A byte of text can take from nothing to hundreds, so the size of the file says little. The estimate is made from
//! the tokens, before anything is built.

use super::lexer::Dialect;
use super::token::{Token, TokenKind};

const SYMBOL_BYTES: usize = 80;
const ALTERNATIVE_BYTES: usize = 200;
const ITEM_BYTES: usize = 350;

/// Each bracket or postfix operator of EBNF, which makes helper rules.
const OPERATOR_BYTES: usize = 800;

pub(super) fn footprint(tokens: &[Token], dialect: Dialect) -> usize {
    let has_operators = matches!(dialect, Dialect::Known(notation) if notation.ebnf);
    let bytes = |token: &Token| match token.kind {
        TokenKind::Bar => ALTERNATIVE_BYTES,
        TokenKind::Punct if has_operators => OPERATOR_BYTES,
        _ => SYMBOL_BYTES,
    };
    tokens.iter().map(bytes).fold(ITEM_BYTES, usize::saturating_add)
}
