//! Finds a postfix operator after `[…]` or `{…}`, whose writer took the brackets for a plain group.

use super::{doubt, excerpt};
use crate::lint::context::LintContext;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, Span};

/// `{x}+` is one or more of any number, but its writer means one or more. Likewise `{x}?`, `{x}*` and `[x]+`.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let pairs = context.spans(NoteKind::RepeatedBrackets);
    let first = *pairs.iter().min()?;
    let ends = |pair: &Span| [Span::new(pair.start(), pair.start() + 1), Span::new(pair.end() - 1, pair.end())];
    let as_groups =
        pairs.iter().map(ends).flat_map(|[open, close]| [Edit::replace(open, "("), Edit::replace(close, ")")]);
    let inside_groups = pairs.iter().flat_map(|pair| [Edit::insert(pair.start(), "("), Edit::insert(pair.end(), ")")]);
    let meaning = if first.of(context.text).starts_with('[') { "optional" } else { "a repetition" };
    let message = format!("{} is {meaning} already, so the operator after it applies to that", excerpt(context, first));
    Some(
        doubt(first, message)
            .with_likeliest("Write parentheses for such brackets", as_groups)
            .with_fix("Keep both operators", inside_groups),
    )
}
