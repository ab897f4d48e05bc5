//! Edits of a grammar's text that lints, rewrites and imports share.

use super::Grammar;
use crate::text::{Edit, line_start, newline_of};

/// Puts a directive on a line of its own, above the first rule and its comment but below the other directives.
pub fn insert_directive(grammar: &Grammar, directive: &str) -> Edit {
    let (tree, text) = (grammar.tree(), grammar.text());
    let first_rule = tree.items().find(|placed| placed.rule().is_some()).map_or(0, |placed| placed.span.start());
    let top = tree.comments_above(first_rule).first().map_or(first_rule, |comment| comment.start());
    let line = line_start(text, top);
    let at = if text[line..top].trim().is_empty() { line } else { top };
    Edit::insert(at, format!("{directive}{}", newline_of(text)))
}
