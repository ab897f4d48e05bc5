//! Notes that the text above the first rule is ignored.

use crate::lint::context::LintContext;
use crate::lint::fixes::comment_out;
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};
use crate::text::Span;

/// Skips a title that another lint has reported as a dropped rule.
pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Vec<Problem> {
    let note = |span: Span| {
        let note = Problem::new(Code::Notation, span, "ignored: this text comes before the first rule");
        Problem { ignored: true, ..note }.with_likeliest("Make it a comment", comment_out(context.grammar.tree(), span))
    };
    let is_plain = |title: &Span| !reported.iter().any(|problem| problem.ignored && title.covers(problem.span));
    context.spans(NoteKind::Title).into_iter().filter(is_plain).map(note).collect()
}
