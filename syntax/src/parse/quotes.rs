//! Lexes quoted terminals. Each function measures a quotation at the start of a text, or says that there is none.

use super::spelling::{LOOKAHEAD, closing_quotes, is_prime, is_space, is_word_char, length_while, nearby};
use super::token::TokenKind;
use crate::text::{is_line_end, line_start};

pub(super) fn quotation(text: &str) -> Option<(TokenKind, usize)> {
    let opener = text.chars().next()?;
    let closers = closing_quotes(opener)?;
    let (start, inner) = (opener.len_utf8(), &text[opener.len_utf8()..]);
    let quoted_quote = ["'\\''", "\"\\\"\"", "'''", "\"\"\""]
        .into_iter()
        .find(|form| text.strip_prefix(form).is_some_and(|rest| !rest.starts_with(|c| c == opener || is_word_char(c))));
    if let Some(form) = quoted_quote {
        return Some((TokenKind::Quoted, form.len()));
    }
    let end = length_while(inner, |c| !closers.contains(&c) && !is_line_end(c));
    Some(match inner[end..].chars().next().filter(|c| closers.contains(c)) {
        Some(closer) if end == 0 => (TokenKind::Epsilon, start + closer.len_utf8()),
        Some(closer) => (TokenKind::Quoted, start + end + closer.len_utf8()),
        None => (TokenKind::Unclosed, start + inner[..end].trim_end_matches(is_space).len()),
    })
}

/// `` `"` ``, as in the Go specification.
pub(super) fn backquotation(text: &str) -> Option<usize> {
    let inner = nearby(text.strip_prefix('`')?);
    let length = length_while(inner, |c| c != '`' && !is_space(c));
    (length > 0 && inner[length..].starts_with('`')).then_some(length + 2)
}

/// `'+'` or `':='`
pub(super) fn quoted_punctuation(text: &str) -> Option<usize> {
    let inner = nearby(text.strip_prefix('\'')?);
    let length = length_while(inner, |c| c.is_ascii_punctuation() && !matches!(c, '\'' | '|'));
    (length > 0 && inner[length..].starts_with('\'')).then_some(length + 2)
}

/// A quotation that is closed, and has no space in it.
pub(super) fn opens_tight_quotation(text: &str) -> bool {
    let text = nearby(text);
    matches!(quotation(text), Some((TokenKind::Quoted, length)) if !text[..length].contains(is_space))
}

/// Whether the last line of `before` has a backquote that is no prime, as it follows no name.
pub(super) fn has_opening_backquote(before: &str) -> bool {
    let before = &before[before.ceil_char_boundary(before.len().saturating_sub(LOOKAHEAD))..];
    let line = &before[line_start(before, before.len())..];
    line.match_indices('`').any(|(at, _)| !line[..at].ends_with(|c| is_word_char(c) || is_prime(c)))
}
