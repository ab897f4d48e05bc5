//! Lexes a line of claims: statements about the grammar's sets or table, which are checked.
//!
//! ```text
//! FIRST(E) = FIRST(T) = {id, (}     FOLLOW(E) = {$, )}
//! M[E, id] = E -> T X
//! ```
//!
//! Brackets and commas can be terminals, so the structure is found by position. It is recorded in the kinds of the
//! tokens: `Keyword`, `Operator` for brackets, commas and `=`, `Arrow` and `Bar`. All other tokens are symbols or ε.

use std::ops::Range;

use super::lexer::{Dialect, Lexer};
use super::notation::Notation;
use super::spelling::{blanks, is_space, is_word_char, length_while, nearby, strong_arrow};
use super::token::{Token, TokenKind};
use crate::text::{Span, line_end};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClaimKind {
    First,
    Follow,
    /// The tokens on which an alternative is chosen.
    Predict,
    Cell,
}

/// In lower case, with the words of Spanish, Portuguese and French courses.
const KEYWORDS: [(ClaimKind, &str); 4] = [
    (ClaimKind::First, "first firsts fi primero primeros prim primeiro primeiros premier premiers"),
    (ClaimKind::Follow, "follow follows fo siguiente siguientes sig seguinte seguintes suivant suivants"),
    (ClaimKind::Predict, "predict select director first+"),
    (ClaimKind::Cell, "m t table tabla tabela"),
];

/// The bytes of the longest keyword, with a subscript.
const LONGEST_KEYWORD: usize = 14;

/// What a keyword such as `FIRST`, `Follow` or `FIRST₁` is about.
pub(crate) fn claim_kind(keyword: &str) -> Option<ClaimKind> {
    let word = keyword.strip_suffix(['1', '₁']).map_or(keyword, |word| word.trim_end_matches('_'));
    let has_word = |words: &str| words.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    KEYWORDS.iter().find(|(_, words)| has_word(words)).map(|&(kind, _)| kind)
}

/// The left side of a claim, such as `FIRST(E) =`, as offsets from its start.
struct Subject {
    kind: ClaimKind,
    keyword_length: usize,
    /// What is between the brackets.
    argument: Range<usize>,
    equals: Range<usize>,
}

/// The kind and length of the keyword that starts `text`, and the offset of the bracket after it.
fn keyword_and_bracket(text: &str) -> Option<(ClaimKind, usize, usize)> {
    let length = length_while(&text[..text.floor_char_boundary(LONGEST_KEYWORD)], |c| is_word_char(c) || c == '+');
    let bracket = length + blanks(&text[length..]);
    if !text[bracket..].starts_with(['(', '[', '{']) {
        return None;
    }
    Some((claim_kind(&text[..length])?, length, bracket))
}

/// Whether a set such as `FIRST(T)` is named in `text`.
fn names_set(text: &str) -> bool {
    word_starts(text).any(|at| keyword_and_bracket(&text[at..]).is_some_and(|(_, length, _)| length > 2))
}

fn word_starts(text: &str) -> impl Iterator<Item = usize> {
    let starts_word = |&(at, c): &(usize, char)| c.is_ascii_alphabetic() && !text[..at].ends_with(is_word_char);
    text.char_indices().filter(starts_word).map(|(at, _)| at)
}

fn subject(text: &str) -> Option<Subject> {
    let (kind, keyword_length, bracket) = keyword_and_bracket(text)?;
    let text = nearby(text);
    let closer = match text.as_bytes().get(bracket)? {
        b'(' => ')',
        b'[' => ']',
        _ => '}',
    };
    // The argument can hold brackets as terminals, so it ends at the first bracket that `=` follows.
    let closes = |(end, _): (usize, &str)| {
        let start = end + 1 + blanks(&text[end + 1..]);
        let equals = equals_sign(&text[start..], kind).filter(|_| end > bracket + 1)?;
        Some(Subject { kind, keyword_length, argument: bracket + 1..end, equals: start..start + equals })
    };
    let subject = text.match_indices(closer).find_map(closes)?;
    let argument = &text[subject.argument.clone()];
    let is_whole = kind != ClaimKind::Cell || argument.contains(',') || argument.contains("][");
    (is_whole && !names_set(argument)).then_some(subject)
}

/// A colon or an arrow counts only before a set in braces, as `select(x) -> a b` is rather a rule with a parameter.
fn equals_sign(text: &str, kind: ClaimKind) -> Option<usize> {
    let sign = strong_arrow(text).or([":=", "=", "＝", ":", "："].into_iter().find(|sign| text.starts_with(sign)))?;
    let is_before_set = kind != ClaimKind::Cell && text[sign.len()..].trim_start().starts_with('{');
    (matches!(sign, ":=" | "=" | "＝") || is_before_set).then_some(sign.len())
}

pub(crate) fn starts_claim(text: &str) -> bool {
    subject(text).is_some()
}

/// Takes the claims that start here, up to the end of the line or a comment.
pub(super) fn lex_claims(lexer: &mut Lexer, tokens: &mut Vec<Token>) {
    let end = lexer.at + without_comment(&lexer.rest()[..line_end(lexer.rest(), 0)]).len();
    let mut line = ClaimLexer { text: &lexer.text[..end], at: lexer.at, starts_line: lexer.starts_line, tokens };
    while let Some(subject) = subject(line.rest()) {
        let (start, kind) = (line.at, subject.kind);
        line.push(TokenKind::Keyword, subject.keyword_length);
        line.push(TokenKind::Operator, 1);
        line.argument(kind, start + subject.argument.end);
        line.push(TokenKind::Operator, 1);
        line.push(TokenKind::Operator, subject.equals.len());
        if !starts_claim(line.rest()) {
            line.value(kind, line.at + value_length(line.rest()));
        }
    }
    (lexer.at, lexer.starts_line) = (end, false);
}

/// `#` and `//` are terminals inside braces, and `#` is one at the end of the line.
fn without_comment(line: &str) -> &str {
    let mut in_braces = false;
    for (at, c) in line.char_indices() {
        in_braces = c == '{' || (in_braces && c != '}');
        let rest = &line[at..];
        let opens_comment = rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with("# ");
        if opens_comment && !in_braces && line[..at].ends_with(|c| is_space(c) || c == '}') {
            return line[..at].trim_end_matches(is_space);
        }
    }
    line.trim_end_matches(is_space)
}

/// Up to the next claim on the line. One that follows `=` or an operator is part of the working of this one.
fn value_length(text: &str) -> usize {
    let is_next_claim = |&at: &usize| {
        let before = text[..at].trim_end_matches(is_space);
        let is_apart = at > before.len() + 1 || text[..at].ends_with('\t');
        let ends_value = before.ends_with(['}', '∅', ',', ';']) || (is_apart && !before.ends_with(['=', '∪']));
        ends_value && starts_claim(&text[at..])
    };
    word_starts(text).find(is_next_claim).unwrap_or(text.len())
}

struct ClaimLexer<'a> {
    /// It ends where the claims do.
    text: &'a str,
    at: usize,
    starts_line: bool,
    tokens: &'a mut Vec<Token>,
}

impl<'a> ClaimLexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Takes a token and the blanks after it.
    fn push(&mut self, kind: TokenKind, length: usize) {
        let span = Span::new(self.at, self.at + length);
        self.tokens.push(Token { kind, span, starts_line: std::mem::take(&mut self.starts_line) });
        self.at += length;
        self.at += blanks(self.rest());
    }

    /// Takes all up to `end` as one token, unless that is nothing.
    fn push_up_to(&mut self, kind: TokenKind, end: usize) {
        if self.at < end {
            self.push(kind, self.text[self.at..end].trim_end_matches(is_space).len());
        }
    }

    fn argument(&mut self, kind: ClaimKind, end: usize) {
        let inside = &self.text[self.at..end];
        let separator = [",", "]["].into_iter().filter_map(|mark| Some((inside.find(mark)?, mark.len()))).min();
        if kind == ClaimKind::Cell
            && let Some((at, length)) = separator
        {
            self.symbols(self.at + at, false);
            self.push(TokenKind::Operator, length);
        }
        self.symbols(end, false);
    }

    fn value(&mut self, kind: ClaimKind, end: usize) {
        let mut value = self.text[self.at..end].trim_end_matches(is_space);
        // Working, as in `FIRST(T) ∪ {+} = {id, +}`, is passed over.
        let result = value.rmatch_indices('=').find(|(at, _)| value[at + 1..].trim_start().starts_with(['{', '∅']));
        let is_working = |text: &str| names_set(text) || text.contains(['∪', '⋃']) || text.trim_end().ends_with('}');
        if let Some((at, _)) = result.filter(|&(at, _)| kind != ClaimKind::Cell && is_working(&value[..at])) {
            self.push_up_to(TokenKind::Ignored, self.at + at + 1);
            value = self.text[self.at..end].trim_end_matches(is_space);
        } else if names_set(value) || value.contains(['∪', '⋃']) {
            return self.push_up_to(TokenKind::Ignored, end);
        }
        let closed = value.strip_suffix([',', ';', '.']).unwrap_or(value).trim_end_matches(is_space);
        let has_braces = closed.len() > 1
            && [('{', '}'), ('[', ']')].iter().any(|pair| closed.starts_with(pair.0) && closed.ends_with(pair.1));
        // A cell's `{ stmts }` may be an alternative, which only the grammar can tell.
        if has_braces && kind != ClaimKind::Cell {
            let closer = self.at + closed.len() - 1;
            self.push(TokenKind::Operator, 1);
            self.symbols(closer, true);
            self.push(TokenKind::Operator, 1);
        } else {
            let is_followed = end < self.text.len();
            self.symbols(self.at + if is_followed { closed.len() } else { value.len() }, kind != ClaimKind::Cell);
        }
        self.push_up_to(TokenKind::Operator, end);
    }

    /// In a set, a comma separates the members, unless it stands where a member should: `{,, a}` has two.
    fn symbols(&mut self, end: usize, is_set: bool) {
        let (spaced_bnf, mut awaits_member) = (Notation::default(), true);
        while self.at < end {
            let rest = &self.text[self.at..end];
            let arrow = if is_set { None } else { strong_arrow(rest) };
            let (kind, length) = match (rest.chars().next(), arrow) {
                (Some(comma @ (',' | '，' | '、')), _) if is_set && !awaits_member => {
                    (TokenKind::Operator, comma.len_utf8())
                }
                (_, Some(arrow)) => (TokenKind::Arrow, arrow.len()),
                _ => {
                    let token = Lexer::new(rest, Dialect::Known(&spaced_bnf)).token();
                    (token.kind, token.span.len())
                }
            };
            awaits_member = kind == TokenKind::Operator;
            self.push(
                if matches!(kind, TokenKind::Keyword | TokenKind::Pattern) { TokenKind::Punct } else { kind },
                length,
            );
        }
    }
}
