//! Finds ε written as a phrase, which is read as several terminals.

use super::maybe_epsilon::{LONGEST_CHOICE, is_spelled_out};
use crate::grammar::ProductionId;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};

/// `(empty)` or `empty string` as a whole alternative.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let grammar = context.grammar;
    let (token, _) = context.bare_terminals().find(|(_, terminal)| is_spelled_out(&terminal.text))?;
    let is_phrase = |&production: &ProductionId| {
        let spans = grammar.body_spans(production).iter().take(LONGEST_CHOICE);
        let symbols: Vec<&str> = spans.map(|span| span.of(context.text)).collect();
        matches!(symbols[..], ["(", _, ")"] | ["[", _, "]"] | [_, "string" | "word"] | ["cadena" | "cadeia" | "mot", _])
    };
    let phrases = context.places(token).iter().map(|place| place.production).filter(is_phrase);
    let spans: Vec<Span> = phrases.map(|production| grammar.source(production).span).collect();
    let first = *spans.first()?;
    Some(
        Problem::new(
            Code::MaybeEpsilon,
            first,
            format!("{} is read as terminals, and not as ε", code(first.of(context.text))),
        )
        .with_likeliest("Write ε", spans.iter().map(|&span| Edit::replace(span, "ε")))
        .with_fix("Keep the terminals", quote_all(grammar, context.uses(token))),
    )
}
