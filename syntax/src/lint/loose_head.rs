//! Finds the head and the arrow of a line that was not read as a rule.

use crate::parse::spelling::{is_word_char, length_while, nearby, strong_arrow, weak_arrow};
use crate::parse::{angle_name, word};
use crate::text::{Edit, Span, line_end};

/// The most words in a name with spaces. More are a sentence.
const MOST_WORDS: usize = 6;

/// The most bytes of decoration before a name, as in `* [`.
const LONGEST_DECORATION: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Head {
    pub line: Span,
    /// It can have several words.
    pub name: Span,
    pub arrow: Span,
}

impl Head {
    pub fn of(text: &str, line: Span) -> Option<Head> {
        let rest = |at: usize| nearby(&text[at..line.end()]);
        let name_length = |at: usize| angle_name(rest(at)).unwrap_or_else(|| word(rest(at), false));
        let blanks = |at: usize| length_while(rest(at), char::is_whitespace);
        let mut starts = rest(line.start()).char_indices().take_while(|&(at, _)| at <= LONGEST_DECORATION);
        let start = line.start() + starts.find(|&(at, _)| name_length(line.start() + at) > 0)?.0;
        let mut end = start + name_length(start);
        for _ in 1..MOST_WORDS {
            if rest(start).starts_with(is_word_char)
                && rest(end).starts_with(' ')
                && rest(end + 1).starts_with(is_word_char)
            {
                end += 1 + name_length(end + 1);
            }
        }
        let mut at = end + decoration(rest(end));
        at += blanks(at);
        let known = strong_arrow(rest(at)).or_else(|| weak_arrow(rest(at))).map_or(0, str::len);
        let length = known.max(length_while(rest(at), is_arrow_part));
        (length > 0).then(|| Head { line, name: Span::new(start, end), arrow: Span::new(at, at + length) })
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

/// What is glued to the end of a head: its closing marks, or its parameters.
fn decoration(text: &str) -> usize {
    let closer = [('(', ')'), ('[', ']')].into_iter().find(|pair| text.starts_with(pair.0));
    closer
        .and_then(|pair| text.find(pair.1))
        .map_or_else(|| length_while(text, |c| "]})>*?\"$".contains(c)), |at| at + 1)
}

fn is_arrow_part(c: char) -> bool {
    matches!(c, '-' | '=' | '>' | ':' | '~' | '–' | '—' | '＞' | '\u{2190}'..='\u{21ff}' | '\u{2794}'..='\u{27ff}')
}
