//! The target languages: their templates, and string literals and comments that are valid whatever the symbols are called.

use crate::report::escape::{is_unprintable, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Python,
    C,
    Rust,
    Java,
}

/// A part of a generated file: its name, and its template.
pub type Template = (&'static str, &'static str);

impl Language {
    /// The parts of the file, in their order.
    pub fn templates(self) -> &'static [Template] {
        macro_rules! parts {
            ($folder:literal: $($part:literal)*) => {
                &[$(($part, include_str!(concat!("templates/", $folder, "/", $part, ".jinja")))),*]
            };
        }
        match self {
            Language::Python => parts!(
                "python": "interface" "views" "descent" "rules" "first_error" "chart" "messages" "recovery" "tables"
                "scanner" "program"
            ),
            Language::C => parts!(
                "c": "interface" "tables" "tree" "descent" "rules" "chart" "messages" "recovery" "scanner" "parse"
                "first_error" "program"
            ),
            Language::Rust => parts!(
                "rust": "interface" "views" "descent" "rules" "first_error" "program" "tables" "scanner" "runtime"
            ),
            Language::Java => parts!(
                "java": "interface" "views" "tree" "descent" "rules" "chart" "messages" "recovery" "program" "tables"
                "scanner" "end"
            ),
        }
    }

    /// What a parser's file is called if the user does not say.
    pub fn file_name(self) -> &'static str {
        match self {
            Language::Python => "parser.py",
            Language::C => "parser.c",
            Language::Rust => "parser.rs",
            Language::Java => "Parser.java",
        }
    }

    /// Python's compiler recurses once for each `elif`, and each is tried in turn.
    pub fn most_arms(self) -> usize {
        if self == Language::Python { 50 } else { usize::MAX }
    }

    /// The spaces before a line of a function, by the blocks and the branches around it.
    pub fn indent(self, blocks: usize, branches: usize) -> usize {
        4 * match self {
            Language::Python => 1 + blocks,
            Language::C => blocks,
            Language::Rust => 1 + blocks + branches,
            Language::Java => 2 + blocks + branches,
        }
    }

    pub fn literal(self, text: &str) -> String {
        let mut literal = String::from('"');
        for c in text.chars() {
            match self {
                _ if c == '"' || c == '\\' => literal.extend(['\\', c]),
                // Two question marks would start a trigraph.
                Language::C if c == '?' && literal.ends_with('?') => literal += "\\?",
                _ if c == '\n' => literal += "\\n",
                // Java reads `\u000d` as a line end even in a literal, and its source has no fixed encoding.
                Language::Java if c.is_ascii_control() => literal += &format!("\\{:03o}", u32::from(c)),
                Language::Java => literal += &java_escaped(c),
                _ if !is_unprintable(c) => literal.push(c),
                Language::C => literal.extend(c.to_string().bytes().map(|byte| format!("\\{byte:03o}"))),
                Language::Python => literal += &format!("\\U{:08x}", u32::from(c)),
                Language::Rust => literal.extend(c.escape_unicode()),
            }
        }
        literal + "\""
    }

    /// In Python a token's kind is its name, which must not be that of the end.
    pub fn kind_literal(self, name: &str) -> String {
        self.literal(if name == "end of input" { "'end of input'" } else { name })
    }

    /// One line of a comment.
    pub fn comment(self, line: &str) -> String {
        let line = printable(line.trim_end());
        match (self, line.split_once(':')) {
            (Language::C, _) => {
                line.replace("*/", "*\\/").replace("/*", "/\\*").replace("??", "? ?").replace("??", "? ?")
            }
            // A backslash before a `u` starts an escape in a Java comment too.
            (Language::Java, _) => {
                line.replace("\\u", "\\ u").chars().map(java_escaped).collect::<String>().replace("\\\\u", "\\ \\u")
            }
            // Python's checkers would take `# type: a | b` for an order to them.
            (Language::Python, Some((head, rest))) if ["type", "mypy", "ruff"].contains(&head.trim_start()) => {
                format!("{head} :{rest}")
            }
            _ => line,
        }
    }
}

fn java_escaped(c: char) -> String {
    match c.is_ascii() {
        true => c.to_string(),
        false => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
    }
}
