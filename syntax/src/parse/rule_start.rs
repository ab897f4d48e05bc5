//! Finds the start of a rule in a line: an optional number or label, a name, and an arrow.
//!
//! | caller | uses | takes |
//! | --- | --- | --- |
//! | the scanner | [`rule_number`], [`rule_label`] | only what `.ll1` files allow, which can never change |
//! | the import of documents | [`head_of`] | also `1.2)`, `[name]`, names of several words, and arrows such as `~>` |
//! | the lints, on a line that the scanner refused | [`guess_head`] | also `**name**`, `name(x)` and any run of arrow characters |

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::spelling::{blanks, is_space, length_while, strong_arrow, weak_arrow};

/// In bytes, as in `R123a:`.
const LONGEST_LABEL: usize = 8;

/// The most bytes of decoration before a name, as in `* [`.
const LONGEST_DECORATION: usize = 4;

/// A number such as `1.2)` or `R3:`, a bullet, or `(a)`.
static LIST_MARKER: LazyLock<Regex> = LazyLock::new(|| {
    regex(r"^(?:[(\[]?[A-Z]?\d+(?:\.\d+)*[a-z]?(?:[)\].]+-?\s*|\s*[-:]\s+|\s+)|[-*•◦]\s+|\(?[a-z]\)\s+)")
});

/// A name in brackets or quotes, or one or more words.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    regex(concat!(
        r#"^(?:<[^<>|]+>['’′]*|[⟨\u2329\u3008＜][^⟩\u232a\u3009＞]+[⟩\u232a\u3009＞]|\[[\w'’ -]+\]|"\w+""#,
        r"|[$@]?[\w\p{Han}][\w₀-₉\p{Han}]*(?:[-. ]\w+)*['’′`]*[+*]?)",
    ))
});

/// Chinese courses put a translation before the English name.
static GLOSS: LazyLock<Regex> = LazyLock::new(|| regex(r"^(\p{Han}+ )[A-Za-z]"));

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("a built-in pattern is valid")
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
const ARROWS: [(&str, Arrow); 29] = [
    ("::==", Arrow::Defines),
    ("::=>", Arrow::Defines),
    (":: =", Arrow::Defines),
    (": : =", Arrow::Defines),
    (":==", Arrow::Defines),
    (": :=", Arrow::Defines),
    ("- >", Arrow::Single),
    ("-- >", Arrow::Single),
    ("- ->", Arrow::Single),
    ("- - >", Arrow::Single),
    ("– >", Arrow::Single),
    ("— >", Arrow::Single),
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

/// Where the name is that `line` starts with, after a list marker or a translation.
pub fn leading_name(line: &str) -> Option<Range<usize>> {
    names(line).next()
}

/// The name after a list marker, and then the one at the very start: in `A1 : x`, `A1` can be either.
fn names(line: &str) -> impl Iterator<Item = Range<usize>> {
    let indent = length_while(line, char::is_whitespace);
    let after_marker = LIST_MARKER.find(&line[indent..]).map(|marker| indent + marker.end());
    after_marker.into_iter().chain([indent]).filter_map(|start| name_at(line, start))
}

fn name_at(line: &str, start: usize) -> Option<Range<usize>> {
    let name = NAME.find(&line[start..])?.as_str();
    let gloss = GLOSS.captures(name).map_or(0, |gloss| gloss[1].len());
    Some(start + gloss..start + name.len())
}

pub fn head_of(line: &str) -> Option<Head> {
    let name = leading_name(line)?;
    let start = line.len() - line[name.end..].trim_start().len();
    let (family, length) = arrow_at(&line[start..])?;
    let is_comparison = family == Arrow::Equals && line[start + length..].starts_with('=');
    let is_address = line[start..].starts_with("://");
    (!is_comparison && !is_address).then_some(Head { name, arrow: start..start + length, family })
}

/// The name, without the marks around it, and the arrow of a line that may have been meant as a rule.
pub(crate) fn guess_head(line: &str) -> Option<(Range<usize>, Range<usize>)> {
    let decoration = line.char_indices().take_while(|&(at, c)| at < LONGEST_DECORATION && !c.is_alphanumeric());
    let after_decoration = decoration.filter_map(|(at, c)| name_at(line, at + c.len_utf8()));
    names(line).chain(after_decoration).find_map(|name| {
        let mut start = name.end + trailing_decoration(&line[name.end..]);
        start += blanks(&line[start..]);
        let arrow = start..start + any_arrow(&line[start..])?;
        let written = &line[name.clone()];
        let opening = length_while(written, |c| "[\"$@ ".contains(c));
        let end = written.trim_end_matches([']', '"', '+', '*', ' ']).len();
        (opening < end).then_some((name.start + opening..name.start + end, arrow))
    })
}

/// What is glued to the end of a head: its closing marks, or its parameters.
fn trailing_decoration(text: &str) -> usize {
    let closer = [('(', ')'), ('[', ']')].into_iter().find(|pair| text.starts_with(pair.0));
    match closer.and_then(|pair| text.find(pair.1)) {
        Some(at) => at + 1,
        None => length_while(text, |c| "]})>*?\"$".contains(c)),
    }
}

/// The length of a known arrow, or of a longer run of arrow characters. The minus of `=-x` is no part of one.
fn any_arrow(text: &str) -> Option<usize> {
    let known = arrow_at(text).map(|(_, length)| length).max(weak_arrow(text).map(str::len)).unwrap_or(0);
    let run = length_while(text, is_arrow_part).max(known);
    let starts_with_minus = known > 0 && &text[known..run] == "-" && text[run..].starts_with(|c| !is_space(c));
    Some(if starts_with_minus && text.as_bytes()[known - 1] != b'-' { known } else { run }).filter(|&length| length > 0)
}

pub(crate) fn is_arrow_part(c: char) -> bool {
    matches!(c, '-' | '=' | '>' | ':' | '~' | '–' | '—' | '＞' | '\u{2190}'..='\u{21ff}' | '\u{2794}'..='\u{27ff}')
}

/// `1`, `1.`, `1)`, `(1)` or `[12a]`.
pub(super) fn rule_number(text: &str) -> Option<usize> {
    let bracket = usize::from(text.starts_with(['(', '[']));
    let digits = bracket + length_while(&text[bracket..], |c| c.is_ascii_digit());
    let end = digits + usize::from(text[digits..].starts_with(|c: char| c.is_ascii_lowercase()));
    match text[end..].chars().next()? {
        _ if digits == bracket => None,
        ')' | ']' | '.' => Some(end + 1),
        c if is_space(c) && bracket == 0 => Some(end),
        _ => None,
    }
}

/// What else lists put before a rule: a bullet, `a)`, `(a)`, `1:`, or `R1` with one of `: . )`.
pub(super) fn rule_label(text: &str) -> Option<usize> {
    let label = &text[..length_while(&text[..text.floor_char_boundary(LONGEST_LABEL)], |c| !is_space(c))];
    let (name, mark) = label.split_at(label.char_indices().next_back()?.0);
    let number = name.strip_prefix(|c: char| c.is_ascii_uppercase()).unwrap_or(name);
    let number = number.strip_suffix(|c: char| c.is_ascii_lowercase()).unwrap_or(number);
    let is_number = !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit());
    let is_letter = matches!(name.as_bytes(), [b'a'..=b'z'] | [b'(', b'a'..=b'z']);
    let is_bullet = name.is_empty() && "•◦▪‣●-".contains(mark);
    (is_bullet || (is_number && ":.)".contains(mark)) || (is_letter && mark == ")")).then_some(label.len())
}
