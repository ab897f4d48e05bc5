//! Turns Lark's terminals into patterns, with the terminals that they name written out.

use rustc_hash::FxHashMap;

use super::file::{Definition, Expression};
use super::python;
use crate::import::ir::characters::Characters;
use crate::import::ir::pattern::{MAX_DEPTH, MAX_SIZE, Pattern};

use crate::text::code;

/// What `%import common.NAME` gives.
const COMMON: [(&str, &str); 26] = [
    ("_EXP", "[Ee][+-]?[0-9]+"),
    ("_STRING_ESC_INNER", r"([^\\\n]|\\.)*?"),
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

/// A terminal's pattern, or why it has none.
#[derive(Clone)]
pub struct Lowered {
    pub pattern: Result<Pattern, String>,
    /// A lookaround or a possessive mark was left out.
    pub is_inexact: bool,
}

pub fn lower(expression: &Expression, definitions: &FxHashMap<String, Definition>) -> Lowered {
    let mut lowerer = TerminalLowerer { definitions, size: 0, is_inexact: false };
    let pattern = match lowerer.expression(expression, 0) {
        Ok(pattern) if pattern.depth() > MAX_DEPTH => Err(TOO_LARGE.to_owned()),
        result => result,
    };
    Lowered { pattern, is_inexact: lowerer.is_inexact }
}

const TOO_LARGE: &str = "it contains itself, or is too large";

struct TerminalLowerer<'a> {
    definitions: &'a FxHashMap<String, Definition>,
    /// Of all that was made so far. Terminals that use one another twice over would grow without bound.
    size: usize,
    is_inexact: bool,
}

impl TerminalLowerer<'_> {
    fn expression(&mut self, expression: &Expression, depth: usize) -> Result<Pattern, String> {
        self.size += match expression {
            Expression::Text { text: source, .. } | Expression::Pattern { source, .. } => 1 + source.len(),
            _ => 1,
        };
        if depth > MAX_DEPTH || self.size > MAX_SIZE {
            return Err(TOO_LARGE.to_owned());
        }
        Ok(match expression {
            Expression::Text { text, is_caseless: true } => Pattern::text(text).caseless(),
            Expression::Text { text, .. } => Pattern::text(text),
            Expression::Range(first, last) => Pattern::one(Characters::range((*first).into(), (*last).into())),
            Expression::Pattern { source, flags } => python::parse(source, flags, &mut self.is_inexact)?,
            Expression::Name(name, _) => {
                let definition =
                    self.definitions.get(name).ok_or_else(|| format!("{} is not defined here", code(name)))?;
                self.choices(&definition.choices, depth)?
            }
            Expression::Choice(choices) => self.choices(choices, depth)?,
            Expression::Repeated(inner, count) => self.expression(inner, depth + 1)?.counted(*count, false),
        })
    }

    fn choices(&mut self, choices: &[Vec<Expression>], depth: usize) -> Result<Pattern, String> {
        let mut patterns = Vec::new();
        for parts in choices {
            let parts = parts.iter().map(|part| self.expression(part, depth + 1));
            patterns.push(Pattern::sequence(parts.collect::<Result<_, _>>()?));
        }
        Ok(Pattern::choice(patterns))
    }
}
