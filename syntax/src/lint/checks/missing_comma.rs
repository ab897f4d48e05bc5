//! Finds two words with no comma between them in ISO EBNF. They are read as two symbols, but ISO allows spaces in a name.

use super::{doubt, excerpt};
use crate::lint::context::LintContext;
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span};

/// If such a name has a rule, that line is not read as one, and its own warning joins the words.
pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Option<Problem> {
    let mut pairs = context.spans(NoteKind::MissingComma);
    pairs.retain(|&pair| context.tokens(pair).any(|word| context.rule(word.span.of(context.text)).is_none()));
    let first = *pairs.first()?;
    if reported.iter().any(|problem| matches!(problem.code, Code::Doubtful | Code::Syntax)) {
        return None;
    }
    let gap = |&pair: &Span| {
        let mut words = context.tokens(pair);
        Some(Span::new(words.next()?.span.end(), words.next()?.span.start()))
    };
    let fill = |text: &'static str| pairs.iter().filter_map(gap).map(move |gap| Edit::replace(gap, text));
    let message = format!("{} has no comma, but is read as two symbols and not as one name", excerpt(context, first));
    Some(doubt(first, message).with_fix("Join such words with `_`", fill("_")).with_fix("Add the commas", fill(", ")))
}
