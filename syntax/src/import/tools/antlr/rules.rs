//! Lowers parser rules to the model. `.` and `~` become choices of the tokens that they match.

use rustc_hash::FxHashSet;

use super::ast::{Definition, Element, is_token_name};
use super::vocabulary::Vocabulary;
use crate::import::Unreadable;
use crate::import::ir::model::{Alternative, Comment, Rule, Term, symbols};
use crate::import::ir::remarks::no_rule;
use crate::import::ir::wildcards::Wildcards;
use crate::parse::Repeat;
use crate::text::code;

pub struct RuleWriter<'a> {
    pub vocabulary: &'a Vocabulary<'a>,
    /// The rules that exist, and those whose lack has been remarked on.
    pub known_rules: FxHashSet<&'a str>,
    pub lists: Wildcards,
    pub keeps_labels: bool,
    /// The alternative being lowered has `*?` or `+?`.
    pub has_lazy_loop: bool,
}

impl<'a> RuleWriter<'a> {
    pub fn rule(&mut self, definition: &'a Definition) -> Result<Rule, Unreadable> {
        let is_itself =
            |element: &Element| matches!(element.unlabelled(), Element::Name(name) if *name == definition.name);
        let is_left_recursive = definition.branches.iter().any(|branch| branch.elements.first().is_some_and(is_itself));
        let mut alternatives = Vec::new();
        for branch in &definition.branches {
            let terms = self.sequence(&branch.elements).ok_or_else(|| Unreadable {
                place: Some(definition.place),
                message: format!("in {}, `~` must stand before tokens, and leave one to match", code(&definition.name)),
            })?;
            let mut alternative = Alternative { terms, ..branch.template.clone() };
            if is_left_recursive && matches!(branch.elements.last(), Some(Element::Block(_))) {
                enclose_last_operand(&mut alternative.terms, &definition.name);
            }
            if std::mem::take(&mut self.has_lazy_loop) {
                let message = "a non-greedy loop is greedy here: the sentences are the same, but a tree may differ";
                alternative.above.push(Comment::remark(definition.place, message));
            }
            if !self.keeps_labels {
                alternative.name = None;
            }
            alternatives.push(alternative);
        }
        for symbol in definition.symbols() {
            if let Element::Name(name) = symbol
                && !is_token_name(name)
                && self.known_rules.insert(name)
            {
                alternatives[0].above.push(Comment::remark(definition.place, no_rule(name)));
            }
        }
        Ok(Rule { name: definition.name.clone(), alternatives })
    }

    fn sequence(&mut self, elements: &[Element]) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for element in elements {
            match self.term(element)? {
                // These brackets only held a label or an action.
                Term::Group(Repeat::Once, mut alternatives) if alternatives.len() == 1 => {
                    terms.append(&mut alternatives[0])
                }
                Term::Group(_, alternatives) if alternatives.iter().all(Vec::is_empty) => {}
                term => terms.push(term),
            }
        }
        Some(terms)
    }

    fn term(&mut self, element: &Element) -> Option<Term> {
        Some(match element {
            Element::Name(name) if name == "EOF" => Term::End,
            Element::Name(name) => self.vocabulary.token(name),
            Element::Literal(text) => self.vocabulary.literal(text),
            Element::Set(_) => return None,
            Element::Labelled(label, inner) => match self.term(inner)? {
                term if self.keeps_labels && is_symbol_or_set(&term) => Term::Labelled(label.clone(), Box::new(term)),
                term => term,
            },
            Element::Any => self.lists.all_but(&[])?,
            Element::Not(inner) => {
                let excluded = [self.term(inner)?];
                self.lists.all_but(&symbols(&excluded))?
            }
            Element::Block(choices) => {
                Term::Group(Repeat::Once, choices.iter().map(|choice| self.sequence(choice)).collect::<Option<_>>()?)
            }
            // The first alternative wins, so `(ε | x)` is `x??`.
            Element::Repeated { inner, repeat: Repeat::Optional, is_lazy: true } => {
                Term::Group(Repeat::Once, vec![Vec::new(), self.sequence(std::slice::from_ref(inner))?])
            }
            Element::Repeated { inner, repeat, is_lazy } => {
                self.has_lazy_loop |= is_lazy;
                self.term(inner)?.repeated(*repeat)
            }
        })
    }
}

/// To ANTLR, `e ('+' e)` is a postfix operator whose inner `e` takes all that it can. So these brackets must stay.
fn enclose_last_operand(terms: &mut Vec<Term>, rule: &str) {
    let is_operand = |term: &Term| term.name() == Some(rule);
    if terms.last().is_some_and(is_operand) {
        let operator = terms.split_off(usize::from(is_operand(&terms[0])));
        if !operator.is_empty() {
            terms.push(Term::Group(Repeat::Once, vec![operator]));
        }
    }
}

/// Whether a label can stand before `term`. `EOF` leaves no node in the tree, so it takes none.
fn is_symbol_or_set(term: &Term) -> bool {
    let is_symbol = |term: &Term| matches!(term, Term::Name(_) | Term::Literal(_));
    let is_token = |term: &Term| is_symbol(term) && term.name().is_none_or(is_token_name);
    match term {
        Term::Group(Repeat::Once, choices) => {
            choices.iter().all(|choice| matches!(&choice[..], [term] if is_token(term)))
        }
        _ => is_symbol(term),
    }
}
