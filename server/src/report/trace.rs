//! What `ll1 parse` prints: the trace, the derivation, the tree and the verdict.

use super::document::{Part, titled};
use super::tables::{Content, Table};
use crate::model::attempt::{Attempt, LONGEST_TRACE, LosslessTree, TraceRow};
use crate::model::prose::{Block, words};

/// A row of a trace shows this many symbols of the stack and the input.
const WINDOW: usize = 12;

pub fn parse(attempt: &Attempt, with_trace: bool) -> Vec<Part> {
    parse_in_window(attempt, with_trace, WINDOW)
}

pub fn parse_in_window(attempt: &Attempt, with_trace: bool, window: usize) -> Vec<Part> {
    let mut parts = Vec::new();
    if with_trace {
        parts.push(Part::Table(steps(&attempt.rows(window))));
        let derivation = attempt.derivation(window);
        if !derivation.is_empty() {
            parts.push(titled("Leftmost derivation", derivation.join("\n")));
        }
        for (tree, title) in attempt.trees().into_iter().zip(["Tree", "Another tree"]) {
            parts.push(Part::Tree(title, tree));
        }
    }
    let mut result = Vec::new();
    if with_trace && !attempt.is_short() {
        result.push(Block::Paragraph(words(format!(
            "Only the first {LONGEST_TRACE} steps are shown, and no derivation or tree."
        ))));
    }
    result.extend(attempt.notes().into_iter().map(Block::Paragraph));
    result.push(Block::Paragraph(attempt.verdict()));
    result.extend(attempt.excerpt().map(Block::Verbatim));
    for (sentence, excerpt) in attempt.later_errors() {
        result.extend([Block::Paragraph(sentence), Block::Verbatim(excerpt)]);
    }
    parts.push(Part::Prose(result));
    parts
}

pub fn lossless(tree: LosslessTree) -> Vec<Part> {
    let mut result = vec![Block::Paragraph(tree.verdict)];
    for (sentence, excerpt) in tree.errors {
        result.extend([Block::Paragraph(sentence), Block::Verbatim(excerpt)]);
    }
    let drawn = match tree.nodes {
        Some(nodes) => Part::Tree("Tree", nodes),
        None => Part::Prose(vec![Block::Paragraph(words("The tree is too large to show."))]),
    };
    vec![drawn, Part::Prose(result)]
}

fn steps(rows: &[TraceRow]) -> Table {
    let row = |(index, row): (usize, &TraceRow)| {
        let action = Content::Symbols(format!("{} {}", row.verb, row.detail).trim_end().to_owned());
        vec![
            Content::Words((index + 1).to_string()),
            Content::Symbols(row.stack.join(" ")),
            Content::Symbols(row.input.join(" ")),
            action,
        ]
    };
    Table {
        title: "Trace".to_owned(),
        header: ["Step", "Stack (top first)", "Input", "Action"].map(|name| Content::Words(name.to_owned())).to_vec(),
        rows: rows.iter().enumerate().map(row).collect(),
    }
}
