//! Finds several rules on one line, as in `S -> a A, A -> b`. They are read as one.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, Span, newline_of};

/// The fixes settle all such rules at once.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (text, openings) = (context.text, context.spans(NoteKind::RuleInLine));
    let break_line = |opening: &Span| {
        let before = text[..opening.start()].trim_end();
        let is_separator = before.ends_with(',') || context.grammar.tree().notation().terminator.is_none();
        let kept = if is_separator { before.strip_suffix([',', ';', '.']).unwrap_or(before) } else { before };
        Edit::replace(Span::new(kept.len(), opening.start()), newline_of(text))
    };
    let arrows = openings.iter().filter_map(|&opening| Some(context.tokens(opening).last()?.span));
    let message = "a rule must start its line, so this name and arrow are read as symbols of the rule before";
    Some(
        doubt(*openings.first()?, message)
            .with_likeliest("Start each such rule on a new line", openings.iter().map(break_line))
            .with_fix("Keep the arrows as terminals", quote_all(context.grammar, arrows)),
    )
}
