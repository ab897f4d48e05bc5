//! The tokens as a parser without recovery reads them: up to the first lexical error, and with no end marker.

use super::tokens::{Token, Tokens};
use crate::grammar::TokenId;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// None for a lexical error.
    pub token: Option<TokenId>,
    pub span: Span,
}

pub struct Lexemes {
    tokens: std::vec::IntoIter<Token>,
    error: Option<Span>,
    work: usize,
}

impl Lexemes {
    pub(super) fn new(all: Tokens, work: usize) -> Lexemes {
        let Tokens { mut tokens, skipped } = all;
        tokens.pop();
        let error = skipped.iter().find(|each| each.error.is_some()).map(|each| span(each.start, each.end));
        if let Some(span) = error {
            tokens.truncate(tokens.partition_point(|token| (token.start as usize) < span.start()));
        }
        Lexemes { tokens: tokens.into_iter(), error, work }
    }

    /// The steps that went into building the automaton.
    pub fn work(&self) -> usize {
        self.work
    }
}

impl Iterator for Lexemes {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        match self.tokens.next() {
            Some(token) => Some(Lexeme { token: Some(token.kind), span: span(token.start, token.end) }),
            None => self.error.take().map(|span| Lexeme { token: None, span }),
        }
    }
}

fn span(start: u32, end: u32) -> Span {
    Span::new(start as usize, end as usize)
}
