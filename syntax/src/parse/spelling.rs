//! The spellings of arrows, bars, quotes and ε, and the canonical form of a name.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::token::TokenKind;
use crate::text::{is_line_end, line_end};

/// How far to look for a closing bracket, so that a long line of opening ones takes linear time.
pub(crate) const LOOKAHEAD: usize = 200;

/// Strong arrows: they start a rule in any file.
const ARROWS: [&str; 8] = ["->", "::=", "-->", "=>", "==>", "--->", "---->", "===>"];

/// Strong arrows from word processors and East Asian keyboards. The last two are what slide fonts paste as.
const TYPESET_ARROWS: [&str; 29] = [
    "→",
    "⟶",
    "⇒",
    "⟹",
    "–>",
    "—>",
    "−>",
    "－>",
    "－＞",
    "-＞",
    "➔",
    "➝",
    "➞",
    "➜",
    "➙",
    "⇾",
    "⇨",
    "⭢",
    "⮕",
    "🡒",
    "🡪",
    "：：＝",
    "：：=",
    "::＝",
    "∷=",
    "∷＝",
    "⩴",
    "\u{f0ae}",
    "\u{f0e0}",
];

/// Weak arrows: they are also common terminals, so one starts a rule only if it is the file's arrow.
pub(crate) const WEAK_ARROWS: [&str; 13] = [":=", ":", "=", "::", "<--", "<-", "←", "⟵", "：=", "：", "＝", "≔", "↦"];

/// How many of the weak arrows, from the first, are in common use.
pub(crate) const USUAL_WEAK_ARROWS: usize = 3;

pub(crate) fn length_while(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.find(|c| !wanted(c)).unwrap_or(text.len())
}

/// The length of the white space that starts `text`, up to the end of its line.
pub(crate) fn blanks(text: &str) -> usize {
    length_while(text, |c| is_space(c) && !is_line_end(c))
}

/// The rest of the line, up to [`LOOKAHEAD`] bytes.
pub(crate) fn nearby(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(LOOKAHEAD)];
    &text[..line_end(text, 0)]
}

pub(crate) fn strong_arrow(text: &str) -> Option<&'static str> {
    let is_typeset = text.bytes().take(3).any(|byte| !byte.is_ascii());
    let typeset = if is_typeset { &TYPESET_ARROWS[..] } else { &[] };
    ARROWS.iter().chain(typeset).copied().find(|arrow| text.starts_with(arrow))
}

pub(crate) fn weak_arrow(text: &str) -> Option<&'static str> {
    WEAK_ARROWS.into_iter().find(|arrow| text.strip_prefix(arrow).is_some_and(|rest| !rest.starts_with(arrow)))
}

pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{1a}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub fn is_word_char(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        unicode_ident::is_xid_continue(c) || c.is_alphanumeric()
    }
}

pub(crate) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′' | '″') || is_accent(c)
}

/// Some keyboards have these where others have the prime.
pub(crate) fn is_accent(c: char) -> bool {
    matches!(c, '`' | '´')
}

pub(crate) fn is_bar(c: char) -> bool {
    matches!(c, '|' | '｜' | '∣' | '│')
}

pub(crate) fn is_ellipsis(text: &str) -> bool {
    matches!(text, ".." | "..." | "...." | "…" | "……" | "．．．" | "⋯")
}

/// The first and last character of an alternative such as `a-z`, `[0..9]` or `{A - Z}`.
pub(crate) fn usual_range(alternative: &str) -> Option<(char, char)> {
    let inner = alternative.strip_prefix(['[', '{', '(']).and_then(|rest| rest.strip_suffix([']', '}', ')']));
    let mut chars = inner.unwrap_or(alternative).trim_matches(' ').chars();
    let ends = (chars.next()?, chars.next_back()?);
    let is_usual = matches!(ends, ('a', 'z') | ('A', 'Z') | ('0' | '1', '9') | ('а', 'я') | ('А', 'Я'));
    let between = chars.as_str().trim_matches(' ');
    let is_range = if inner.is_some() { between == "-" || is_ellipsis(between) } else { chars.as_str() == "-" };
    (is_usual && is_range).then_some(ends)
}

/// The brackets around a name such as `<if statement>`.
pub(crate) const ANGLES: [(char, char); 5] =
    [('<', '>'), ('⟨', '⟩'), ('\u{2329}', '\u{232a}'), ('\u{3008}', '\u{3009}'), ('＜', '＞')];

/// A line that opens or closes a block of code in Markdown.
pub(crate) fn is_fence(line: &str) -> bool {
    let language = line.trim_start_matches(['`', '~']).trim_matches(is_space);
    (line.starts_with("```") || line.starts_with("~~~")) && language.chars().all(|c| is_word_char(c) || c == '-')
}

/// The characters that close a quotation, if `c` opens one. Word processors curl them either way.
pub(crate) fn closing_quotes(c: char) -> Option<&'static [char]> {
    match c {
        '\'' => Some(&['\'']),
        '"' => Some(&['"']),
        '‘' | '’' => Some(&['’', '‘']),
        '“' | '”' | '„' => Some(&['”', '“']),
        _ => None,
    }
}

/// The word inside a document's emphasis, such as `**if**` or `«if»`.
pub(crate) fn inside_marks(text: &str) -> Option<&str> {
    let inside = |(open, close): (&str, &str)| text.strip_prefix(open)?.strip_suffix(close);
    [("**", "**"), ("`", "`"), ("«", "»")].into_iter().find_map(inside).filter(|inner| !inner.is_empty())
}

pub(crate) fn is_epsilon_letter(text: &str) -> bool {
    matches!(text, "ε" | "ϵ" | "𝜀" | "𝜖" | "𝛆" | "𝛜" | "𝜺" | "𝝐" | "ɛ" | "Ɛ" | "ℇ")
}

/// Spellings that are ε only as a whole alternative.
pub(crate) fn is_epsilon_word(text: &str) -> bool {
    ["eps", "epsilon", "lambda", "∈", "λ", "𝜆", "<>"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Spellings that some courses use for ε and others for a terminal.
pub(crate) fn is_doubtful_epsilon(text: &str) -> bool {
    matches!(text, "e" | "#" | "@" | "$" | "~" | "!" | "^" | "∅" | "Λ" | "є" | "Є" | "€" | "£" | "ԑ" | "Ԑ" | "ℰ")
        || matches!(text, "𝛌" | "𝝀" | "𝝺" | "𝞴")
        || ["empty", "nothing"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Words that stay whole in compact notation without being declared.
pub(crate) const COMPACT_WORDS: [&str; 3] = ["number", "num", "id"];

/// One spelling for all the ways to type a name: primes, composed accents, and spaces inside angle brackets.
pub(crate) fn canonical_name(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Cow::Borrowed(text);
    }
    let words: Vec<&str> = text.split(is_space).filter(|word| !word.is_empty()).collect();
    let mut name = words.join(" ").replace(['’', '′'], "'").replace('″', "''");
    if let Some(inner) = name.strip_prefix('＜').and_then(|rest| rest.strip_suffix('＞'))
        && inner.starts_with(is_word_char)
    {
        name = format!("<{inner}>");
    }
    Cow::Owned(name.nfc().collect())
}

/// The terminal that a quotation stands for. The only escapes are `'\''` and `'\\'`.
pub(crate) fn unquote(text: &str) -> Cow<'_, str> {
    let mut chars = text.chars();
    chars.next();
    chars.next_back();
    match chars.as_str() {
        escape @ ("\\'" | "\\\"" | "\\\\") => Cow::Borrowed(&escape[1..]),
        inner if inner.is_ascii() => Cow::Borrowed(inner),
        inner => Cow::Owned(inner.nfc().collect()),
    }
}

/// The name of the symbol that a token spells.
pub(crate) fn symbol_name(text: &str, kind: TokenKind) -> Cow<'_, str> {
    if kind == TokenKind::Quoted { unquote(text) } else { canonical_name(text) }
}

/// A capital with optional subscripts and primes: all that compact notation allows as a head.
pub(crate) fn is_single_capital(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(|c| c.is_ascii_uppercase()) && chars.all(is_capital_mark)
}

pub(crate) fn is_capital_mark(c: char) -> bool {
    is_prime(c) || ('₀'..='₉').contains(&c)
}
