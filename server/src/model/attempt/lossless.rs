//! The lossless tree of an input and its errors, as `ll1 tree` gives them, for a grammar with `%adaptive`.

use ll1_syntax::grammar::RuleId;
use ll1_syntax::run::runtime::tree::{NodeType, SyntaxError};
use ll1_syntax::text::{Span, count};

use super::{TOKEN_TEXT, place, rejection};
use crate::model::parser::TreeLine;
use crate::model::prose::{Phrase, from_backticks, say, words};
use crate::model::snapshot::Snapshot;
use crate::model::trees::{NodeKind, TreeNode};

/// A larger tree is left out, and a deeper one, whose outline would be mostly indentation.
const NODES: usize = 10_000;
const DEPTH: usize = 200;

pub struct LosslessTree {
    pub verdict: Phrase,
    /// Each as a sentence and an excerpt.
    pub errors: Vec<(Phrase, String)>,
    /// Without the white space. None if it is too large to show.
    pub nodes: Option<Vec<TreeNode>>,
}

impl LosslessTree {
    /// The error is for the user.
    pub fn new(snapshot: &Snapshot, input: &str, start: RuleId) -> Result<LosslessTree, String> {
        let parser = snapshot.parser_without_lookahead().map_err(|cause| format!("there is no parser, as {cause}"))?;
        let tree = snapshot.tree_of(&parser, start, input.as_bytes())?;
        let (mut nodes, mut is_whole) = (Vec::new(), true);
        snapshot.walk_tree(&parser, &tree, |line| {
            is_whole &= nodes.len() < NODES && line.depth < DEPTH;
            if is_whole {
                nodes.extend(node(input, &line));
            }
        });
        let error = |error: &SyntaxError| {
            let span = Span::new(input.floor_char_boundary(error.start), input.floor_char_boundary(error.end));
            (
                say("At {}: {}.", [place(None, input, span), from_backticks(&error.message)]),
                rejection::excerpt(input, span),
            )
        };
        let verdict = match tree.errors.len() {
            // The last token is the end marker.
            0 => format!("Accepted: {}.", count(tree.tokens.len() - 1, "token")),
            errors => format!("Rejected, with {}.", count(errors, "error")),
        };
        Ok(LosslessTree {
            verdict: words(verdict),
            errors: tree.errors.iter().map(error).collect(),
            nodes: is_whole.then_some(nodes),
        })
    }
}

/// None for white space. A label goes before the node, and an alternative's name after it: `left: sum #Add`.
fn node(input: &str, line: &TreeLine) -> Option<TreeNode> {
    let text = input.get(line.element.start as usize..line.element.end as usize).unwrap_or_default();
    let (name, shown) = (line.name.as_deref().unwrap_or_default(), rejection::visible(text, TOKEN_TEXT));
    let (kind, label) = match line.element.node_type {
        NodeType::Trivia if text.trim().is_empty() => return None,
        NodeType::Trivia => (NodeKind::Comment, shown),
        NodeType::Rule => (NodeKind::Rule, line.label.map_or(name.to_owned(), |label| format!("{name} #{label}"))),
        NodeType::Token if name.trim_matches('\'') == text => (NodeKind::Token(line.element.index as usize), shown),
        NodeType::Token => (NodeKind::Token(line.element.index as usize), format!("{name} {shown}")),
        NodeType::Missing => (NodeKind::Error, format!("missing {name}")),
        NodeType::Error => (NodeKind::Error, format!("error {shown}")),
    };
    let label = line.field.map_or(label.clone(), |field| format!("{field}: {label}"));
    Some(TreeNode { label, depth: line.depth, kind, step: 0 })
}
