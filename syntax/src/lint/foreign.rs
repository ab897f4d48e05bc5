//! Recognises a text in another tool's format, which gets one message in place of all others.

use crate::parse::{Detection, Format, Tree};
use crate::problem::{Code, Problem};

/// The other format that the text is in. Detection is skipped for a text with no problems, unless the parser suspects
/// one.
pub(super) fn foreign(tree: &Tree, problems: &[Problem]) -> Option<Detection> {
    let is_refused = problems.iter().any(|problem| problem.code == Code::Limit);
    if is_refused || (problems.is_empty() && !tree.reading.resembles_foreign) {
        return None;
    }
    let is_misread = problems.iter().any(|problem| matches!(problem.code, Code::Syntax | Code::Doubtful));
    Format::guess(tree.text()).filter(|detection| is_misread || !detection.format.is_markup())
}

pub(super) fn foreign_problem(Detection { format, span }: Detection) -> Problem {
    let name = format.name();
    let what = if format.is_markup() { format!("this is {name}") } else { format!("this grammar is in {name} format") };
    let message = match format {
        _ if format.can_be_imported() => format!("{what}, and must be converted first"),
        _ => format!("{what}, which ll1 does not read: keep only its rules, written as `S -> a S | ε`"),
    };
    Problem::new(Code::Syntax, span, message)
}
