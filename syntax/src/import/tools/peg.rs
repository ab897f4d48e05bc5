//! Parsing expression grammars: Ford's notation, Peggy and pest. Ordered choice and lookahead have no equal in a
//! context-free grammar, so the result may have more sentences, and conflicts where the order decided.

use indexmap::IndexMap;
use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use super::cursor::{CommentStyle, Cursor};
use super::escapes::Escapes;
use crate::import::ir::alphabet::{Alphabet, range};
use crate::import::ir::counts::Count;
use crate::import::ir::model::{Item, Model, Rule, Term};
use crate::import::ir::remarks::{actions_left_out, undefined_names};
use crate::import::macros::regex;
use crate::import::{Place, Remark, Unreadable, excerpt};
use crate::parse::Repeat;
use crate::text::{code, line_end};

/// The sets that pest has names for.
const BUILT_IN: [(&str, &str); 11] = [
    ("ANY", r"[\s\S]"),
    ("ASCII", r"[\x00-\x7F]"),
    ("ASCII_DIGIT", "[0-9]"),
    ("ASCII_NONZERO_DIGIT", "[1-9]"),
    ("ASCII_BIN_DIGIT", "[01]"),
    ("ASCII_OCT_DIGIT", "[0-7]"),
    ("ASCII_HEX_DIGIT", "[0-9a-fA-F]"),
    ("ASCII_ALPHA_LOWER", "[a-z]"),
    ("ASCII_ALPHA_UPPER", "[A-Z]"),
    ("ASCII_ALPHA", "[a-zA-Z]"),
    ("ASCII_ALPHANUMERIC", "[0-9a-zA-Z]"),
];

pub fn read(texts: &[&str], start: Option<&str>) -> Result<Model, Unreadable> {
    let is_pest = texts.iter().any(|text| regex!(r"(?m)^\s*\w+\s*=\s*[_@$!]?\{").is_match(text) && text.contains('~'));
    let mut reader = PegReader { is_pest, ..PegReader::default() };
    for (file, text) in texts.iter().enumerate() {
        let mut cursor = Cursor::new(text, file, CommentStyle::Script);
        while !cursor.is_at_end() {
            reader.model.items.extend(cursor.comments());
            if !reader.action(&mut cursor)? {
                reader.rule(&mut cursor)?;
            }
        }
        reader.model.items.extend(cursor.finish()?);
    }
    let PegReader { mut model, alphabet, first_uses, actions, whole_input, .. } = reader;
    let message = "choices are no longer ordered, nor repetitions greedy, so the grammar may have more sentences";
    model.remarks.push(Remark::general(message));
    model.remarks.extend(undefined_names(&model, &first_uses).into_iter().chain(actions_left_out(actions)));
    model.set_starts(start, whole_input.into_iter().collect());
    alphabet.finish(&mut model)?;
    if is_pest && model.names().contains("WHITESPACE") {
        model.has_whole_lexer = false;
        let message = "white space is skipped between any two terminals, in place of `WHITESPACE` and `COMMENT`";
        model.remarks.push(Remark::general(message));
    }
    Ok(model)
}

#[derive(Default)]
struct PegReader {
    model: Model,
    alphabet: Alphabet,
    is_pest: bool,
    heads: IndexMap<String, Place>,
    first_uses: IndexMap<String, Place>,
    actions: usize,
    /// The name of the rule that is being read.
    rule: String,
    /// The first rule with pest's `SOI`.
    whole_input: Option<String>,
}

impl PegReader {
    fn rule(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        let opening = opening(cursor.rest()).ok_or_else(|| cursor.expected("a rule, such as `name <- …`"))?;
        let place = cursor.place();
        self.rule = cursor
            .take(opening)
            .split(|c: char| !c.is_alphanumeric() && !"_-".contains(c))
            .next()
            .unwrap_or_default()
            .to_owned();
        if let Some(first) = self.heads.insert(self.rule.clone(), place) {
            let message = format!("{} already has a rule, in line {}", code(&self.rule), first.line);
            return Err(Unreadable { place: Some(place), message });
        }
        if self.is_pest {
            cursor.take_while(|c| "_@$!".contains(c));
            cursor.expect("{")?;
        }
        cursor.eat(self.bar());
        let mut alternatives =
            cursor.separated(self.bar(), |cursor| self.sequence(cursor).map(|terms| cursor.alternative(terms)))?;
        if self.is_pest {
            cursor.expect("}")?
        } else {
            _ = cursor.eat(";")
        }
        if let Some(last) = alternatives.last_mut() {
            cursor.annotate(last);
        }
        self.model.items.push(Item::Rule(Rule { name: self.rule.clone(), alternatives }));
        Ok(())
    }

    fn bar(&self) -> &'static str {
        if self.is_pest { "|" } else { "/" }
    }

    fn action(&mut self, cursor: &mut Cursor) -> Result<bool, Unreadable> {
        let is_action = !self.is_pest && cursor.is_at("{");
        if is_action {
            cursor.code("{", "}")?;
            self.actions += 1;
        }
        Ok(is_action)
    }

    fn sequence(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let mut terms = Vec::new();
        while !cursor.is_at_end()
            && !cursor.rest().starts_with(['/', '|', ')', '}', ';'])
            && opening(cursor.rest()).is_none()
        {
            // Labels, pest's sequence, and the marks that only say what text a match gives.
            if let Some(mark) = regex!(r"^(?:\w+\s*:|[~$@<>])").find(cursor.rest()) {
                cursor.take(mark.len());
            } else if cursor.rest().starts_with(['!', '&']) {
                terms.extend(self.lookahead(cursor)?);
            } else if !self.action(cursor)? {
                terms.append(&mut self.repetition(cursor)?);
            }
        }
        Ok(terms)
    }

    /// `!set .` is every other character. Any other lookahead is left out.
    fn lookahead(&mut self, cursor: &mut Cursor) -> Result<Option<Term>, Unreadable> {
        let (place, source) = (cursor.place(), cursor.rest());
        let sign = cursor.take_while(|c| c == '!' || c == '&');
        let operand = if self.action(cursor)? { Vec::new() } else { self.repetition(cursor)? };
        let any = regex!(r"^(?:\.|~\s*ANY\b)")
            .find(cursor.rest())
            .filter(|any| !cursor.after(any.len()).rest().starts_with(['*', '+', '?']));
        if let (Some("!"), Some(any), Some(mut others)) = (sign, any, self.single_characters(&operand)) {
            others.negate();
            if !others.ranges().is_empty() {
                cursor.take(any.len());
                return Ok(Some(self.alphabet.set(others, &self.rule)));
            }
        }
        let written = &source[..line_end(source, 0).min(source.len() - cursor.rest().len())];
        cursor.remark(place, format!("the lookahead {} is left out", excerpt(written)));
        Ok(None)
    }

    fn single_characters(&self, terms: &[Term]) -> Option<ClassUnicode> {
        match terms {
            [Term::Group(Repeat::Once, choices)] => {
                choices.iter().try_fold(ClassUnicode::empty(), |mut all, choice| {
                    all.union(&self.single_characters(choice)?);
                    Some(all)
                })
            }
            [term] => self.alphabet.members(term).cloned(),
            _ => None,
        }
    }

    fn repetition(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let (place, terms) = (cursor.place(), self.primary(cursor)?.into_iter().collect());
        let Some(suffix) = regex!(r"^(?:[?*+]|\{ *(?:([0-9]+)|([0-9]*) *, *([0-9]*)) *\})").captures(cursor.rest())
        else {
            return Ok(terms);
        };
        let number = |group| suffix.get(1).or(suffix.get(group)).and_then(|digits| digits.as_str().parse().ok());
        let count = match cursor.take(suffix[0].len()) {
            "?" => Count { least: 0, most: Some(1) },
            "+" => Count { least: 1, most: None },
            _ => Count { least: number(2).unwrap_or(0), most: number(3) },
        };
        Ok(count.of(terms, |message| cursor.remark(place, message)))
    }

    fn primary(&mut self, cursor: &mut Cursor) -> Result<Option<Term>, Unreadable> {
        let (place, is_caseless) = (cursor.place(), cursor.eat("^"));
        let set = match cursor.rest().chars().next() {
            Some('(') => {
                let choices =
                    cursor.bracketed(")", |cursor| cursor.separated(self.bar(), |cursor| self.sequence(cursor)))?;
                return Ok(Some(Term::Group(Repeat::Once, choices)));
            }
            Some(mark @ ('"' | '\'')) => {
                let (text, has_flag) = quoted(cursor, mark)?;
                let text = Escapes::C.text(text).unwrap_or_default();
                if !cursor.eat("..") {
                    return Ok(self.alphabet.text(&text, is_caseless || has_flag, &self.rule));
                }
                let last = if cursor.is_at("'") { Escapes::C.text(quoted(cursor, '\'')?.0) } else { None };
                text.chars()
                    .next()
                    .zip(last.and_then(|last| last.chars().next()))
                    .map(|(first, last)| range(first, last))
            }
            Some('[') => {
                let (members, has_flag) = quoted(cursor, ']')?;
                let escaped = regex!(r"\\[0-7]{1,3}|\\[nrtfvux]|\\?[^\w^-]|\\b").replace_all(
                    members,
                    |found: &regex::Captures| {
                        let is_shared = found[0].ends_with(['n', 'r', 't', 'f', 'v', 'u', 'x']);
                        if is_shared {
                            found[0].to_owned()
                        } else {
                            format!(r"\x{{{:x}}}", Escapes::C.code_points(&found[0])[0])
                        }
                    },
                );
                class(&format!("{}[{escaped}]", if has_flag { "(?i)" } else { "" }))
            }
            Some('.') => {
                cursor.take(1);
                Some(range('\0', char::MAX))
            }
            _ => {
                let name =
                    regex!(r"^\w+(?:-\w+)*").find(cursor.rest()).ok_or_else(|| cursor.expected("an expression"))?;
                let name = cursor.take(name.len());
                match BUILT_IN.iter().find(|(known, _)| self.is_pest && *known == name) {
                    Some((_, members)) => return Ok(class(members).map(|members| self.alphabet.set(members, name))),
                    None if self.is_pest && matches!(name, "SOI" | "EOI") => {
                        self.whole_input = self.whole_input.take().or((name == "SOI").then(|| self.rule.clone()));
                        return Ok(None);
                    }
                    None => self.first_uses.entry(name.to_owned()).or_insert(place),
                };
                return Ok(Some(Term::Name(name.to_owned())));
            }
        };
        let message = format!("a set of characters in {} is empty or cannot be read", code(&self.rule));
        let set = set.filter(|set| !set.ranges().is_empty()).ok_or(Unreadable { place: Some(place), message })?;
        Ok(Some(self.alphabet.set(set, &self.rule)))
    }
}

/// The length of the name, Peggy's display name and the arrow that start a rule.
fn opening(text: &str) -> Option<usize> {
    Some(regex!(r#"^\w+(?:-\w+)*\s*(?:"[^"\n]*"\s*|'[^'\n]*'\s*)?(?:<-|←|=)"#).find(text)?.len())
}

/// What stands between the mark here and `closer`, and whether Peggy's `i` follows.
fn quoted<'a>(cursor: &mut Cursor<'a>, closer: char) -> Result<(&'a str, bool), Unreadable> {
    let source = cursor.rest();
    let inner = cursor.quoted(closer)?;
    Ok((inner, source[inner.len() + 2..].starts_with('i') && cursor.eat_word("i")))
}

fn class(pattern: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(pattern).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(text) => str::from_utf8(&text.0).ok()?.chars().next().map(|only| range(only, only)),
        _ => None,
    }
}
