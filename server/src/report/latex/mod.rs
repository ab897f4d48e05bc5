//! Tables and prose as LaTeX that needs no package, and compiles with any engine.

mod escape;

use escape::escape;
pub use escape::with_definitions;

use super::tables::{Content, Table};
use crate::model::prose::{Block, Inline, Phrase};

fn code(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("\\texttt{{{}}}", escape(text)) }
}

pub fn table(table: &Table) -> String {
    let stacked = |strings: &[String]| match strings {
        [] => String::new(),
        [only] => code(only),
        _ => format!(
            "\\begin{{tabular}}[t]{{@{{}}l@{{}}}}{}\\end{{tabular}}",
            strings.iter().map(|s| code(s)).collect::<Vec<_>>().join("\\\\")
        ),
    };
    let cell = |cell: &Content| match cell {
        Content::Words(text) => escape(text),
        Content::Symbols(text) => code(text),
        Content::Strings(strings) => stacked(strings),
        Content::Conflict(strings) => format!("\\fbox{{{}}}", stacked(strings)),
    };
    let row = |row: &Vec<Content>| format!("{} \\\\ \\hline\n", row.iter().map(cell).collect::<Vec<_>>().join(" & "));
    let rows: String = [&table.header].into_iter().chain(&table.rows).map(row).collect();
    format!(
        "% {}\n\\begin{{tabular}}{{|{}}}\n\\hline\n{rows}\\end{{tabular}}",
        table.title,
        "l|".repeat(table.header.len())
    )
}

pub fn block(block: &Block) -> String {
    let phrase = |phrase: &Phrase| {
        let inline = |inline: &Inline| match inline {
            Inline::Words(text) => escape(text),
            Inline::Strong(text) => format!("\\textbf{{{}}}", escape(text)),
            Inline::Code(text, _) => code(text),
        };
        phrase.0.iter().map(inline).collect::<String>()
    };
    match block {
        Block::Paragraph(text) => phrase(text),
        Block::List(items) => items.iter().map(phrase).collect::<Vec<_>>().join("\n\n"),
        Block::Source(text) | Block::Verbatim(text) => {
            // TeX's fonts have no box-drawing characters, so a tree is shown by its indentation alone.
            let line = |line: &str| code(&line.replace(['│', '├', '└', '─'], " ")).replace(' ', "~");
            format!(
                "\\begin{{flushleft}}\n{}\n\\end{{flushleft}}",
                text.lines().map(line).collect::<Vec<_>>().join(" \\\\\n")
            )
        }
        Block::Divider => "\\hrule".to_owned(),
    }
}
