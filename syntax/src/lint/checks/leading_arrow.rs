//! Finds the rule's arrow repeated at the start of an alternative, where it is read as a terminal.

use super::doubt;
use crate::lint::context::{LintContext, LocatedNote};
use crate::lint::fixes::quote_all;
use crate::parse::NoteKind;
use crate::parse::spelling::strong_arrow;
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// The arrow again, at the start of a line and of an alternative that has nothing in it yet.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let is_own_arrow = |noted: &LocatedNote| {
        let own = noted.placed.rule().map(|rule| noted.placed.locate(rule.arrow()).of(context.text));
        own == strong_arrow(noted.span.of(context.text)).filter(|arrow| arrow.len() == noted.span.len())
    };
    let arrows: Vec<Span> = context.noted(NoteKind::BodyBelow).filter(is_own_arrow).map(|noted| noted.span).collect();
    let arrow = code(arrows.first()?.of(context.text));
    let each = |text: &'static str| arrows.iter().map(move |&span| Edit::replace(span, text));
    Some(
        doubt(arrows[0], format!("{arrow} has no head and no alternative before it, so it is read as a terminal"))
            .with_likeliest(format!("Remove each such {arrow}"), each(""))
            .with_fix("Write ε and a bar for each", each("ε |"))
            .with_fix("Keep them as terminals", quote_all(context.grammar, arrows.iter().copied())),
    )
}
