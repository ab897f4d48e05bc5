//! Finds a document's emphasis around a word, which is read as terminals.

use super::doubt;
use crate::grammar::quoted;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::lint::vocabulary::names_token;
use crate::parse::spelling::inside_marks;
use crate::parse::{NoteKind, is_word_char};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// `**if**` and `«if»` mark a word as a symbol, and so does `` `if` `` in BNF.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (text, spans) = (context.text, context.spans(NoteKind::MarkedWord));
    // Around a rule or a token, the marks may be the language's own, as in a shell or in Markdown.
    let is_literal = |inner: &str| context.rule(inner).is_none() && !names_token(inner);
    let first = *spans.iter().find(|span| inside_marks(span.of(text)).is_some_and(is_literal))?;
    let unmark = |&span: &Span| {
        let inner = inside_marks(span.of(text))?;
        let is_plain = inner.chars().all(is_word_char) || context.rule(inner).is_some();
        Some(Edit::replace(span, if is_plain { inner.to_owned() } else { quoted(inner, '\'') }))
    };
    Some(
        doubt(first, format!("the marks around {} are read as terminals", code(inside_marks(first.of(text))?)))
            .with_likeliest("Remove such marks", spans.iter().filter_map(unmark))
            .with_fix("Keep each such word as one terminal", quote_all(context.grammar, spans.clone())),
    )
}
