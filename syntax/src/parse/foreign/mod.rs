//! Detects a text in another format, such as ANTLR or Markdown, from telltale lines.
//!
//! A plain grammar may borrow one line such as `grammar x;`, so most formats need a second sign.

mod lines;
mod markup;
mod tools;

use crate::text::Span;
use lines::{Line, lines};

/// A format shows itself near the top, and this keeps the cost of a keystroke in a large file constant.
const INSPECTED_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markdown,
    Latex,
    Html,
    Abnf,
    Lark,
    Peg,
    Antlr,
    /// And yacc.
    Bison,
    Coco,
    Lelwel,
    JavaCc,
    Parol,
    Gold,
    /// A tool that is known by its name alone.
    Other(&'static str),
}

/// A format, and the line that gives it away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detection {
    pub format: Format,
    pub span: Span,
}

/// Finds the line that gives a format away.
type Sign = fn(&[Line]) -> Option<Span>;

/// Documents come first, as they can hold any of the others. Tools that borrow from Bison or ANTLR come before those.
const SIGNS: [(Format, Sign); 20] = [
    (Format::Html, markup::html),
    (Format::Markdown, markup::markdown),
    (Format::Latex, markup::latex),
    (Format::JavaCc, tools::javacc),
    (Format::Coco, tools::coco),
    (Format::Gold, tools::gold),
    (Format::Parol, tools::parol),
    (Format::Lelwel, tools::lelwel),
    (Format::Other("CUP"), tools::cup),
    (Format::Other("Lemon"), tools::lemon),
    (Format::Other("nearley"), tools::nearley),
    (Format::Other("Tree-sitter"), tools::tree_sitter),
    (Format::Other("Xtext"), tools::xtext),
    (Format::Other("LALRPOP"), tools::lalrpop),
    (Format::Other("JSON or Python dictionary"), tools::dictionary),
    (Format::Antlr, tools::antlr),
    (Format::Bison, tools::bison),
    (Format::Lark, tools::lark),
    (Format::Peg, tools::peg),
    (Format::Abnf, tools::abnf),
];

impl Format {
    pub fn guess(text: &str) -> Option<Detection> {
        let lines = lines(&text[..text.floor_char_boundary(INSPECTED_BYTES)]);
        SIGNS.iter().find_map(|&(format, sign)| Some(Detection { format, span: sign(&lines)? }))
    }

    pub fn name(self) -> &'static str {
        match self {
            Format::Markdown => "Markdown",
            Format::Latex => "LaTeX",
            Format::Html => "HTML",
            Format::Abnf => "ABNF",
            Format::Lark => "Lark",
            Format::Peg => "PEG",
            Format::Antlr => "ANTLR",
            Format::Bison => "yacc or Bison",
            Format::Coco => "Coco/R",
            Format::Lelwel => "lelwel",
            Format::JavaCc => "JavaCC",
            Format::Parol => "parol",
            Format::Gold => "GOLD",
            Format::Other(name) => name,
        }
    }

    pub fn can_be_imported(self) -> bool {
        use Format::*;
        !matches!(self, JavaCc | Parol | Other(_))
    }

    /// It is a format of documents, and not of grammars.
    pub(crate) fn is_markup(self) -> bool {
        matches!(self, Format::Markdown | Format::Latex | Format::Html)
    }
}
