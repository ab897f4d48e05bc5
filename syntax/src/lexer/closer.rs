//! `%until` and `%nested`: text that runs from an opener to a closer, where no regular expression can find the end.
//!
//! The automaton matches the opener, and a plain search finds the closer. In `/\[(=*)\[/ %until /\]\1\]/`, the opener
//! `[==[` gives the closer `]==]`. With `%nested`, each further opener on the way needs a closer of its own.

use regex_syntax::hir::{Hir, HirKind};

use super::pattern::{self, can_read, lookahead, plain_text, sequence};

/// The closer's text is `before`, then the opener's group if it repeats that, and then `after`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Closer {
    pub before: String,
    /// The bytes of the opener that come before its group, and those that come after it.
    pub group: Option<(usize, usize)>,
    pub after: String,
    pub nests: bool,
}

impl Closer {
    /// The error says what is wrong with the pair of patterns.
    pub(super) fn new(opener: &Hir, closer: &str, nests: bool) -> Result<Closer, String> {
        let text_of = |part: &str| match plain_text(&pattern::parse(part)?) {
            Some(text) => Ok(text.to_owned()),
            None => Err(r"its closer must be plain text, which may have one `\1` for the opener's group".to_owned()),
        };
        let (before, after) = split_at_reference(closer);
        let (before, has_reference, after) = (text_of(before)?, after.is_some(), text_of(after.unwrap_or(""))?);
        let Some(first) = before.chars().next() else {
            return Err("its closer must start with a character of its own".to_owned());
        };
        if nests && (has_reference || plain_text(opener).is_none()) {
            return Err("with `%nested`, the opener and the closer must both be plain text".to_owned());
        }
        if nests && plain_text(opener) == Some(&before) {
            return Err("with `%nested`, the closer must differ from the opener; use `%until`".to_owned());
        }
        let group = if has_reference { Some(find_group(opener, first)?) } else { None };
        Ok(Closer { before, group, after, nests })
    }

    /// The offset after the closer of the opener at `start..end`, if there is one.
    pub(super) fn find_end(&self, input: &[u8], start: usize, end: usize) -> Option<usize> {
        let opener = &input[start..end];
        let group = self.group.and_then(|(before, after)| opener.get(before..opener.len().checked_sub(after)?));
        let closer = [self.before.as_bytes(), group.unwrap_or_default(), self.after.as_bytes()].concat();
        let (mut at, mut depth) = (end, 1);
        while depth > 0 {
            let byte = *input.get(at)?;
            if byte == closer[0] && input[at..].starts_with(&closer) {
                (at, depth) = (at + closer.len(), depth - 1);
            } else if self.nests && byte == opener[0] && input[at..].starts_with(opener) {
                (at, depth) = (at + opener.len(), depth + 1);
            } else {
                at += 1;
            }
        }
        Some(at)
    }
}

/// The parts of a pattern on either side of its first `\1`.
fn split_at_reference(pattern: &str) -> (&str, Option<&str>) {
    let mut is_escaped = false;
    for (at, c) in pattern.char_indices() {
        if is_escaped && c == '1' {
            return (&pattern[..at - 1], Some(&pattern[at + 1..]));
        }
        is_escaped = !is_escaped && c == '\\';
    }
    (pattern, None)
}

/// The automaton keeps no groups, so the group must be a fixed distance from both ends of the opener. And as it cannot
/// hold the closer's first character, failed tries at the closer do not overlap, which keeps the search linear.
fn find_group(opener: &Hir, closer_start: char) -> Result<(usize, usize), String> {
    let parts = sequence(opener);
    let is_first_group = |part: &Hir| matches!(part.kind(), HirKind::Capture(group) if group.index == 1);
    let length = |parts: &[Hir]| -> Option<usize> {
        let reading = parts.iter().filter(|part| lookahead(part).is_none()).map(Hir::properties);
        reading.map(|part| part.minimum_len().filter(|&length| part.maximum_len() == Some(length))).sum()
    };
    let place = parts.iter().position(|part| is_first_group(part) && lookahead(part).is_none());
    let Some((at, before, after)) = place.and_then(|at| Some((at, length(&parts[..at])?, length(&parts[at + 1..])?)))
    else {
        return Err(r"for `\1`, the opener needs a group with text of a fixed length on each side".to_owned());
    };
    if can_read(&parts[at], closer_start) {
        return Err(format!("its group must not match `{}`, which starts its closer", closer_start.escape_debug()));
    }
    Ok((before, after))
}
