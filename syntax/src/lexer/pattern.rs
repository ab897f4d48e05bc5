//! Parses one regular expression, and checks its size without building anything.
//!
//! The syntax is that of the `regex` crate, plus a lookahead of one character: `(?=x)` and `(?!x)`. The crate refuses
//! those, so each is rewritten as a capture group with a reserved name.

use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Hir, HirKind};

use super::alphabet::CharSet;

/// The states of the NFA that one pattern may take. `x{1000}{1000}` is short, and has a million.
const PATTERN_STATES: usize = 500_000;

/// The escapes such as `\w` and `\p{L}` in one pattern. Each becomes a table of several kilobytes.
const NAMED_CLASSES: usize = 10_000;

/// The lookaheads in one pattern. It is parsed again for each.
const LOOKAHEADS: usize = 100;

const TOO_LARGE: &str = "it is too large";

/// How the names of the groups that stand for `(?=` and `(?!` start.
const FOLLOWED_BY: &str = "__followed_by_";
const NOT_FOLLOWED_BY: &str = "__not_followed_by_";

/// The error says what is wrong with the pattern.
pub(super) fn parse(pattern: &str) -> Result<Hir, String> {
    let is_named_class = |pair: &&[u8]| pair[0] == b'\\' && b"wWdDpP".contains(&pair[1]);
    if pattern.as_bytes().windows(2).filter(is_named_class).count() > NAMED_CLASSES {
        return Err(TOO_LARGE.to_owned());
    }
    let hir = parse_with_lookaheads(pattern.to_owned())?;
    if has_long_lookahead(&hir) {
        return Err("a lookahead must be one character or one class, as in `(?![.a-z])`".to_owned());
    }
    if states(&hir) > PATTERN_STATES { Err(TOO_LARGE.to_owned()) } else { Ok(hir) }
}

fn parse_with_lookaheads(mut pattern: String) -> Result<Hir, String> {
    for index in 0..=LOOKAHEADS {
        let error = match regex_syntax::parse(&pattern) {
            Ok(hir) => return Ok(hir),
            Err(regex_syntax::Error::Parse(error)) => error,
            Err(regex_syntax::Error::Translate(error)) => return Err(error.kind().to_string()),
            Err(other) => return Err(other.to_string()),
        };
        let place = error.span().start.offset..error.span().end.offset;
        let name = match (error.kind(), &pattern[place.clone()]) {
            (ErrorKind::UnsupportedLookAround, "(?=") => FOLLOWED_BY,
            (ErrorKind::UnsupportedLookAround, "(?!") => NOT_FOLLOWED_BY,
            (ErrorKind::UnsupportedLookAround, _) => {
                return Err("it can look at the next character, but not behind".to_owned());
            }
            (ErrorKind::UnsupportedBackreference, _) => {
                return Err(r#"only a closer can repeat a group, as in `/r(#*)"/ %until /"\1/`"#.to_owned());
            }
            (kind, _) => return Err(kind.to_string()),
        };
        pattern.replace_range(place, &format!("(?<{name}{index}>"));
    }
    Err(TOO_LARGE.to_owned())
}

/// If the expression is a lookahead: what it tests, and whether the next character must be that or must not.
pub(super) fn lookahead(hir: &Hir) -> Option<(&Hir, bool)> {
    let HirKind::Capture(group) = hir.kind() else { return None };
    let name = group.name.as_deref()?;
    let is_wanted = name.starts_with(FOLLOWED_BY);
    (is_wanted || name.starts_with(NOT_FOLLOWED_BY)).then_some((&group.sub, is_wanted))
}

fn has_long_lookahead(hir: &Hir) -> bool {
    match lookahead(hir) {
        Some((tested, _)) => one_character(tested).is_none(),
        None => hir.kind().subs().iter().any(has_long_lookahead),
    }
}

/// The characters of a class, or of a literal that is one character long.
pub(super) fn one_character(hir: &Hir) -> Option<CharSet> {
    if let HirKind::Class(class) = hir.kind() {
        return Some(CharSet::of_class(class));
    }
    let mut chars = plain_text(hir)?.chars();
    chars.next().filter(|_| chars.next().is_none()).map(CharSet::single)
}

/// The only text that a literal or empty expression matches.
pub(super) fn plain_text(hir: &Hir) -> Option<&str> {
    match hir.kind() {
        HirKind::Empty => Some(""),
        HirKind::Literal(literal) => str::from_utf8(&literal.0).ok(),
        _ => None,
    }
}

/// The parts of a concatenation, or else the expression itself.
pub(super) fn sequence(hir: &Hir) -> &[Hir] {
    match hir.kind() {
        HirKind::Concat(parts) => parts,
        _ => std::slice::from_ref(hir),
    }
}

/// Whether some character that the expression reads may be `c`.
pub(super) fn can_read(hir: &Hir, c: char) -> bool {
    match hir.kind() {
        HirKind::Class(class) => CharSet::of_class(class).contains(c),
        HirKind::Literal(_) => plain_text(hir).is_some_and(|text| text.contains(c)),
        kind => lookahead(hir).is_none() && kind.subs().iter().any(|part| can_read(part, c)),
    }
}

/// At least as many as the NFA will have. The parser of patterns bounds the depth of this recursion.
pub(super) fn states(hir: &Hir) -> usize {
    let total = |parts: &[Hir]| parts.iter().map(states).fold(0, usize::saturating_add);
    match hir.kind() {
        HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) => 1,
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Capture(group) => states(&group.sub),
        HirKind::Concat(parts) => total(parts),
        HirKind::Alternation(parts) => total(parts).saturating_add(parts.len()),
        HirKind::Repetition(repetition) => {
            let copies = repetition.max.unwrap_or(repetition.min).max(1) as usize;
            states(&repetition.sub).saturating_add(2).saturating_mul(copies)
        }
    }
}
