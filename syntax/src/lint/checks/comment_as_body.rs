//! Finds a rule whose body is only a comment. It is read as ε, but probably describes a token.

use super::doubt;
use crate::lint::context::{LintContext, LocatedNote, MAX_PER_LINT};
use crate::lint::fixes::make_token;
use crate::lint::vocabulary::{may_mean_empty, means_empty, words};
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, code};

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    context.noted(NoteKind::OnlyComment).filter_map(|noted| only_comment(context, noted)).take(MAX_PER_LINT).collect()
}

/// `letter = /* any letter */ .`
fn only_comment(context: &LintContext, noted: LocatedNote) -> Option<Problem> {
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
