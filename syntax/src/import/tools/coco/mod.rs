//! Coco/R's attributed grammars, for any of its target languages.

mod any;
mod scanner;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use self::scanner::{SECTIONS, ScannerSpec, string};
use super::cursor::{CommentStyle, Cursor};
use crate::import::ir::eof::remove_ends;
use crate::import::ir::model::{Item, Model, Rule, Term};
use crate::import::ir::outline::{Mention, Outline};
use crate::import::ir::remarks::{actions_left_out, predicate_left_out, undefined_names};
use crate::import::ir::spelling::declare_first;
use crate::import::{Place, Unreadable};
use crate::parse::Repeat;
use crate::text::code;

pub fn read(texts: &[&str], start: Option<&str>) -> Result<Model, Unreadable> {
    let [text] = texts else {
        return Err(Unreadable { place: None, message: "a Coco/R grammar is one file".to_owned() });
    };
    // `(*` opens a comment in the versions for Pascal and Modula, but is code in that for C++. Where neither reading
    // works, the one that gets further has the real error.
    let read_as = |style| read_file(Cursor::new(text, 0, style), start);
    read_as(CommentStyle::Nested).or_else(|first| {
        read_as(CommentStyle::Wirth).map_err(|second| if second.place > first.place { second } else { first })
    })
}

fn read_file(mut cursor: Cursor, start: Option<&str>) -> Result<Model, Unreadable> {
    let mut model = Model { has_whole_lexer: true, ..Model::default() };
    let mut outline = Outline { heads: Vec::new(), starts: vec![header(&mut cursor, &mut model.items)?] };
    let mut scanner = ScannerSpec::read(&mut cursor)?;
    model.items.append(&mut scanner.items);
    declare_first(&mut model, std::mem::take(&mut scanner.with_context));
    let mut reader = ProductionReader { scanner, first_uses: IndexMap::new() };
    while !cursor.eat_word("END") {
        model.items.extend(cursor.comments());
        outline.heads.push(Mention::new(cursor.peek_word(), cursor.place()));
        model.items.push(Item::Rule(reader.production(&mut cursor)?));
    }
    model.items.extend(cursor.comments());
    outline.check(&model)?;

    declare_literals(&mut model, reader.scanner.ignores_case);
    any::expand_any(&mut model);
    model.remarks.extend(undefined_names(&model, &reader.first_uses));
    model.remarks.extend(actions_left_out(reader.scanner.actions));
    model.set_starts(start, outline.start_names());
    remove_ends(&mut model);
    Ok(model)
}

/// Takes `COMPILER Name`, with the code before and after it. Returns the name, which is the start rule's.
fn header(cursor: &mut Cursor, items: &mut Vec<Item>) -> Result<Mention, Unreadable> {
    items.extend(cursor.comments().into_iter().chain([Item::Gap]));
    while !cursor.eat_word("COMPILER") {
        if cursor.is_at_end() {
            return Err(cursor.expected("`COMPILER` and the name of the start rule"));
        }
        cursor.skip_code_token();
    }
    let (place, name) = (cursor.place(), cursor.expect_word("the name of the start rule")?);
    while !SECTIONS.contains(&cursor.peek_word()) && !cursor.is_at_end() {
        // The comments among the code are about the code.
        cursor.comments();
        cursor.skip_code_token();
        cursor.alternative(Vec::new());
    }
    Ok(Mention::new(name, place))
}

/// Coco/R lets a literal win over a class of tokens, wherever it is declared. So a literal needs a pattern only if
/// no rule uses it, and then that must come first.
fn declare_literals(model: &mut Model, ignores_case: bool) {
    let as_text = |term: &Term| if let Term::Literal(text) = term { Some(text.clone()) } else { None };
    let used: IndexSet<String> = model.uses().into_iter().filter_map(as_text).collect();
    let (mut first, mut declared) = (Vec::new(), FxHashSet::default());
    for mut item in std::mem::take(&mut model.items) {
        let Item::Token(token) = &mut item else {
            model.items.push(item);
            continue;
        };
        let text = as_text(&token.terminal);
        match text.filter(|text| declared.insert(text.clone())) {
            Some(text) if used.contains(&text) => {
                token.pattern = None;
                model.items.push(item);
            }
            Some(_) => first.push(item),
            None => model.items.push(item),
        }
    }
    if ignores_case {
        model.caseless = used;
    }
    declare_first(model, first);
}

/// The kind of the bracket here, and its closer.
fn bracket(cursor: &Cursor) -> Option<(Repeat, &'static str)> {
    match cursor.rest().as_bytes() {
        [b'(', b'.', ..] => None,
        [b'(', ..] => Some((Repeat::Once, ")")),
        [b'[', ..] => Some((Repeat::Optional, "]")),
        [b'{', ..] => Some((Repeat::Any, "}")),
        _ => None,
    }
}

struct ProductionReader {
    scanner: ScannerSpec,
    first_uses: IndexMap<String, Place>,
}

impl ProductionReader {
    fn production(&mut self, cursor: &mut Cursor) -> Result<Rule, Unreadable> {
        let (line, name) = (cursor.place().line, cursor.expect_word("a production, or `END`")?);
        while self.embedded_code(cursor)? {}
        if !cursor.eat("=") {
            return Err(cursor.expected(&format!("`=` after {}", code(name))));
        }
        let mut alternatives =
            cursor.separated("|", |cursor| self.sequence(cursor).map(|terms| cursor.alternative(terms)))?;
        if !cursor.eat(".") {
            return Err(cursor.expected(&format!("`.` to end the production {} of line {line}", code(name))));
        }
        if let Some(last) = alternatives.last_mut() {
            cursor.annotate(last);
        }
        Ok(Rule { name: name.to_owned(), alternatives })
    }

    fn sequence(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let mut terms = Vec::new();
        loop {
            let (place, word) = (cursor.place(), cursor.peek_word());
            if self.embedded_code(cursor)? || cursor.eat_word("SYNC") || cursor.eat_word("WEAK") {
                continue;
            }
            if word == "IF" && cursor.after(word.len()).is_at("(") {
                cursor.word();
                let condition = cursor.code("(", ")")?;
                cursor.remark(place, predicate_left_out(&format!("IF {condition}")));
            } else if let Some((repeat, closer)) = bracket(cursor) {
                let mut choices =
                    cursor.bracketed(closer, |cursor| cursor.separated("|", |cursor| self.sequence(cursor)))?;
                match &mut choices[..] {
                    [only] if repeat == Repeat::Once || only.is_empty() => terms.append(only),
                    _ => terms.push(Term::Group(repeat, choices)),
                }
            } else if cursor.is_at("\"") || cursor.is_at("'") {
                let text = string(cursor)?;
                terms.push(Term::Literal(if self.scanner.ignores_case { text.to_lowercase() } else { text }));
            } else if word.is_empty() || word == "END" || cursor.after(word.len()).is_at("=") {
                return Ok(terms);
            } else {
                terms.push(self.symbol(cursor.take(word.len()), place));
            }
        }
    }

    fn symbol(&mut self, name: &str, place: Place) -> Term {
        if name == "EOF" {
            return Term::End;
        }
        if let Some(text) = self.scanner.literals.get(name) {
            return Term::Literal(text.clone());
        }
        if name != "ANY" {
            self.first_uses.entry(name.to_owned()).or_insert(place);
        }
        Term::Name(name.to_owned())
    }

    /// Takes a semantic action or a list of attributes, if one is here.
    fn embedded_code(&mut self, cursor: &mut Cursor) -> Result<bool, Unreadable> {
        let brackets = [("(.", ".)"), ("<.", ".>"), ("<", ">")];
        let Some((opener, closer)) = brackets.into_iter().find(|(opener, _)| cursor.is_at(opener)) else {
            return Ok(false);
        };
        self.scanner.actions += usize::from(opener == "(.");
        cursor.code(opener, closer).map(|_| true)
    }
}
