//! Splits a text into numbered lines, and a line into words.

use crate::import::Place;
use crate::import::macros::regex;
pub use crate::parse::rule_start::{Arrow, Head, arrow_at, head_of, leading_name};
use crate::parse::spelling::{ANGLES, is_bar};
use crate::text::is_line_end;

#[derive(Clone, Debug)]
pub struct Line {
    pub place: Place,
    pub kind: LineKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Text,
    Heading,
    /// The edge of a block of code, a formula or a table. It has no text.
    Edge,
}

/// Lines may end in LF, CRLF or CR.
pub fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(is_line_end);
    text.split("\r\n").flat_map(|part| part.split(is_line_end))
}

pub fn plain_lines(text: &str, file: usize) -> Vec<Line> {
    let line =
        |(text, line): (&str, usize)| Line { place: Place { file, line }, kind: LineKind::Text, text: text.into() };
    split_lines(text).zip(1..).map(line).collect()
}

pub fn starts_with_bar(text: &str) -> bool {
    text.trim_start().starts_with(is_bar)
}

/// The words of `text`, with their inner hyphens and their primes.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    regex!(r"\w+(?:-\w+)*(?:['’′]+\B)?").find_iter(text).map(|word| word.as_str())
}

/// A name without its brackets, so that `<a>` and `a` compare equal.
pub fn bare(name: &str) -> &str {
    let is_angle = |c| ANGLES.iter().any(|&(opener, closer)| c == opener || c == closer);
    name.trim_matches(|c: char| is_angle(c) || "[]\"$@".contains(c) || c.is_whitespace())
}
