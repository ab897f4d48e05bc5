//! Finds lines that start with the file's `:` or `=` in place of a bar, which BNF reads as a terminal.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, code};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let arrows = context.spans(NoteKind::RepeatedArrow);
    let arrow = code(arrows.first()?.of(context.text));
    let problem = doubt(arrows[0], format!("{arrow} has no head before it, so it is read as a terminal"));
    Some(
        problem
            .with_likeliest(
                format!("Write `|` for each such {arrow}"),
                arrows.iter().map(|&span| Edit::replace(span, "|")),
            )
            .with_fix("Keep them as terminals", quote_all(context.grammar, arrows)),
    )
}
