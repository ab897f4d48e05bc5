//! Finds a token rule that matches the empty string, such as `tail ::= [a-z]*`.
//!
//! A token is never empty, so the FIRST and FOLLOW sets would lack that ε.

use super::doubt;
use crate::lint::context::{LintContext, MAX_PER_LINT};
use crate::lint::fixes::{create_rule, replace_with_token};
use crate::lint::vocabulary::words;
use crate::parse::spelling::{is_bar, is_epsilon_letter, is_epsilon_word};
use crate::parse::{ItemKind, Placed, TokenKind};
use crate::problem::Problem;
use crate::text::code;

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    context.grammar.other_items().filter_map(|placed| empty_token(context, placed)).take(MAX_PER_LINT).collect()
}

/// `tail ::= [a-z]*`, where some rule uses `tail`.
fn empty_token(context: &LintContext, placed: Placed) -> Option<Problem> {
    let ItemKind::TokenRule { head } = placed.item.kind else { return None };
    let (grammar, head) = (context.grammar, placed.locate(head));
    let body = placed.item.tokens.iter().filter(|token| token.kind == TokenKind::Pattern);
    let mut body: Vec<&str> = body.map(|token| placed.locate(token.span).of(context.text)).collect();
    body.pop_if(|last| last.chars().eq(grammar.tree().notation().terminator));
    if body.is_empty() || !can_be_empty(&body) {
        return None;
    }
    let name = head.of(context.text);
    let used = context.terminal(name)?.span;
    if used.of(context.text) != name {
        return None;
    }
    let token = words(name).join("_") + "_text";
    let rule = create_rule(grammar, used, &format!("{token} | ε"));
    let as_option = rule.into_iter().chain(replace_with_token(grammar, placed.span, &token));
    Some(
        doubt(head, format!("{} can be empty, but it is read as a token, and a token is never empty", code(name)))
            .with_likeliest(format!("Make it a rule: a token {} or ε", code(&token)), as_option)
            .with_fix("Declare it as a token that is never empty", replace_with_token(grammar, placed.span, name)),
    )
}

/// Which parts of a group, as far as it has been read, can be empty.
#[derive(Clone, Copy)]
struct Group {
    earlier_alternative: bool,
    /// All of the present alternative but its last operand.
    before_last: bool,
    /// None at the start of an alternative.
    last: Option<bool>,
}

impl Group {
    const NEW: Group = Group { earlier_alternative: false, before_last: true, last: None };

    fn can_be_empty(self) -> bool {
        self.earlier_alternative || (self.before_last && self.last != Some(false))
    }

    fn then(self, operand_can_be_empty: bool) -> Group {
        Group { before_last: self.before_last && self.last != Some(false), last: Some(operand_can_be_empty), ..self }
    }
}

/// Errs towards false: unknown syntax counts as a character, and square brackets as a character class.
fn can_be_empty(body: &[&str]) -> bool {
    let (mut outer, mut group) = (Vec::new(), Group::NEW);
    for &word in body {
        group = match word {
            "(" | "[" | "{" => {
                outer.push(group);
                Group::NEW
            }
            ")" | "]" | "}" => match outer.pop() {
                Some(around) => around.then(word == "}" || (word == ")" && group.can_be_empty())),
                None => return false,
            },
            "?" | "*" if group.last.is_some() => Group { last: Some(true), ..group },
            "+" | "," if group.last.is_some() => group,
            _ if word.chars().count() == 1 && word.starts_with(is_bar) => {
                Group { earlier_alternative: group.can_be_empty(), ..Group::NEW }
            }
            _ => group.then(is_epsilon_letter(word) || is_epsilon_word(word) || matches!(word, "''" | "\"\"")),
        };
    }
    outer.is_empty() && group.can_be_empty()
}
