//! Reads one regular expression, and checks its size without building anything.

use regex_syntax::hir::{Hir, HirKind};

/// The states of the NFA that one pattern may take. `x{1000}{1000}` is short, and has a million.
const PATTERN_STATES: usize = 500_000;

/// The escapes such as `\w` and `\p{L}` in one pattern. Each becomes a table of several kilobytes.
const NAMED_CLASSES: usize = 10_000;

const TOO_LARGE: &str = "it is too large";

/// The error says what is wrong with the pattern.
pub(super) fn parse(pattern: &str) -> Result<Hir, String> {
    let is_named_class = |pair: &&[u8]| pair[0] == b'\\' && b"wWdDpP".contains(&pair[1]);
    if pattern.as_bytes().windows(2).filter(is_named_class).count() > NAMED_CLASSES {
        return Err(TOO_LARGE.to_owned());
    }
    let hir = regex_syntax::parse(pattern).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })?;
    if states(&hir) > PATTERN_STATES { Err(TOO_LARGE.to_owned()) } else { Ok(hir) }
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
