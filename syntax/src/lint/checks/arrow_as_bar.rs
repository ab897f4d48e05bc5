//! Finds an arrow at the start of a line, with no head, which is read as a bar.
//!
//! That is a usual way to list alternatives. But an arrow alone on its line adds ε, and may be the `-->` that ends an
//! HTML comment.

use super::doubt;
use crate::lint::context::{LintContext, LocatedNote};
use crate::lint::fixes::quote;
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};
use crate::text::{Edit, code};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let is_stray = |noted: &LocatedNote| {
        let own_arrow = noted.placed.rule().map(|rule| noted.placed.locate(rule.arrow()).of(context.text));
        context.rest_of_line(noted.span) == noted.span && own_arrow != Some(noted.span.of(context.text))
    };
    if let Some(LocatedNote { span, .. }) = context.noted(NoteKind::ArrowAsBar).find(is_stray) {
        let message = format!("{} alone on its line is read as an empty alternative", code(span.of(context.text)));
        return Some(
            doubt(span, message)
                .with_likeliest("Make it a comment", [Edit::insert(span.start(), "// ")])
                .with_fix("Write `| ε` instead", [Edit::replace(span, "| ε")]),
        );
    }
    let span = context.noted(NoteKind::ArrowAsBar).next()?.span;
    let message = format!("{} with no head before it is read as another alternative", code(span.of(context.text)));
    Some(
        Problem::new(Code::Notation, span, message)
            .with_fix("Write `|` instead", [Edit::replace(span, "|")])
            .with_fix("Read it as a terminal", [quote(context.grammar, span)]),
    )
}
