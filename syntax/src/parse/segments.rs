//! Incremental reparsing. The text is a list of segments that are parsed independently, and an edit replaces only those
//! that it touches.

use super::footprint::footprint;
use super::lexer::Dialect;
use super::scan::{Scanned, Section, scan};
use crate::limits::GRAMMAR_BYTES;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Segment<T> {
    pub span: Span,
    pub section: Section,
    footprint: u32,
    pub value: T,
}

/// How many segments at the start of the list, and at its end, an edit left unchanged.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Kept {
    pub leading: usize,
    pub trailing: usize,
}

/// The grammar would take more memory than the limit allows.
pub(crate) struct TooLarge;

pub(crate) fn read_all<T>(
    text: &str,
    dialect: Dialect,
    read: impl Fn(Scanned, Section) -> T,
) -> Result<Vec<Segment<T>>, TooLarge> {
    let mut segments = Vec::new();
    reparse(&mut segments, text, Span::empty(0), text.len(), dialect, read)?;
    Ok(segments)
}

/// Updates `segments` after `removed` was replaced by `inserted` bytes, which gave `text`.
///
/// Reading looks only forwards, and at most into the next segment. So it starts again one segment before the edit,
/// and stops at the first old boundary after it that is reached in the same section.
pub(crate) fn reparse<T>(
    segments: &mut Vec<Segment<T>>,
    text: &str,
    removed: Span,
    inserted: usize,
    dialect: Dialect,
    read: impl Fn(Scanned, Section) -> T,
) -> Result<Kept, TooLarge> {
    let moved = |offset: usize| offset + inserted - removed.len();
    let mut first = segments.partition_point(|segment| segment.span.start() <= removed.start()).saturating_sub(2);
    let (mut at, mut section) = segments.get(first).map_or((0, Section::Preamble), |s| (s.span.start(), s.section));
    let mut kept = segments.partition_point(|segment| segment.span.start() < removed.end().max(1));
    let (mut fresh, mut room) = (Vec::new(), GRAMMAR_BYTES);
    loop {
        kept += segments[kept..].iter().take_while(|segment| moved(segment.span.start()) < at).count();
        let in_step = |old: &Segment<T>| moved(old.span.start()) == at && old.section == section;
        if at == text.len() || segments.get(kept).is_some_and(in_step) {
            break;
        }
        let scanned = scan(&text[at..], section, dialect);
        let (span, next) = (Span::new(at, at + scanned.text.len()), scanned.next_section);
        let untouched = fresh.is_empty() && span.end() <= removed.start();
        if untouched && segments.get(first).is_some_and(|old| old.span == span) {
            first += 1;
        } else {
            let footprint = footprint(&scanned.tokens, dialect);
            room = room.checked_sub(footprint).ok_or(TooLarge)?;
            fresh.push(Segment { span, section, footprint: footprint as u32, value: read(scanned, section) });
        }
        (at, section) = (span.end(), next);
    }
    let mut taken: usize = segments[..first].iter().map(|segment| segment.footprint as usize).sum();
    for segment in &mut segments[kept..] {
        segment.span = Span::new(moved(segment.span.start()), moved(segment.span.end()));
        taken += segment.footprint as usize;
    }
    let trailing = segments.len() - kept;
    segments.splice(first..kept, fresh);
    if taken > room { Err(TooLarge) } else { Ok(Kept { leading: first, trailing }) }
}
