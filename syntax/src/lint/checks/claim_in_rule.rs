//! Finds a claim such as `FIRST(A) = {a}` that is read as part of the rule above it, because it could continue that.

use super::doubt;
use crate::lint::context::{LintContext, LocatedNote};
use crate::lint::fixes::quote;
use crate::parse::{NoteKind, starts_claim};
use crate::problem::Problem;
use crate::text::{Edit, Span, newline_of};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let text = context.text;
    let is_claim = |noted: &&LocatedNote| {
        matches!(noted.kind, NoteKind::LooseLine | NoteKind::BodyBelow) && starts_claim(&text[noted.span.start()..])
    };
    let noted = context.notes.iter().find(is_claim)?;
    let gap = Span::new(text[..noted.span.start()].trim_end().len(), noted.span.start());
    let mut edits = Vec::new();
    let last = context.tokens(Span::new(noted.placed.span.start(), gap.start())).last()?;
    if let Some(mark) = context.grammar.tree().notation().terminator
        && !last.span.of(text).ends_with(mark)
    {
        edits.push(Edit::insert(last.span.end(), format!(" {mark}")));
    }
    edits.push(Edit::replace(gap, newline_of(text).repeat(2)));
    Some(
        doubt(context.rest_of_line(noted.span), "this line looks like a claim, but is read as more of the rule above")
            .with_fix("Set it apart from the rule", edits)
            .with_fix("Keep it in the rule", [quote(context.grammar, noted.span)]),
    )
}
