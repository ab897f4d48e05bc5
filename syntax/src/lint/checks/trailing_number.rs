//! Finds a production's number or probability at the end of its line, such as `(3)`, which is read as symbols.

use super::doubt;
use crate::lint::context::LintContext;
use crate::parse::NoteKind;
use crate::parse::spelling::is_space;
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// The fixes settle all the numbers of the file at once.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (text, numbers) = (context.text, context.spans(NoteKind::TrailingNumber));
    let span = *numbers.first()?;
    let close_up = |number: &Span| {
        let gap = if number.of(text).starts_with('(') { " " } else { "" };
        Edit::replace(Span::new(text[..number.start()].trim_end_matches(is_space).len(), number.start()), gap)
    };
    let message = format!("{} is read as part of the alternative, and not as its number", code(span.of(text)));
    Some(
        doubt(span, message)
            .with_likeliest(
                "Make such numbers comments",
                numbers.iter().map(|number| Edit::insert(number.start(), "// ")),
            )
            .with_fix("Keep them in their alternatives", numbers.iter().map(close_up)),
    )
}
