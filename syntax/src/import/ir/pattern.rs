//! The syntax tree of a regular expression. Each reader builds its tokens' patterns as one, and it prints them.
//!
//! The constructors simplify: `'a'..'z' | '_'` becomes `[_a-z]`, and `D D*` becomes `D+`. They never reorder
//! alternatives, as the order decides where a lazy repetition ends.

use std::fmt;

use super::characters::{Characters, escape};
use super::counts::Count;
use super::model::postfix;
use crate::parse::Repeat;

/// A run of one class is written with a count from this length on: `[0-9][0-9]`, but `[0-9]{3}`.
const COUNTED_RUN: usize = 3;

/// The most [`Pattern::size`] of one token. Names that use one another twice over would grow without bound.
pub const MAX_SIZE: usize = 50_000;

/// The most [`Pattern::depth`]. The `regex` crate refuses 250 levels, and counts up to three for one of ours.
pub const MAX_DEPTH: usize = 80;

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    One(Characters),
    /// With no parts, the empty text.
    Sequence(Vec<Pattern>),
    /// With no parts, it matches nothing at all.
    Choice(Vec<Pattern>),
    Repeated {
        inner: Box<Pattern>,
        repeat: Repeat,
        is_lazy: bool,
    },
    /// `x{2,4}`
    Counted {
        inner: Box<Pattern>,
        count: Count,
        is_lazy: bool,
    },
    /// `\z`, `\b` or another test that reads no character.
    Assertion(&'static str),
    /// `(?=x)` or `(?!x)`. The lexer can look at only one character, so `next` is a set.
    Lookahead {
        next: Box<Pattern>,
        is_negative: bool,
    },
    /// Letters match in either case.
    Caseless(Box<Pattern>),
    /// Case counts again, inside a pattern that ignores it.
    Cased(Box<Pattern>),
}

impl Pattern {
    pub const EMPTY: Pattern = Pattern::Sequence(Vec::new());
    pub const END: Pattern = Pattern::Assertion(r"\z");
    pub const NOTHING: Pattern = Pattern::Choice(Vec::new());

    pub fn text(text: &str) -> Pattern {
        Pattern::sequence(text.chars().map(|c| Pattern::One(Characters::single(c))).collect())
    }

    pub fn one(characters: Characters) -> Pattern {
        if characters.is_empty() { Pattern::NOTHING } else { Pattern::One(characters) }
    }

    pub fn sequence(parts: Vec<Pattern>) -> Pattern {
        let mut flat: Vec<Pattern> = Vec::new();
        for part in parts {
            match part {
                Pattern::Choice(choices) if choices.is_empty() => return Pattern::NOTHING,
                Pattern::Sequence(inner) => flat.extend(inner),
                Pattern::Repeated { inner, repeat: Repeat::Any, is_lazy: false } if flat.last() == Some(&inner) => {
                    flat.pop();
                    flat.push(inner.repeated(Repeat::AtLeastOnce, false));
                }
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Pattern::Sequence(flat) }
    }

    pub fn choice(parts: Vec<Pattern>) -> Pattern {
        let mut flat: Vec<Pattern> = Vec::new();
        for part in parts.into_iter().flat_map(Pattern::into_choices) {
            match (flat.last_mut(), part) {
                (Some(Pattern::One(last)), Pattern::One(next)) if last.can_join(&next) => last.join(&next),
                (Some(last), part) if *last == part => {}
                (_, part) => flat.push(part),
            }
        }
        if flat.len() > 1 && flat.last() == Some(&Pattern::EMPTY) {
            flat.pop();
            return Pattern::choice(flat).repeated(Repeat::Optional, false);
        }
        if flat.len() == 1 { flat.remove(0) } else { Pattern::Choice(flat) }
    }

    pub fn repeated(self, repeat: Repeat, is_lazy: bool) -> Pattern {
        match (self, repeat) {
            (pattern, Repeat::Once) => pattern,
            (pattern, Repeat::AtLeastOnce) if pattern == Pattern::NOTHING => pattern,
            (pattern, _) if pattern == Pattern::NOTHING || pattern == Pattern::EMPTY => Pattern::EMPTY,
            (Pattern::Repeated { inner, repeat: first, is_lazy: false }, second) if !is_lazy => {
                Pattern::Repeated { inner, repeat: if first == second { first } else { Repeat::Any }, is_lazy }
            }
            (pattern, _) => Pattern::Repeated { inner: Box::new(pattern), repeat, is_lazy },
        }
    }

    pub fn counted(self, count: Count, is_lazy: bool) -> Pattern {
        match (count.least, count.most) {
            (0, Some(0)) => Pattern::EMPTY,
            (1, Some(1)) => self,
            (0, Some(1)) => self.repeated(Repeat::Optional, is_lazy),
            (0, None) => self.repeated(Repeat::Any, is_lazy),
            (1, None) => self.repeated(Repeat::AtLeastOnce, is_lazy),
            _ => Pattern::Counted { inner: Box::new(self), count, is_lazy },
        }
    }

    pub fn can_be_empty(&self) -> bool {
        match self {
            Pattern::One(_) => false,
            Pattern::Assertion(_)
            | Pattern::Lookahead { .. }
            | Pattern::Repeated { repeat: Repeat::Optional | Repeat::Any, .. }
            | Pattern::Counted { count: Count { least: 0, .. }, .. } => true,
            Pattern::Choice(parts) => parts.iter().any(Pattern::can_be_empty),
            _ => self.parts().iter().all(Pattern::can_be_empty),
        }
    }

    pub fn caseless(self) -> Pattern {
        if self.has_set(Characters::is_misread_without_case) {
            return self.in_both_cases();
        }
        let has_letters = self.has_set(Characters::depends_on_case);
        if has_letters && !matches!(self, Pattern::Caseless(_)) { Pattern::Caseless(Box::new(self)) } else { self }
    }

    /// Ignores case with no flag: `a` becomes `[Aa]`.
    fn in_both_cases(self) -> Pattern {
        match self {
            Pattern::One(characters) => Pattern::One(characters.in_both_cases()),
            Pattern::Cased(inner) => *inner,
            pattern => pattern.with_parts(Pattern::in_both_cases),
        }
    }

    pub fn cased(self) -> Pattern {
        Pattern::Cased(Box::new(self))
    }

    /// None unless `self` matches single characters, as a lookahead must.
    pub fn lookahead(self, is_negative: bool) -> Option<Pattern> {
        let is_set = match &self {
            Pattern::Caseless(inner) => matches!(**inner, Pattern::One(_)),
            other => matches!(other, Pattern::One(_)),
        };
        is_set.then(|| Pattern::Lookahead { next: Box::new(self), is_negative })
    }

    /// Writes `[Ii][Ff]` as `(?i)if`, and a choice of such words likewise.
    pub fn with_case_folded(self) -> Pattern {
        let is_letter = |part: &Pattern| matches!(part, Pattern::One(set) if set.in_any_case().is_some());
        let is_word = |part: &Pattern| matches!(part, Pattern::Sequence(parts) if parts.iter().all(is_letter));
        let needs_case = self.has_set(|set| set.in_any_case().is_none() && set.depends_on_case());
        if self.has(&is_word) && !needs_case { self.in_small_letters().caseless() } else { self }
    }

    fn in_small_letters(self) -> Pattern {
        match self {
            Pattern::One(set) => Pattern::One(set.in_any_case().map_or(set, Characters::single)),
            Pattern::Caseless(inner) | Pattern::Cased(inner) => inner.in_small_letters(),
            pattern => pattern.with_parts(Pattern::in_small_letters),
        }
    }

    /// The only text that matches, if there is just one.
    pub fn as_text(&self) -> Option<String> {
        match self {
            Pattern::One(characters) => characters.as_single().map(String::from),
            Pattern::Sequence(parts) if !parts.is_empty() => parts.iter().map(Pattern::as_text).collect(),
            _ => None,
        }
    }

    /// The only text that matches, if there is just one but for its case.
    pub fn as_word(&self) -> Option<String> {
        if let Pattern::Caseless(inner) = self { inner.as_text() } else { self.as_text() }
    }

    pub fn into_choices(self) -> Vec<Pattern> {
        if let Pattern::Choice(parts) = self { parts } else { vec![self] }
    }

    /// A measure of the memory that it takes, and of its printed length.
    pub fn size(&self) -> usize {
        let own = if let Pattern::One(characters) = self { characters.size() } else { 1 };
        own + self.parts().iter().map(Pattern::size).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        1 + self.parts().iter().map(Pattern::depth).max().unwrap_or(0)
    }

    fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::One(_) | Pattern::Assertion(_) => &[],
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
            Pattern::Repeated { inner, .. }
            | Pattern::Counted { inner, .. }
            | Pattern::Lookahead { next: inner, .. }
            | Pattern::Caseless(inner)
            | Pattern::Cased(inner) => std::slice::from_ref(inner),
        }
    }

    fn with_parts(self, change: fn(Pattern) -> Pattern) -> Pattern {
        match self {
            Pattern::One(_) | Pattern::Assertion(_) => self,
            Pattern::Sequence(parts) => Pattern::Sequence(parts.into_iter().map(change).collect()),
            Pattern::Choice(parts) => Pattern::Choice(parts.into_iter().map(change).collect()),
            Pattern::Repeated { inner, repeat, is_lazy } => change(*inner).repeated(repeat, is_lazy),
            Pattern::Caseless(inner) => Pattern::Caseless(Box::new(change(*inner))),
            Pattern::Cased(inner) => change(*inner).cased(),
            Pattern::Counted { inner, count, is_lazy } => change(*inner).counted(count, is_lazy),
            Pattern::Lookahead { next, is_negative } => {
                Pattern::Lookahead { next: Box::new(change(*next)), is_negative }
            }
        }
    }

    fn has_set(&self, wanted: impl Fn(&Characters) -> bool) -> bool {
        self.has(&|part| matches!(part, Pattern::One(characters) if wanted(characters)))
    }

    pub fn has(&self, wanted: &impl Fn(&Pattern) -> bool) -> bool {
        wanted(self) || self.parts().iter().any(|part| part.has(wanted))
    }

    fn write(&self, out: &mut String) {
        match self {
            Pattern::One(characters) => match characters.as_single() {
                Some(c) => *out += &escape(c, r"\.+*?()|[]{}^$/"),
                None => *out += &characters.to_string(),
            },
            Pattern::Sequence(parts) => {
                for run in parts.chunk_by(|a, b| a == b) {
                    write_run(run, out);
                }
            }
            Pattern::Choice(parts) if parts.is_empty() => *out += r"[^\s\S]",
            Pattern::Choice(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    *out += if index > 0 { "|" } else { "" };
                    part.write(out);
                }
            }
            Pattern::Repeated { inner, repeat, is_lazy } => {
                inner.write_as_operand(out);
                *out += postfix(*repeat);
                *out += if *is_lazy { "?" } else { "" };
            }
            Pattern::Counted { inner, count, is_lazy } => {
                inner.write_as_operand(out);
                *out += &match count.most {
                    Some(most) if most == count.least => format!("{{{most}}}"),
                    Some(most) => format!("{{{},{most}}}", count.least),
                    None => format!("{{{},}}", count.least),
                };
                *out += if *is_lazy { "?" } else { "" };
            }
            Pattern::Assertion(text) => *out += text,
            Pattern::Lookahead { next, is_negative } => {
                next.write_between(if *is_negative { "(?!" } else { "(?=" }, out)
            }
            Pattern::Caseless(inner) => inner.write_between("(?i:", out),
            Pattern::Cased(inner) => inner.write_between("(?-i:", out),
        }
    }

    fn write_as_operand(&self, out: &mut String) {
        if matches!(self, Pattern::One(_) | Pattern::Caseless(_) | Pattern::Cased(_)) {
            self.write(out)
        } else {
            self.write_between("(", out)
        }
    }

    fn write_between(&self, opener: &str, out: &mut String) {
        *out += opener;
        self.write(out);
        out.push(')');
    }
}

/// `run` is one part of a sequence, once or several times over.
fn write_run(run: &[Pattern], out: &mut String) {
    if run.len() >= COUNTED_RUN && run[0].as_text().is_none() {
        run[0].write_as_operand(out);
        *out += &format!("{{{}}}", run.len());
        return;
    }
    for part in run {
        if matches!(part, Pattern::Choice(_)) { part.write_as_operand(out) } else { part.write(out) }
    }
}

/// The text that goes between the slashes of `%token` or `%skip`.
impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (body, case_flag) = if let Pattern::Caseless(inner) = self { (&**inner, "i") } else { (self, "") };
        let has_dot = self.has_set(Characters::is_any);
        let mut text = String::new();
        body.write(&mut text);
        match format!("{case_flag}{}", if has_dot { "s" } else { "" }) {
            flags if !flags.is_empty() => write!(out, "(?{flags}){text}"),
            // `//` would start a comment, and a slash before a space is a terminal.
            _ if text.is_empty() => write!(out, "()"),
            _ if text.starts_with(' ') => write!(out, "[ ]{}", &text[1..]),
            _ => write!(out, "{text}"),
        }
    }
}
