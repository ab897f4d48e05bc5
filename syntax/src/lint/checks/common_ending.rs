//! Finds a mark such as `$` or `,` at the end of every rule, which is read as a terminal.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::{quote_all, remove};
use crate::parse::{Placed, Token, TokenKind};
use crate::problem::Problem;
use crate::text::code;

/// A mark other than `;` and `.` that ends every rule. Commas between the rules of a set leave out the last.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (grammar, text) = (context.grammar, context.text);
    let mut endings = context.written_rules().filter_map(|(placed, _)| last_tokens(placed).next());
    let first = endings.next().filter(|first| first.kind == TokenKind::Punct)?;
    let mark = first.span.of(text);
    let mut marks = vec![first.span];
    marks.extend(endings.map(|ending| ending.span).take_while(|ending| ending.of(text) == mark));
    let lacking = grammar.definition_count() - marks.len();
    let is_ending = match mark {
        "," | "，" => lacking == 0 || (lacking == 1 && marks.len() > 1),
        _ => lacking == 0 && matches!(mark, "$" | "#" | "!" | "@" | "\\" | "\\\\" | "；" | "。"),
    };
    if !is_ending || grammar.named_rules().len() < 2 {
        return None;
    }
    let message = format!("{} ends every rule, but is read as a terminal", code(mark));
    Some(
        doubt(first.span, message)
            .with_likeliest("Remove it from the ends of the rules", marks.iter().map(|&span| remove(text, span)))
            .with_fix("Keep it as a terminal", quote_all(grammar, marks)),
    )
}

pub(super) fn last_tokens(placed: Placed) -> impl Iterator<Item = Token> {
    let tokens = placed.item.tokens.iter().rev().filter(|token| token.kind != TokenKind::Comment);
    tokens.map(move |token| Token { span: placed.locate(token.span), ..*token })
}
