//! Recognises a recursive token that `%nested` can express: an opener, any text or the token itself, and a closer.

use super::characters::Characters;
use super::pattern::Pattern;

pub struct Nesting {
    pub opener: String,
    pub closer: String,
}

impl Nesting {
    /// `fillers` are the patterns that may be repeated between the delimiters, beside the token itself. They must take
    /// every character that is in neither delimiter. A filler of several characters must start with a character of a
    /// delimiter, as `'*' ~'/'` does: any other is an escape or a string, which could hide a closer.
    pub fn new(opener: &Pattern, closer: &Pattern, fillers: Vec<Pattern>) -> Option<Nesting> {
        let (opener, closer) = (opener.as_text()?, closer.as_text()?);
        let mut ordinary = Characters::any();
        for c in opener.chars().chain(closer.chars()) {
            ordinary.remove(&Characters::single(c));
        }
        let mut missing = ordinary.clone();
        for filler in fillers.into_iter().flat_map(Pattern::into_choices) {
            match &filler {
                Pattern::Sequence(parts) if parts.is_empty() => {}
                Pattern::Sequence(parts) if set_of(&parts[0])?.overlaps(&ordinary) => return None,
                Pattern::Sequence(_) => {}
                single => missing.remove(set_of(single)?),
            }
        }
        (missing.is_empty() && opener != closer).then_some(Nesting { opener, closer })
    }
}

/// The characters of `[a-z]` or `[a-z]+`.
fn set_of(pattern: &Pattern) -> Option<&Characters> {
    match pattern {
        Pattern::One(characters) => Some(characters),
        Pattern::Repeated { inner, .. } => set_of(inner),
        _ => None,
    }
}
