//! Finds a bar that is read as a separator but is probably a terminal, as in `Op -> |`.

use super::doubt;
use super::leading_bar::repeats_epsilon;
use crate::lint::context::{LintContext, MAX_PER_LINT};
use crate::lint::fixes::quote;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::Span;

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let bars =
        context.spans(NoteKind::BareBar).into_iter().chain(bar_as_operator(context)).chain(bars_as_prefixes(context));
    let problem = |bar: Span| {
        let message = "this `|` separates alternatives, but it looks like it was meant as a terminal";
        doubt(bar, message).with_likeliest("Read it as a terminal", [quote(context.grammar, bar)])
    };
    bars.take(MAX_PER_LINT).map(problem).collect()
}

/// `E -> E | T`, in a file that gives every other alternative a line of its own.
fn bar_as_operator(context: &LintContext) -> Option<Span> {
    let mut with_bars = context.written_rules().filter(|(_, rule)| rule.alternatives.len() > 1);
    if !context.has_repeated_heads() {
        return None;
    }
    let (placed, rule) = with_bars.next()?;
    let text = |span: Span| placed.locate(span).of(context.text);
    let is_cycle = rule.alternatives.iter().any(|alternative| text(alternative.span) == text(rule.head));
    let is_repeated = context.grammar.definitions(context.rule_of(placed)?).nth(1).is_some();
    (is_cycle && is_repeated && rule.alternatives.len() == 2 && with_bars.next().is_none())
        .then(|| placed.locate(rule.alternatives[1].lead))
}

/// `R -> | T R` and `R -> ε`: were the bar no terminal, the rule would say ε twice.
fn bars_as_prefixes<'a>(context: &'a LintContext) -> impl Iterator<Item = Span> + 'a {
    context.noted(NoteKind::LeadingBar).filter(|noted| repeats_epsilon(context, noted)).map(|noted| noted.span)
}
