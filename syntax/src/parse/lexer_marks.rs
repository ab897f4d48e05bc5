//! The marks at the end of a `%token` or `%skip` line: `%push MODE`, `%pop`, `%until /closer/` and `%nested /closer/`.

use super::Placed;
use super::lexer::word;
use super::token::{Token, TokenKind};
use crate::text::Span;

const MARKS: [&str; 4] = ["%push", "%pop", "%until", "%nested"];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LexerMarks {
    /// The first mark.
    pub span: Span,
    pub pops: bool,
    /// The name of the mode.
    pub pushes: Option<Span>,
    pub closer: Option<CloserMark>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloserMark {
    /// With its slashes.
    pub pattern: Span,
    pub nests: bool,
}

impl LexerMarks {
    /// With spans that count from the start of the file.
    pub(crate) fn located(self, placed: Placed) -> LexerMarks {
        LexerMarks {
            span: placed.locate(self.span),
            pops: self.pops,
            pushes: self.pushes.map(|name| placed.locate(name)),
            closer: self.closer.map(|closer| CloserMark { pattern: placed.locate(closer.pattern), ..closer }),
        }
    }
}

/// The length of the mark that `text` starts with. After a bare word, as in `%token a %pop`, it is two more terminals.
pub(super) fn mark_length(text: &str, line: &[Token]) -> Option<usize> {
    let length = 1 + word(text.strip_prefix('%')?, false);
    if !MARKS.contains(&&text[..length]) {
        return None;
    }
    let is_marked = line.iter().skip(1).rev().take(2).any(|token| token.kind == TokenKind::Keyword);
    (is_marked || matches!(line.last()?.kind, TokenKind::Pattern | TokenKind::Quoted)).then_some(length)
}

/// A message and its place.
type MarkError = (&'static str, Span);

/// Splits a line's arguments at its first mark.
pub(super) fn split_marks<'a>(
    text: &str,
    arguments: &'a [Token],
) -> Result<(&'a [Token], Option<LexerMarks>), MarkError> {
    let is_mark = |token: &Token| token.kind == TokenKind::Keyword && MARKS.contains(&token.span.of(text));
    let Some(at) = arguments.iter().position(is_mark) else { return Ok((arguments, None)) };
    let (before, mut rest) = arguments.split_at(at);
    let mut marks = LexerMarks { span: rest[0].span, ..LexerMarks::default() };
    let is_slashed = |token: &Token| token.kind == TokenKind::Pattern && token.span.of(text).starts_with('/');
    while let [mark, after @ ..] = rest {
        rest = match (mark.span.of(text), after) {
            ("%pop", _) if !marks.pops && marks.pushes.is_none() => {
                marks.pops = true;
                after
            }
            ("%push", [mode, after @ ..]) if mode.kind == TokenKind::Word && marks.pushes.is_none() => {
                marks.pushes = Some(mode.span);
                after
            }
            (name @ ("%until" | "%nested"), [closer, after @ ..]) if is_slashed(closer) && marks.closer.is_none() => {
                if before.iter().filter(|token| is_slashed(token)).count() != 1
                    || !before.last().is_some_and(is_slashed)
                {
                    return Err(("a closer needs a line with one pattern, which is its opener", mark.span));
                }
                marks.closer = Some(CloserMark { pattern: closer.span, nests: name == "%nested" });
                after
            }
            ("%push", _) if marks.pushes.is_none() => {
                return Err(("expected the name of a mode after this", mark.span));
            }
            ("%until" | "%nested", _) if marks.closer.is_none() => {
                return Err(("expected the closer after this, as a pattern between slashes", mark.span));
            }
            _ => {
                return Err((
                    "this line can only end with a closer, then `%pop`, and then `%push MODE`, each at most once",
                    mark.span,
                ));
            }
        };
    }
    Ok((before, Some(marks)))
}
