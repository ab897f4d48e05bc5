//! A set of edits to a draft, with the remark that reports it.

use regex::{Captures, Regex};

use crate::grammar::Grammar;
use crate::parse::TokenKind;
use crate::text::{Edit, Span};

/// With no edits, it is only a remark.
pub struct Correction {
    /// The first place that it changes.
    pub offset: usize,
    pub message: String,
    pub edits: Vec<Edit>,
}

impl Correction {
    /// One correction, or none if there are no edits.
    pub fn of(message: &str, edits: Vec<Edit>) -> Vec<Correction> {
        let Some(first) = edits.first() else { return Vec::new() };
        vec![Correction { offset: first.span.start(), message: message.to_owned(), edits }]
    }
}

/// The matches whose first group starts in a rule, outside its quotations and comments, with the span of that group.
pub fn matches_in_rules<'a>(grammar: &'a Grammar, pattern: &'a Regex) -> impl Iterator<Item = (Span, Captures<'a>)> {
    pattern.captures_iter(grammar.text()).filter_map(|found| {
        let span = found.get(1).map(|group| Span::new(group.start(), group.end()))?;
        let placed = grammar.tree().items_in(span).find(|placed| placed.span.covers(span))?;
        let token = grammar.tree().tokens_in(span).find(|token| token.span.end() > span.start())?;
        let is_symbol = !matches!(token.kind, TokenKind::Comment | TokenKind::Quoted | TokenKind::Sample);
        (is_symbol && placed.locate(placed.rule()?.span()).touches(span.start())).then_some((span, found))
    })
}
