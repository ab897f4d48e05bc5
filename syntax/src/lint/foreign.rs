//! Recognises a text in another tool's format, which gets one message in place of all others.

use crate::parse::{Format, Sighting, Tree};
use crate::problem::{Code, Problem};

/// The other format that explains the problems of a text. Most texts have none, and are not looked at.
pub(super) fn foreign(tree: &Tree, problems: &[Problem]) -> Option<Sighting> {
    let is_refused = problems.iter().any(|problem| problem.code == Code::Limit);
    if is_refused || (problems.is_empty() && !tree.reading.resembles_foreign) {
        return None;
    }
    let is_misread = problems.iter().any(|problem| matches!(problem.code, Code::Syntax | Code::Doubtful));
    Format::guess(tree.text()).filter(|sighting| is_misread || !sighting.format.is_markup())
}

pub(super) fn names_format(Sighting { format, span }: Sighting) -> Problem {
    let name = format.name();
    let what = if format.is_markup() { format!("this is {name}") } else { format!("this grammar is in {name} format") };
    let message = match format {
        _ if format.can_be_imported() => format!("{what}, and must be converted first"),
        _ => format!("{what}, which ll1 does not read: keep only its rules, written as `S -> a S | ε`"),
    };
    Problem::new(Code::Syntax, span, message)
}
