//! The tokens of a grammar file.

use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Comment,
    /// A rule's number.
    Number,
    Word,
    /// `<any words>`
    Angle,
    Quoted,
    /// Bare punctuation that is a terminal.
    Punct,
    Epsilon,
    Arrow,
    Bar,
    /// An EBNF bracket, postfix operator or comma.
    Operator,
    Terminator,
    /// A directive's name, or a word that only it understands.
    Keyword,
    /// A regular expression or a character class.
    Pattern,
    /// `left=` before a symbol or a group, with its `=`.
    Label,
    /// `# Add` at the end of an alternative, with its `#`.
    AlternativeName,
    /// The symbol after `%prec`.
    Precedence,
    /// The input of `%accept` or `%reject`.
    Sample,
    /// A quotation or a block comment that is never closed.
    Unclosed,
    /// Text that is no part of the grammar.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// No token but a comment comes before it on its line.
    pub starts_line: bool,
}

impl TokenKind {
    pub fn is_symbol(self) -> bool {
        matches!(self, TokenKind::Word | TokenKind::Angle | TokenKind::Quoted | TokenKind::Punct)
    }
}
