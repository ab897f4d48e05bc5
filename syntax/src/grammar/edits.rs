//! Edits of a grammar's text that lints, rewrites and imports share.

use super::Grammar;
use crate::parse::{Directive, ItemKind, Placed};
use crate::text::{Edit, line_start, newline_of};

/// Puts a directive on a line of its own, above the first rule and its comment but below the other directives.
/// It also stays above the first `%mode`, which would take a `%token` for its own.
pub fn insert_directive(grammar: &Grammar, directive: &str) -> Edit {
    let (tree, text) = (grammar.tree(), grammar.text());
    let is_below =
        |placed: &Placed| matches!(placed.item.kind, ItemKind::Rule(_) | ItemKind::Directive(Directive::Mode(_)));
    let below = tree.items().find(is_below).map_or(0, |placed| placed.span.start());
    let top = tree.comments_above(below).first().map_or(below, |comment| comment.start());
    let line = line_start(text, top);
    let at = if text[line..top].trim().is_empty() { line } else { top };
    Edit::insert(at, format!("{directive}{}", newline_of(text)))
}
