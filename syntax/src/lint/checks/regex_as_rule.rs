//! Finds a rule whose body is a regular expression, which is read as terminals.

use super::doubt;
use crate::lint::context::{LintContext, LocatedNote, MAX_PER_LINT};
use crate::lint::fixes::{make_token, quote_all};
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let mut patterns: Vec<LocatedNote> = context.noted(NoteKind::Regex).collect();
    patterns.dedup_by_key(|noted| noted.placed.span);
    patterns.into_iter().filter_map(|noted| pattern(context, noted)).take(MAX_PER_LINT).collect()
}

/// `NUM -> \d+`
fn pattern(context: &LintContext, noted: LocatedNote) -> Option<Problem> {
    let (text, placed, written) = (context.text, noted.placed, noted.placed.rule()?);
    let (rule, last) = (context.rule_of(placed)?, written.alternatives.last()?);
    let body = placed.locate(written.alternatives[0].span.to(last.span));
    let is_glued = |span: Span| !text[..span.start()].ends_with(' ') && span.start() > body.start();
    let mentions_rule = context.tokens(body).any(|it| context.rule(it.span.of(text)).is_some() && !is_glued(it.span));
    if mentions_rule || rule == context.grammar.cfg().start() {
        return None;
    }
    let (name, source) = (placed.locate(written.head).of(text), body.of(text));
    let inner = source.strip_prefix('/').and_then(|rest| rest.strip_suffix('/'));
    let regex = inner.map_or_else(|| source.replace(" | ", "|").replace("\\/", "/").replace('/', "\\/"), str::to_owned);
    let is_usable = context.grammar.definitions(rule).nth(1).is_none()
        && !regex.contains(char::is_whitespace)
        && regex_syntax::parse(&regex).is_ok_and(|parsed| parsed.properties().look_set().is_empty());
    let edits = match is_usable {
        true => vec![Edit::replace(placed.locate(written.span()), format!("%token {name} /{regex}/"))],
        false => make_token(context.grammar, rule),
    };
    let message = format!("{} looks like the pattern of a token, but is read as a sequence of terminals", code(source));
    let marks = context.noted(NoteKind::Regex).filter(|other| other.placed.span == placed.span).map(|other| other.span);
    Some(
        doubt(body, message)
            .with_likeliest(format!("Declare {} as a token", code(name)), edits)
            .with_fix("Keep the terminals", quote_all(context.grammar, marks)),
    )
}
