//! What the lexer makes of an input: its tokens, and the comments and errors between them.

use crate::grammar::TokenId;

/// The characters of the input that a message quotes.
const CHARACTERS_SHOWN: usize = 40;

/// Offsets count bytes. Text that is in neither list is white space.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tokens {
    /// The last is the end marker, which is empty and at the end of the input.
    pub tokens: Vec<Token>,
    /// In the order of the input.
    pub skipped: Vec<Skipped>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenId,
    pub start: u32,
    pub end: u32,
}

/// A comment, a byte-order mark or a lexical error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Skipped {
    pub start: u32,
    pub end: u32,
    pub error: Option<LexError>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LexError {
    /// A run of characters at which no token starts.
    Unknown,
    /// A declared token that no rule uses, such as a reserved word.
    Unused,
    NotUtf8,
    UnclosedComment,
    UnclosedString,
    /// Quoted text that no pattern matches, as with a wrong escape.
    BadString,
    /// A dedent to no open level.
    BadDedent,
    /// Indentation whose meaning depends on the width of a tab.
    MixedTabs,
}

impl LexError {
    pub const ALL: [LexError; 8] = [
        LexError::Unknown,
        LexError::Unused,
        LexError::NotUtf8,
        LexError::UnclosedComment,
        LexError::UnclosedString,
        LexError::BadString,
        LexError::BadDedent,
        LexError::MixedTabs,
    ];

    /// The message, with `{}` where it quotes the input. Generated lexers carry these.
    pub fn wording(self) -> &'static str {
        match self {
            LexError::Unknown => "`{}` is no token of this grammar",
            LexError::Unused => "`{}` is a token that no rule uses",
            LexError::NotUtf8 => "this text is not UTF-8",
            LexError::UnclosedComment => "this comment is never closed",
            LexError::UnclosedString => "this string is never closed",
            LexError::BadString => "`{}` is not a valid string",
            LexError::BadDedent => "this line's indentation matches no enclosing block",
            LexError::MixedTabs => "this line's indentation mixes tabs and spaces unlike the lines above",
        }
    }

    /// `text` is the part of the input that the error covers.
    pub fn message(&self, text: &[u8]) -> String {
        self.wording().replace("{}", &visible(&String::from_utf8_lossy(text)))
    }
}

/// The start of a text on one line, as generated parsers show it too.
fn visible(text: &str) -> String {
    let mut shown = String::new();
    for (index, c) in text.chars().enumerate() {
        match c {
            _ if index == CHARACTERS_SHOWN => return shown + "...",
            '\n' | '\r' | '\t' => shown.extend(c.escape_default()),
            _ if c.is_ascii_control() => shown.push('?'),
            _ => shown.push(c),
        }
    }
    shown
}
