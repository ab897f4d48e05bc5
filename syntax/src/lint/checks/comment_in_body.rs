//! Finds a `#` or `//` that starts a comment but may be a terminal, as in `Op -> / | // | %`.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::{comment_inline, quote};
use crate::parse::spelling::is_epsilon_word;
use crate::parse::{NoteKind, TokenKind, is_word_char};
use crate::problem::Problem;
use crate::text::{Edit, Span};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    context.noted(NoteKind::CommentInBody).find_map(|noted| comment_in_body(context, noted.span))
}

/// A comment is doubtful if it could be the rest of the rule: its words are symbols, or it has the rule's only bars.
fn comment_in_body(context: &LintContext, span: Span) -> Option<Problem> {
    let text = span.of(context.text);
    let opener = if text.starts_with('#') { "#" } else { "//" };
    let (mark, remark) = (Span::new(span.start(), span.start() + opener.len()), &text[opener.len()..]);
    let could_be_symbol = |word: &str| {
        let is_slight = word.chars().nth(1).is_none() || !word.contains(is_word_char) || is_epsilon_word(word);
        is_slight || context.is_known_outside(word, span)
    };
    let before = context.tokens(Span::new(context.text[..span.start()].trim_end().len() - 1, span.start())).next();
    let starts_alternative = before.is_some_and(|token| matches!(token.kind, TokenKind::Arrow | TokenKind::Bar));
    let is_listed = starts_alternative && (remark.contains(" | ") || remark.trim().is_empty());
    let is_symbols = remark.split_whitespace().all(could_be_symbol) && (opener == "#" || remark.contains(" | "));
    if !is_listed && !is_symbols {
        return None;
    }
    let message = format!("`{opener}` starts a comment here, so the rest of the line is not read");
    Some(
        doubt(span, message)
            .assumed_if(is_listed)
            .with_fix(format!("Read `{opener}` as a terminal"), [quote(context.grammar, mark)])
            .with_fix(
                "Keep it as a comment",
                [Edit::replace(span, comment_inline(context.text, Span::new(mark.end(), span.end())).text)],
            ),
    )
}
