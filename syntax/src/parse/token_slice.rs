//! A slice of tokens with their text, for checks that look at a token's neighbours.

use super::token::{Token, TokenKind};
use crate::text::Span;

/// An index out of range gives an empty token. So `at.wrapping_sub(1)` is always safe for the token before.
#[derive(Clone, Copy)]
pub(crate) struct TokenSlice<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
}

impl<'a> TokenSlice<'a> {
    pub fn word(self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.span.of(self.text))
    }

    pub fn is(self, at: usize, kind: TokenKind) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == kind)
    }

    pub fn is_name(self, at: usize) -> bool {
        self.is(at, TokenKind::Word) || self.is(at, TokenKind::Angle)
    }

    /// A name or a quotation.
    pub fn is_operand(self, at: usize) -> bool {
        self.is_name(at) || self.is(at, TokenKind::Quoted)
    }

    /// The start of yacc's `$$` or `$1`.
    pub fn is_value_reference(self, at: usize) -> bool {
        self.word(at) == "$"
            && self.is_glued(at + 1)
            && self.word(at + 1).starts_with(|c: char| c == '$' || c.is_ascii_digit())
    }

    /// The white space before a token. Both ends of the slice count as line ends.
    pub fn gap(self, at: usize) -> &'a str {
        let pair = self.tokens.get(at.wrapping_sub(1)).zip(self.tokens.get(at));
        pair.map_or("\n", |(before, token)| &self.text[before.span.end()..token.span.start()])
    }

    /// Nothing separates it from the token before.
    pub fn is_glued(self, at: usize) -> bool {
        self.gap(at).is_empty()
    }

    pub fn span(self, first: usize, last: usize) -> Span {
        self.tokens[first].span.to(self.tokens[last].span)
    }
}
