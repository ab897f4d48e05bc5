//! Partitions all characters into equivalence classes, so that a state needs a column for each class only.
//!
//! With just `[a-z]+` and `if` there are four: `i`, `f`, the other small letters, and everything else.

use regex_syntax::hir::{Class, HirKind, Look};
use rustc_hash::FxHashMap;

use super::LexerTooLarge;

/// The runs that all sets together may cover: about a second's work.
const WORK: usize = 100_000_000;

/// The most characters in a class that is taken to list them.
const LISTED: usize = 16;

/// The class that stands for the end of the text.
pub(super) const END_OF_TEXT: u32 = 0;

/// Sorted ranges, each with both its ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct CharSet(pub Vec<(char, char)>);

impl CharSet {
    pub fn single(c: char) -> CharSet {
        CharSet(vec![(c, c)])
    }

    pub fn of_class(class: &Class) -> CharSet {
        CharSet(match class {
            Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
            // A pattern that could match half a character is refused, so these are ASCII.
            Class::Bytes(class) => class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
        })
    }

    /// The characters that a class in the syntax of patterns, such as `\w`, stands for.
    pub fn named(class: &str) -> CharSet {
        match regex_syntax::parse(class).as_ref().map(|hir| hir.kind()) {
            Ok(HirKind::Class(class)) => CharSet::of_class(class),
            _ => unreachable!("{class} is a class"),
        }
    }

    pub fn contains(&self, c: char) -> bool {
        self.0.get(self.0.partition_point(|&(_, last)| last < c)).is_some_and(|&(first, _)| first <= c)
    }

    /// It lists its characters one by one, as `[;\n]` does and `[^,]` or `[\w\s]` does not.
    pub fn is_listed(&self) -> bool {
        self.chars().nth(LISTED).is_none()
    }

    pub fn chars(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }
}

#[derive(Debug)]
pub(super) struct Alphabet {
    /// The first character of each run of characters that are in the same sets.
    pub run_starts: Vec<char>,
    pub run_classes: Vec<u32>,
    pub ascii_classes: [u32; 128],
    /// One member of each class, and none for the end of the text.
    pub members: Vec<Option<char>>,
}

impl Alphabet {
    /// Starts with one class, and lets each set split every class that it meets.
    pub fn new<'a>(sets: impl Iterator<Item = &'a CharSet> + Clone) -> Result<Alphabet, LexerTooLarge> {
        let after = |last: char| (last..=char::MAX).nth(1);
        let bounds = sets.clone().flat_map(|set| &set.0).flat_map(|&(first, last)| [Some(first), after(last)]);
        let mut run_starts: Vec<char> = bounds.flatten().chain(['\0']).collect();
        run_starts.sort_unstable();
        run_starts.dedup();
        let (mut labels, mut work) = (vec![0; run_starts.len()], 0);
        for set in sets {
            let mut split = FxHashMap::default();
            for &(first, last) in &set.0 {
                let runs = run_starts.partition_point(|&c| c < first)..run_starts.partition_point(|&c| c <= last);
                for label in &mut labels[runs] {
                    // The count of steps is a label that no run has had yet.
                    work += 1;
                    *label = *split.entry(*label).or_insert(work);
                }
            }
            if work > WORK {
                return Err(LexerTooLarge);
            }
        }
        let mut alphabet =
            Alphabet { run_starts, run_classes: Vec::new(), ascii_classes: [0; 128], members: vec![None] };
        let mut classes = FxHashMap::default();
        for (label, &start) in labels.into_iter().zip(&alphabet.run_starts) {
            alphabet.run_classes.push(*classes.entry(label).or_insert_with(|| {
                alphabet.members.push(Some(start));
                alphabet.members.len() as u32 - 1
            }));
        }
        alphabet.ascii_classes = std::array::from_fn(|code| alphabet.class_of(char::from(code as u8)));
        Ok(alphabet)
    }

    pub fn class_of(&self, c: char) -> u32 {
        self.run_classes[self.run_starts.partition_point(|&start| start <= c) - 1]
    }
}

/// What an assertion such as `\b` or `$` can see on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Edge,
    LineFeed,
    Return,
    AsciiWord,
    OtherWord,
    Other,
}

impl Side {
    pub const ALL: [Side; 6] =
        [Side::Edge, Side::LineFeed, Side::Return, Side::AsciiWord, Side::OtherWord, Side::Other];

    pub fn of(c: Option<char>) -> Side {
        match c {
            None => Side::Edge,
            Some('\n') => Side::LineFeed,
            Some('\r') => Side::Return,
            Some(c) if !regex_syntax::is_word_character(c) => Side::Other,
            Some(c) if c.is_ascii() => Side::AsciiWord,
            Some(_) => Side::OtherWord,
        }
    }

    /// The sets that the alphabet must tell apart for an assertion to be decided by classes.
    pub fn sets_seen_by(look: Look) -> Vec<CharSet> {
        match look {
            Look::Start | Look::End => Vec::new(),
            Look::StartLF | Look::EndLF | Look::StartCRLF | Look::EndCRLF => ['\n', '\r'].map(CharSet::single).to_vec(),
            _ => [r"\w", "[[:word:]]"].map(CharSet::named).to_vec(),
        }
    }
}

pub(super) fn holds(look: Look, before: Side, after: Side) -> bool {
    let ascii = [before, after].map(|side| side == Side::AsciiWord);
    let word = [before, after].map(|side| matches!(side, Side::AsciiWord | Side::OtherWord));
    let ends_line = |side| matches!(side, Side::Edge | Side::LineFeed | Side::Return);
    let splits_crlf = before == Side::Return && after == Side::LineFeed;
    match look {
        Look::Start => before == Side::Edge,
        Look::End => after == Side::Edge,
        Look::StartLF => matches!(before, Side::Edge | Side::LineFeed),
        Look::EndLF => matches!(after, Side::Edge | Side::LineFeed),
        Look::StartCRLF => ends_line(before) && !splits_crlf,
        Look::EndCRLF => ends_line(after) && !splits_crlf,
        Look::WordAscii => ascii[0] != ascii[1],
        Look::WordAsciiNegate => ascii[0] == ascii[1],
        Look::WordStartAscii => !ascii[0] && ascii[1],
        Look::WordEndAscii => ascii[0] && !ascii[1],
        Look::WordStartHalfAscii => !ascii[0],
        Look::WordEndHalfAscii => !ascii[1],
        Look::WordUnicode => word[0] != word[1],
        Look::WordUnicodeNegate => word[0] == word[1],
        Look::WordStartUnicode => !word[0] && word[1],
        Look::WordEndUnicode => word[0] && !word[1],
        Look::WordStartHalfUnicode => !word[0],
        Look::WordEndHalfUnicode => !word[1],
    }
}
