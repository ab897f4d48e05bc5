//! Headings, tables, trees and prose as one page, for the worked solution.

use minijinja::{Error, Value, context};

use super::template::{STYLE, phrase, render};
use crate::model::prose::Block;
use crate::model::trees::{self, TreeNode};
use crate::report::document::Part;
use crate::report::escape::printable;
use crate::report::pictures::draw_tree;
use crate::report::tables::Content;

/// The pixels of the largest tree that is still legible when it is shrunk to A4. A larger one is shown as an outline.
const TREE_WIDTH: usize = 1_400;
const TREE_HEIGHT: usize = 1_900;

/// A cell with a longer word may break anywhere, so that its table stays on the page.
const LONG_WORD: usize = 20;

pub fn document(title: &str, parts: &[Part]) -> Result<String, Error> {
    let style = Value::from_safe_string(STYLE.to_owned());
    render("page.html", context! { title, style, parts => parts.iter().map(part).collect::<Value>() })
}

fn part(part: &Part) -> Value {
    match part {
        Part::Heading(heading) => context! { heading },
        Part::Table(table) => {
            let row = |row: &Vec<Content>| row.iter().map(content).collect::<Value>();
            let rows: Value = table.rows.iter().map(row).collect();
            context! { title => table.title, header => row(&table.header), rows }
        }
        Part::Tree(title, nodes) => context! { title, ..tree(nodes) },
        Part::Prose(blocks) => context! { blocks => blocks.iter().map(block).collect::<Value>() },
    }
}

fn tree(nodes: &[TreeNode]) -> Value {
    let drawn = draw_tree(nodes);
    if drawn.width <= TREE_WIDTH && drawn.height <= TREE_HEIGHT {
        context! { drawn }
    } else {
        context! { blocks => [block(&Block::Verbatim(trees::outline(nodes)))] }
    }
}

fn content(content: &Content) -> Value {
    let (texts, class) = match content {
        Content::Words(text) => (std::slice::from_ref(text), "words"),
        Content::Symbols(text) => (std::slice::from_ref(text), "symbols"),
        Content::Strings(texts) => (&texts[..], "symbols"),
        Content::Conflict(texts) => (&texts[..], "symbols clash"),
    };
    let has_long_word = texts.iter().flat_map(|text| text.split(' ')).any(|word| word.chars().count() > LONG_WORD);
    context! { lines => texts.iter().map(|text| printable(text)).collect::<Value>(), class, has_long_word }
}

fn block(block: &Block) -> Value {
    match block {
        Block::Paragraph(text) => context! { paragraph => phrase(text) },
        Block::List(items) => context! { list => items.iter().map(phrase).collect::<Value>() },
        Block::Source(text) | Block::Verbatim(text) => context! { verbatim => printable(text) },
        Block::Divider => context! {},
    }
}
