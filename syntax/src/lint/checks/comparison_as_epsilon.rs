//! Finds a `<>` or `∈` that is read as ε but is probably a comparison operator.

use super::doubt;
use super::maybe_epsilon::LONGEST_CHOICE;
use crate::grammar::Symbol;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, code};

/// `<>` or `∈` alone in one rule of a head whose other rules are comparisons.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    let compares = |production| match cfg.body(production) {
        &[Symbol::Token(token)] => {
            matches!(&*grammar.terminal(token).text, "<" | ">" | "<=" | ">=" | "=" | "==" | "⊂" | "⊆")
        }
        _ => false,
    };
    let noted = context.noted(NoteKind::OperatorAsEpsilon).find(|noted| {
        context.rule_of(noted.placed).is_some_and(|rule| cfg.alternatives(rule).take(LONGEST_CHOICE).any(compares))
    })?;
    let shown = code(noted.span.of(context.text));
    Some(
        doubt(noted.span, format!("{shown} is read as ε, though the other alternatives are comparisons"))
            .with_likeliest("Read it as a terminal", quote_all(grammar, [noted.span]))
            .with_fix("Write ε", [Edit::replace(noted.span, "ε")]),
    )
}
