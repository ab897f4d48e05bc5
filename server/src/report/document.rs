//! What `ll1 sets`, `table` and `parse` print: tables and prose, as text, Markdown or LaTeX.

use unicode_width::UnicodeWidthStr;

use super::escape::{markdown_code, markdown_words, printable};
use super::parse_table::{TableOptions, parse_table};
use super::tables::{self, Content, Table};
use super::{latex, markup};
use crate::model::prose::{Block, words};
use crate::model::snapshot::Snapshot;

/// A column of text is wrapped at this width.
const COLUMN: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Markdown,
    Latex,
}

pub enum Part {
    Table(Table),
    Prose(Vec<Block>),
}

pub fn sets(snapshot: &Snapshot, long: Option<&ll1_syntax::analysis::SetsK>) -> Vec<Part> {
    vec![Part::Table(tables::sets(snapshot, long)), Part::Table(tables::predict_sets(snapshot))]
}

pub fn table(snapshot: &Snapshot, options: TableOptions) -> Vec<Part> {
    let verdict = words(format!("Verdict: {}.", crate::model::status::status(snapshot).verdict));
    vec![Part::Table(parse_table(snapshot, options)), Part::Prose(vec![Block::Paragraph(verdict)])]
}

pub fn render(parts: &[Part], format: Format) -> String {
    let part = |part: &Part| match (part, format) {
        (Part::Table(table), Format::Text) => text_table(table),
        (Part::Table(table), Format::Markdown) => markdown_table(table),
        (Part::Table(table), Format::Latex) => latex::table(table),
        (Part::Prose(blocks), Format::Text) => markup::plain(blocks),
        (Part::Prose(blocks), Format::Markdown) => markup::markdown(blocks, &|_| None),
        (Part::Prose(blocks), Format::Latex) => blocks.iter().map(latex::block).collect::<Vec<_>>().join("\n\n"),
    };
    let text = parts.iter().map(part).collect::<Vec<_>>().join("\n\n") + "\n";
    if format == Format::Latex { latex::with_definitions(text) } else { text }
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines = vec![(0, String::new())];
    for word in printable(text).split(' ') {
        match lines.last_mut() {
            Some((width, line)) if line.is_empty() || *width + word.width() < COLUMN => {
                *width += word.width() + usize::from(!line.is_empty());
                line.extend([if line.is_empty() { "" } else { " " }, word]);
            }
            _ => lines.push((word.width() + 2, format!("  {word}"))),
        }
    }
    lines.into_iter().map(|(_, line)| line).collect()
}

fn text_table(table: &Table) -> String {
    let lines_of = |cell: &Content| match cell {
        Content::Words(text) | Content::Symbols(text) => wrap(text),
        Content::Strings(strings) => strings.iter().flat_map(|string| wrap(string)).collect(),
        Content::Conflict(strings) => strings.iter().flat_map(|string| wrap(&format!("⚠ {string}"))).collect(),
    };
    let rows: Vec<Vec<Vec<String>>> =
        [&table.header].into_iter().chain(&table.rows).map(|row| row.iter().map(lines_of).collect()).collect();
    let width = |column: usize| {
        rows.iter().flat_map(|row| &row[column]).map(|line| line.width()).max().unwrap_or(0).min(2 * COLUMN)
    };
    let widths: Vec<usize> = (0..table.header.len()).map(width).collect();
    let mut text = table.title.clone();
    for (index, row) in rows.iter().enumerate() {
        for line in 0..row.iter().map(Vec::len).max().unwrap_or(1) {
            let padded = |(cell, width): (&Vec<String>, &usize)| {
                let part = cell.get(line).map_or("", String::as_str);
                format!("{part}{}", " ".repeat(width.saturating_sub(part.width())))
            };
            text += "\n";
            text += row.iter().zip(&widths).map(padded).collect::<Vec<_>>().join(" │ ").trim_end();
        }
        if index == 0 {
            text += &format!("\n{}", widths.iter().map(|&width| "─".repeat(width)).collect::<Vec<_>>().join("─┼─"));
        }
    }
    text
}

fn markdown_table(table: &Table) -> String {
    // A bar ends a cell even inside code.
    let code = |text: &String| markdown_code(text).replace('|', "\\|");
    let cell = |cell: &Content| match cell {
        Content::Words(text) => markdown_words(text),
        Content::Symbols(text) => code(text),
        Content::Strings(strings) => strings.iter().map(code).collect::<Vec<_>>().join(", "),
        Content::Conflict(strings) => {
            format!("**conflict:** {}", strings.iter().map(code).collect::<Vec<_>>().join(", "))
        }
    };
    let row = |row: &Vec<Content>| format!("| {} |", row.iter().map(cell).collect::<Vec<_>>().join(" | "));
    let top = [
        format!("**{}**\n", markdown_words(&table.title)),
        row(&table.header),
        format!("|{}", " --- |".repeat(table.header.len())),
    ];
    top.into_iter().chain(table.rows.iter().map(row)).collect::<Vec<_>>().join("\n")
}
