//! Parsing expression grammars: Ford's notation, Peggy and pest.
//!
//! A context-free grammar has no ordered choice and no lookahead. So the result may have more sentences, and it has
//! conflicts where the order decided.

mod ast;
mod built_in;
mod file;
mod lexer;
mod lookahead;
mod patterns;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use self::ast::{Definition, Definitions, Expression, Lookahead, PegFile, PegItem};
use self::built_in::built_in;
use self::lexer::{Lexer, SKIPPED_RULES};
use self::lookahead::narrow_sets;
use crate::import::ir::alphabet::Alphabet;
use crate::import::ir::eof::remove_ends;
use crate::import::ir::model::{Comment, Item, Model, Rule, Term};
use crate::import::ir::remarks::{actions_left_out, undefined_names};
use crate::import::ir::spelling::declare_first;
use crate::import::{Place, Remark, Unreadable};
use crate::parse::Repeat;
use crate::text::code;

pub fn read(texts: &[&str], start: Option<&str>) -> Result<Model, Unreadable> {
    let file = file::parse(texts)?;
    let definitions = definitions(&file)?;
    let start = start.or(file.whole_input.as_deref()).or_else(|| likely_start(&file, &definitions));
    let has_skips = file.is_pest && SKIPPED_RULES.iter().any(|&name| definitions.contains_key(name));
    let mut lowerer = RuleLowerer { has_skips, ..RuleLowerer::default() };
    let mut lexer = if has_skips { Lexer::new(&definitions, start) } else { Lexer::default() };

    // A built-in rule, or one that is written out in a pattern, is kept only if a rule that is kept uses it.
    let own = file.items.iter().filter_map(PegItem::name);
    let mut waiting: Vec<&str> = own.filter(|name| !lexer.inlined.contains(name)).chain(start).collect();
    let (mut lowered, mut keywords) = (FxHashMap::<&str, Vec<Item>>::default(), Vec::new());
    while let Some(name) = waiting.pop() {
        let (Some(definition), false) = (definitions.get(name), lowered.contains_key(name)) else { continue };
        let items = match lexer.tokens.remove(name) {
            Some(token) if token.is_keyword => {
                keywords.extend(token.items);
                Vec::new()
            }
            Some(token) => token.items,
            None => {
                let rule = lowerer.rule(definition);
                let used = rule.uses().into_iter().filter_map(Term::name);
                waiting.extend(used.filter_map(|name| Some(definitions.get(name)?.name.as_str())));
                vec![Item::Rule(rule)]
            }
        };
        lowered.insert(name, items);
    }

    let mut model = Model::default();
    for item in &file.items {
        match item {
            PegItem::Layout(item) => model.items.push(item.clone()),
            PegItem::Definition(definition) => {
                let items = lowered.remove(definition.name.as_str()).unwrap_or_default();
                // The comment above a rule that has no line here would seem to be about the next one.
                if items.is_empty() && matches!(model.items.last(), Some(Item::Comment(_))) {
                    let comment = format!("{} is written out in the patterns.", code(&definition.name));
                    model.items.extend([Item::Comment(Comment::Text(comment)), Item::Gap]);
                }
                model.items.extend(items);
            }
        }
    }
    model.items.push(Item::Gap);
    model.items.extend(definitions.keys().filter_map(|name| lowered.remove(name.as_str())).flatten());
    declare_first(&mut model, keywords);
    let message = "choices are no longer ordered, nor repetitions greedy, so the grammar may have more sentences";
    model.remarks.push(Remark::general(message));
    model.remarks.extend(undefined_names(&model, &lowerer.first_uses));
    model.remarks.extend(actions_left_out(file.actions));
    model.set_starts(start, Vec::new());
    remove_ends(&mut model);
    lowerer.alphabet.finish(&mut model)?;
    model.remarks.append(&mut lexer.remarks);
    declare_first(&mut model, lexer.skips);
    Ok(model)
}

fn definitions(file: &PegFile) -> Result<Definitions, Unreadable> {
    let mut written = Definitions::new();
    for item in &file.items {
        if let PegItem::Definition(definition) = item
            && let Some(first) = written.insert(definition.name.clone(), definition.clone())
        {
            let message = format!("{} already has a rule, in line {}", code(&first.name), first.place.line);
            return Err(Unreadable::at(definition.place, message));
        }
    }
    if file.is_pest {
        for (name, place) in mentions(file) {
            if !written.contains_key(name)
                && let Some(definition) = built_in(name, place, &file.pushed)
            {
                written.insert(name.to_owned(), definition);
            }
        }
    }
    let mut narrowed = written.clone();
    for parts in narrowed.values_mut().flat_map(|definition| &mut definition.choices) {
        narrow_sets(parts, &written);
    }
    Ok(narrowed)
}

/// Each name that a rule other than its own has, with one of the places where it stands.
fn mentions(file: &PegFile) -> IndexMap<&str, Place> {
    let mut found = IndexMap::new();
    for item in &file.items {
        let PegItem::Definition(definition) = item else { continue };
        let mut waiting: Vec<&Expression> = definition.choices.iter().flatten().rev().collect();
        while let Some(expression) = waiting.pop() {
            match expression {
                Expression::Name(name, place) if *name != definition.name => {
                    _ = found.entry(name.as_str()).or_insert(*place)
                }
                Expression::Choice(choices) => waiting.extend(choices.iter().flatten().rev()),
                Expression::Repeated { inner, .. } | Expression::Lookahead(Lookahead { operand: inner, .. }) => {
                    waiting.push(inner)
                }
                _ => {}
            }
        }
    }
    found
}

/// A PEG starts from its first rule. pest can start from any, so there it is the first that no other rule uses.
fn likely_start<'a>(file: &'a PegFile, definitions: &Definitions) -> Option<&'a str> {
    let mut own = file.items.iter().filter_map(PegItem::name);
    if !file.is_pest {
        return own.next();
    }
    let used = mentions(file);
    let own = own.filter(|name| !SKIPPED_RULES.contains(name));
    // Of the unused rules, one that is not atomic is the likelier start.
    own.min_by_key(|&name| (used.contains_key(name), definitions[name].is_atomic()))
}

#[derive(Default)]
struct RuleLowerer {
    alphabet: Alphabet,
    has_skips: bool,
    first_uses: IndexMap<String, Place>,
    /// Those on the alternative that is being lowered.
    remarks: Vec<Comment>,
}

impl RuleLowerer {
    fn rule(&mut self, definition: &Definition) -> Rule {
        let mut alternatives = definition.comments.clone();
        for (alternative, parts) in alternatives.iter_mut().zip(&definition.choices) {
            alternative.terms = self.sequence(parts, definition);
            alternative.above.append(&mut self.remarks);
        }
        if self.has_skips && definition.is_atomic() {
            let message = format!(
                "the atomic rule {} cannot be one token, so white space is skipped inside it",
                code(&definition.name)
            );
            alternatives[0].above.push(Comment::remark(definition.place, message));
        }
        Rule { name: definition.name.clone(), alternatives }
    }

    fn sequence(&mut self, parts: &[Expression], owner: &Definition) -> Vec<Term> {
        parts.iter().flat_map(|part| self.terms(part, owner)).collect()
    }

    fn terms(&mut self, expression: &Expression, owner: &Definition) -> Vec<Term> {
        match expression {
            Expression::Name(name, place) if self.has_skips && SKIPPED_RULES.contains(&name.as_str()) => {
                self.remarks.push(Comment::remark(*place, format!("{} is left out, as it is skipped", code(name))));
                Vec::new()
            }
            Expression::Name(name, place) => {
                let first = self.first_uses.entry(name.clone()).or_insert(*place);
                *first = (*first).min(*place);
                vec![Term::Name(name.clone())]
            }
            Expression::Text { text, is_caseless } => {
                Vec::from_iter(self.alphabet.text(text, *is_caseless, &owner.name))
            }
            Expression::Set(set) => vec![self.alphabet.set(set.clone(), &owner.name)],
            Expression::End => vec![Term::End],
            Expression::Choice(choices) => {
                vec![Term::Group(Repeat::Once, choices.iter().map(|parts| self.sequence(parts, owner)).collect())]
            }
            Expression::Repeated { inner, count, separator } => {
                let terms = self.terms(inner, owner);
                let separator = separator.as_ref().map(|parts| self.sequence(parts, owner));
                let remark = |message| self.remarks.push(Comment::remark(owner.place, message));
                match separator {
                    Some(separator) => count.separated(terms, separator, remark),
                    None => count.of(terms, remark),
                }
            }
            Expression::Lookahead(lookahead) => {
                self.remarks.push(lookahead.left_out());
                Vec::new()
            }
        }
    }
}
