//! Tables, trees and prose as LaTeX that compiles with any engine. A fragment needs no package, and a whole document
//! only two that come with LaTeX itself.

mod escape;
mod tree;

use escape::escape;
pub use escape::with_definitions;

use super::document::Part;
use super::layout::{CONFLICT_MARK, Layout, PAGE_WIDTH, break_line};
use super::tables::{Content, Table};
use crate::model::prose::{Block, Inline, Phrase};

/// In the small size, [`PAGE_WIDTH`] characters fit a line even with some wide mathematical signs among them.
const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setcounter{LTchunksize}{1000}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{4pt}
\setlength{\LTpost}{4pt}
\setlength{\fboxsep}{1pt}
\begin{document}
\small\raggedright";

#[derive(Clone, Copy, PartialEq)]
pub enum Tables {
    /// `tabular`, with its title in a comment.
    Unbroken,
    /// `longtable`, which runs over pages. It repeats no header and is set in chunks as large as TeX's memory allows,
    /// or else its columns would line up only after a second run of LaTeX.
    Long,
}

pub fn document(title: &str, parts: &[Part]) -> String {
    let body: Vec<String> = parts.iter().map(|each| part(each, Tables::Long)).collect();
    let body = with_definitions(format!("{{\\Large\\bfseries {}\\par}}\n\n{}", escape(title), body.join("\n\n")));
    format!("{PREAMBLE}\n{body}\n\\end{{document}}\n")
}

pub fn part(part: &Part, tables: Tables) -> String {
    match part {
        Part::Heading(text) => format!("\\section*{{{}}}", escape(text)),
        Part::Table(content) => table(content, tables),
        Part::Tree(title, nodes) => format!("\\textbf{{{title}}}\\par\\nopagebreak\n{}", tree::tree(nodes)),
        Part::Prose(blocks) => blocks.iter().map(block).collect::<Vec<_>>().join("\n\n"),
    }
}

fn code(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("\\texttt{{{}}}", escape(text)) }
}

/// Each line of a cell is in a row of its own, so that a page can end between any two.
fn table(table: &Table, tables: Tables) -> String {
    let row = |(contents, cells): (&Vec<Content>, &Vec<Vec<String>>)| {
        let line = |index: usize| {
            let cell = |(content, lines): (&Content, &Vec<String>)| match (content, lines.get(index)) {
                (_, None) => String::new(),
                (Content::Words(_), Some(line)) => escape(line),
                (Content::Conflict(_), Some(line)) => {
                    format!("\\fbox{{{}}}", code(line.strip_prefix(CONFLICT_MARK).unwrap_or(line)))
                }
                (_, Some(line)) => code(line),
            };
            contents.iter().zip(cells).map(cell).collect::<Vec<_>>().join(" & ")
        };
        let height = cells.iter().map(Vec::len).max().unwrap_or(1);
        (0..height).map(line).collect::<Vec<_>>().join(" \\\\\n") + " \\\\ \\hline\n"
    };
    let layout = Layout::for_paper(table);
    let mut rows = table.all_rows().zip(&layout.rows).map(row);
    let (header, rows) = (rows.next().unwrap_or_default(), rows.collect::<String>());
    let (title, count) = (&table.title, table.header.len());
    let columns = format!("{{|{}}}", "l|".repeat(count));
    match tables {
        Tables::Unbroken => format!("% {title}\n\\begin{{tabular}}{columns}\n\\hline\n{header}{rows}\\end{{tabular}}"),
        Tables::Long => {
            let caption = format!("\\multicolumn{{{count}}}{{@{{}}l}}{{\\textbf{{{title}}}}} \\\\*[2pt] \\hline");
            format!(
                "\\begin{{longtable}}{columns}\n{caption}\n{header}\\noalign{{\\nobreak}}\n{rows}\\end{{longtable}}"
            )
        }
    }
}

/// Lines whose spaces matter. One that is wider than the page is broken.
fn verbatim(text: &str) -> String {
    let line = |line: String| format!("\\mbox{{{}}}", code(&line).replace(' ', "~"));
    let lines: Vec<String> = text.lines().flat_map(|whole| break_line(whole, PAGE_WIDTH)).map(line).collect();
    format!("\\begin{{flushleft}}\n{}\n\\end{{flushleft}}", lines.join(" \\\\\n"))
}

fn block(block: &Block) -> String {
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
        Block::Source(text) | Block::Verbatim(text) => verbatim(text),
        Block::Divider => "\\hrule".to_owned(),
    }
}
