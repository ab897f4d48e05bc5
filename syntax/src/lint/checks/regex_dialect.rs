//! Finds syntax in a pattern that Rust's `regex` crate accepts, but reads differently from PCRE or JavaScript.
//!
//! What the crate does not accept, such as a back-reference, is an error of the lexer.

use super::doubt;
use crate::lint::context::{LintContext, MAX_PER_LINT};
use crate::parse::spelling::length_while;
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let patterns = context.grammar.patterns().iter().map(|pattern| pattern.span);
    let all = patterns.chain(context.grammar.skips().iter().copied());
    all.filter_map(|span| first_pitfall(context.text, span)).take(MAX_PER_LINT).collect()
}

fn first_pitfall(text: &str, pattern: Span) -> Option<Problem> {
    let (mut at, mut class_depth) = (pattern.start() + 1, 0_usize);
    while at < pattern.end() - 1 {
        let rest = &text[at..pattern.end() - 1];
        let found = if class_depth == 0 { outside_class(rest) } else { inside_class(rest, &text[..at]) };
        if let Some(Pitfall { length, reading, meant }) = found {
            let span = Span::new(at, at + length);
            let problem = doubt(span, format!("{} {reading}", code(span.of(text))));
            return Some(match meant {
                Some(meant) => problem.with_likeliest(format!("Write {}", code(&meant)), [Edit::replace(span, meant)]),
                None => problem,
            });
        }
        let first = rest.chars().next()?;
        match first {
            '[' => class_depth += 1,
            ']' => class_depth = class_depth.saturating_sub(1),
            _ => {}
        }
        at = text.ceil_char_boundary(at + first.len_utf8() + usize::from(first == '\\'));
    }
    None
}

struct Pitfall {
    length: usize,
    reading: &'static str,
    /// What to write for the meaning that it has in other tools, where there is a way.
    meant: Option<String>,
}

fn outside_class(rest: &str) -> Option<Pitfall> {
    let pitfall = |length, reading, meant| Some(Pitfall { length, reading, meant });
    match rest.as_bytes() {
        [b'(', b'?', b'R', b')', ..] => pitfall(
            4,
            "is read as a flag and not as recursion; for a nested comment, write `%skip /open/ %nested /close/`",
            None,
        ),
        [b'?', b'+', ..] => pitfall(2, "is read as `*`, and not as a possessive `?`", Some("?".to_owned())),
        [b'\\', b'<' | b'>', ..] => {
            pitfall(2, "is read as the edge of a word, and not as a character", Some(rest[1..2].to_owned()))
        }
        [b'[', b':', ..] => {
            let end = 2 + length_while(&rest[2..], |c| c.is_ascii_lowercase());
            if end == 2 || !rest[end..].starts_with(":]") {
                return None;
            }
            let name = &rest[..end + 2];
            pitfall(name.len(), "is read as a list of characters, and not as a POSIX class", Some(format!("[{name}]")))
        }
        _ => None,
    }
}

/// `--`, `&&` and `~~` are set operators. They are taken as meant only between two classes or ranges.
fn inside_class(rest: &str, before: &str) -> Option<Pitfall> {
    let operator = ["--", "&&", "~~"].into_iter().find(|operator| rest.starts_with(operator))?;
    let has_set_after = rest[2..].starts_with(|c: char| c == '[' || c == '\\' || c.is_alphanumeric());
    let has_set_before = before.ends_with(|c: char| c == ']' || c == '}' || c.is_alphanumeric());
    if has_set_before && has_set_after {
        return None;
    }
    let reading = "is read as an operation on sets of characters, and not as characters of the class";
    Some(Pitfall { length: 2, reading, meant: Some(format!("{}\\{}", &operator[..1], &operator[1..])) })
}
