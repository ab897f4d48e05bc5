//! Finds parentheses that are read as an EBNF group but are probably terminals, as in `factor = ( expr )`.

use super::{doubt, pin_notation};
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_ends;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Span, code};

/// `factor = ( expr )` in EBNF that never quotes a parenthesis: a group there would only make a cycle.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    if context.grammar.tree().reading.pins.ebnf.is_some() {
        return None;
    }
    let leads_back = |group: &Span| {
        let inner = context.tokens(*group).nth(1).and_then(|name| context.rule(name.span.of(context.text)));
        inner.is_some_and(|rule| context.grammar.rule_span(rule) < *group)
    };
    let groups: Vec<Span> = context.spans(NoteKind::LoneGroup).into_iter().filter(leads_back).collect();
    let first = *groups.first()?;
    if context.terminal("(").is_some() {
        return None;
    }
    let message =
        format!("{} is read as an EBNF group, so its parentheses are not terminals", code(first.of(context.text)));
    Some(
        doubt(first, message)
            .with_likeliest("Quote such parentheses", quote_ends(context.grammar, &groups))
            .with_fix("Keep them as groups", pin_notation(context, "ebnf")),
    )
}
