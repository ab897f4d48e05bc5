//! The lexer for grammar files. It never looks past the end of the line, except inside a block comment.

use super::labels::{alternative_name, label};
use super::notation::Notation;
use super::quotes::{backquotation, has_opening_backquote, opens_tight_quotation, quotation, quoted_punctuation};
use super::spelling::*;
use super::token::{Token, TokenKind};
use crate::text::{Span, is_line_end, line_end};

/// One byte more than `epsilon`, the longest word for ε.
const PAST_EPSILON_WORD: usize = 8;

/// The notation to lex in. It decides, for example, whether `aB` is one token or two.
#[derive(Clone, Copy)]
pub(crate) enum Dialect<'a> {
    /// For gathering evidence, before the notation is known.
    Survey {
        adaptive: bool,
    },
    Known(&'a Notation),
}

impl Dialect<'_> {
    fn is_adaptive(self) -> bool {
        match self {
            Dialect::Survey { adaptive } => adaptive,
            Dialect::Known(notation) => notation.adaptive,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub text: &'a str,
    pub at: usize,
    pub starts_line: bool,
    pub dialect: Dialect<'a>,
}

impl<'a> Lexer<'a> {
    /// Starts at the first token of a line.
    pub fn new(text: &'a str, dialect: Dialect<'a>) -> Lexer<'a> {
        Lexer { text, at: 0, starts_line: true, dialect }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn skip_space(&mut self) {
        let length = length_while(self.rest(), is_space);
        self.starts_line |= self.rest()[..length].contains(is_line_end);
        self.at += length;
    }

    pub fn take(&mut self, kind: TokenKind, length: usize) -> Token {
        let token = Token { kind, span: Span::new(self.at, self.at + length), starts_line: self.starts_line };
        self.at += length;
        self.starts_line =
            kind == TokenKind::Comment && (self.starts_line || token.span.of(self.text).contains(is_line_end));
        token
    }

    pub fn comment(&mut self) -> Option<Token> {
        let rest = self.rest();
        let length = match rest.as_bytes() {
            [b'/', b'*', ..] => rest[2..].find("*/").map(|at| at + 4),
            [b'(', b'*', ..] if self.opens_iso_comment() => iso_comment(rest),
            [b'`' | b'~', ..] if self.starts_line && is_fence(nearby(rest)) => {
                return Some(self.rest_of_line(TokenKind::Comment));
            }
            [b'/', b'/', ..] => return Some(self.rest_of_line(TokenKind::Comment)),
            [b'#', ..] if self.opens_hash_comment() => return Some(self.rest_of_line(TokenKind::Comment)),
            _ => return None,
        };
        Some(match length {
            Some(length) => self.take(TokenKind::Comment, length),
            None => self.take(TokenKind::Unclosed, rest.len()),
        })
    }

    pub fn rest_of_line(&mut self, kind: TokenKind) -> Token {
        let line = &self.text[self.at..line_end(self.text, self.at)];
        self.take(kind, line.trim_end_matches(is_space).len())
    }

    fn opens_iso_comment(&self) -> bool {
        self.starts_line
            || match self.dialect {
                Dialect::Survey { .. } => nearby(self.rest()).contains("*)"),
                Dialect::Known(notation) => notation.ebnf,
            }
    }

    /// Inside a line, a `#` that ends an alternative or is glued to what follows is a terminal.
    fn opens_hash_comment(&self) -> bool {
        let after = &self.rest()[1..];
        if self.starts_line {
            return code_point(self.rest()).is_none();
        }
        let remark = nearby(after).trim_matches(is_space);
        let ends_alternative = matches!(remark, "" | ";" | ".")
            || remark.starts_with(is_bar)
            || ["//", "/*"].iter().any(|opener| remark.starts_with(opener));
        after.starts_with(is_space) && !ends_alternative
    }

    /// Takes a `# Name` inside a rule. On a line of its own, or after the terminator, that is a comment.
    pub fn alternative_name(&mut self) -> Option<Token> {
        if !self.dialect.is_adaptive() || self.starts_line || code_point(self.rest()).is_some() {
            return None;
        }
        let length = alternative_name(self.rest())?;
        if let Dialect::Known(Notation { terminator: Some(mark), .. }) = self.dialect
            && self.text[..self.at].trim_end_matches(is_space).ends_with(*mark)
        {
            return None;
        }
        Some(self.take(TokenKind::AlternativeName, length))
    }

    /// The length of the label that starts here. In compact notation, `a=b` is always three symbols.
    pub fn label(&self) -> Option<usize> {
        let is_compact = matches!(self.dialect, Dialect::Known(notation) if notation.compact);
        if self.dialect.is_adaptive() && !is_compact { label(self.rest()) } else { None }
    }

    /// The next token, which must exist and not be a comment.
    pub fn token(&mut self) -> Token {
        let (kind, length) = self.measure();
        self.take(kind, length)
    }

    fn measure(&self) -> (TokenKind, usize) {
        let rest = self.rest();
        let first = rest.chars().next().unwrap_or_default();
        let (ebnf, compact) = match self.dialect {
            Dialect::Survey { .. } => (true, None),
            Dialect::Known(notation) => (notation.ebnf, notation.compact.then_some(notation)),
        };
        if let Some(length) = self.label() {
            return (TokenKind::Label, length);
        }
        if is_word_char(first) {
            let length = compact.map_or_else(|| word(rest, ebnf), |notation| compact_symbol(rest, notation));
            let length = self.without_quote_marks(&rest[..length], compact.is_some());
            return (if is_epsilon_letter(&rest[..length]) { TokenKind::Epsilon } else { TokenKind::Word }, length);
        }
        if let Some(quotation) = quotation(rest) {
            return quotation;
        }
        if ebnf && let Some(length) = backquotation(rest) {
            return (TokenKind::Quoted, length);
        }
        if compact.is_none()
            && let Some(length) = angle_name(rest)
        {
            return (TokenKind::Angle, length);
        }
        if let Some(length) = character_class(rest, ebnf) {
            return (TokenKind::Pattern, length);
        }
        if ebnf && let Some(length) = code_point(rest) {
            return (TokenKind::Pattern, length);
        }
        if let Some(length) = body_keyword(rest) {
            return (if &rest[..length] == "%empty" { TokenKind::Epsilon } else { TokenKind::Keyword }, length);
        }
        if let Some(length) = latex_epsilon(rest) {
            return (TokenKind::Epsilon, length);
        }
        if is_bar(first) {
            return self.bar(first);
        }
        let postfix = matches!(first, '?' | '*' | '+') && !rest[1..].starts_with([first, '=']);
        let length = match compact {
            Some(_) if rest.starts_with("<>") => 2,
            Some(notation) => {
                declared_prefix(rest, notation).or(strong_arrow(rest).map(str::len)).unwrap_or(first.len_utf8())
            }
            None if stands_alone(first) || (ebnf && postfix) => first.len_utf8(),
            None => punctuation_run(rest),
        };
        (TokenKind::Punct, length)
    }

    /// The length of the next name, without the primes that are really quote marks, as in `term'+'term`.
    fn without_quote_marks(&self, name: &str, is_compact: bool) -> usize {
        let stem = name.trim_end_matches(is_prime).len();
        if stem == name.len() || stem == 0 {
            return name.len();
        }
        let (before, after) = (&self.text[..self.at], &self.rest()[stem..]);
        let is_quote_mark = if after.starts_with(is_accent) {
            has_opening_backquote(before)
        } else {
            let is_keyword =
                stem > 3 && name[..stem].bytes().all(|byte| byte.is_ascii_lowercase()) && after.starts_with("'('<");
            // `'('args')'` has two quotations, but `A'('x')` has a prime and one.
            let is_quotation =
                |length: usize| before.ends_with('\'') || is_keyword || !opens_tight_quotation(&after[length - 1..]);
            !is_compact && quoted_punctuation(after).is_some_and(is_quotation)
        };
        if is_quote_mark { stem } else { name.len() }
    }

    /// `||` is a terminal, and so are `|=` and `|>` between spaces.
    fn bar(&self, bar: char) -> (TokenKind, usize) {
        let rest = self.rest();
        let spaced = |length: usize| {
            self.text[..self.at].ends_with(is_space) && rest[length..].chars().next().is_none_or(is_space)
        };
        match rest.as_bytes() {
            [b'|', b'|', b'=', ..] if spaced(3) => (TokenKind::Punct, 3),
            [b'|', b'|', ..] => (TokenKind::Punct, 2),
            [b'|', b'=' | b'>', ..] if spaced(2) => (TokenKind::Punct, 2),
            _ => (TokenKind::Bar, bar.len_utf8()),
        }
    }
}

/// `(* … *)`. Comments may nest, but a stray `(*` inside one must not swallow the rules below. So once a comment
/// could have ended, it goes on to an outer `*)` only if nothing before that could start a rule or a directive.
fn iso_comment(text: &str) -> Option<usize> {
    let first_end = 4 + text[2..].find("*)")?;
    let (mut depth, mut at) = (text[2..first_end - 2].matches("(*").count(), first_end);
    while depth > 0 {
        let rest = &text[at..];
        let starts_item = rest.starts_with(['%', '@']) || strong_arrow(rest).or(weak_arrow(rest)).is_some();
        if starts_item || rest.is_empty() {
            return Some(first_end);
        }
        (depth, at) = match rest.as_bytes() {
            [b'(', b'*', ..] => (depth + 1, at + 2),
            [b'*', b')', ..] => (depth - 1, at + 2),
            _ => (depth, text.ceil_char_boundary(at + 1)),
        };
    }
    Some(at)
}

/// A name with its inner hyphens and its primes. In EBNF the quote in `term'+'term` is no prime.
pub(crate) fn word(text: &str, ebnf: bool) -> usize {
    let mut end = length_while(text, is_word_char);
    while end > 0 && text[end..].strip_prefix('-').is_some_and(|rest| rest.starts_with(is_word_char)) {
        end += 1 + length_while(&text[end + 1..], is_word_char);
    }
    if end == 0 || (ebnf && quoted_punctuation(&text[end..]).is_some()) {
        return end;
    }
    end + length_while(&text[end..], is_prime)
}

fn compact_symbol(text: &str, notation: &Notation) -> usize {
    if let Some(length) = declared_prefix(text, notation) {
        return length;
    }
    let whole = length_while(&text[..text.floor_char_boundary(PAST_EPSILON_WORD)], is_word_char);
    if is_epsilon_word(&text[..whole]) || is_doubtful_epsilon(&text[..whole]) && whole > 1 {
        return whole;
    }
    let first = text.chars().next().map_or(0, char::len_utf8);
    first + length_while(&text[first..], is_capital_mark)
}

fn declared_prefix(text: &str, notation: &Notation) -> Option<usize> {
    let declared = notation.words.iter().chain(&notation.epsilons).map(String::as_str);
    declared.chain(COMPACT_WORDS).filter(|word| text.starts_with(word)).map(str::len).max()
}

pub(crate) fn angle_name(text: &str) -> Option<usize> {
    let (opener, closer) = ANGLES.into_iter().find(|pair| text.starts_with(pair.0))?;
    let inner = nearby(&text[opener.len_utf8()..]);
    let name = &inner[..inner.find(|c| c == closer || c == opener || c == '"' || is_bar(c))?];
    let closed = inner[name.len()..].starts_with(closer);
    (closed && name.starts_with(is_word_char) && !name.ends_with(|c| is_space(c) || c == '-' || c == '='))
        .then(|| opener.len_utf8() + name.len() + closer.len_utf8())
}

/// `[a-z]` is a class in any notation. `[^"]`, `[+-]` and `[eE]` are classes where brackets are operators.
fn character_class(text: &str, ebnf: bool) -> Option<usize> {
    let inner = nearby(text.strip_prefix('[')?);
    let inner = &inner[..inner.find(']')?];
    let bytes = inner.as_bytes();
    let ranged = ["a-z", "A-Z", "a-f", "A-F", "0-9", "1-9", "0-7", "0-1"].iter().any(|range| inner.contains(range))
        && !inner.contains(is_space)
        && !bytes.windows(3).any(|three| three.iter().all(u8::is_ascii_lowercase));
    let listed = inner.starts_with('^')
        || code_point(inner).is_some()
        || (!inner.is_empty() && bytes.iter().all(|b| b.is_ascii_punctuation() && !b"'\"[(){}|".contains(b)))
        || matches!(bytes, [a, b] if a != b && a.eq_ignore_ascii_case(b))
        || matches!(bytes, [a, b'-', b] if a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric() && a < b);
    (ranged || (ebnf && listed)).then_some(inner.len() + 2)
}

/// `#x20`
fn code_point(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("#x")?;
    let digits = length_while(rest, |c| c.is_ascii_hexdigit());
    (digits > 0 && !rest[digits..].starts_with(is_word_char)).then_some(digits + 2)
}

pub(crate) fn body_keyword(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('%')?;
    let length = length_while(rest, |c| c.is_ascii_alphanumeric());
    matches!(&rest[..length], "empty" | "prefer" | "prec").then_some(length + 1)
}

fn latex_epsilon(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('\\')?;
    let length = length_while(rest, is_word_char);
    let name = &rest[..length];
    (matches!(name, "epsilon" | "varepsilon") || is_epsilon_letter(name)).then_some(length + 1)
}

fn stands_alone(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '$')
}

fn punctuation_run(text: &str) -> usize {
    let ends_run = |&(at, c): &(usize, char)| {
        let rest = &text[at..];
        is_space(c)
            || is_word_char(c)
            || is_bar(c)
            || stands_alone(c)
            || closing_quotes(c).is_some()
            || rest.starts_with("//")
            || rest.starts_with("/*")
            || angle_name(rest).is_some()
            || body_keyword(rest).is_some()
    };
    text.char_indices().skip(1).find(ends_run).map_or(text.len(), |(at, _)| at)
}
