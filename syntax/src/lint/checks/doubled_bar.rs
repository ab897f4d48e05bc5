//! Finds a bar at the end of one line and another at the start of the next, which put ε between them.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::remove;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::Edit;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let bars = context.spans(NoteKind::DoubledBar);
    let message = "a bar ends this line and another starts the next, so an empty alternative is read between them";
    Some(
        doubt(*bars.first()?, message)
            .with_likeliest("Remove such bars", bars.iter().map(|&bar| remove(context.text, bar)))
            .with_fix("Write ε after them", bars.iter().map(|bar| Edit::insert(bar.end(), " ε"))),
    )
}
