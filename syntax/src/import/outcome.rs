//! The result of an import: the `.ll1` text with remarks on what was assumed, or an error. Both carry a line.

use crate::text::{code, shorten};

/// Enough of some text to find it by.
const EXCERPT: usize = 48;

/// A line of one of the texts that were imported together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// An index into the texts.
    pub file: usize,
    /// It counts from 1.
    pub line: usize,
}

/// Something that was assumed or left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub place: Option<Place>,
    pub message: String,
}

impl Remark {
    pub(super) fn at(place: Place, message: impl Into<String>) -> Remark {
        Remark { place: Some(place), message: message.into() }
    }

    /// It is about the whole grammar.
    pub(super) fn general(message: impl Into<String>) -> Remark {
        Remark { place: None, message: message.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Imported {
    /// The grammar, as the text of an `.ll1` file.
    pub text: String,
    pub remarks: Vec<Remark>,
}

/// Why nothing could be imported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unreadable {
    pub place: Option<Place>,
    pub message: String,
}

impl Unreadable {
    pub(super) fn at(place: Place, message: impl Into<String>) -> Unreadable {
        Unreadable { place: Some(place), message: message.into() }
    }
}

/// The start of `source`, as a remark quotes it.
pub fn excerpt(source: &str) -> String {
    code(&shorten(&source.split_whitespace().collect::<Vec<_>>().join(" "), EXCERPT))
}

pub fn uncapitalised(title: &str) -> String {
    title.chars().take(1).flat_map(char::to_lowercase).chain(title.chars().skip(1)).collect()
}
