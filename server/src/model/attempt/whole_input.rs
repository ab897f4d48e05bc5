//! An input that is scanned past its lexical errors, as panic mode needs it.

use ll1_syntax::lexer::{LexError, Lexeme, Skipped, Tokens};
use ll1_syntax::text::Span;

pub struct WholeInput {
    /// The tokens without the end marker, and each error as text that is no token.
    pub lexemes: Vec<Lexeme>,
    errors: Vec<Skipped>,
}

impl WholeInput {
    pub fn new(Tokens { mut tokens, skipped: mut errors }: Tokens) -> WholeInput {
        tokens.pop();
        errors.retain(|text| text.error.is_some());
        let lexeme = |token, start: u32, end: u32| Lexeme { token, span: Span::new(start as usize, end as usize) };
        let mut lexemes: Vec<Lexeme> = errors.iter().map(|error| lexeme(None, error.start, error.end)).collect();
        lexemes.extend(tokens.iter().map(|token| lexeme(Some(token.kind), token.start, token.end)));
        lexemes.sort_by_key(|lexeme| lexeme.span.start());
        WholeInput { lexemes, errors }
    }

    pub fn error_at(&self, offset: usize) -> Option<LexError> {
        self.errors.iter().find(|error| error.start as usize == offset)?.error
    }
}
