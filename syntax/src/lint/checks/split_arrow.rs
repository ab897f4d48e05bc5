//! Finds an unknown arrow that starts with a known one: `::==` is read as `::=` and a terminal `=`.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::parse::spelling::{length_while, nearby, strong_arrow};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// Each starts with an arrow that the parser knows.
const LONGER_ARROWS: [&str; 12] = ["::==", ":==", "::=>", ":=>", "=::", "=:", "::-", ":-", "::->", ":->", "->>", "=>>"];

/// Formatting makes `::= =` of `::==`. But one or two rules may well start with a terminal `=`.
const FEWEST_SPACED: usize = 3;

/// `::==`, or an arrow with a space in it, as in `:: =`. The first rule shows it, and most of the others agree.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let text = context.text;
    let arrows = || context.written_rules().map(|(placed, rule)| placed.locate(rule.arrow()));
    let first = arrows().next()?;
    let after = nearby(&text[first.end()..]);
    let gap = length_while(after, |c| c == ' ');
    let tail = &after[gap..gap + length_while(&after[gap..], |c| ":=->".contains(c))];
    let joined = format!("{}{tail}", first.of(text));
    let is_known = strong_arrow(&joined) == Some(&joined);
    if tail.is_empty() || !(is_known || LONGER_ARROWS.contains(&&*joined)) {
        return None;
    }
    let written = &text[first.start()..first.end() + gap + tail.len()];
    let alike = arrows().filter(|arrow| text[arrow.start()..].starts_with(written));
    let wholes: Vec<Span> = alike.map(|arrow| Span::new(arrow.start(), arrow.start() + written.len())).collect();
    let may_be_chance = gap > 0 && !is_known && wholes.len() < FEWEST_SPACED;
    if may_be_chance || 2 * wholes.len() <= arrows().count() {
        return None;
    }
    let usual = if written.contains(':') { "::=" } else { "->" };
    let tails = wholes.iter().map(|whole| Span::new(whole.end() - tail.len(), whole.end()));
    let message =
        format!("{} is read as the arrow {} and a terminal {}", code(written), code(first.of(text)), code(tail));
    Some(
        doubt(wholes[0], message)
            .with_likeliest(format!("Write `{usual}` for it"), wholes.iter().map(|&whole| Edit::replace(whole, usual)))
            .with_fix("Keep the terminal", quote_all(context.grammar, tails)),
    )
}
