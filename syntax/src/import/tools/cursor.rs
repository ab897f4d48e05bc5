//! The scanner that all the tools' parsers share. It skips white space and comments after each token, counts lines,
//! and saves the comments for the model.

use super::comments::{Comments, SourceComment};
use crate::import::ir::model::{Alternative, Comment, Item, Term};
use crate::import::{Place, Unreadable};
use crate::parse::is_word_char;
use crate::parse::spelling::is_space;
use crate::text::{code, is_line_end, line_end, line_ends};

/// Brackets inside one another. An import may add a few levels, and must stay under the limit of an `.ll1` file.
const NESTING: usize = 60;

/// How a format writes comments.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum CommentStyle {
    /// `//` and `/* */`.
    #[default]
    C,
    /// `/* */` nests.
    Nested,
    /// Also `(* *)`, and both kinds nest.
    Wirth,
    /// As in C, and also `#`.
    Script,
    /// Only `;`.
    Semicolon,
}

#[derive(Default)]
pub struct Cursor<'a> {
    text: &'a str,
    style: CommentStyle,
    at: usize,
    place: Place,
    last_token: &'a str,
    /// Where the last token ended.
    token_end: usize,
    token_line: usize,
    follows_blank_line: bool,
    depth: usize,
    comments: Comments,
    /// A comment that is never closed hides the rest of the file, and so explains whatever error follows.
    unclosed: Option<Unreadable>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, file: usize, style: CommentStyle) -> Cursor<'a> {
        let mut cursor = Cursor { text, style, place: Place { file, line: 1 }, ..Cursor::default() };
        cursor.pass_comments();
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn place(&self) -> Place {
        self.place
    }

    pub fn is_at(&self, mark: &str) -> bool {
        self.rest().starts_with(mark)
    }

    pub fn is_at_end(&self) -> bool {
        self.rest().is_empty()
    }

    /// Takes `length` bytes as one token.
    pub fn take(&mut self, length: usize) -> &'a str {
        let token = self.pass(length);
        (self.last_token, self.token_end, self.token_line) = (token, self.at, self.place.line);
        self.pass_comments();
        token
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> Option<&'a str> {
        let length = self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len());
        (length > 0).then(|| self.take(length))
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.is_at(mark);
        if is_there {
            self.take(mark.len());
        }
        is_there
    }

    pub fn expect(&mut self, mark: &str) -> Result<(), Unreadable> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&code(mark))) }
    }

    /// The letters, digits and underscores here, if any.
    pub fn peek_word(&self) -> &'a str {
        self.rest().split(|c| !is_word_char(c)).next().unwrap_or_default()
    }

    pub fn word(&mut self) -> Option<&'a str> {
        self.take_while(is_word_char)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word() == word && self.eat(word)
    }

    pub fn expect_word(&mut self, what: &str) -> Result<&'a str, Unreadable> {
        self.word().ok_or_else(|| self.expected(what))
    }

    /// A cursor at the token after the next `length` bytes, for looking ahead.
    pub fn after(&self, length: usize) -> Cursor<'a> {
        Cursor::new(&self.rest()[length..], self.place.file, self.style)
    }

    /// Takes what stands between the character here and `closer`, on one line. Escapes are left as they are.
    pub fn quoted(&mut self, closer: char) -> Result<&'a str, Unreadable> {
        let Some(length) = quotation_length(self.rest(), closer) else {
            return Err(self.error(format!("{} is not closed on its line", code(&self.rest()[..1]))));
        };
        Ok(&self.take(length)[1..length - 1])
    }

    /// Takes embedded code from `opener` to the `closer` that matches it. Those in strings and comments do not count.
    pub fn code(&mut self, opener: &str, closer: &str) -> Result<&'a str, Unreadable> {
        let (text, nests) = (self.rest(), opener.len() == 1);
        let (mut at, mut depth) = (opener.len(), 1);
        while at < text.len() {
            if text[at..].starts_with(closer) {
                depth -= 1;
            } else if nests && text[at..].starts_with(opener) {
                depth += 1;
            }
            if depth == 0 {
                return Ok(self.take(at + closer.len()));
            }
            at += code_token_length(&text[at..]);
        }
        Err(self.error(format!("this {} is never closed by {}", code(opener), code(closer))))
    }

    /// Passes over one token of embedded code.
    pub fn skip_code_token(&mut self) {
        self.take(self.peek_word().len().max(code_token_length(self.rest())));
    }

    /// Reads what `inside` takes from between the bracket here and `closer`.
    pub fn bracketed<T>(
        &mut self,
        closer: &str,
        inside: impl FnOnce(&mut Cursor<'a>) -> Result<T, Unreadable>,
    ) -> Result<T, Unreadable> {
        if self.depth == NESTING {
            return Err(self.error(format!("brackets are nested more than {NESTING} deep, which is the limit")));
        }
        let (line, opener) = (self.place.line, self.take(1));
        self.depth += 1;
        let content = inside(self)?;
        self.depth -= 1;
        if !self.eat(closer) {
            return Err(self.expected(&format!("{} to close the {} of line {line}", code(closer), code(opener))));
        }
        Ok(content)
    }

    /// One or more of what `each` reads, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut each: impl FnMut(&mut Cursor<'a>) -> Result<T, Unreadable>,
    ) -> Result<Vec<T>, Unreadable> {
        let mut all = vec![each(self)?];
        while self.eat(separator) {
            all.push(each(self)?);
        }
        Ok(all)
    }

    pub fn error(&self, message: impl Into<String>) -> Unreadable {
        let line = if self.is_at_end() { self.token_line.max(1) } else { self.place.line };
        let error = Unreadable { place: Some(Place { line, ..self.place }), message: message.into() };
        self.unclosed.clone().unwrap_or(error)
    }

    pub fn expected(&self, what: &str) -> Unreadable {
        let found = match (self.peek_word(), self.rest().chars().next()) {
            (_, None) => "the end of the file".to_owned(),
            ("", Some(c)) if c.is_control() => code(&c.escape_unicode().to_string()),
            ("", Some(c)) => code(&c.to_string()),
            (word, _) => code(word),
        };
        self.error(format!("expected {what}, but found {found}"))
    }

    /// The comments at the end of the file.
    pub fn finish(mut self) -> Result<Vec<Item>, Unreadable> {
        self.unclosed.take().map_or_else(|| Ok(self.comments()), Err)
    }

    /// Notes something that is left out here. It goes with the comments.
    pub fn remark(&mut self, place: Place, message: impl Into<String>) {
        self.comments.add_remark(Comment::remark(place, message));
    }

    /// Takes the comments and blank lines that stand before the token here.
    pub fn comments(&mut self) -> Vec<Item> {
        let mut items = self.comments.take_all();
        if self.follows_blank_line {
            items.push(Item::Gap);
        }
        items
    }

    /// An alternative that was just read, with the comments before it, inside it and at the end of its line.
    pub fn alternative(&mut self, terms: Vec<Term>) -> Alternative {
        let mut alternative = Alternative { terms, ..Alternative::default() };
        self.annotate(&mut alternative);
        alternative
    }

    /// The comment at the end of a declaration's line. Those before it are added to `items`.
    pub fn beside(&mut self, items: &mut Vec<Item>) -> Option<String> {
        let Alternative { above, beside, .. } = self.alternative(Vec::new());
        items.extend(above.into_iter().map(Item::Comment));
        beside
    }

    /// Adds the comments up to the end of the last token's line.
    pub fn annotate(&mut self, alternative: &mut Alternative) {
        self.comments.move_to(alternative, self.token_end);
    }

    fn pass(&mut self, length: usize) -> &'a str {
        let passed = &self.rest()[..length];
        self.at += length;
        self.place.line += line_ends(passed);
        passed
    }

    fn pass_comments(&mut self) {
        loop {
            let space = self.pass(self.rest().len() - self.rest().trim_start_matches(is_space).len());
            self.follows_blank_line = line_ends(space) > 1;
            let Some(length) = self.comment_length() else { return };
            let (start, follows) = (self.at, (self.place.line == self.token_line).then_some(self.last_token));
            let text = self.pass(length);
            self.comments.add(SourceComment { text, start, follows, follows_blank_line: self.follows_blank_line });
        }
    }

    fn comment_length(&mut self) -> Option<usize> {
        let text = self.rest();
        let (opener, closer) = match text.as_bytes() {
            _ if self.style == CommentStyle::Semicolon => return text.starts_with(';').then(|| line_end(text, 0)),
            [b'#', ..] if self.style == CommentStyle::Script => return Some(line_end(text, 0)),
            [b'/', b'/', ..] => return Some(line_end(text, 0)),
            [b'/', b'*', ..] => (b"/*", b"*/"),
            [b'(', b'*', ..] if self.style == CommentStyle::Wirth => (b"(*", b"*)"),
            _ => return None,
        };
        let (mut at, mut depth) = (opener.len(), 1);
        while at < text.len() && depth > 0 {
            let rest = &text.as_bytes()[at..];
            let nests = matches!(self.style, CommentStyle::Nested | CommentStyle::Wirth);
            let (opens, closes) = (nests && rest.starts_with(opener), rest.starts_with(closer));
            depth = depth + usize::from(opens) - usize::from(closes);
            at += if opens || closes { 2 } else { 1 };
        }
        if depth > 0 {
            self.unclosed = Some(self.error("this comment is never closed"));
            self.pass(text.len());
            return None;
        }
        Some(at)
    }
}

/// From the ASCII character that starts `text` to the first `closer` on its line that is not escaped.
fn quotation_length(text: &str, closer: char) -> Option<usize> {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1).take_while(|&(_, c)| !is_line_end(c)) {
        if c == closer && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// A string, a comment or one character, in any language of C's family. A lone quote, as in Rust's `'a`, is a character.
fn code_token_length(text: &str) -> usize {
    let length_of = |count: usize| text.chars().take(count).map(char::len_utf8).sum();
    match text.as_bytes() {
        [b'/', b'/', ..] => line_end(text, 0),
        [b'/', b'*', ..] => text[2..].find("*/").map_or(text.len(), |at| at + "/**/".len()),
        [b'"', ..] => string_length(text).unwrap_or(1),
        [quote @ (b'\'' | b'`'), ..] => quotation_length(text, char::from(*quote)).unwrap_or(1),
        [b'\\', ..] => length_of(2),
        _ => length_of(1),
    }
}

/// A C string goes on after a backslash at the end of its line.
fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1).peekable();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(at + 1),
            b'\n' => return None,
            b'\\' if bytes.next()?.1 == b'\r' => _ = bytes.next_if(|&(_, next)| next == b'\n'),
            _ => {}
        }
    }
    None
}
