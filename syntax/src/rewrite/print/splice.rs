//! Turns raw edits into sorted ones that do not overlap, spare the comments, and leave no stray white space.

use crate::parse::spelling::is_space;
use crate::parse::{TokenKind, Tree};
use crate::text::{Edit, Span, is_line_end, line_ends};

/// The result is sorted, and no two of its edits touch.
pub fn resolve(tree: &Tree, edits: Vec<Edit>) -> Vec<Edit> {
    let text = tree.text();
    let mut edits: Vec<Edit> = edits.into_iter().flat_map(|edit| around_comments(tree, edit)).collect();
    edits.sort_by_key(|edit| edit.span);
    let mut pieces: Vec<Edit> = Vec::new();
    for piece in edits {
        match pieces.last_mut() {
            Some(last)
                if last.text.is_empty()
                    && piece.text.is_empty()
                    && is_blank(&text[last.span.end()..piece.span.start()]) =>
            {
                last.span = last.span.to(piece.span);
            }
            _ => pieces.push(piece),
        }
    }
    let mut resolved: Vec<Edit> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let room = Span::new(
            resolved.last().map_or(0, |last| last.span.end()),
            pieces.get(index + 1).map_or(text.len(), |next| next.span.start()),
        );
        // Text that is inserted just after a deletion needs the line end before it, which may close a comment.
        let is_continued = pieces
            .get(index + 1)
            .is_some_and(|next| next.span.start() == piece.span.end() && !next.text.starts_with(is_line_end));
        let span = if piece.text.is_empty() && !is_continued { with_space(text, piece.span, room) } else { piece.span };
        match resolved.last_mut() {
            Some(last) if last.span.end() == span.start() => {
                (last.span, last.text) = (last.span.to(span), format!("{}{}", last.text, piece.text))
            }
            _ => resolved.push(Edit::replace(span, &piece.text)),
        }
    }
    resolved.retain(|edit| edit.span.of(text) != edit.text);
    resolved
}

fn is_blank(text: &str) -> bool {
    text.chars().all(is_space)
}

/// The new text takes the place of the first run of tokens, and the other runs are deleted. An edit of just one
/// comment is moving it.
fn around_comments(tree: &Tree, edit: Edit) -> Vec<Edit> {
    let tokens: Vec<_> = tree.tokens_in(edit.span).collect();
    if tokens.iter().all(|token| token.kind != TokenKind::Comment || token.span == edit.span) {
        return vec![edit];
    }
    let mut text = edit.text;
    let runs = tokens
        .split(|token| token.kind == TokenKind::Comment)
        .filter_map(|run| Some(run.first()?.span.to(run.last()?.span)));
    runs.map(|span| Edit::replace(span, std::mem::take(&mut text))).collect()
}

/// Of the gaps on the two sides of a deletion one stays: the one with more line ends, or else the one after.
fn with_space(text: &str, span: Span, room: Span) -> Span {
    let own = span.of(text);
    let before = &text[text[..span.start()].trim_end_matches(is_space).len()..span.start()];
    let after = &text[span.end()..text.len() - text[span.end()..].trim_start_matches(is_space).len()];
    let is_last = span.end() + after.len() == text.len();
    let is_closed = is_last || text[span.end()..].starts_with([')', ']', '}', ';', '.', '|']);
    if own.is_empty() || own.ends_with(is_space) || (after.is_empty() && !is_closed && line_ends(before) == 0) {
        span
    } else if line_ends(before) > line_ends(after) && !is_last || span.start() == before.len() {
        Span::new(span.start(), (span.end() + after.len()).min(room.end()))
    } else {
        Span::new((span.start() - before.len()).max(room.start()), span.end())
    }
}
