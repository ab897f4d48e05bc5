//! The likely head and arrow of a line that was not read as a rule, for the fixes that make it one.

use std::ops::Range;

use crate::parse::rule_start::{guess_head, is_arrow_part};
use crate::parse::spelling::{is_word_char, length_while, nearby, strong_arrow};
use crate::parse::{angle_name, word};
use crate::text::{Edit, Span, line_end};

/// The most words in a name with spaces. More are a sentence.
const MOST_WORDS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Head {
    pub line: Span,
    /// It can have several words.
    pub name: Span,
    pub arrow: Span,
}

impl Head {
    /// None unless the name could be that of a rule, once its words are joined.
    pub fn of(text: &str, line: Span) -> Option<Head> {
        let locate = |range: Range<usize>| Span::new(range.start, range.end).shifted(line.start());
        let (name, arrow) = guess_head(nearby(line.of(text)))?;
        let head = Head { line, name: locate(name), arrow: locate(arrow) };
        let name = head.name.of(text);
        let is_words =
            name.split(' ').count() <= MOST_WORDS && name.split(' ').all(|part| word(part, false) == part.len());
        (is_words || angle_name(name) == Some(name.len())).then_some(head)
    }

    /// The name directly before the line's first sure arrow, whatever comes before that, as in `P = { S -> a`.
    pub fn before_sure_arrow(text: &str, line: Span) -> Option<Head> {
        let near = nearby(line.of(text));
        let (at, arrow) = near.char_indices().find_map(|(at, _)| Some((at, strong_arrow(&near[at..])?)))?;
        let before = near[..at].trim_end();
        let is_whole_name = |&start: &usize| {
            angle_name(&before[start..]).unwrap_or_else(|| word(&before[start..], false)) == before.len() - start
        };
        let start = before.char_indices().map(|(start, _)| start).find(is_whole_name)?;
        let locate = |start, end| Span::new(start, end).shifted(line.start());
        Some(Head { line, name: locate(start, before.len()), arrow: locate(at, at + arrow.len()) })
    }

    /// A name, and then marks between blanks that start like no arrow at all, as `_>` and `<~` do.
    pub fn before_any_mark(text: &str, line: Span) -> Option<Head> {
        let near = nearby(line.of(text));
        let name = angle_name(near).unwrap_or_else(|| word(near, false));
        let start = name + length_while(&near[name..], char::is_whitespace);
        let mark = near[start..].split_whitespace().next()?;
        let is_sign = |c: char| !c.is_alphanumeric() && !"|'\"()[]{},;".contains(c);
        let is_odd = mark.len() > 1 && mark.chars().all(is_sign) && !mark.starts_with(is_arrow_part);
        let locate = |start, end| Span::new(start, end).shifted(line.start());
        (0 < name && name < start && is_odd).then(|| Head {
            line,
            name: locate(0, name),
            arrow: locate(start, start + mark.len()),
        })
    }

    /// For a head such as `[Digit]`, the edits that take the same brackets from the name wherever else it stands.
    pub fn unwrap_uses(self, text: &str) -> Vec<Edit> {
        if !self.is_wrapped(text) {
            return Vec::new();
        }
        let wrapped = &text[self.name.start() - 1..self.name.end() + 1];
        let uses = text.match_indices(wrapped).map(|(at, _)| Span::new(at, at + wrapped.len()));
        let is_head = |span: &Span| Head::of(text, Span::new(span.start(), line_end(text, span.start()))).is_some();
        let unwrap = |span| Edit::replace(span, format!(" {} ", self.name.of(text)));
        uses.filter(|span| span.start() > self.arrow.start() || span.end() < self.line.start())
            .filter(|span| !is_head(span))
            .map(unwrap)
            .collect()
    }

    pub fn is_wrapped(self, text: &str) -> bool {
        text[..self.name.start()].ends_with(['[', '{']) && text[self.name.end()..].starts_with([']', '}'])
    }

    pub fn body(self) -> Span {
        Span::new(self.arrow.end(), self.line.end())
    }

    pub fn has_spaces(self, text: &str) -> bool {
        self.name.of(text).starts_with(is_word_char) && self.name.of(text).contains(' ')
    }
}
