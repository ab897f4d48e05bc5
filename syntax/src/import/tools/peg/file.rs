//! Parses a file in Ford's notation, Peggy or pest into its definitions.

use super::ast::{Definition, Expression, Lookahead, PegFile, PegItem};
use crate::import::ir::characters::Characters;
use crate::import::ir::counts::Count;
use crate::import::ir::remarks::predicate_left_out;
use crate::import::macros::regex;
use crate::import::tools::cursor::{CommentStyle, Cursor};
use crate::import::tools::escapes::{Escapes, Member, class_members, unicode_property, unknown_property};
use crate::import::{Unreadable, excerpt};
use crate::text::{code, line_end};

pub fn parse(texts: &[&str]) -> Result<PegFile, Unreadable> {
    // pest has nothing before its first rule, and no other dialect's rule starts with a brace.
    let is_pest = texts.iter().any(|text| {
        let cursor = Cursor::new(text, 0, CommentStyle::Nested);
        let mut next = cursor.after(cursor.peek_word().len());
        !cursor.peek_word().is_empty() && next.eat("=") && regex!(r"^[_@$!]?\s*\{").is_match(next.rest())
    });
    let file = PegFile { is_pest, ..PegFile::default() };
    let mut parser = PegParser { file, rule: String::new(), escapes: Escapes::JavaScript };
    for (index, text) in texts.iter().enumerate() {
        let mut cursor = Cursor::new(text, index, if is_pest { CommentStyle::Nested } else { CommentStyle::Script });
        while !cursor.is_at_end() {
            parser.file.items.extend(cursor.comments().into_iter().map(PegItem::Layout));
            if let Some(import) = regex!(r#"^import\b[^;"'=]*(?:"[^"]*"|'[^']*') *;?"#).find(cursor.rest()) {
                cursor.take(import.len());
            } else if !parser.action(&mut cursor)? {
                let definition = parser.definition(&mut cursor)?;
                parser.file.items.push(PegItem::Definition(definition));
            }
        }
        parser.file.items.extend(cursor.finish()?.into_iter().map(PegItem::Layout));
    }
    Ok(parser.file)
}

struct PegParser {
    file: PegFile,
    /// The name of the rule that is being read.
    rule: String,
    escapes: Escapes,
}

impl PegParser {
    fn definition(&mut self, cursor: &mut Cursor) -> Result<Definition, Unreadable> {
        let opening = opening(cursor.rest()).ok_or_else(|| cursor.expected("a rule, such as `name <- …`"))?;
        let place = cursor.place();
        self.rule = opening[1].to_owned();
        self.escapes = if cursor.take(opening[0].len()).ends_with('=') { Escapes::JavaScript } else { Escapes::Python };
        let mut modifier = None;
        if self.file.is_pest {
            modifier = cursor.take_while(|c| "_@$!".contains(c)).and_then(|marks| marks.chars().last());
            cursor.expect("{")?;
        }
        cursor.eat(self.bar());
        let choices =
            cursor.separated(self.bar(), |cursor| Ok((self.sequence(cursor)?, cursor.alternative(Vec::new()))))?;
        let (choices, mut comments): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
        if self.file.is_pest {
            cursor.expect("}")?;
        } else if cursor.is_at("|") {
            return Err(cursor.expected("`/` between the alternatives of a PEG"));
        }
        cursor.eat(";");
        if let Some(last) = comments.last_mut() {
            cursor.annotate(last);
        }
        Ok(Definition { name: self.rule.clone(), place, modifier, choices, comments })
    }

    fn bar(&self) -> &'static str {
        if self.file.is_pest { "|" } else { "/" }
    }

    /// Takes a block of code, if one is here.
    fn action(&mut self, cursor: &mut Cursor) -> Result<bool, Unreadable> {
        let is_action = !self.file.is_pest && cursor.is_at("{");
        if is_action {
            cursor.code("{", "}")?;
            self.file.actions += 1;
        }
        Ok(is_action)
    }

    fn group(&mut self, cursor: &mut Cursor) -> Result<Vec<Vec<Expression>>, Unreadable> {
        cursor.bracketed(")", |cursor| {
            if self.file.is_pest {
                cursor.eat("|");
            }
            cursor.separated(self.bar(), |cursor| self.sequence(cursor))
        })
    }

    fn sequence(&mut self, cursor: &mut Cursor) -> Result<Vec<Expression>, Unreadable> {
        let mut parts = Vec::new();
        while !cursor.is_at_end()
            && !cursor.rest().starts_with(['/', '|', ')', '}', ';'])
            && opening(cursor.rest()).is_none()
        {
            // Labels, pest's tags and its sequence operator, and the marks that only say what text a match gives.
            if let Some(mark) = regex!(r"^(?:\w+\s*:|#\w+\s*=|[~$@<>])").find(cursor.rest()) {
                cursor.take(mark.len());
            } else if cursor.rest().starts_with(['!', '&']) {
                parts.extend(self.lookahead(cursor)?);
            } else if !self.action(cursor)? {
                parts.push(self.repetition(cursor)?);
            }
        }
        Ok(parts)
    }

    /// None for a predicate in code.
    fn lookahead(&mut self, cursor: &mut Cursor) -> Result<Option<Expression>, Unreadable> {
        let (place, source) = (cursor.place(), cursor.rest());
        let signs = cursor.take_while(|c| c == '!' || c == '&').unwrap_or_default();
        let operand = if self.action(cursor)? { None } else { Some(Box::new(self.repetition(cursor)?)) };
        let written = &source[..source.len() - cursor.rest().len()];
        let written = &written[..line_end(written, 0)];
        let Some(operand) = operand else {
            cursor.remark(place, predicate_left_out(written));
            return Ok(None);
        };
        let is_negative = signs.matches('!').count() % 2 == 1;
        Ok(Some(Expression::Lookahead(Lookahead { operand, is_negative, place, excerpt: excerpt(written) })))
    }

    fn repetition(&mut self, cursor: &mut Cursor) -> Result<Expression, Unreadable> {
        let operand = self.primary(cursor)?;
        if !self.file.is_pest && regex!(r"^\|\s*(?:\.\.|\{|\w+\s*(?:\.\.|[|,]))").is_match(cursor.rest()) {
            return cursor.bracketed("|", |cursor| self.peggy_repetition(cursor, operand));
        }
        let Some(suffix) = regex!(r"^(?:[?*+]+|\{ *(?:([0-9]+)|([0-9]*) *, *([0-9]*)) *\})").captures(cursor.rest())
        else {
            return Ok(operand);
        };
        let number = |group| suffix.get(1).or(suffix.get(group)).and_then(|digits| digits.as_str().parse().ok());
        // `x+?` is `x*`, and so is any other mix of these operators.
        let count = match &suffix[0] {
            signs if signs.chars().all(|c| c == '?') => Count::OPTIONAL,
            signs if signs.chars().all(|c| c == '+') => Count::AT_LEAST_ONCE,
            _ => Count::new(number(2).unwrap_or(0), number(3)).map_err(|message| cursor.error(message))?,
        };
        cursor.take(suffix[0].len());
        Ok(operand.repeated(count))
    }

    /// What stands between the bars of `item|2..4, ","|`.
    fn peggy_repetition(&mut self, cursor: &mut Cursor, item: Expression) -> Result<Expression, Unreadable> {
        let least = self.bound(cursor)?;
        let most = if cursor.eat("..") { self.bound(cursor)? } else { least };
        let count = Count::new(least.unwrap_or(0), most).map_err(|message| cursor.error(message))?;
        let mut separator = None;
        if cursor.eat(",") {
            separator = Some(vec![Expression::Choice(cursor.separated("/", |cursor| self.sequence(cursor))?)]);
        }
        Ok(Expression::Repeated { inner: Box::new(item), count, separator })
    }

    fn bound(&mut self, cursor: &mut Cursor) -> Result<Option<usize>, Unreadable> {
        let place = cursor.place();
        let is_code = self.action(cursor)?;
        let word = if is_code { None } else { cursor.word() };
        let number = word.and_then(|word| word.parse().ok());
        if is_code || (word.is_some() && number.is_none()) {
            cursor.remark(place, "a repetition's bound is computed while parsing, and is left out");
        }
        Ok(number)
    }

    fn primary(&mut self, cursor: &mut Cursor) -> Result<Expression, Unreadable> {
        let (place, has_caret) = (cursor.place(), cursor.eat("^"));
        let set = match cursor.rest().chars().next() {
            Some('(') => return Ok(Expression::Choice(self.group(cursor)?)),
            Some('"' | '\'') => {
                let (text, has_flag) = self.text(cursor)?;
                if !cursor.eat("..") {
                    return Ok(if has_caret {
                        in_any_ascii_case(text)
                    } else {
                        Expression::Text { text, is_caseless: has_flag }
                    });
                }
                let ends: Vec<char> = (text + &self.text(cursor)?.0).chars().collect();
                let [first, last] = ends[..] else {
                    return Err(Unreadable::at(place, "`..` must stand between two quoted characters"));
                };
                Characters::range(first.into(), last.into())
            }
            Some('[') => self.class(cursor).map_err(|message| Unreadable::at(place, message))?,
            Some('.') if cursor.eat(".") => Characters::any(),
            _ => return self.name(cursor),
        };
        if set.is_empty() {
            return Err(Unreadable::at(place, format!("a set in {} has no characters", code(&self.rule))));
        }
        Ok(Expression::Set(set))
    }

    fn name(&mut self, cursor: &mut Cursor) -> Result<Expression, Unreadable> {
        let name = regex!(r"^\w+(?:-\w+)*").find(cursor.rest()).ok_or_else(|| cursor.expected("an expression"))?;
        let (place, name) = (cursor.place(), cursor.take(name.len()));
        Ok(match name {
            _ if !self.file.is_pest => Expression::Name(name.to_owned(), place),
            "SOI" => {
                self.file.whole_input.get_or_insert_with(|| self.rule.clone());
                Expression::EMPTY
            }
            "EOI" => Expression::End,
            "DROP" => Expression::EMPTY,
            "PUSH" | "PUSH_LITERAL" if cursor.is_at("(") => {
                let choices = self.group(cursor)?;
                self.file.pushed.extend_from_slice(&choices);
                if name == "PUSH" { Expression::Choice(choices) } else { Expression::EMPTY }
            }
            "PEEK" if cursor.is_at("[") => {
                cursor.code("[", "]")?;
                Expression::Name("PEEK_ALL".to_owned(), place)
            }
            _ => Expression::Name(name.to_owned(), place),
        })
    }

    /// A quoted text, and whether Peggy's `i` follows it.
    fn text(&self, cursor: &mut Cursor) -> Result<(String, bool), Unreadable> {
        let (place, source) = (cursor.place(), cursor.rest());
        let Some(mark @ ('"' | '\'')) = source.chars().next() else { return Err(cursor.expected("a quoted text")) };
        let inner = cursor.quoted(mark)?;
        let text = self.escapes.text(inner);
        let text = text.ok_or_else(|| Unreadable::at(place, format!("{} is not valid Unicode", excerpt(inner))))?;
        Ok((text, source[inner.len() + 2..].starts_with('i') && cursor.eat_word("i")))
    }

    /// `[^a-z\p{L}]`, with Peggy's flags `i` and `u`.
    fn class(&self, cursor: &mut Cursor) -> Result<Characters, String> {
        let source = cursor.rest();
        let inner = cursor.quoted(']').map_err(|error| error.message)?;
        let flags =
            regex!(r"^(?:iu?|ui?)\b").find(&source[inner.len() + 2..]).map_or("", |flags| cursor.take(flags.len()));
        let mut set = class_members(inner.strip_prefix('^').unwrap_or(inner), |rest| match unicode_property(rest) {
            Some((name, is_complement)) => {
                Characters::property(&name, is_complement).map(Member::Class).ok_or_else(|| unknown_property(&name))
            }
            None => Ok(Member::Point(self.escapes.after_backslash(rest))),
        })?;
        if flags.contains('i') {
            if set.has_property() {
                set = Characters::shortest_for(set.members());
            }
            set = set.in_both_cases();
        }
        Ok(if inner.starts_with('^') { set.negated() } else { set })
    }
}

/// The name, Peggy's display name and the arrow that start a rule.
fn opening(text: &str) -> Option<regex::Captures<'_>> {
    regex!(r#"^(\w+(?:-\w+)*)\s*(?:"[^"\n]*"\s*|'[^'\n]*'\s*)?(?:<-|←|=)"#).captures(text)
}

/// pest's `^"text"` ignores the case of ASCII letters only.
fn in_any_ascii_case(text: String) -> Expression {
    if text.is_ascii() {
        return Expression::Text { text, is_caseless: true };
    }
    let character = |c: char| Expression::Text { text: c.to_string(), is_caseless: c.is_ascii() };
    Expression::Choice(vec![text.chars().map(character).collect()])
}
