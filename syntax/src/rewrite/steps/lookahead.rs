//! Adds or raises `%lookahead`.
//!
//! ```text
//! list ::= x (',' x)* ','?      %lookahead 2
//!                               list ::= x (',' x)* ','?
//! ```

use crate::grammar::{Grammar, insert_directive};
use crate::parse::{Directive, ItemKind};
use crate::rewrite::draft::Draft;
use crate::text::{Edit, Span};

pub fn apply(draft: &Draft, tokens: usize) -> Draft {
    let mut draft = draft.clone();
    draft.lookahead = tokens;
    draft
}

/// Changes the number of the `%lookahead` that counts, which is the last, or adds the directive.
pub fn edit(grammar: &Grammar, tokens: usize) -> Edit {
    let (tree, text) = (grammar.tree(), grammar.text());
    let mut directives =
        tree.items().filter(|placed| matches!(placed.item.kind, ItemKind::Directive(Directive::Lookahead(_))));
    let is_number = |span: &Span| span.of(text).parse::<usize>().is_ok();
    let number =
        directives.next_back().and_then(|placed| tree.tokens_in(placed.span).map(|token| token.span).find(is_number));
    match number {
        Some(span) => Edit::replace(span, tokens.to_string()),
        None => insert_directive(grammar, &format!("%lookahead {tokens}")),
    }
}
