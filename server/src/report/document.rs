//! What the commands print: tables, trees and prose, as text, Markdown or LaTeX.

use unicode_width::UnicodeWidthStr;

use super::escape::{markdown_code, markdown_words};
use super::layout::{Layout, SEPARATOR};
use super::lines::Lines;
use super::parse_table::{TableOptions, parse_table};
use super::tables::{self, Content, Table};
use super::{latex, markup};
use crate::features::diagnostics::diagnostics;
use crate::model::explanation;
use crate::model::prose::{Block, from_backticks, say, strong, words};
use crate::model::snapshot::Snapshot;
use crate::model::trees::{self, TreeNode};
use serde::{Deserialize, Serialize};

/// The diagnostics that a document lists.
const DIAGNOSTICS: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Markdown,
    Latex,
}

/// The formats of a document that is saved or handed in.
#[derive(Clone, Copy, Default, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "camelCase")]
pub enum Markup {
    #[default]
    Html,
    Markdown,
    Latex,
}

pub enum Part {
    Heading(String),
    /// With its title.
    Tree(&'static str, Vec<TreeNode>),
    Table(Table),
    Prose(Vec<Block>),
}

pub fn sets(snapshot: &Snapshot, long: Option<&ll1_syntax::analysis::SetsK>) -> Vec<Part> {
    vec![Part::Table(tables::sets(snapshot, long)), Part::Table(tables::predict_sets(snapshot))]
}

pub fn table(snapshot: &Snapshot, options: TableOptions) -> Vec<Part> {
    let verdict = words(format!("Verdict: {}.", crate::model::status::status(snapshot).verdict));
    let mut parts: Vec<Part> = parse_table(snapshot, options).into_iter().map(Part::Table).collect();
    parts.push(Part::Prose(vec![Block::Paragraph(verdict)]));
    parts
}

/// Each diagnostic, and for a conflict its derivations and trees.
pub fn problems(snapshot: &Snapshot) -> Vec<Part> {
    snapshot.explain();
    let lines = Lines::new(snapshot.text());
    let mut parts = Vec::new();
    for diagnostic in diagnostics(snapshot, DIAGNOSTICS) {
        let heading = strong(format!("Line {}, {}:", lines.locate(diagnostic.span.start()).0, diagnostic.code.name()));
        let mut message = diagnostic.message.lines().map(from_backticks);
        let mut blocks = vec![Block::Paragraph(say("{} {}", [heading, message.next().unwrap_or_default()]))];
        let findings: Vec<_> = message.collect();
        if !findings.is_empty() {
            blocks.push(Block::List(findings));
        }
        if let Some(explained) = diagnostic.conflict.and_then(|index| snapshot.explanation(index)) {
            blocks.extend(explanation::evidence(snapshot, explained));
        }
        parts.push(Part::Prose(blocks));
    }
    if parts.is_empty() {
        parts.push(Part::Prose(vec![Block::Paragraph(words("No problems."))]));
    }
    parts
}

pub fn render(parts: &[Part], format: Format) -> String {
    let text = parts.iter().map(|part| render_part(part, format)).collect::<Vec<_>>().join("\n\n") + "\n";
    if format == Format::Latex { latex::with_definitions(text) } else { text }
}

fn render_part(part: &Part, format: Format) -> String {
    match (part, format) {
        (_, Format::Latex) => latex::part(part, latex::Tables::Unbroken),
        (Part::Heading(text), Format::Markdown) => format!("## {}", markdown_words(text)),
        (Part::Heading(text), _) => text.clone(),
        (Part::Table(table), Format::Markdown) => markdown_table(table),
        (Part::Table(table), _) => text_table(table),
        (Part::Prose(blocks), Format::Markdown) => markup::markdown(blocks, &|_| None),
        (Part::Prose(blocks), _) => markup::plain(blocks),
        (Part::Tree(title, nodes), _) => render_part(&titled(title, trees::outline(nodes)), format),
    }
}

pub fn titled(title: &str, text: String) -> Part {
    Part::Prose(vec![Block::Paragraph(strong(title)), Block::Verbatim(text)])
}

fn text_table(table: &Table) -> String {
    let Layout { rows, widths } = Layout::for_screen(table);
    let mut text = table.title.clone();
    for (index, row) in rows.iter().enumerate() {
        for line in 0..row.iter().map(Vec::len).max().unwrap_or(1) {
            let padded = |(cell, width): (&Vec<String>, &usize)| {
                let part = cell.get(line).map_or("", String::as_str);
                format!("{part}{}", " ".repeat(width.saturating_sub(part.width())))
            };
            text += "\n";
            text += row.iter().zip(&widths).map(padded).collect::<Vec<_>>().join(SEPARATOR).trim_end();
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
