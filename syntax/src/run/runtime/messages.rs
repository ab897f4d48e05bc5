//! The words of syntax errors, and their lines and columns.

use super::recovery::MOST_ERRORS;
use super::tables::{NONE, Tables};
use super::tree::{Repair, SyntaxError, Token, Tree};

pub const TOO_MANY_ERRORS: &str = "too many errors: the rest of the input is not parsed";
pub const TOO_AMBIGUOUS: &str = "the input has too many readings: the rest of it is not parsed";

/// The phrases that a message lists.
const EXPECTED_SHOWN: usize = 4;

/// The characters of a token that a message quotes.
const CHARACTERS_SHOWN: usize = 40;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What a message is made from.
pub struct Messages<'a> {
    pub tables: Tables<'a>,
    pub text: &'a [u8],
    /// The tokens before the error.
    pub read: &'a [Token],
    pub found: Token,
}

impl Messages<'_> {
    /// `phrase` names the new token, or the rule that it starts.
    pub fn of_repair(&self, repair: Repair, phrase: u32) -> SyntaxError {
        let mut error = match repair {
            Repair::Delete => self.at_found(format!("unexpected {}", self.found())),
            Repair::Insert(kind) if phrase == kind => self.missing(kind),
            Repair::Insert(_) => self.at_found(format!("expected {}, found {}", self.phrase(phrase), self.found())),
            // Other tokens may fit as well as this one.
            Repair::Replace(kind) if phrase == kind && self.tables.openers[kind as usize] == NONE => {
                self.at_found(format!("unexpected {}; {} would fit here", self.found(), self.phrase(kind)))
            }
            Repair::Replace(kind) => {
                self.at_found(format!("expected {}{}, found {}", self.phrase(phrase), self.purpose(kind), self.found()))
            }
        };
        error.repair = Some(repair);
        error
    }

    /// `lacking` is the first token that recovery supplies, if it skips none.
    pub fn of_unexpected(&self, expected: &[(u32, u32)], lacking: Option<u32>) -> SyntaxError {
        if let Some(kind) = lacking.filter(|&kind| self.tables.openers[kind as usize] != NONE) {
            return self.missing(kind);
        }
        let mut phrases: Vec<&str> = Vec::new();
        for &(_, phrase) in expected {
            if !phrases.contains(&self.phrase(phrase)) {
                phrases.push(self.phrase(phrase));
            }
        }
        self.at_found(format!("expected {}, found {}", listed(&phrases, EXPECTED_SHOWN), self.found()))
    }

    /// It stands where the token belongs: just after the one before.
    fn missing(&self, kind: u32) -> SyntaxError {
        let (offset, mut place) = (self.read.last().map_or(self.found.start, |token| token.end), self.purpose(kind));
        if place.is_empty() {
            place = format!(" {} {}", if self.found.kind == self.tables.end { "at" } else { "before" }, self.found());
        }
        SyntaxError::new(offset, offset, format!("missing {}{}", self.phrase(kind), place))
    }

    /// For a closing bracket, the words about the one that is open.
    fn purpose(&self, closer: u32) -> String {
        let (opener, mut depth) = (self.tables.openers[closer as usize], 1);
        for token in self.read.iter().rev().take_while(|_| opener != NONE) {
            depth += (token.kind == closer) as i32 - (token.kind == opener) as i32;
            if depth == 0 {
                let line = Place::new(self.text).advance(token.start as usize).0;
                return format!(" to close the {} of line {}", self.phrase(opener), line);
            }
        }
        String::new()
    }

    /// The end of the input is shown after the last token, and not after the trivia that follows.
    fn at_found(&self, message: String) -> SyntaxError {
        match self.read.last() {
            Some(last) if self.found.kind == self.tables.end => SyntaxError::new(last.end, last.end, message),
            _ => SyntaxError::new(self.found.start, self.found.end, message),
        }
    }

    fn phrase(&self, index: u32) -> &str {
        self.tables.phrases[index as usize]
    }

    fn found(&self) -> String {
        match &self.text[self.found.start as usize..self.found.end as usize] {
            [] => self.phrase(self.found.kind).to_owned(),
            text => format!("`{}`", visible(text)),
        }
    }
}

/// As in "a, b or c", or "a, b or 5 more".
pub fn listed(phrases: &[&str], most: usize) -> String {
    match phrases {
        [] => "nothing".to_owned(),
        [only] => (*only).to_owned(),
        _ if phrases.len() > most => format!("{} or {} more", phrases[..most].join(", "), phrases.len() - most),
        [others @ .., last] => format!("{} or {}", others.join(", "), last),
    }
}

/// The start of a text, on one line.
pub fn visible(text: &[u8]) -> String {
    let mut shown = String::new();
    for (index, c) in String::from_utf8_lossy(text).chars().enumerate() {
        match c {
            _ if index == CHARACTERS_SHOWN => return shown + "...",
            '\n' | '\r' | '\t' => shown.extend(c.escape_default()),
            _ if c.is_ascii_control() => shown.push('?'),
            _ => shown.push(c),
        }
    }
    shown
}

/// Counts lines and columns in one pass over a text.
pub struct Place<'a> {
    text: &'a [u8],
    at: usize,
    line: usize,
    column: usize,
}

impl<'a> Place<'a> {
    pub fn new(text: &'a [u8]) -> Place<'a> {
        Place {
            text,
            at: if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 },
            line: 1,
            column: 1,
        }
    }

    /// The line and the column of an offset, which is not before the last one asked for.
    pub fn advance(&mut self, offset: usize) -> (usize, usize) {
        while self.at < offset {
            match self.text[self.at] {
                b'\n' if self.at > 0 && self.text[self.at - 1] == b'\r' => {}
                b'\n' | b'\r' => {
                    self.line += 1;
                    self.column = 1;
                }
                0x80..=0xBF => {}
                _ => self.column += 1,
            }
            self.at += 1;
        }
        (self.line, self.column)
    }
}

/// Sorts the errors, keeps the first ones, and gives them their lines and columns.
pub fn place_errors(tree: &mut Tree) {
    tree.errors.sort_by_key(|error| error.start);
    tree.errors.truncate(MOST_ERRORS);
    let mut place = Place::new(tree.text);
    for error in &mut tree.errors {
        (error.line, error.column) = place.advance(error.start);
    }
}
