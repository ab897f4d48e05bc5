//! Finds two quote marks that are probably terminals, but are read as one quotation.

use crate::lint::context::LintContext;
use crate::lint::fixes::{declare, quote_ends};
use crate::parse::NoteKind;
use crate::parse::spelling::{is_space, unquote};
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    context.noted(NoteKind::PaddedQuote).find_map(|noted| padded_quote(context, noted.span))
}

/// `" chars "` or `'<letter>'`
fn padded_quote(context: &LintContext, span: Span) -> Option<Problem> {
    let (grammar, text) = (context.grammar, span.of(context.text));
    let inner = unquote(text);
    let holds_rule = inner.split_whitespace().any(|word| context.rule(word.trim_end_matches(['*', '+'])).is_some());
    let holds_grammar = holds_rule || (inner.contains(" | ") && !grammar.tree().notation().ebnf);
    let is_padded = inner.starts_with(is_space);
    let is_quiet = match grammar.tree().notation().ebnf && is_padded {
        true => context.rule(inner.trim()).is_none() && !(holds_rule && inner.contains('<')),
        false => !is_padded && !holds_rule,
    };
    if is_quiet || grammar.mentions(grammar.symbol_at(span.start() + 1)?.1).next().is_some() {
        return None;
    }
    let mut marks = quote_ends(grammar, &[span]);
    marks[0].text.push(' ');
    let message = format!("{} is read as one terminal, with all that is between the quote marks", code(text));
    let problem = Problem::new(if holds_grammar { Code::Doubtful } else { Code::Notation }, span, message);
    Some(
        problem
            .assumed_if(holds_grammar)
            .with_fix("Read the quote marks as terminals", marks)
            .with_fix("Keep it as one terminal", [declare(grammar, "%token", span)]),
    )
}
