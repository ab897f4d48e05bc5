//! Lark's terminals as patterns of the `regex` crate.

use rustc_hash::FxHashMap;

use super::file::{Definition, Expression};
use crate::import::ir::counts::Count;
use crate::import::ir::pattern::{MAX_DEPTH, MAX_SIZE, Pattern};
use crate::import::macros::regex;
use crate::text::code;

/// What `%import common.NAME` gives.
const COMMON: [(&str, &str); 24] = [
    ("DIGIT", "[0-9]"),
    ("HEXDIGIT", "[0-9A-Fa-f]"),
    ("INT", "[0-9]+"),
    ("SIGNED_INT", "[+-]?[0-9]+"),
    ("DECIMAL", r"[0-9]+\.[0-9]*|\.[0-9]+"),
    ("FLOAT", r"[0-9]+[Ee][+-]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([Ee][+-]?[0-9]+)?"),
    ("SIGNED_FLOAT", r"[+-]?([0-9]+[Ee][+-]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([Ee][+-]?[0-9]+)?)"),
    ("NUMBER", r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([Ee][+-]?[0-9]+)?"),
    ("SIGNED_NUMBER", r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([Ee][+-]?[0-9]+)?"),
    ("ESCAPED_STRING", r#""([^"\\\n]|\\.)*""#),
    ("LCASE_LETTER", "[a-z]"),
    ("UCASE_LETTER", "[A-Z]"),
    ("LETTER", "[A-Za-z]"),
    ("WORD", "[A-Za-z]+"),
    ("CNAME", "[A-Za-z_][0-9A-Za-z_]*"),
    ("WS_INLINE", r"[\t ]+"),
    ("WS", r"[\t\n\f\r ]+"),
    ("CR", r"\r"),
    ("LF", r"\n"),
    ("NEWLINE", r"(\r?\n)+"),
    ("SH_COMMENT", r"#[^\n]*"),
    ("CPP_COMMENT", r"\/\/[^\n]*"),
    ("C_COMMENT", r"\/\*([^*]|\*+[^*\/])*\*+\/"),
    ("SQL_COMMENT", r"--[^\n]*"),
];

pub fn common(name: &str) -> Option<Expression> {
    let (_, source) = COMMON.iter().find(|(known, _)| *known == name)?;
    Some(Expression::Pattern { source: (*source).to_owned(), flags: String::new() })
}

pub struct TerminalLowerer<'a> {
    definitions: &'a FxHashMap<String, Definition>,
    /// Terminals that use one another twice over would grow without bound.
    steps_left: usize,
    pub dropped_lookaround: bool,
}

impl<'a> TerminalLowerer<'a> {
    pub fn new(definitions: &'a FxHashMap<String, Definition>) -> TerminalLowerer<'a> {
        TerminalLowerer { definitions, steps_left: MAX_SIZE, dropped_lookaround: false }
    }

    /// The text between the slashes, or why there is none.
    pub fn pattern(&mut self, expression: &Expression) -> Result<String, String> {
        let pattern = self.translate(expression, 0)?;
        regex_syntax::parse(&pattern).map_err(|_| "the `regex` crate does not read its pattern")?;
        Ok(pattern.strip_prefix(' ').map_or_else(|| pattern.clone(), |rest| format!("[ ]{rest}")))
    }

    fn translate(&mut self, expression: &Expression, depth: usize) -> Result<String, String> {
        let pattern = match expression {
            _ if depth > MAX_DEPTH || self.steps_left == 0 => {
                return Err("it contains itself, or is too large".to_owned());
            }
            Expression::Text { text, is_caseless: true } => format!("(?i:{})", Pattern::text(text)),
            Expression::Text { text, .. } => Pattern::text(text).to_string(),
            Expression::Pattern { source, flags } => match flags.replace(['l', 'u'], "") {
                flags if flags.is_empty() => self.translate_python(source),
                flags => {
                    format!("(?{}:{})", flags.replace('x', ""), self.translate_python(&without_layout(source, &flags)))
                }
            },
            Expression::Name(name, _) => {
                let definition =
                    self.definitions.get(name).ok_or_else(|| format!("{} is not defined here", code(name)))?;
                self.choices(&definition.choices, depth)?
            }
            Expression::Choice(choices) => self.choices(choices, depth)?,
            Expression::Repeated(inner, count) => {
                let inner = self.translate(inner, depth + 1)?;
                let is_atom = regex!(r"^(?:\\?.|\[(?:\\.|[^\]\\])*\])$").is_match(&inner);
                if is_atom { inner + &suffix(*count) } else { format!("({inner}){}", suffix(*count)) }
            }
        };
        self.steps_left = self.steps_left.saturating_sub(1 + pattern.len() / (1 + depth));
        Ok(pattern)
    }

    fn choices(&mut self, choices: &[Vec<Expression>], depth: usize) -> Result<String, String> {
        let mut texts = Vec::new();
        for parts in choices {
            let mut text = String::new();
            for part in parts {
                let part = self.translate(part, depth + 1)?;
                text += &if parts.len() > 1 && has_outer_bar(&part) { format!("({part})") } else { part };
            }
            texts.push(text);
        }
        Ok(texts.join("|"))
    }

    /// Python's syntax differs in lookarounds, in a few escapes, and in what a class may hold unescaped.
    fn translate_python(&mut self, source: &str) -> String {
        let (mut pattern, mut lookaround_depth) = (String::new(), 0);
        for piece in pieces(source) {
            match piece {
                _ if piece.starts_with('(') && (lookaround_depth > 0 || piece.len() > 1) => lookaround_depth += 1,
                ")" if lookaround_depth > 0 => lookaround_depth -= 1,
                _ if lookaround_depth > 0 => self.dropped_lookaround = true,
                "\\Z" => pattern += "\\z",
                "\\<" | "\\>" => pattern += &piece[1..],
                "{" | "}" | "/" => pattern.extend(["\\", piece]),
                _ if piece.starts_with("{,") => pattern.extend(["{0", &piece[1..]]),
                _ if piece.starts_with('[') => {
                    let escape = |found: &regex::Captures| match &found[0] {
                        "\\<" | "\\>" => found[0][1..].to_owned(),
                        escaped if escaped.starts_with('\\') => escaped.to_owned(),
                        special => format!("\\{special}"),
                    };
                    let members = regex!(r"\\.|[\[\]/&~]").replace_all(&piece[1..piece.len().max(2) - 1], escape);
                    pattern += &format!("[{members}]");
                }
                _ => pattern += &piece.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t"),
            }
        }
        pattern
    }
}

/// Escapes, classes, counts, the openers of lookarounds, and single characters.
fn pieces(pattern: &str) -> impl Iterator<Item = &str> {
    let piece = regex!(r"(?s)\\[xu]\{\w+\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\{[0-9]*,?[0-9]+,?\}|\(\?<?[=!]|.");
    piece.find_iter(pattern).map(|piece| piece.as_str())
}

fn has_outer_bar(pattern: &str) -> bool {
    let mut depth = 0;
    pieces(pattern).any(|piece| {
        depth += i32::from(piece == "(") - i32::from(piece == ")");
        piece == "|" && depth == 0
    })
}

/// With the flag `x`, white space and comments are no part of the pattern.
fn without_layout(source: &str, flags: &str) -> String {
    let is_kept = |piece: &&str| !piece.trim().is_empty();
    let line = |line| pieces(line).take_while(|&piece| piece != "#").filter(is_kept);
    if flags.contains('x') { source.lines().flat_map(line).collect() } else { source.to_owned() }
}

fn suffix(count: Count) -> String {
    match (count.least, count.most) {
        (0, Some(1)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (least, Some(most)) if least == most => format!("{{{least}}}"),
        (least, most) => format!("{{{least},{}}}", most.map(|most| most.to_string()).unwrap_or_default()),
    }
}
