//! Finds a word for ε among other symbols, as in `A -> a eps`, where it is read as a terminal.

use crate::lint::context::LintContext;
use crate::lint::fixes::declare;
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    context.noted(NoteKind::EpsilonAsTerminal).find_map(|noted| as_terminal(context, noted.span))
}

/// `λ` can start a function and `<>` can compare, but `eps` among other symbols is hardly a terminal.
fn as_terminal(context: &LintContext, span: Span) -> Option<Problem> {
    let text = span.of(context.text);
    context.terminal(text).filter(|terminal| !terminal.certain)?;
    let message = format!("{} is read as a terminal here, not as ε", code(text));
    let mut problem = Problem::new(Code::Notation, span, message)
        .with_fix("Keep it as a terminal", [declare(context.grammar, "%token", span)])
        .with_fix("Read it as ε", [declare(context.grammar, "%epsilon", span)]);
    if text.starts_with(['e', 'E']) {
        problem.fixes.reverse();
        (problem.code, problem.can_be_assumed) = (Code::Doubtful, true);
    }
    Some(problem)
}
