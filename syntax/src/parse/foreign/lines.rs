//! Splits a text of unknown format into the lines that its detection looks at.

use crate::parse::spelling::{is_space, is_word_char, length_while};
use crate::text::{Span, is_line_end};

/// A trimmed line that is neither blank nor a comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub(super) fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut lines, mut offset, mut awaited) = (Vec::new(), 0, None);
    for raw in text.split(is_line_end) {
        let start = offset + length_while(raw, is_space);
        let text = raw.trim_matches(is_space);
        offset += raw.len() + 1;
        let opened = [("/*", "*/"), ("(*", "*)")].into_iter().find(|pair| text.starts_with(pair.0));
        if let Some(closer) = awaited.or(opened.map(|pair| pair.1)) {
            awaited = (!text.contains(closer)).then_some(closer);
        } else if !text.is_empty() && !text.starts_with("//") && !text.starts_with('#') {
            lines.push(Line { text, span: Span::new(start, start + text.len()) });
        }
    }
    lines
}

pub(super) fn find(lines: &[Line], is_sign: impl Fn(&Line) -> bool) -> Option<Span> {
    lines.iter().find(|line| is_sign(line)).map(|line| line.span)
}

/// The first line that starts with one of `prefixes`.
pub(super) fn starting(lines: &[Line], prefixes: &[&str]) -> Option<Span> {
    find(lines, |line| prefixes.iter().any(|prefix| line.text.starts_with(prefix)))
}

/// What follows the name that starts `text`, if one does.
pub(super) fn after_name(text: &str) -> Option<&str> {
    let length = length_while(text, |c| is_word_char(c) || c == '-');
    text.starts_with(is_word_char).then(|| text[length..].trim_start())
}

impl<'a> Line<'a> {
    /// What follows `keyword` and a name, as the `;` in `grammar Calc;`.
    pub fn after_declaration(&self, keyword: &str) -> Option<&'a str> {
        after_name(self.text.strip_prefix(keyword)?.strip_prefix(is_space)?.trim_start())
    }

    /// The line with its quotations emptied, and without a `//` comment.
    pub fn bare(&self) -> String {
        let (mut bare, mut rest) = (String::new(), self.text);
        while let Some(at) = rest.find(['\'', '"']) {
            let (mark, inner) = (&rest[at..=at], &rest[at + 1..]);
            bare += &rest[..=at];
            rest = inner.find(mark).map_or(inner, |end| &inner[end + 1..]);
        }
        bare += rest;
        bare.truncate(bare.find("//").unwrap_or(bare.len()));
        bare
    }

    /// Whether one of `marks` stands outside quotations.
    pub fn has(&self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| self.text.contains(mark) && self.bare().contains(mark))
    }
}
