//! Finds a second terminator after the last rule, which makes the first one a terminal.

use super::common_ending::last_tokens;
use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::{quote, remove};
use crate::parse::TokenKind;
use crate::problem::Problem;
use crate::text::code;

/// A terminator alone below the last rule, which has one already. In the other rules it ends a line.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    context.grammar.tree().notation().terminator?;
    let mut rules = context.written_rules().rev().map(|(placed, _)| placed);
    let (last, other) = (rules.next()?, rules.next()?);
    let mut tokens = last_tokens(last);
    let (second, first) = (tokens.next()?, tokens.next()?);
    let mark = second.span.of(context.text);
    let is_doubled = second.kind == TokenKind::Terminator && second.starts_line && first.span.of(context.text) == mark;
    if !is_doubled || last_tokens(other).next()?.starts_line {
        return None;
    }
    Some(
        doubt(first.span, format!("this {} is read as a terminal, because the one below ends the rule", code(mark)))
            .with_likeliest("Remove the one below", [remove(context.text, second.span)])
            .with_fix("Keep it as a terminal", [quote(context.grammar, first.span)]),
    )
}
