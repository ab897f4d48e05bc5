//! Lexes ANTLR-style labels and names of alternatives, as in `left=sum '+' right=term  # Add`.
//!
//! They exist only in a file with `%adaptive`. Anywhere else, `=` is punctuation and `# Add` is a comment.

use super::lexer::angle_name;
use super::spelling::{blanks, closing_quotes, is_bar, is_space, is_word_char, length_while};
use crate::text::is_line_end;

/// Whether a line starts with `%adaptive`. This is a plain text search, as the lexer needs the answer before it runs.
pub(super) fn mentions_adaptive(text: &str) -> bool {
    const DIRECTIVE: &str = "%adaptive";
    let starts_line = |at: usize| text[..at].chars().rfind(|&c| is_line_end(c) || !is_space(c)).is_none_or(is_line_end);
    text.contains(DIRECTIVE) && text.match_indices(DIRECTIVE).any(|(at, _)| starts_line(at))
}

/// The length of the `left=` or `items+=` that starts `text`. A symbol or a group must follow with no space between.
pub(super) fn label(text: &str) -> Option<usize> {
    let after_name = &text[identifier(text)?..];
    let operand = after_name.strip_prefix('=').or_else(|| after_name.strip_prefix("+="))?;
    let starts_operand = |c: char| is_word_char(c) || closing_quotes(c).is_some() || "([{".contains(c);
    (operand.starts_with(starts_operand) || angle_name(operand).is_some()).then_some(text.len() - operand.len())
}

/// The length of the `# Add` that starts `text`. A `#` with more than one word after it is a comment.
pub(super) fn alternative_name(text: &str) -> Option<usize> {
    let start = 1 + blanks(text.strip_prefix('#')?);
    let end = start + identifier(&text[start..])?;
    let rest = &text[end + blanks(&text[end..])..];
    let ends_line = |rest: &str| {
        rest.chars().next().is_none_or(is_line_end) || ["//", "/*", "(*"].iter().any(|mark| rest.starts_with(mark))
    };
    // `# Done.` is a sentence, so a full stop counts only after a space.
    let stop = rest.strip_prefix('.').filter(|_| !text[end..].starts_with('.'));
    let terminated = rest.strip_prefix(';').or(stop).is_some_and(|rest| ends_line(&rest[blanks(rest)..]));
    let goes_on = rest.starts_with(is_bar) || rest.starts_with([')', ']', '}']) || rest.starts_with("%pre");
    (ends_line(rest) || terminated || goes_on).then_some(end)
}

/// The name in a label or in the name of an alternative, without its `=` or `#`.
pub(crate) fn bare_name(token: &str) -> &str {
    token.trim_matches(|c| !is_word_char(c))
}

fn identifier(text: &str) -> Option<usize> {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_').then(|| length_while(text, is_word_char))
}
