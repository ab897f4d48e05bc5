//! GOLD Parser grammars. Their rules are BNF already; their sets and terminals become comments.

use super::lines::{Line, plain_lines};
use crate::import::Remark;
use crate::import::macros::regex;

pub fn lines(text: &str, file: usize, remarks: &mut Vec<Remark>) -> Vec<Line> {
    let mut lines = plain_lines(text, file);
    let (mut is_in_rule, mut is_in_comment, mut first_terminal) = (false, false, None);
    for line in &mut lines {
        let text = line.text.trim();
        is_in_comment |= text.starts_with("!*");
        let start = regex!(r#"(?i)^"Start Symbol"\s*=\s*(<[^<>]+>)"#).captures(text);
        if !is_in_comment && !text.is_empty() && !text.starts_with(['!', '|']) {
            is_in_rule = text.starts_with('<') || text.starts_with("::=");
            if !is_in_rule && !text.starts_with('"') {
                first_terminal.get_or_insert(line.place);
            }
        }
        let ends_comment = text.contains("*!");
        line.text = match start {
            _ if text.is_empty() => String::new(),
            Some(start) if !is_in_comment => format!("%notation bnf spaced terminator none\n%start {}", &start[1]),
            _ if is_in_rule && !is_in_comment && !text.starts_with('!') => rule(&line.text),
            _ => {
                format!("// {}", text.trim_start_matches(['!', '*', ' ']).trim_end_matches("*!")).trim_end().to_owned()
            }
        };
        is_in_comment &= !ends_comment;
    }
    let message = "the definitions of sets and terminals are left out: add `%token` patterns to match input";
    if let Some(place) = first_terminal {
        remarks.push(Remark::at(place, message));
    }
    let split = |line: &Line| {
        line.text.split('\n').map(|text| Line { text: text.to_owned(), ..line.clone() }).collect::<Vec<_>>()
    };
    lines.iter().flat_map(split).collect()
}

/// `''` is a quote mark, `<>` is ε, and `!` starts a comment.
fn rule(text: &str) -> String {
    let respell = |found: &regex::Captures| match &found[0] {
        "''" => "\"'\"".to_owned(),
        "<>" => "ε".to_owned(),
        comment if comment.starts_with('!') => format!("// {}", comment[1..].trim()),
        other => other.to_owned(),
    };
    regex!(r"'[^']*'|<[^<>]*>|!.*").replace_all(text, respell).into_owned()
}
