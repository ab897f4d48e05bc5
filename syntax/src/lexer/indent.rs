//! `%indent`: the off-side rule, as a pass over the tokens that keeps a stack of open levels, as Python does.
//!
//! Only line ends in plain white space count. So those in a token, in a block comment or in a skipped `\` and line end
//! do not, and a line with no token is passed over.

use super::scan::BYTE_ORDER_MARK;
use super::tokens::{LexError, Skipped, Token, Tokens};
use crate::grammar::{END, Indent, TokenId};

const TAB_STOP: usize = 8;

#[derive(Clone, Copy, Default)]
struct Level {
    /// The column of the line's text.
    width: usize,
    /// The same if a tab were one column. Lines must compare alike by both.
    length: usize,
    /// The width that was last found wrong in this block. More lines like it are the same mistake.
    reported: Option<usize>,
}

impl Level {
    fn of_line(line: &[u8]) -> Level {
        let mut level = Level::default();
        for byte in line {
            (level.width, level.length) = match byte {
                b' ' => (level.width + 1, level.length + 1),
                b'\t' => ((level.width / TAB_STOP + 1) * TAB_STOP, level.length + 1),
                b'\x0c' => (0, 0),
                _ => break,
            };
        }
        level
    }
}

pub(super) fn add_tokens(indent: &Indent, input: &[u8], old: Tokens) -> Tokens {
    let mut new = Tokens { tokens: Vec::with_capacity(old.tokens.len() * 5 / 4), skipped: Vec::new() };
    let mut unclosed = unclosed_brackets(indent, &old.tokens).into_iter().peekable();
    let mut skipped = old.skipped.into_iter().peekable();
    let (mut levels, mut depth, mut is_in_unclosed) = (vec![Level::default()], 0usize, false);
    let (mut at, mut line_start) = (0, if input.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 });
    for (index, &token) in old.tokens.iter().enumerate() {
        let mut line_end = None;
        loop {
            let comment = skipped.next_if(|comment| comment.start < token.start);
            for offset in at..comment.map_or(token.start, |comment| comment.start) {
                if matches!(input[offset as usize], b'\r' | b'\n') {
                    (line_end, line_start) = (line_end.or(Some(offset)), offset as usize + 1);
                }
            }
            let Some(comment) = comment else { break };
            new.skipped.push(comment);
            at = comment.end;
        }
        if new.tokens.is_empty() || token.kind == END || (line_end.is_some() && depth == 0) {
            let line = if token.kind == END { Level::default() } else { Level::of_line(&input[line_start..]) };
            // A bracket that is never closed holds only the lines that are indented further.
            is_in_unclosed &= line.width > levels[levels.len() - 1].width;
            if !is_in_unclosed {
                if !new.tokens.is_empty() {
                    new.tokens.push(newline(indent.newline, input, line_end));
                }
                change_level(indent, &mut levels, line, token.start, &mut new);
            }
        }
        if unclosed.next_if_eq(&index).is_some() {
            is_in_unclosed = true;
        } else if indent.openers.contains(&token.kind) {
            depth += 1;
        } else if indent.closers.contains(&token.kind) {
            depth = depth.saturating_sub(1);
        }
        new.tokens.push(token);
        at = token.end;
    }
    new
}

/// The indexes of the opening brackets that nothing closes, in order.
fn unclosed_brackets(indent: &Indent, tokens: &[Token]) -> Vec<usize> {
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if indent.openers.contains(&token.kind) {
            open.push(index);
        } else if indent.closers.contains(&token.kind) {
            open.pop();
        }
    }
    open
}

/// It is empty after a last line that has no line end.
fn newline(kind: TokenId, input: &[u8], line_end: Option<u32>) -> Token {
    let Some(start) = line_end else { return Token { kind, start: input.len() as u32, end: input.len() as u32 } };
    Token { kind, start, end: start + if input[start as usize..].starts_with(b"\r\n") { 2 } else { 1 } }
}

/// A line between two open levels is an error, and is then taken to be in the inner one.
fn change_level(indent: &Indent, levels: &mut Vec<Level>, line: Level, at: u32, new: &mut Tokens) {
    while levels.len() > 1 && levels[levels.len() - 2].width >= line.width {
        levels.pop();
        new.tokens.push(Token { kind: indent.dedent, start: at, end: at });
    }
    let last = levels.len() - 1;
    let block = &mut levels[last];
    let is_consistent = line.width.cmp(&block.width) == line.length.cmp(&block.length);
    if (line.width < block.width || !is_consistent) && block.reported.replace(line.width) != Some(line.width) {
        let error = if line.width < block.width { LexError::BadDedent } else { LexError::MixedTabs };
        new.skipped.push(Skipped { start: at, end: at, error: Some(error) });
    }
    if line.width > block.width {
        levels.push(line);
        new.tokens.push(Token { kind: indent.indent, start: at, end: at });
    }
}
