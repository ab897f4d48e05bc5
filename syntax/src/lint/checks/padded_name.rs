//! Finds a name with spaces just inside its angle brackets, which is read as three terminals.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_ends;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// `< term >`, where `<term>` is a rule.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let tight = |span: Span| format!("<{}>", context.text[span.start() + 1..span.end() - 1].trim());
    let mut spans = context.spans(NoteKind::PaddedName);
    spans.retain(|&span| context.rule(&tight(span)).is_some());
    let first = *spans.first()?;
    Some(
        doubt(
            first,
            format!("with a space inside its brackets, this is read as terminals and not as {}", code(&tight(first))),
        )
        .with_likeliest("Remove such spaces", spans.iter().map(|&span| Edit::replace(span, tight(span))))
        .with_fix("Keep the brackets as terminals", quote_ends(context.grammar, &spans)),
    )
}
