//! The text as a row of segments, each read on its own, and the repair of that row after an edit.

use super::scan::Section;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Segment<T> {
    pub span: Span,
    pub section: Section,
    pub value: T,
}

/// What was read from the start of a text: the value, its length, and the section that follows it.
pub(crate) type Read<T> = (T, usize, Section);

pub(crate) fn read_all<T>(text: &str, read: impl Fn(&str, Section) -> Read<T>) -> Vec<Segment<T>> {
    let mut segments = Vec::new();
    repair(&mut segments, text, Span::empty(0), text.len(), read);
    segments
}

/// Updates `segments` after `removed` was replaced by `inserted` bytes, which gave `text`.
///
/// Reading looks only forwards, and at most into the next segment. So it starts again one segment before the edit,
/// and stops at the first old boundary after it that is reached in the same section.
pub(crate) fn repair<T>(
    segments: &mut Vec<Segment<T>>,
    text: &str,
    removed: Span,
    inserted: usize,
    read: impl Fn(&str, Section) -> Read<T>,
) {
    let moved = |offset: usize| offset + inserted - removed.len();
    let mut first = segments.partition_point(|segment| segment.span.start() <= removed.start()).saturating_sub(2);
    let (mut at, mut section) = segments.get(first).map_or((0, Section::Preamble), |s| (s.span.start(), s.section));
    let mut kept = segments.partition_point(|segment| segment.span.start() < removed.end().max(1));
    let mut fresh = Vec::new();
    loop {
        kept += segments[kept..].iter().take_while(|segment| moved(segment.span.start()) < at).count();
        let in_step = |old: &Segment<T>| moved(old.span.start()) == at && old.section == section;
        if at == text.len() || segments.get(kept).is_some_and(in_step) {
            break;
        }
        let (value, length, next) = read(&text[at..], section);
        let span = Span::new(at, at + length);
        let untouched = fresh.is_empty() && span.end() <= removed.start();
        if untouched && segments.get(first).is_some_and(|old| old.span == span) {
            first += 1;
        } else {
            fresh.push(Segment { span, section, value });
        }
        (at, section) = (span.end(), next);
    }
    for segment in &mut segments[kept..] {
        segment.span = Span::new(moved(segment.span.start()), moved(segment.span.end()));
    }
    segments.splice(first..kept, fresh);
}
