//! Finds a word with a mark before it, which is read as two terminals.

use super::{doubt, is_reported};
use crate::lint::context::LintContext;
use crate::lint::fixes::{comment_inline, quote_all};
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// `#SEMI` is one token, and `#push` is an action, but both are read as a mark and a name.
pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Option<Problem> {
    let text = context.text;
    let is_suspect = |span: &Span| context.rule(&span.of(text)[1..]).is_none() && !is_reported(reported, *span);
    let mut spans: Vec<Span> = context.spans(NoteKind::GluedMark).into_iter().filter(is_suspect).collect();
    let (mark, name) = spans.first()?.of(text).split_at(1);
    spans.retain(|span| span.of(text).starts_with(mark));
    let message = format!("{} is read as two terminals, {} and {}", code(spans[0].of(text)), code(mark), code(name));
    let is_directive = ["include", "define", "if", "ifdef", "import", "pragma", "media"].contains(&name);
    let mut problem = doubt(spans[0], message)
        .with_likeliest("Read each such word as one terminal", quote_all(context.grammar, spans.clone()))
        .with_fix("Make such words comments, as they are actions", spans.iter().map(|&span| comment_inline(text, span)))
        .with_fix("Keep them as two terminals", spans.iter().map(|span| Edit::insert(span.start() + 1, " ")));
    if matches!(mark, "#" | "@") && name.contains(char::is_lowercase) && !is_directive {
        problem.fixes.swap(0, 1);
    }
    Some(problem)
}
