//! Notes that an arrow at the start of a line, with no head, is read as a bar.

use crate::lint::context::LintContext;
use crate::lint::fixes::quote;
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};
use crate::text::{Edit, code};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let span = context.noted(NoteKind::ArrowAsBar).next()?.span;
    let message = format!("{} with no head before it is read as another alternative", code(span.of(context.text)));
    Some(
        Problem::new(Code::Notation, span, message)
            .with_fix("Write `|` instead", [Edit::replace(span, "|")])
            .with_fix("Read it as a terminal", [quote(context.grammar, span)]),
    )
}
