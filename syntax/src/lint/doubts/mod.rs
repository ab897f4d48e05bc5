//! The places where the writer may well have meant another grammar, each with fixes for either meaning.
//!
//! A check runs on every keystroke. So it starts from the parser's notes or from the table of terminals, and passes
//! over the productions only once those show something.

mod actions;
mod arrows;
mod bars;
mod brackets;
mod choices;
mod comments;
mod empty_tokens;
mod epsilon;
mod heads;
mod layout;
mod listings;
mod marks;
mod operators;
mod prose;
mod ranges;
mod spacing;
mod start;
mod strays;
mod tokens;
mod versions;
mod words;

pub(super) use heads::Head;
pub(super) use start::doubtful_start;
pub(super) use strays::title_notes;

use super::context::LintContext;
use crate::grammar::insert_directive;
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};

/// Enough of a phrase to know it by.
const SHOWN_BYTES: usize = 40;

/// About which text belongs to which rule, and what its marks mean. An earlier doubt can be the cause of a later one.
pub(super) fn about_text(context: &LintContext) -> Vec<Problem> {
    let mut found = comments::problems(context);
    found.extend(arrows::split_arrow(context));
    found.extend(layout::rules_in_line(context));
    found.extend(context.noted(NoteKind::PaddedQuote).find_map(|noted| marks::padded_quote(context, noted.span)));
    found.extend(marks::trailing_numbers(context));
    found.extend(actions::equations(context));
    found.extend(strays::problems(context));
    found.extend(listings::listed_symbols(context));
    found.extend(versions::second_version(context));
    found.extend(actions::in_braces(context));
    found.extend(words::qualified(context));
    found.extend(words::marked(context));
    found.extend(words::padded_names(context));
    found.extend(layout::problems(context));
    found.extend(marks::endings(context));
    found.extend(marks::separating_commas(context));
    found.extend(tokens::problems(context));
    found.extend(empty_tokens::problems(context));
    found.extend(prose::problems(context, &found));
    found.extend(ranges::problems(context));
    found.extend(bars::problems(context));
    found.extend(marks::wide_brackets(context));
    found.extend(words::glued(context, &found));
    found
}

/// About where symbols end, and which of them are operators or ε.
pub(super) fn about_symbols(context: &LintContext) -> Vec<Problem> {
    let uneven = spacing::uneven(context);
    let mut found = choices::problems(context, uneven.is_some());
    found.extend(operators::problems(context));
    found.extend(operators::brackets_that_only_group(context));
    found.extend(uneven);
    found.extend(epsilon::problems(context));
    found
}

fn doubt(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(Code::Doubtful, span, message)
}

/// Another problem is about this text already.
fn is_told(told: &[Problem], span: Span) -> bool {
    told.iter().any(|problem| problem.span.meets(span))
}

/// A `%notation` line with these words.
fn pin(context: &LintContext, words: &str) -> [Edit; 1] {
    [insert_directive(context.grammar, &format!("%notation {words}"))]
}

/// The text of `span`, for a message.
fn shown(context: &LintContext, span: Span) -> String {
    code(&context.grammar.tree().excerpt(span, SHOWN_BYTES))
}
