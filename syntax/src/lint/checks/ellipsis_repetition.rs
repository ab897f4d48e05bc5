//! Finds dots that mean "one or more" after a symbol or a bracket, as in `<number> ::= <digit>...`.

use super::{doubt, excerpt, is_reported};
use crate::lint::context::{LintContext, LocatedNote, MAX_PER_LINT};
use crate::lint::fixes::{insert_rule, quote_all};
use crate::parse::spelling::is_ellipsis;
use crate::parse::{NoteKind, Token, TokenKind, TokenSlice};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Vec<Problem> {
    let all = context.noted(NoteKind::Ellipsis).filter_map(|noted| repetition(context, noted));
    all.take(MAX_PER_LINT).filter(|problem| !is_reported(reported, problem.span)).collect()
}

fn repetition(context: &LintContext, noted: LocatedNote) -> Option<Problem> {
    let (dots, placed) = (noted.span, noted.placed);
    if !is_ellipsis(dots.of(context.text)) || dots.of(context.text) == ".." {
        return None;
    }
    let tokens: &[Token] = &placed.item.tokens;
    let row = TokenSlice { text: placed.span.of(context.text), tokens };
    let at = tokens.partition_point(|token| placed.locate(token.span).start() < dots.start());
    let repeated = row.word(at - 1);
    let ends_phrase = !row.is_operand(at + 1) && row.word(at + 1) != ")";
    let is_rule = row.is(at - 1, TokenKind::Angle) || context.rule(repeated).is_some();
    let follows_symbol =
        row.is_operand(at - 1) && if row.is_glued(at) { is_rule || ends_phrase } else { is_rule && ends_phrase };
    let follows_bracket = matches!(repeated, "]" | "}") && ends_phrase;
    if !follows_symbol && !follows_bracket {
        return None;
    }
    let message =
        format!("{} is read as a terminal, and not as a repetition of what comes before", excerpt(context, dots));
    let mut problem = doubt(dots, message);
    let list = match repeated.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
        Some(inner) => format!("<{inner} list>"),
        None => format!("{repeated}_list"),
    };
    if row.is_name(at - 1) && context.rule(&list).is_none() && context.token(&list).is_none() {
        let phrase: Span = placed.locate(row.span(at - 1, at));
        let rule = insert_rule(context.grammar, phrase, &list, &format!("{repeated} {list} | {repeated}"));
        let title = format!("Write a rule for one or more of {}", code(repeated));
        problem = problem.with_likeliest(title, [Edit::replace(phrase, &list)].into_iter().chain(rule));
    }
    Some(problem.with_fix("Keep it as a terminal", quote_all(context.grammar, [dots])))
}
