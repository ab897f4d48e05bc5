//! Prose as Markdown or as plain text.

use ll1_syntax::text::Span;

use super::escape::{markdown_block, markdown_code, markdown_words, printable};
use crate::model::prose::{Block, Inline, Phrase};

/// `address` gives the target of a link to a place in the grammar, if links are wanted.
pub fn markdown(blocks: &[Block], address: &dyn Fn(Span) -> Option<String>) -> String {
    let phrase = |phrase: &Phrase| {
        let inline = |inline: &Inline| match inline {
            Inline::Words(text) => markdown_words(text),
            Inline::Strong(text) => format!("**{}**", markdown_words(text)),
            Inline::Code(text, target) => match target.and_then(address) {
                Some(address) => format!(
                    "[{}]({})",
                    markdown_code(text),
                    address.replace('(', "%28").replace(')', "%29").replace(' ', "%20")
                ),
                None => markdown_code(text),
            },
        };
        phrase.0.iter().map(inline).collect::<String>()
    };
    let block = |block: &Block| match block {
        Block::Paragraph(text) => phrase(text),
        Block::List(items) => items.iter().map(|item| format!("- {}", phrase(item))).collect::<Vec<_>>().join("\n"),
        Block::Source(text) => markdown_block("ll1", text),
        Block::Verbatim(text) => markdown_block("text", text),
        Block::Divider => "---".to_owned(),
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n\n")
}

pub fn plain(blocks: &[Block]) -> String {
    let indented = |text: &str| text.lines().map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n");
    let block = |block: &Block| match block {
        Block::Paragraph(text) => text.to_string(),
        Block::List(items) => items.iter().map(|item| format!("- {item}")).collect::<Vec<_>>().join("\n"),
        Block::Source(text) => text.clone(),
        Block::Verbatim(text) => indented(text),
        Block::Divider => String::new(),
    };
    printable(&blocks.iter().map(block).collect::<Vec<_>>().join("\n"))
}
