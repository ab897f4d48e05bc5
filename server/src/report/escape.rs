//! Escapes the user's text for a terminal and for Markdown, so that a terminal such as `'*'` is not read as markup.

/// Control characters would move a terminal's cursor, and bidirectional overrides would reorder what follows.
pub fn is_unprintable(c: char) -> bool {
    (c.is_control() && c != '\n')
        || matches!(c, '\u{2028}' | '\u{2029}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c == '\t' {
                ' '
            } else if is_unprintable(c) {
                '\u{fffd}'
            } else {
                c
            }
        })
        .collect()
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

pub fn markdown_code(text: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(text) + 1);
    let padding = if text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']) { " " } else { "" };
    if text.is_empty() {
        String::new()
    } else {
        format!("{fence}{padding}{}{padding}{fence}", printable(text).replace('\n', " "))
    }
}

pub fn markdown_block(language: &str, text: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(text).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", printable(text))
}

pub fn markdown_words(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in printable(text).char_indices() {
        let starts_list = (at == 0 && "+-=".contains(c))
            || (".)".contains(c) && at > 0 && escaped.bytes().all(|b| b.is_ascii_digit()));
        if "\\`*_[]<>&|~$#".contains(c) || starts_list {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
