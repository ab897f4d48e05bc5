//! Finds full-width brackets such as `（`, which are other terminals than the ASCII ones.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// East Asian keyboards give these for the brackets of EBNF as well as for those of the language.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    const WIDE: [char; 6] = ['（', '）', '［', '］', '｛', '｝'];
    const NARROW: [&str; 6] = ["(", ")", "[", "]", "{", "}"];
    let has_wide = |text: &str| !text.is_ascii() && text.contains(WIDE);
    let tokens = context.bare_terminals().filter(|(_, terminal)| has_wide(&terminal.text));
    let mut spans: Vec<Span> = tokens.flat_map(|(token, _)| context.uses(token)).collect();
    spans.sort_unstable();
    let narrow = |&span: &Span| {
        let pairs = WIDE.into_iter().zip(NARROW);
        Edit::replace(
            span,
            pairs.fold(span.of(context.text).to_owned(), |text, (wide, narrow)| text.replace(wide, narrow)),
        )
    };
    let message = format!(
        "{} is read as a terminal of its own, and not as an ASCII bracket",
        code(spans.first()?.of(context.text))
    );
    Some(
        doubt(spans[0], message)
            .with_likeliest("Write ASCII brackets", spans.iter().map(narrow))
            .with_fix("Keep them as terminals", quote_all(context.grammar, spans)),
    )
}
