//! Finds attribute equations in a column beside the rules, which are read as symbols.

use super::{doubt, excerpt};
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::parse::{NoteKind, Token, TokenKind};
use crate::problem::Problem;
use crate::text::{Edit, Span, line_start};

/// `Sum -> Sum + n    Sum.v = Sum1.v + n.v`: a column of equations, as in a table of attributes.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (text, actions) = (context.text, context.spans(NoteKind::Action));
    let (mut equations, mut is_about_rule, mut done) = (Vec::new(), false, 0);
    for attribute in context.spans(NoteKind::QualifiedName) {
        if attribute.start() < done {
            continue;
        }
        let Some((owner, _)) = attribute.of(text).split_once('.') else { continue };
        let line = Span::new(line_start(text, attribute.start()), context.rest_of_line(attribute).end());
        done = line.end();
        let is_braced =
            actions.get(actions.partition_point(|it| it.end() <= line.start())).is_some_and(|it| it.meets(line));
        if let Some(column) = last_column(context, line, attribute).filter(|it| !is_braced && it.of(text).contains('='))
        {
            is_about_rule |= context.rule(owner.trim_end_matches(char::is_numeric)).is_some();
            equations.push(column);
        }
    }
    if !is_about_rule {
        return None;
    }
    let first = *equations.first()?;
    let signs = equations.iter().flat_map(|&span| context.tokens(span)).filter(|it| it.span.of(text) == ".");
    Some(
        doubt(first, format!("{} looks like an attribute equation, but is read as symbols", excerpt(context, first)))
            .with_likeliest("Make the equations comments", equations.iter().map(|it| Edit::insert(it.start(), "// ")))
            .with_fix("Keep them as symbols", quote_all(context.grammar, signs.map(|it| it.span))),
    )
}

/// The end of `line`, from the last wide gap or indentation before `inner`. None if that starts an alternative.
fn last_column(context: &LintContext, line: Span, inner: Span) -> Option<Span> {
    let before: Vec<Token> = context.tokens(Span::new(line.start(), inner.start() + 1)).collect();
    let is_set_apart = |token: &Token| {
        context.text[..token.span.start()].ends_with('\t') || context.text[..token.span.start()].ends_with("  ")
    };
    let at = before.iter().rposition(is_set_apart)?;
    let opens_alternative = |token: &Token| matches!(token.kind, TokenKind::Arrow | TokenKind::Bar);
    (!before[at.saturating_sub(1)..].iter().any(opens_alternative))
        .then(|| Span::new(before[at].span.start(), line.end()))
}
