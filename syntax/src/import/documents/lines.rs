//! Splits a text into numbered lines, and finds a rule's name and arrow in a line before any notation is known.

use std::ops::Range;

use crate::import::Place;
use crate::import::macros::regex;
use crate::parse::spelling::{ANGLES, is_bar, strong_arrow};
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

/// The start of a line that may be a rule.
#[derive(Clone, Debug)]
pub struct Head {
    pub name: Range<usize>,
    pub arrow: Range<usize>,
    pub family: Arrow,
}

/// A family of arrows that a writer uses interchangeably. The order is from rarest in prose to commonest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Arrow {
    Defines,
    Single,
    Double,
    Backward,
    Becomes,
    Equals,
    Colon,
    Greater,
    Dash,
}

/// How each family is written, beside the arrows of every `.ll1` file. Where one starts another, the longer is first.
const ARROWS: [(&str, Arrow); 23] = [
    ("::==", Arrow::Defines),
    ("::=>", Arrow::Defines),
    (":: =", Arrow::Defines),
    (": : =", Arrow::Defines),
    (":==", Arrow::Defines),
    ("- >", Arrow::Single),
    ("~>", Arrow::Single),
    ("↦", Arrow::Single),
    ("==>", Arrow::Double),
    ("=>", Arrow::Double),
    ("⇒", Arrow::Double),
    ("⟹", Arrow::Double),
    ("<--", Arrow::Backward),
    ("<-", Arrow::Backward),
    ("←", Arrow::Backward),
    (":=", Arrow::Becomes),
    ("≔", Arrow::Becomes),
    ("::", Arrow::Becomes),
    ("=", Arrow::Equals),
    (":", Arrow::Colon),
    ("：", Arrow::Colon),
    (">", Arrow::Greater),
    ("-", Arrow::Dash),
];

impl Arrow {
    /// Whether the arrow is rare outside grammars, so that a line with it is probably a rule.
    pub fn is_unambiguous(self) -> bool {
        self <= Arrow::Double
    }

    /// The spelling that an `.ll1` file takes for it.
    pub fn spelling(self) -> &'static str {
        match self {
            Arrow::Defines => "::=",
            Arrow::Double => "=>",
            Arrow::Becomes => ":=",
            Arrow::Equals => "=",
            Arrow::Colon => ":",
            Arrow::Single | Arrow::Backward | Arrow::Greater | Arrow::Dash => "->",
        }
    }
}

/// The arrow that `text` starts with, and its length.
pub fn arrow_at(text: &str) -> Option<(Arrow, usize)> {
    let usual = strong_arrow(text)
        .map(|arrow| (arrow, if arrow.ends_with(['=', '＝', '⩴']) { Arrow::Defines } else { Arrow::Single }));
    let listed = ARROWS.into_iter().find(|(arrow, _)| text.starts_with(arrow));
    usual.into_iter().chain(listed).map(|(arrow, family)| (family, arrow.len())).max_by_key(|&(_, length)| length)
}

/// Where the name is that `line` starts with, after a number, a bullet or a gloss.
pub fn leading_name(line: &str) -> Option<Range<usize>> {
    let pattern = regex!(concat!(
        r"^\s*(?:[(\[]?[A-Z]?\d+(?:\.\d+)*[a-z]?(?:[)\].]+-?\s*|\s*[-:]\s+|\s+)|[-*•◦]\s+|\(?[a-z]\)\s+)?",
        r#"(<[^<>|]+>['’′]*|[⟨\u2329\u3008＜][^⟩\u232a\u3009＞]+[⟩\u232a\u3009＞]|\[[\w'’ -]+\]|"\w+"|[$@]?[\w\p{Han}][\w₀-₉\p{Han}]*(?:[-. ]\w+)*['’′`]*[+*]?)"#,
    ));
    let name = pattern.captures(line)?.get(1)?.range();
    // Chinese courses put a gloss before the English name.
    let gloss = regex!(r"^(\p{Han}+ )[A-Za-z]").captures(&line[name.clone()]).map_or(0, |gloss| gloss[1].len());
    Some(name.start + gloss..name.end)
}

pub fn head_of(line: &str) -> Option<Head> {
    let name = leading_name(line)?;
    let start = line.len() - line[name.end..].trim_start().len();
    let (family, length) = arrow_at(&line[start..])?;
    let is_comparison = family == Arrow::Equals && line[start + length..].starts_with('=');
    let is_address = line[start..].starts_with("://");
    (!is_comparison && !is_address).then_some(Head { name, arrow: start..start + length, family })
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
