//! Finds `/` or `||` in a file that has no bars, where it probably separates alternatives.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::parse::{NoteKind, TokenKind};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// A slash or the like, in a file without bars. Where heads repeat, it is more likely an operator among others.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    if context.has_bars() {
        return None;
    }
    let is_arithmetic =
        context.has_repeated_heads() && ["*", "+", "&&", "<"].iter().any(|it| context.terminal(it).is_some());
    let is_bar = |spelling: &str| matches!(spelling, "/" | "||" | "¦" | "‖");
    let has_mark = context.noted(NoteKind::Unquoted).next().is_some()
        || context.bare_terminals().any(|(_, terminal)| is_bar(&terminal.text));
    if is_arithmetic || !has_mark {
        return None;
    }
    let is_bare = |kind| matches!(kind, TokenKind::Punct | TokenKind::Operator);
    let tokens = context.all_tokens().filter(|token| is_bare(token.kind));
    let mut marks: Vec<Span> = tokens.map(|token| token.span).filter(|span| is_bar(span.of(context.text))).collect();
    let mark = marks.first()?.of(context.text);
    marks.retain(|span| span.of(context.text) == mark);
    Some(
        doubt(marks[0], format!("the file has no `|`, and {} is not read as a bar between alternatives", code(mark)))
            .with_likeliest(format!("Write `|` for {}", code(mark)), marks.iter().map(|&span| Edit::replace(span, "|")))
            .with_fix("Keep it as a terminal", quote_all(context.grammar, marks)),
    )
}
