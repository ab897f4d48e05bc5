//! Finds a semantic action in braces, such as `{E.v = T.v}`, which is read as symbols.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::{comment_inline, quote_ends};
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::code;

/// `{E.v = T.v}`
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let actions = context.spans(NoteKind::Action);
    let message =
        format!("{} looks like a semantic action, but is read as symbols", code(actions.first()?.of(context.text)));
    Some(
        doubt(actions[0], message)
            .with_likeliest("Make the actions comments", actions.iter().map(|&span| comment_inline(context.text, span)))
            .with_fix("Keep their braces as terminals", quote_ends(context.grammar, &actions)),
    )
}
