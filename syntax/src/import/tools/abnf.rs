//! ABNF, as in RFC 5234 and RFC 7405, with the lists of HTTP.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::cursor::{CommentStyle, Cursor};
use crate::import::ir::alphabet::Alphabet;
use crate::import::ir::characters::Characters;
use crate::import::ir::counts::Count;
use crate::import::ir::model::{Item, Model, Rule, Term};
use crate::import::ir::remarks::undefined_names;
use crate::import::{Place, Remark, Unreadable};
use crate::parse::{Repeat, is_word_char};
use crate::text::code;

/// The rules that every ABNF grammar may use. Each comes before those that it uses itself.
const CORE: [(&str, &str); 16] = [
    ("LWSP", "*(WSP / CRLF WSP)"),
    ("CRLF", "CR LF"),
    ("WSP", "SP / HTAB"),
    ("HEXDIG", r#"DIGIT / "A" / "B" / "C" / "D" / "E" / "F""#),
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", r#""0" / "1""#),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
];

pub fn read(texts: &[&str], start: Option<&str>) -> Result<Model, Unreadable> {
    let mut reader = AbnfReader::default();
    for (file, text) in texts.iter().enumerate() {
        reader.file(text, file)?;
    }
    reader.add_core_rules()?;
    let AbnfReader { mut model, alphabet, heads, mut first_uses, .. } = reader;
    // Names are the same in any case.
    let spelling = |name: &str| heads.get(&name.to_lowercase()).map(|head| head.name.clone());
    model.change_symbols(|term| {
        if let Some(name) = term.name().and_then(spelling) {
            *term = Term::Name(name);
        }
    });
    first_uses.retain(|name, _| spelling(name).is_none());
    model.remarks.extend(undefined_names(&model, &first_uses));
    model.set_starts(start, Vec::new());
    alphabet.finish(&mut model)?;
    Ok(model)
}

#[derive(Default)]
struct AbnfReader {
    model: Model,
    alphabet: Alphabet,
    /// The rules, by their names in lower case.
    heads: FxHashMap<String, RuleSlot>,
    first_uses: IndexMap<String, Place>,
    /// The name of the rule that is being read.
    rule: String,
}

struct RuleSlot {
    name: String,
    /// The index of its rule among the items.
    item: usize,
}

impl AbnfReader {
    fn file(&mut self, text: &str, file: usize) -> Result<(), Unreadable> {
        let mut cursor = Cursor::new(text, file, CommentStyle::Semicolon);
        while !cursor.is_at_end() {
            self.model.items.extend(cursor.comments());
            self.rule(&mut cursor)?;
        }
        self.model.items.extend(cursor.finish()?);
        Ok(())
    }

    fn add_core_rules(&mut self) -> Result<(), Unreadable> {
        let (mut added, mut is_first) = (Vec::new(), true);
        for (name, body) in CORE {
            let is_used = self.first_uses.keys().any(|used| used.eq_ignore_ascii_case(name));
            if is_used && !self.heads.contains_key(&name.to_lowercase()) {
                let title = if std::mem::take(&mut is_first) { "\n\n; The core rules of ABNF\n" } else { "" };
                self.file(&format!("{title}{name} = {body}"), 0)?;
                added.push(code(name));
            }
        }
        let message = format!("added ABNF's core rules for {}", added.join(", "));
        if !added.is_empty() {
            self.model.remarks.push(Remark::general(message));
        }
        Ok(())
    }

    fn rule(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        let place = cursor.place();
        self.rule = name(cursor).ok_or_else(|| cursor.expected("the name of a rule"))?.to_owned();
        let is_addition = cursor.eat("=/");
        if !is_addition && !cursor.eat("=") {
            return Err(cursor.expected(&format!("`=` after {}", code(&self.rule))));
        }
        let mut alternatives =
            cursor.separated("/", |cursor| self.sequence(cursor).map(|terms| cursor.alternative(terms)))?;
        let head = RuleSlot { name: self.rule.clone(), item: self.model.items.len() };
        let item = self.heads.entry(self.rule.to_lowercase()).or_insert(head).item;
        match self.model.items.get_mut(item) {
            Some(Item::Rule(earlier)) => {
                alternatives.retain(|new| earlier.alternatives.iter().all(|old| old.terms != new.terms));
                let message = format!("{} is defined twice, and is given the alternatives of both", code(&self.rule));
                if !is_addition && !alternatives.is_empty() {
                    self.model.remarks.push(Remark::at(place, message));
                }
                earlier.alternatives.append(&mut alternatives);
            }
            _ => self.model.items.push(Item::Rule(Rule { name: self.rule.clone(), alternatives })),
        }
        Ok(())
    }

    fn sequence(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let mut terms = self.repetition(cursor)?;
        while !cursor.is_at_end() && !cursor.rest().starts_with(['/', ')', ']']) && !is_at_rule(cursor) {
            terms.append(&mut self.repetition(cursor)?);
        }
        Ok(terms)
    }

    /// `2*4x`, or `1#x` for a list with commas.
    fn repetition(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let (place, rest) = (cursor.place(), cursor.rest());
        let prefix = &rest[..rest.find(|c: char| !c.is_ascii_digit() && c != '*' && c != '#').unwrap_or(rest.len())];
        if prefix.is_empty() {
            return self.element(cursor);
        }
        let (least, most) = prefix.split_once(['*', '#']).unwrap_or((prefix, prefix));
        let number = |digits: &str| (!digits.is_empty()).then(|| digits.parse::<usize>()).transpose();
        let (Ok(least), Ok(most)) = (number(least), number(most)) else {
            return Err(cursor.error(format!("{} is not a valid repetition, such as `1*4`", code(prefix))));
        };
        let count = Count::new(least.unwrap_or(0), most).map_err(|message| cursor.error(message))?;
        cursor.take(prefix.len());
        let element = self.element(cursor)?;
        if !prefix.contains('#') {
            return Ok(count.of(element, |message| cursor.remark(place, message)));
        }
        cursor.remark(place, "`#` is read as a list with commas, without the white space that HTTP allows around them");
        let comma = self.alphabet.text(",", false, &self.rule).into_iter().collect();
        Ok(count.separated(element, comma, |message| cursor.remark(place, message)))
    }

    fn element(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let (place, rest) = (cursor.place(), cursor.rest());
        let mut group = |cursor: &mut Cursor, repeat, closer| {
            let choices = cursor.bracketed(closer, |cursor| cursor.separated("/", |cursor| self.sequence(cursor)))?;
            Ok(vec![Term::Group(repeat, choices)])
        };
        match rest.as_bytes() {
            [b'(', ..] => group(cursor, Repeat::Once, ")"),
            [b'[', ..] => group(cursor, Repeat::Optional, "]"),
            [b'"', ..] | [b'%', b'i' | b'I', b'"', ..] => self.text(cursor, '"', true),
            [b'%', b's' | b'S', b'"', ..] => self.text(cursor, '"', false),
            [b'\'', ..] => self.text(cursor, '\'', false),
            [b'%', ..] => self.numbers(cursor),
            [b'<', ..] => {
                let prose = between(cursor, '<', '>')?.trim();
                let words: Vec<&str> = prose.split(|c| !is_word_char(c)).filter(|word| !word.is_empty()).collect();
                // RFCs refer to one another's rules as in `host = <host, see RFC 3986>`.
                let name = words.iter().take(4).copied().collect::<Vec<_>>().join("-");
                let name = if name.eq_ignore_ascii_case(&self.rule) || name.is_empty() { name + "_text" } else { name };
                if prose.contains(' ') {
                    cursor.remark(place, format!("the prose {} is read as the terminal {}", code(prose), code(&name)));
                } else {
                    self.first_uses.entry(name.clone()).or_insert(place);
                }
                Ok(vec![Term::Name(name)])
            }
            _ if is_at_rule(cursor) => {
                Err(cursor.error(format!("the rule {} above is not finished", code(&self.rule))))
            }
            _ => {
                let name = name(cursor).ok_or_else(|| cursor.expected("a name, a quoted text or a bracket"))?;
                self.first_uses.entry(name.to_owned()).or_insert(place);
                Ok(vec![Term::Name(name.to_owned())])
            }
        }
    }

    fn text(&mut self, cursor: &mut Cursor, mark: char, is_caseless: bool) -> Result<Vec<Term>, Unreadable> {
        Ok(self.alphabet.text(between(cursor, mark, mark)?, is_caseless, &self.rule).into_iter().collect())
    }

    /// `%x41-5A` or `%d13.10`.
    fn numbers(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let rest = cursor.rest();
        let value = &rest[..rest[1..]
            .find(|c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '-')
            .map_or(rest.len(), |at| at + 1)];
        let radix =
            [("%x", 16), ("%d", 10), ("%b", 2)].into_iter().find(|(mark, _)| value.to_lowercase().starts_with(mark));
        let point = |digits: &str| u32::from_str_radix(digits, radix?.1).ok();
        let digits = value.get(2..).unwrap_or_default();
        let term = match digits.split_once('-') {
            // A range may end among UTF-16's surrogates or beyond Unicode, as long as it has a character.
            Some((first, last)) => {
                let range = point(first).zip(point(last)).map(|(first, last)| Characters::range(first, last));
                range.filter(|range| !range.is_empty()).map(|range| self.alphabet.set(range, &self.rule))
            }
            None => {
                let text: Option<String> = digits.split('.').map(|digits| char::from_u32(point(digits)?)).collect();
                text.and_then(|text| self.alphabet.text(&text, false, &self.rule))
            }
        };
        let term = term.ok_or_else(|| {
            cursor.error(format!("{} is not a valid character code or range, such as `%x41` or `%x41-5A`", code(value)))
        })?;
        cursor.take(value.len());
        Ok(vec![term])
    }
}

fn name_length(text: &str) -> usize {
    let length = text.find(|c| !is_word_char(c) && c != '-').unwrap_or(text.len());
    if text.starts_with(|c: char| c.is_alphabetic() || c == '_') { length } else { 0 }
}

fn name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let length = name_length(cursor.rest());
    (length > 0).then(|| cursor.take(length))
}

fn is_at_rule(cursor: &Cursor) -> bool {
    let length = name_length(cursor.rest());
    length > 0 && cursor.after(length).is_at("=")
}

/// Takes everything up to `closer`, and gives what follows `opener`. ABNF has no escapes.
fn between<'a>(cursor: &mut Cursor<'a>, opener: char, closer: char) -> Result<&'a str, Unreadable> {
    let start = cursor.rest().find(opener).map_or(0, |at| at + 1);
    let inner = cursor.rest()[start..]
        .split_once(closer)
        .map(|(inner, _)| inner)
        .filter(|inner| opener == '<' || !inner.contains('\n'));
    let inner = inner.ok_or_else(|| cursor.error(format!("`{opener}` is not closed on its line")))?;
    cursor.take(start + inner.len() + 1);
    Ok(inner)
}
