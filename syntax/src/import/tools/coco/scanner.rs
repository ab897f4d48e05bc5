//! Reads the half of a Coco/R file that describes the scanner: characters, tokens, pragmas, comments and white space.

use rustc_hash::FxHashMap;

use crate::import::Unreadable;
use crate::import::ir::characters::Characters;
use crate::import::ir::model::{Comment, Item, Marks, Skip, Term, Token};
use crate::import::ir::pattern::Pattern;

use crate::import::ir::spelling::quotation;
use crate::import::tools::cursor::Cursor;
use crate::import::tools::escapes::Escapes;
use crate::parse::Repeat;
use crate::text::code;

pub const SECTIONS: [&str; 8] =
    ["IGNORECASE", "CHARACTERS", "TOKENS", "NAMES", "PRAGMAS", "COMMENTS", "IGNORE", "PRODUCTIONS"];

#[derive(Default)]
pub struct ScannerSpec {
    pub items: Vec<Item>,
    pub ignores_case: bool,
    /// The text of each token that is just one.
    pub literals: FxHashMap<String, String>,
    pub actions: usize,
    /// The tokens with a `CONTEXT`. Coco/R counts its text, so they win over other tokens of the same length.
    pub with_context: Vec<Item>,
    sets: FxHashMap<String, Characters>,
}

impl ScannerSpec {
    /// Reads up to `PRODUCTIONS`, and takes that.
    pub fn read(cursor: &mut Cursor) -> Result<ScannerSpec, Unreadable> {
        let mut scanner = ScannerSpec::default();
        let mut ignored = Characters::single(' ');
        while !cursor.eat_word("PRODUCTIONS") {
            let section = cursor.peek_word();
            if !SECTIONS.contains(&section) {
                return Err(cursor.expected("`PRODUCTIONS`, or a section of the scanner"));
            }
            scanner.items.extend(cursor.comments());
            cursor.word();
            match section {
                "IGNORECASE" => scanner.ignores_case = true,
                "IGNORE" if cursor.eat_word("CASE") => scanner.ignores_case = true,
                "IGNORE" => ignored.join(&scanner.set(cursor)?),
                "COMMENTS" => scanner.comment(cursor)?,
                _ => scanner.declarations(cursor, section)?,
            }
        }
        let pattern = Pattern::one(ignored).repeated(Repeat::AtLeastOnce, false).to_string();
        scanner.items.extend([Item::skip(pattern), Item::Gap]);
        Ok(scanner)
    }

    fn declarations(&mut self, cursor: &mut Cursor, section: &str) -> Result<(), Unreadable> {
        while !SECTIONS.contains(&cursor.peek_word()) && !cursor.is_at_end() {
            self.items.extend(cursor.comments());
            match section {
                "CHARACTERS" => self.set_declaration(cursor)?,
                // These only name constants in the generated code.
                "NAMES" => cursor.skip_code_token(),
                _ => self.token(cursor, section == "PRAGMAS")?,
            }
        }
        Ok(())
    }

    fn set_declaration(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        let name = cursor.expect_word("the name of a set of characters")?;
        cursor.expect("=")?;
        let set = self.set(cursor)?;
        cursor.expect(".")?;
        let beside = cursor.beside(&mut self.items);
        self.items.extend(beside.map(|words| Item::Comment(Comment::Text(format!("{name}: {words}")))));
        self.sets.insert(name.to_owned(), set);
        Ok(())
    }

    /// `ANY - '"' - lineEnd + "abc"`
    fn set(&self, cursor: &mut Cursor) -> Result<Characters, Unreadable> {
        let mut set = self.simple_set(cursor)?;
        loop {
            if cursor.eat("+") {
                set.join(&self.simple_set(cursor)?);
            } else if cursor.eat("-") {
                set.remove(&self.simple_set(cursor)?);
            } else {
                return Ok(set);
            }
        }
    }

    fn simple_set(&self, cursor: &mut Cursor) -> Result<Characters, Unreadable> {
        if cursor.eat_word("ANY") {
            return Ok(Characters::any());
        }
        if !matches!(cursor.peek_word(), "" | "CHR") {
            return self.named_set(cursor);
        }
        let first = code_points(cursor)?;
        if !cursor.eat("..") {
            let mut set = Characters::none();
            for point in first {
                set.join(&Characters::range(point, point));
            }
            return Ok(set);
        }
        let bad_range = cursor.error("`..` must stand between two characters");
        match (&first[..], &code_points(cursor)?[..]) {
            (&[first], &[last]) => Ok(Characters::range(first, last)),
            _ => Err(bad_range),
        }
    }

    fn named_set(&self, cursor: &mut Cursor) -> Result<Characters, Unreadable> {
        let name = cursor.peek_word();
        let set = self
            .sets
            .get(name)
            .ok_or_else(|| cursor.error(format!("{} is not declared under `CHARACTERS`", code(name))))?;
        cursor.word();
        Ok(set.clone())
    }

    /// A pragma may stand anywhere in the input, so to the parser it is skipped text.
    fn token(&mut self, cursor: &mut Cursor, is_pragma: bool) -> Result<(), Unreadable> {
        let mut terminal = match cursor.word() {
            Some(name) => Term::Name(name.to_owned()),
            None => Term::Literal(string(cursor)?),
        };
        let mut pattern = if let Term::Literal(text) = &terminal { Some(Pattern::text(text)) } else { None };
        if cursor.eat("=") {
            pattern = Some(self.expression(cursor)?);
            cursor.expect(".")?;
        }
        if cursor.is_at("(.") {
            self.actions += 1;
            cursor.code("(.", ".)")?;
        }
        let text = pattern.as_ref().and_then(Pattern::as_text).filter(|text| quotation(text).is_some());
        let text = text.map(|text| if self.ignores_case { text.to_lowercase() } else { text });
        if let (Term::Name(name), Some(text), false) = (&terminal, text, is_pragma) {
            self.literals.insert(name.clone(), text.clone());
            terminal = Term::Literal(text);
        }
        let beside = cursor.beside(&mut self.items);
        let pattern = pattern.map(|pattern| if self.ignores_case { pattern.caseless() } else { pattern });
        let has_context =
            pattern.as_ref().is_some_and(|pattern| pattern.has(&|part| matches!(part, Pattern::Lookahead { .. })));
        let items = if has_context { &mut self.with_context } else { &mut self.items };
        let marks = Marks::default();
        items.push(match pattern.as_ref().map(Pattern::to_string) {
            Some(pattern) if is_pragma => Item::Skip(Skip { pattern, marks, beside }),
            pattern => Item::Token(Token { terminal, pattern, marks, beside }),
        });
        Ok(())
    }

    fn expression(&self, cursor: &mut Cursor) -> Result<Pattern, Unreadable> {
        Ok(Pattern::choice(cursor.separated("|", |cursor| self.sequence(cursor))?))
    }

    fn sequence(&self, cursor: &mut Cursor) -> Result<Pattern, Unreadable> {
        let mut parts = Vec::new();
        loop {
            let (place, word) = (cursor.place(), cursor.peek_word());
            if cursor.eat_word("CONTEXT") && cursor.is_at("(") {
                let context = cursor.bracketed(")", |cursor| self.expression(cursor))?;
                match context.clone().lookahead(false) {
                    Some(lookahead) => parts.push(lookahead),
                    None => cursor.remark(
                        place,
                        format!(
                            "`CONTEXT` is longer than one character and is left out, so /{context}/ need not follow"
                        ),
                    ),
                }
            } else if let Some((repeat, closer)) = super::bracket(cursor) {
                parts.push(cursor.bracketed(closer, |cursor| self.expression(cursor))?.repeated(repeat, false));
            } else if cursor.is_at("\"") || cursor.is_at("'") {
                parts.push(Pattern::text(&string(cursor)?));
            } else if !word.is_empty() && !SECTIONS.contains(&word) && !matches!(word, "TO" | "NESTED") {
                parts.push(Pattern::one(self.simple_set(cursor)?));
            } else if parts.is_empty() {
                return Err(cursor.expected("a string or a set of characters"));
            } else {
                return Ok(Pattern::sequence(parts));
            }
        }
    }

    /// `FROM "/*" TO "*/" NESTED`
    fn comment(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        let place = cursor.place();
        cursor.expect("FROM")?;
        let opener = self.expression(cursor)?;
        cursor.expect("TO")?;
        let closer = self.expression(cursor)?;
        if cursor.eat_word("NESTED") {
            if opener.as_text().is_some() && closer.as_text().is_some() && opener != closer {
                let marks = Marks { closer: Some(closer.to_string()), ..Marks::default() };
                self.items.push(Item::Skip(Skip { pattern: opener.to_string(), marks, beside: None }));
                return Ok(());
            }
            self.items.push(Item::remark(place, "`NESTED` is left out, as it needs two different texts as delimiters"));
        }
        let rest = if closer.as_text().is_some_and(|text| text.trim_matches(['\r', '\n']).is_empty()) {
            rest_of_line(closer)
        } else {
            Pattern::sequence(vec![Pattern::one(Characters::any()).repeated(Repeat::Any, true), closer])
        };
        let pattern = Pattern::sequence(vec![opener, rest]);
        let pattern = if self.ignores_case { pattern.caseless() } else { pattern };
        self.items.push(Item::skip(pattern.to_string()));
        Ok(())
    }
}

/// The last line of the input need not have its `line_end`.
fn rest_of_line(line_end: Pattern) -> Pattern {
    Pattern::sequence(match &line_end {
        Pattern::One(end) => vec![
            Pattern::one(end.clone().negated()).repeated(Repeat::Any, false),
            line_end.repeated(Repeat::Optional, false),
        ],
        _ => vec![
            Pattern::one(Characters::any()).repeated(Repeat::Any, true),
            Pattern::choice(vec![line_end, Pattern::END]),
        ],
    })
}

/// A string, a character, or the `CHR(13)` of older versions.
fn code_points(cursor: &mut Cursor) -> Result<Vec<u32>, Unreadable> {
    if cursor.eat_word("CHR") && cursor.is_at("(") {
        let Ok(point) = cursor.after(1).peek_word().parse() else { return Err(cursor.error("`CHR` takes a number")) };
        cursor.bracketed(")", |cursor| cursor.expect_word("a number"))?;
        return Ok(vec![point]);
    }
    Ok(Escapes::C.code_points(raw_string(cursor)?))
}

pub fn string(cursor: &mut Cursor) -> Result<String, Unreadable> {
    let empty = cursor.error("a token must hold a character");
    Escapes::C.text(raw_string(cursor)?).filter(|text| !text.is_empty()).ok_or(empty)
}

fn raw_string<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, Unreadable> {
    match cursor.rest().chars().next() {
        Some(mark @ ('"' | '\'')) => cursor.quoted(mark),
        _ => Err(cursor.expected("a name or a string")),
    }
}
