//! Finds a rule that is read as a token because it has a character class, though it also refers to other rules.

use super::doubt;
use crate::grammar::quoted;
use crate::lint::context::{LintContext, LocatedNote, MAX_PER_LINT};
use crate::lint::fixes::replace_with_token;
use crate::lint::lexical::is_lexical;
use crate::parse::spelling::is_ellipsis;
use crate::parse::{ItemKind, NoteKind};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    context.noted(NoteKind::Class).filter_map(|noted| structured_token(context, noted)).take(MAX_PER_LINT).collect()
}

/// The body of a token rule is not analysed, so its references to other rules are lost.
fn structured_token(context: &LintContext, noted: LocatedNote) -> Option<Problem> {
    let (text, placed) = (context.text, noted.placed);
    let ItemKind::TokenRule { head } = placed.item.kind else { return None };
    let (head, body) = (placed.locate(head), Span::new(placed.locate(head).end(), placed.span.end()));
    let name = head.of(text);
    if is_lexical(context, context.tokens(body).filter_map(|token| context.rule(token.span.of(text))), name) {
        return None;
    }
    let message = format!(
        "{} makes {} a token, so the rules that it mentions are not analysed as part of it",
        code(noted.span.of(text)),
        code(name)
    );
    let mut problem = doubt(noted.span, message);
    if let Some(edits) = spell_out_classes(context, body) {
        problem =
            problem.with_likeliest(format!("Keep {} as a rule, with terminals for its classes", code(name)), edits);
    }
    Some(
        problem.with_fix(
            format!("Declare {} as a token", code(name)),
            replace_with_token(context.grammar, placed.span, name),
        ),
    )
}

/// A short list of marks becomes a group of them. Any other class becomes one terminal, which is named as it is written.
fn spell_out_classes(context: &LintContext, body: Span) -> Option<Vec<Edit>> {
    let is_ebnf = context.grammar.tree().notation().ebnf;
    let spell_out = |span: Span| {
        let members = span.of(context.text).strip_prefix('[')?.strip_suffix(']')?;
        let is_list =
            !members.starts_with('^') && !members.contains(['\\', '#']) && !members.trim_matches('-').contains('-');
        let choices: Vec<String> = members.chars().map(|member| quoted(&member.to_string(), '\'')).collect();
        let spelled =
            if is_ebnf && is_list { format!("({})", choices.join(" | ")) } else { quoted(span.of(context.text), '\'') };
        Some(Edit::replace(span, format!(" {spelled}")))
    };
    let is_class = |span: &Span| span.len() > 2 && span.of(context.text).starts_with('[');
    let classes: Vec<Span> = context.tokens(body).map(|token| token.span).filter(is_class).collect();
    if classes.is_empty() || context.tokens(body).any(|token| is_ellipsis(token.span.of(context.text))) {
        return None;
    }
    classes.into_iter().map(spell_out).collect()
}
