//! Parses the alternatives of an ANTLR 4 rule. Arguments and actions are skipped.

use super::ast::{Branch, Commands, Element, is_token_name};
use crate::import::ir::characters::Characters;
use crate::import::ir::remarks::predicate_left_out;
use crate::import::tools::cursor::Cursor;
use crate::import::tools::escapes::{Escapes, Member, class_members, unicode_property, unknown_property};
use crate::import::{Unreadable, excerpt};
use crate::parse::Repeat;
use crate::text::code;

#[derive(Default)]
pub struct BodyReader {
    pub is_lexer_rule: bool,
    /// How many were passed over.
    pub actions: usize,
    /// The alternative being read has an action that hides its token.
    pub skips_by_action: bool,
    /// The alternative being read has `<assoc=right>`.
    pub is_right_associative: bool,
}

impl BodyReader {
    pub fn branch(&mut self, cursor: &mut Cursor) -> Result<Branch, Unreadable> {
        self.is_right_associative = has_assoc_right(cursor)?;
        let elements = self.sequence(cursor)?;
        let mut commands = if self.is_lexer_rule && cursor.eat("->") { commands(cursor)? } else { Commands::default() };
        commands.is_hidden |= std::mem::take(&mut self.skips_by_action);
        let is_named = !self.is_lexer_rule && cursor.eat("#");
        let name = if is_named { Some(cursor.expect_word("a label")?.to_owned()) } else { None };
        let mut template = cursor.alternative(Vec::new());
        (template.name, template.is_right_associative) = (name, self.is_right_associative);
        Ok(Branch { elements, commands, template })
    }

    fn sequence(&mut self, cursor: &mut Cursor) -> Result<Vec<Element>, Unreadable> {
        let mut elements = Vec::new();
        loop {
            self.element_options(cursor)?;
            if cursor.is_at("{") {
                self.action(cursor)?;
                continue;
            }
            if ["^", "!", "=>"].iter().any(|mark| cursor.is_at(mark)) || (cursor.is_at("->") && !self.is_lexer_rule) {
                return Err(cursor.error("this operator is ANTLR 3's, and only ANTLR 4 grammars can be imported"));
            }
            let label = label(cursor);
            match self.atom(cursor)? {
                Some(mut atom) => {
                    if let Some(label) = label
                        && !self.is_lexer_rule
                    {
                        atom = Element::Labelled(label, Box::new(atom));
                    }
                    self.element_options(cursor)?;
                    elements.push(with_suffix(cursor, atom));
                }
                None if label.is_some() => return Err(cursor.expected("what the label names")),
                None => return Ok(elements),
            }
        }
    }

    /// ANTLR 4.0 and 4.1 took `<assoc=right>` after the operator's token. Later versions ignore it there, with a warning.
    fn element_options(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        let place = cursor.place();
        if has_assoc_right(cursor)? && !self.is_right_associative {
            self.is_right_associative = true;
            let message = "`<assoc=right>` after a token makes the operator group to the right here, as in ANTLR 4.1; later versions ignore it";
            cursor.remark(place, message);
        }
        Ok(())
    }

    fn action(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        let (place, action) = (cursor.place(), cursor.code("{", "}")?);
        if cursor.eat("?") {
            cursor.remark(place, predicate_left_out(&format!("{action}?")));
        } else if !self.is_lexer_rule {
            self.actions += 1;
        } else if only_hides_token(action) {
            self.skips_by_action = true;
        } else {
            let message = format!("the lexer's action {} is left out, and may have changed the token", excerpt(action));
            cursor.remark(place, message);
        }
        Ok(())
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Result<Option<Element>, Unreadable> {
        let word = cursor.peek_word();
        Ok(Some(match cursor.rest().chars().next() {
            Some('\'') => literal_or_range(cursor, self.is_lexer_rule)?,
            Some('[') if self.is_lexer_rule => Element::Set(set(cursor)?),
            Some('(') => Element::Block(cursor.bracketed(")", |cursor| self.block(cursor))?),
            Some('.') if cursor.eat(".") => Element::Any,
            Some('~') if cursor.eat("~") => {
                let operand = if cursor.is_at("~") { None } else { self.atom(cursor)? };
                Element::Not(Box::new(operand.ok_or_else(|| cursor.expected("a set after `~`"))?))
            }
            // A name before a colon starts the next rule, so this one lacks its semicolon.
            _ if word.is_empty() || word == "fragment" || cursor.after(word.len()).is_at(":") => return Ok(None),
            _ => {
                cursor.word();
                if !self.is_lexer_rule && !is_token_name(word) && cursor.is_at("[") {
                    cursor.code("[", "]")?;
                }
                Element::Name(word.to_owned())
            }
        }))
    }

    /// What stands in round brackets, which may start with `options { … } @init { … } :`.
    fn block(&mut self, cursor: &mut Cursor) -> Result<Vec<Vec<Element>>, Unreadable> {
        while cursor.eat("@") || (cursor.peek_word() == "options" && cursor.after("options".len()).is_at("{")) {
            cursor.word();
            if cursor.is_at("{") {
                cursor.code("{", "}")?;
            }
        }
        cursor.eat(":");
        cursor.separated("|", |cursor| self.sequence(cursor))
    }
}

/// Grammars that were ported from ANTLR 3 still write `-> skip` in code.
fn only_hides_token(action: &str) -> bool {
    let letters: String = action.chars().filter(char::is_ascii_alphabetic).collect::<String>().to_lowercase();
    let call = letters.trim_start_matches("this").trim_start_matches("self");
    matches!(call, "skip" | "channelhidden" | "setchannelhidden")
}

/// Takes `name =` or `name +=`.
fn label(cursor: &mut Cursor) -> Option<String> {
    let next = cursor.after(cursor.peek_word().len());
    let operator = ["=", "+="].into_iter().find(|operator| next.is_at(operator) && !next.is_at("=>"))?;
    let name = cursor.word()?;
    cursor.eat(operator);
    Some(format!("{name}{operator}"))
}

/// Takes options such as `<assoc = right>` or `<fail = {…}>`, if there are any.
fn has_assoc_right(cursor: &mut Cursor) -> Result<bool, Unreadable> {
    Ok(cursor.is_at("<") && cursor.code("<", ">")?.replace(char::is_whitespace, "").contains("assoc=right"))
}

fn with_suffix(cursor: &mut Cursor, atom: Element) -> Element {
    let repeat = match cursor.rest().chars().next() {
        Some('?') => Repeat::Optional,
        Some('*') => Repeat::Any,
        Some('+') => Repeat::AtLeastOnce,
        _ => return atom,
    };
    cursor.take(1);
    Element::Repeated { inner: Box::new(atom), repeat, is_lazy: cursor.eat("?") }
}

fn commands(cursor: &mut Cursor) -> Result<Commands, Unreadable> {
    let mut commands = Commands::default();
    cursor.separated(",", |cursor| {
        let (place, name) = (cursor.place(), cursor.expect_word("a lexer command")?);
        let argument = if cursor.is_at("(") {
            cursor.bracketed(")", |cursor| cursor.expect_word("a name or a number"))?
        } else {
            ""
        };
        match (name.to_ascii_lowercase().as_str(), argument) {
            ("channel", "0" | "DEFAULT_TOKEN_CHANNEL") => {}
            ("skip" | "channel", _) => commands.is_hidden = true,
            ("more", _) => (commands.is_hidden, commands.is_more) = (true, true),
            ("type", _) if !argument.is_empty() => commands.token_type = Some(argument.to_owned()),
            ("popmode", _) => commands.pop_mode(),
            ("pushmode", _) => commands.push_mode(argument),
            ("mode", _) => {
                commands.pop_mode();
                commands.push_mode(argument);
            }
            _ => cursor.remark(place, format!("the lexer command {} is not known, and is left out", code(name))),
        }
        Ok(())
    })?;
    Ok(commands)
}

fn literal_or_range(cursor: &mut Cursor, is_lexer_rule: bool) -> Result<Element, Unreadable> {
    if cursor.is_at("''") {
        return Err(cursor.error("a literal cannot be empty"));
    }
    let first = cursor.quoted('\'')?;
    if !is_lexer_rule || !cursor.eat("..") {
        // Half of a surrogate pair is no character, and so matches none.
        return Ok(Escapes::Java.text(first).map_or(Element::Set(Characters::none()), Element::Literal));
    }
    let bad_range = cursor.error("`..` must stand between two quoted characters, the lower one first");
    let last = if cursor.is_at("'") { cursor.quoted('\'')? } else { "" };
    match (&Escapes::Java.code_points(first)[..], &Escapes::Java.code_points(last)[..]) {
        (&[first], &[last]) if first <= last => Ok(Element::Set(Characters::range(first, last))),
        _ => Err(bad_range),
    }
}

/// `[a-z_\p{L}]`
fn set(cursor: &mut Cursor) -> Result<Characters, Unreadable> {
    let (place, text) = (cursor.place(), cursor.quoted(']')?);
    let set = class_members(text, |rest| {
        let Some((name, is_complement)) = unicode_property(rest) else {
            return Ok(Member::Point(Escapes::Java.after_backslash(rest)));
        };
        let class = unicode_class(&name, is_complement);
        if class.is_none() {
            cursor.remark(place, format!("{}, and is left out", unknown_property(&name)));
        }
        Ok(Member::Class(class.unwrap_or_else(Characters::none)))
    });
    set.map_err(|message| Unreadable::at(place, message))
}

/// `\p{name}`. ANTLR also has some of POSIX's classes, which the `regex` crate lacks.
fn unicode_class(name: &str, is_complement: bool) -> Option<Characters> {
    let (mut class, parts) = match name.to_ascii_lowercase().as_str() {
        "alnum" => (Characters::none(), &["Alphabetic", "Nd"][..]),
        "xdigit" => (Characters::none(), &["Hex_Digit", "Nd"][..]),
        "blank" => (Characters::single('\t'), &["Zs"][..]),
        _ => return Characters::property(name, is_complement),
    };
    for part in parts {
        class.join(&Characters::property(part, false)?);
    }
    Some(if is_complement { class.negated() } else { class })
}
