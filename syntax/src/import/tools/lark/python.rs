//! Parses a regular expression of Python's `re` module, by recursive descent.
//!
//! Its text cannot just be copied, since the `regex` crate reads some of it in another way: `[+--]` is a range in
//! Python and a difference of sets there, and `{`, `\<` and `[[]` are plain characters only in Python.

use std::iter::Peekable;
use std::str::Chars;

use crate::import::ir::characters::Characters;
use crate::import::ir::counts::Count;
use crate::import::ir::pattern::{MAX_DEPTH, Pattern};
use crate::import::macros::regex;
use crate::import::tools::escapes::{Escapes, Member, class_members, unicode_property, unknown_property};
use crate::text::{code, line_end};

/// Sets `is_inexact` if a lookaround or a possessive mark was left out. The error says why there is no pattern.
pub fn parse(source: &str, flags: &str, is_inexact: &mut bool) -> Result<Pattern, String> {
    let mut parser = RegexParser { rest: source, flags: flags.to_owned(), depth: 0, is_inexact };
    while let Some(global) = parser.take(regex!(r"^\(\?([aiLmsux]+)\)")) {
        parser.flags += &global[1];
    }
    let pattern = parser.choice()?;
    if !parser.rest.is_empty() {
        return Err("it has a `)` with no `(`".to_owned());
    }
    Ok(if parser.flags.contains('i') { pattern.caseless() } else { pattern })
}

struct RegexParser<'a> {
    rest: &'a str,
    /// The letters of the flags that hold here.
    flags: String,
    depth: usize,
    is_inexact: &'a mut bool,
}

impl<'a> RegexParser<'a> {
    fn take(&mut self, token: &regex::Regex) -> Option<regex::Captures<'a>> {
        let found = token.captures(self.rest)?;
        self.rest = &self.rest[found[0].len()..];
        Some(found)
    }

    fn eat(&mut self, c: char) -> bool {
        let is_there = self.rest.starts_with(c);
        if is_there {
            self.rest = &self.rest[c.len_utf8()..];
        }
        is_there
    }

    /// With the flag `x`, white space and comments are no part of the pattern.
    fn skip_layout(&mut self) {
        while self.flags.contains('x') {
            self.rest = self.rest.trim_ascii_start();
            if !self.rest.starts_with('#') {
                break;
            }
            self.rest = &self.rest[line_end(self.rest, 0)..];
        }
    }

    fn choice(&mut self) -> Result<Pattern, String> {
        let mut choices = vec![self.sequence()?];
        while self.eat('|') {
            choices.push(self.sequence()?);
        }
        Ok(Pattern::choice(choices))
    }

    fn sequence(&mut self) -> Result<Pattern, String> {
        let mut parts = Vec::new();
        loop {
            self.skip_layout();
            let Some(first) = self.rest.chars().next().filter(|c| !"|)".contains(*c)) else {
                return Ok(Pattern::sequence(parts));
            };
            let atom = self.atom(first)?;
            self.skip_layout();
            parts.push(self.quantified(atom)?);
        }
    }

    fn quantified(&mut self, atom: Pattern) -> Result<Pattern, String> {
        let Some(found) = self.take(regex!(r"^(?:[?*+]|\{(?:([0-9]+)|([0-9]*),([0-9]*))\})")) else { return Ok(atom) };
        let number = |group| found.get(1).or(found.get(group)).and_then(|digits| digits.as_str().parse().ok());
        let count = match &found[0] {
            "?" => Count::OPTIONAL,
            "+" => Count::AT_LEAST_ONCE,
            _ => Count::new(number(2).unwrap_or(0), number(3))?,
        };
        *self.is_inexact |= self.eat('+');
        Ok(atom.counted(count, self.eat('?')))
    }

    fn atom(&mut self, first: char) -> Result<Pattern, String> {
        // Lark's own idiom for the inside of a string: any text that does not end in an odd number of backslashes.
        if let Some(rest) = self.rest.strip_prefix(r".*?(?<!\\)(\\\\)*?") {
            self.rest = rest;
            let (mut plain, backslash) = (self.dot(), Characters::single('\\'));
            plain.remove(&backslash);
            let escaped = Pattern::sequence(vec![Pattern::one(backslash), Pattern::one(self.dot())]);
            return Ok(Pattern::choice(vec![Pattern::one(plain), escaped]).counted(Count::ANY, true));
        }
        let is_ascii = self.flags.contains('a');
        if let Some(class) = self.take(regex!(r"(?s)^\[(\^?)(\]?(?:\\.|[^\]\\])*)\]")) {
            let set = class_members(&class[2], |rest| escape(rest, is_ascii))?;
            return Ok(Pattern::one(if class[1].is_empty() { set } else { set.negated() }));
        }
        if let Some(found) = self.take(regex!(r"^\\[AZzbB]")) {
            let same = [r"\A", r"\b", r"\B"].into_iter().find(|assertion| *assertion == &found[0]);
            return Ok(same.map_or(Pattern::END, Pattern::Assertion));
        }
        let escaped = regex!(r"(?s)^\\(?:[1-7][0-7]{2}|0[0-7]{0,2}|x\w{2}|u\w{4}|U\w{8}|[pP]\{[^}]*\}|[^1-9N])");
        if let Some(found) = self.take(escaped) {
            return Ok(Pattern::one(match escape(&mut found[0][1..].chars().peekable(), is_ascii)? {
                Member::Point(point) => Characters::range(point, point),
                Member::Class(class) => class,
            }));
        }
        self.eat(first);
        let is_multiline = self.flags.contains('m');
        Ok(match first {
            '(' => self.group()?,
            '.' => Pattern::one(self.dot()),
            '^' => Pattern::Assertion(if is_multiline { "(?m:^)" } else { "^" }),
            '$' => Pattern::Assertion(if is_multiline { "(?m:$)" } else { "$" }),
            '[' => return Err("its `[` is never closed".to_owned()),
            '\\' => return Err("it refers back to a group, or to a character by its name".to_owned()),
            '*' | '+' | '?' => return Err(format!("its {} has nothing to repeat", code(&first.to_string()))),
            _ => Pattern::one(Characters::single(first)),
        })
    }

    fn dot(&self) -> Characters {
        if self.flags.contains('s') { Characters::any() } else { Characters::single('\n').negated() }
    }

    /// What follows a `(`, up to its `)`.
    fn group(&mut self) -> Result<Pattern, String> {
        if self.take(regex!(r"^\?#[^)]*\)")).is_some() {
            return Ok(Pattern::EMPTY);
        }
        let opener = self.take(regex!(r"^\?(?:P?<\w+>|<?[=!]|>|([aiLmsux]*)(?:-([imsx]+))?:)"));
        if opener.is_none() && self.rest.starts_with('?') {
            return Err("it refers back to a group, or has flags that are not at its start".to_owned());
        }
        if self.depth == MAX_DEPTH {
            return Err("its groups are nested too deep".to_owned());
        }
        let part = |index| opener.as_ref().and_then(|opener| opener.get(index)).map_or("", |part| part.as_str());
        let (kind, added, removed) = (part(0), part(1), part(2));
        let inner_flags = self.flags.replace(|flag| removed.contains(flag), "") + added;
        let outer_flags = std::mem::replace(&mut self.flags, inner_flags);
        self.depth += 1;
        let inner = self.choice()?;
        self.depth -= 1;
        self.flags = outer_flags;
        if !self.eat(')') {
            return Err("its `(` is never closed".to_owned());
        }
        let exact = match kind {
            "?=" | "?!" => inner.lookahead(kind == "?!"),
            "?<=" | "?<!" => None,
            _ if added.contains('i') => Some(inner.caseless()),
            _ if removed.contains('i') => Some(inner.cased()),
            _ => Some(inner),
        };
        *self.is_inexact |= exact.is_none() || kind == "?>";
        Ok(exact.unwrap_or(Pattern::EMPTY))
    }
}

/// Takes what follows a backslash. Lark allows `\p{…}` if it is run with the `regex` module.
fn escape(rest: &mut Peekable<Chars>, is_ascii: bool) -> Result<Member, String> {
    if let Some((name, is_complement)) = unicode_property(rest) {
        return Characters::property(&name, is_complement).map(Member::Class).ok_or_else(|| unknown_property(&name));
    }
    let Some(letter) = rest.next_if(|c| "dDsSwW".contains(*c)) else {
        return Ok(Member::Point(Escapes::Python.after_backslash(rest)));
    };
    if !is_ascii {
        return Ok(Member::Class(Characters::perl_class(letter)));
    }
    let mut class = Characters::perl_class(letter.to_ascii_lowercase());
    class.remove(&Characters::range(0x80, char::MAX.into()));
    Ok(Member::Class(if letter.is_uppercase() { class.negated() } else { class }))
}
