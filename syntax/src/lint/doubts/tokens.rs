//! Rules that are read as tokens though they have structure, and tokens that are read as rules.

use super::doubt;
use crate::grammar::quoted;
use crate::lint::context::{LintContext, MOST_OF_A_KIND, Noted};
use crate::lint::fixes::{make_token, quote_all, replace_with_token};
use crate::lint::lexical::is_lexical;
use crate::lint::vocabulary::{may_mean_empty, means_empty, words};
use crate::parse::spelling::is_ellipsis;
use crate::parse::{ItemKind, NoteKind};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

pub(super) fn problems(context: &LintContext) -> Vec<Problem> {
    let mut patterns: Vec<Noted> = context.noted(NoteKind::Regex).collect();
    patterns.dedup_by_key(|noted| noted.placed.span);
    let patterns = patterns.into_iter().filter_map(|noted| pattern(context, noted));
    let described = context.noted(NoteKind::OnlyComment).filter_map(|noted| only_comment(context, noted));
    let with_classes = context.noted(NoteKind::Class).filter_map(|noted| structured_token(context, noted));
    patterns.chain(described).chain(with_classes).take(MOST_OF_A_KIND).collect()
}

/// `NUM -> \d+`
fn pattern(context: &LintContext, noted: Noted) -> Option<Problem> {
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
    let message = format!("{} looks like the pattern of a token, but is read as a row of terminals", code(source));
    let marks = context.noted(NoteKind::Regex).filter(|other| other.placed.span == placed.span).map(|other| other.span);
    Some(
        doubt(body, message)
            .with_likeliest(format!("Declare {} as a token", code(name)), edits)
            .with_fix("Keep the terminals", quote_all(context.grammar, marks)),
    )
}

/// `letter = /* any letter */ .`
fn only_comment(context: &LintContext, noted: Noted) -> Option<Problem> {
    let (rule, comment) = (context.rule_of(noted.placed)?, noted.span.of(context.text));
    let name = context.grammar.rule_name(rule);
    let says_empty = |word: &String| means_empty(word) || may_mean_empty(word) || ["ε", "marker"].contains(&&**word);
    let is_empty = words(comment).iter().chain(&words(&name)).any(says_empty) || words(comment).is_empty();
    if is_empty || comment.contains('|') || context.grammar.definitions(rule).nth(1).is_some() {
        return None;
    }
    Some(
        doubt(noted.span, format!("the body of {} is only a comment, so it is read as ε", code(&name)))
            .with_likeliest(format!("Declare {} as a token", code(&name)), make_token(context.grammar, rule))
            .with_fix("Write ε before the comment", [Edit::insert(noted.span.start(), "ε ")]),
    )
}

/// A class or a range makes a rule a token, and with that all that the rule says of other rules is lost.
fn structured_token(context: &LintContext, noted: Noted) -> Option<Problem> {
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
