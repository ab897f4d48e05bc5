//! A file's notation, and the `%notation` lines that override its detection.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notation {
    pub ebnf: bool,
    /// ISO commas separate the symbols.
    pub commas: bool,
    /// Every character is a symbol.
    pub compact: bool,
    pub terminator: Option<char>,
    /// The file has `%adaptive`, so its rules may have labels and named alternatives.
    pub(crate) adaptive: bool,
    /// An arrow such as `:` or `=`, where that starts rules.
    pub(crate) weak_arrow: Option<&'static str>,
    /// The declared tokens that stay whole in compact notation.
    pub(crate) words: Vec<String>,
    /// The spellings from `%epsilon`.
    pub(crate) epsilons: Vec<String>,
}

impl fmt::Display for Notation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let spacing = if self.compact { "compact" } else { "spaced" };
        write!(out, "{spacing} {}", if self.ebnf { "EBNF" } else { "BNF" })?;
        if self.commas {
            write!(out, " with commas")?;
        }
        self.terminator.map_or(Ok(()), |mark| write!(out, ", rules ending in `{mark}`"))
    }
}

impl Notation {
    /// The `%notation` line that fixes this notation, so that later edits cannot change it.
    pub(crate) fn directive(&self) -> String {
        let (form, spacing) = (if self.ebnf { "ebnf" } else { "bnf" }, if self.compact { "compact" } else { "spaced" });
        format!("%notation {form} {spacing} terminator {}", self.terminator.map_or("none".to_owned(), String::from))
    }
}

/// What `%notation` lines have decided.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NotationOverrides {
    pub ebnf: Option<bool>,
    pub compact: Option<bool>,
    pub terminator: Option<Option<char>>,
}

impl NotationOverrides {
    /// Returns whether every word was understood.
    pub fn read<'a>(&mut self, mut words: impl Iterator<Item = &'a str>) -> bool {
        while let Some(word) = words.next() {
            match word.to_ascii_lowercase().as_str() {
                choice @ ("bnf" | "ebnf") => self.ebnf = Some(choice == "ebnf"),
                choice @ ("spaced" | "compact") => self.compact = Some(choice == "compact"),
                "terminator" => match words.next() {
                    Some("none") => self.terminator = Some(None),
                    Some(mark @ (";" | ".")) => self.terminator = Some(mark.chars().next()),
                    _ => return false,
                },
                _ => return false,
            }
        }
        true
    }

    pub fn or(self, earlier: NotationOverrides) -> NotationOverrides {
        NotationOverrides {
            ebnf: self.ebnf.or(earlier.ebnf),
            compact: self.compact.or(earlier.compact),
            terminator: self.terminator.or(earlier.terminator),
        }
    }
}
