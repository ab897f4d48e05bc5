//! The keyword and the file endings of each format that can be imported.

use crate::parse::Format;

struct Spelling {
    format: Format,
    /// The word after `--from`.
    keyword: &'static str,
    extensions: &'static [&'static str],
}

const SPELLINGS: [Spelling; 11] = [
    Spelling { format: Format::Markdown, keyword: "markdown", extensions: &["md", "markdown", "mdx", "rst"] },
    Spelling { format: Format::Html, keyword: "html", extensions: &["html", "htm"] },
    Spelling { format: Format::Latex, keyword: "latex", extensions: &["tex", "ltx"] },
    Spelling { format: Format::Abnf, keyword: "abnf", extensions: &["abnf"] },
    Spelling { format: Format::Lark, keyword: "lark", extensions: &["lark"] },
    Spelling { format: Format::Peg, keyword: "peg", extensions: &["peg", "pegjs", "peggy", "pest"] },
    Spelling { format: Format::Gold, keyword: "gold", extensions: &[] },
    Spelling { format: Format::Antlr, keyword: "antlr", extensions: &["g4"] },
    Spelling { format: Format::Bison, keyword: "bison", extensions: &["y", "yy", "ypp", "yxx", "yacc"] },
    Spelling { format: Format::Coco, keyword: "coco", extensions: &["atg"] },
    Spelling { format: Format::Lelwel, keyword: "lelwel", extensions: &["llw"] },
];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    SPELLINGS.iter().map(|spelling| spelling.keyword)
}

/// An extension will do as well as the keyword.
pub fn format_named(word: &str) -> Option<Format> {
    let word = word.to_ascii_lowercase();
    let is_meant = |spelling: &&Spelling| spelling.keyword == word || spelling.extensions.contains(&word.as_str());
    SPELLINGS.iter().find(is_meant).map(|spelling| spelling.format)
}

/// The format that the ending of a file's name or address stands for.
pub fn format_of_file(name: &str) -> Option<Format> {
    format_named(name.rsplit_once('.')?.1)
}
