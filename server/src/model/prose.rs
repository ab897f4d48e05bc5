//! Text for people, in which the user's own symbols are kept apart so that each format can escape them.

use std::fmt;

use ll1_syntax::grammar::{Grammar, ProductionId, Symbol, TokenId};
use ll1_syntax::text::{Span, shorten};

/// A symbol is cut short after this many characters, and a string of them after this many symbols.
const LONGEST_NAME: usize = 80;
const LONGEST_STRING: usize = 24;

/// A production, or its body, is cut short after this many characters.
pub const LONGEST_PRODUCTION: usize = 120;

/// Editors cut a message short after about this many characters, so its point must come sooner.
pub const HEADLINE: usize = 60;

/// The characters of a line of a derivation, which leave room for a terminal's margin.
pub const LINE: usize = 84;

#[derive(Clone, Debug, PartialEq)]
pub enum Inline {
    Words(String),
    Strong(String),
    /// The user's text, and the place that it leads to.
    Code(String, Option<Span>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Phrase(pub Vec<Inline>);

#[derive(Clone, Debug, PartialEq)]
pub enum Block {
    Paragraph(Phrase),
    List(Vec<Phrase>),
    /// Grammar text.
    Source(String),
    /// Other text whose spaces matter.
    Verbatim(String),
    Divider,
}

pub fn words(text: impl Into<String>) -> Phrase {
    Phrase(vec![Inline::Words(text.into())])
}

pub fn strong(text: impl Into<String>) -> Phrase {
    Phrase(vec![Inline::Strong(text.into())])
}

pub fn code(text: impl AsRef<str>) -> Phrase {
    link(text, None)
}

pub fn link(text: impl AsRef<str>, target: Option<Span>) -> Phrase {
    Phrase(vec![Inline::Code(shorten(text.as_ref(), 4 * LONGEST_NAME), target)])
}

/// A message whose symbols stand between backticks. If a symbol has one itself, the message is shown as it is.
pub fn from_backticks(message: &str) -> Phrase {
    let pieces: Vec<&str> = message.split('`').collect();
    if pieces.len().is_multiple_of(2) || pieces[1..].iter().step_by(2).any(|piece| piece.is_empty()) {
        return words(message);
    }
    let inline = |(index, piece): (usize, &&str)| {
        if index % 2 == 0 { Inline::Words(piece.to_string()) } else { Inline::Code(piece.to_string(), None) }
    };
    Phrase(pieces.iter().enumerate().map(inline).collect())
}

/// Puts the parts in the places of the template's `{}`.
pub fn say<const N: usize>(template: &str, parts: [Phrase; N]) -> Phrase {
    let (mut phrase, mut parts) = (Phrase(Vec::with_capacity(2 * N + 1)), parts.into_iter());
    for piece in template.split("{}") {
        if !piece.is_empty() {
            phrase.0.push(Inline::Words(piece.to_owned()));
        }
        phrase.0.extend(parts.next().into_iter().flat_map(|part| part.0));
    }
    phrase
}

pub fn join(parts: impl IntoIterator<Item = Phrase>, separator: &str) -> Phrase {
    let mut phrase = Phrase::default();
    for (index, part) in parts.into_iter().enumerate() {
        if index > 0 {
            phrase.0.push(Inline::Words(separator.to_owned()));
        }
        phrase.0.extend(part.0);
    }
    phrase
}

/// "a", "a and b", "a, b and c", or "a, b, c and 9 more".
pub fn listing(parts: impl ExactSizeIterator<Item = Phrase>, most: usize) -> Phrase {
    let total = parts.len();
    let mut shown: Vec<Phrase> = parts.take(if total > most + 1 { most } else { total }).collect();
    if shown.len() < total {
        shown.push(words(format!("{} more", total - shown.len())));
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => say("{} and {}", [join(shown, ", "), last]),
        last => last.unwrap_or_default(),
    }
}

/// "`a` can start…". If the subject is so long that the point would be cut off: "a token can start…: `a`".
pub fn headline(subject: Phrase, stand_in: &str, point: Phrase, rest: Phrase) -> Phrase {
    if subject.width() + point.width() < HEADLINE {
        say("{} {}{}", [subject, point, rest])
    } else {
        say("{} {}{}: {}", [words(stand_in), point, rest, subject])
    }
}

pub fn token_list(grammar: &Grammar, tokens: &[TokenId], most: usize) -> Phrase {
    listing(tokens.iter().map(|&token| code(grammar.token_label(token))), most)
}

pub fn symbol_label(grammar: &Grammar, symbol: Symbol) -> String {
    shorten(&grammar.label(symbol), LONGEST_NAME)
}

pub fn production_label(grammar: &Grammar, production: ProductionId) -> String {
    shorten(&grammar.production_text(production), LONGEST_PRODUCTION)
}

/// A string of symbols, with its middle left out if it is long.
pub fn symbol_string(grammar: &Grammar, symbols: &[Symbol]) -> String {
    let labels =
        |symbols: &[Symbol]| symbols.iter().map(|&symbol| symbol_label(grammar, symbol)).collect::<Vec<_>>().join(" ");
    match symbols.len() {
        0 => "ε".to_owned(),
        1..=LONGEST_STRING => labels(symbols),
        length => {
            format!("{} … {}", labels(&symbols[..LONGEST_STRING / 3]), labels(&symbols[length - LONGEST_STRING / 2..]))
        }
    }
}

/// A string of symbols that fits a line: as much of it as there is room for, on both sides of `focus`.
pub fn symbol_line(grammar: &Grammar, symbols: &[Symbol], focus: usize) -> String {
    let label = |at: usize| symbol_label(grammar, symbols[at]);
    let (mut shown, mut width) = (focus..focus, 0);
    // What comes from the focus on says more, so it gets two symbols for each one before.
    let mut turns = [true, true, false].into_iter().cycle();
    loop {
        let fits = |at: &usize| shown.is_empty() || width + label(*at).chars().count() <= LINE;
        let earlier = shown.start.checked_sub(1).filter(fits);
        let later = Some(shown.end).filter(|&at| at < symbols.len()).filter(fits);
        let Some(next) = (if turns.next() == Some(true) { later.or(earlier) } else { earlier.or(later) }) else {
            break;
        };
        width += label(next).chars().count() + 1;
        shown = shown.start.min(next)..shown.end.max(next + 1);
    }
    let gap = |is_cut: bool| is_cut.then(|| "…".to_owned());
    let parts = gap(shown.start > 0).into_iter().chain(shown.clone().map(label)).chain(gap(shown.end < symbols.len()));
    if symbols.is_empty() { "ε".to_owned() } else { parts.collect::<Vec<_>>().join(" ") }
}

pub fn token_string(grammar: &Grammar, tokens: &[TokenId]) -> String {
    symbol_string(grammar, &tokens.iter().map(|&token| Symbol::Token(token)).collect::<Vec<_>>())
}

impl Phrase {
    /// In characters, as plain text.
    pub fn width(&self) -> usize {
        let width = |inline: &Inline| match inline {
            Inline::Words(text) | Inline::Strong(text) => text.chars().count(),
            Inline::Code(text, _) => text.chars().count() + "``".len(),
        };
        self.0.iter().map(width).sum()
    }
}

/// Plain text, with the user's symbols between backticks.
impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|inline| match inline {
            Inline::Words(text) | Inline::Strong(text) => out.write_str(text),
            Inline::Code(text, _) => ["`", text, "`"].into_iter().try_for_each(|part| out.write_str(part)),
        })
    }
}
