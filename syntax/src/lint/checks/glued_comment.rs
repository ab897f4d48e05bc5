//! Finds a `/*` between symbols, as in `+/-/*`, which comments out the lines below by accident.

use super::doubt;
use crate::lint::context::LintContext;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::Edit;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let opener = context.noted(NoteKind::GluedComment).next()?.span;
    Some(
        doubt(opener, "`/*` starts a comment here, so the lines up to `*/` are not read")
            .with_likeliest("Read it as two terminals", [Edit::insert(opener.start() + 1, " ")])
            .with_fix("Keep it as a comment", [Edit::insert(opener.start(), " ")]),
    )
}
