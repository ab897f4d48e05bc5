//! Railroad diagrams as SVG, and the layout of a drawn parse tree.

use ll1_syntax::grammar::{ProductionId, RuleId, Symbol};
use ll1_syntax::parse::Repeat;
use railroad::{
    Choice, Comment, Diagram, Empty, Link, Node, NonTerminal, Optional, Sequence, SimpleEnd, SimpleStart, Stack,
    Terminal,
};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::escape::printable;
use crate::model::prose::symbol_label;
use crate::model::snapshot::Snapshot;
use crate::model::trees::{NodeKind, TreeNode};

/// A diagram shows this many alternatives of a choice and symbols of an alternative, in tracks of about this width.
const ALTERNATIVES: usize = 60;
const SYMBOLS: usize = 100;
const TRACK_WIDTH: i64 = 760;

/// A tree's measures in pixels, for the 13-pixel font that the style sheet gives it.
const CHARACTER_WIDTH: usize = 8;
const LEVEL_HEIGHT: usize = 36;
const FIRST_BASELINE: usize = 16;

type Element = Box<dyn Node>;

/// SVG, with its text escaped.
pub fn railroad(snapshot: &Snapshot, rule: RuleId) -> String {
    let track: Vec<Element> = vec![Box::new(SimpleStart), choice(snapshot, rule, 0), Box::new(SimpleEnd)];
    let diagram = Diagram::new(Sequence::new(track));
    // The library's `width` and `height` take time that is exponential in the nesting of groups.
    let geometry = diagram.compute_geometry();
    let size = format!("<svg width=\"{}\" height=\"{}\"", geometry.width * 4 / 5, geometry.height * 4 / 5);
    diagram
        .to_string()
        .replacen("<svg", &size, 1)
        .replace(" xmlns=\"http://www.w3.org/2000/svg\"", "")
        .replace(" xmlns:xlink=\"http://www.w3.org/1999/xlink\"", "")
}

/// The written alternatives of a rule or group, less their last `dropped` symbols.
fn choice(snapshot: &Snapshot, rule: RuleId, dropped: usize) -> Element {
    let written: Vec<ProductionId> =
        snapshot.cfg().alternatives(rule).filter(|&p| !snapshot.grammar.source(p).implicit).collect();
    let track = |&production: &ProductionId| {
        let body = snapshot.cfg().body(production);
        sequence(snapshot, &body[..body.len() - dropped])
    };
    let mut tracks: Vec<Element> = written.iter().take(ALTERNATIVES).map(track).collect();
    if written.len() > ALTERNATIVES {
        tracks.push(more(written.len() - ALTERNATIVES));
    }
    if tracks.len() == 1 { tracks.remove(0) } else { Box::new(Choice::new(tracks)) }
}

fn more(left_out: usize) -> Element {
    Box::new(Comment::new(format!("and {left_out} more")))
}

fn sequence(snapshot: &Snapshot, symbols: &[Symbol]) -> Element {
    let mut parts: Vec<Element> = symbols.iter().take(SYMBOLS).map(|&each| symbol(snapshot, each)).collect();
    if symbols.len() > SYMBOLS {
        parts.push(more(symbols.len() - SYMBOLS));
    }
    let mut rows: Vec<(i64, Vec<Element>)> = Vec::new();
    for part in parts {
        let width = part.compute_geometry().width + 10;
        match rows.last_mut() {
            Some((used, row)) if *used + width <= TRACK_WIDTH => {
                *used += width;
                row.push(part);
            }
            _ => rows.push((width, vec![part])),
        }
    }
    let mut rows: Vec<Element> = rows.into_iter().map(|(_, row)| Box::new(Sequence::new(row)) as Element).collect();
    if rows.len() > 1 { Box::new(Stack::new(rows)) } else { rows.pop().unwrap_or_else(|| Box::new(Empty)) }
}

fn symbol(snapshot: &Snapshot, symbol: Symbol) -> Element {
    let label = || printable(&symbol_label(&snapshot.grammar, symbol));
    let Symbol::Rule(rule) = symbol else { return Box::new(Terminal::new(label())) };
    match snapshot.grammar.helper(rule).map(|helper| helper.repeat) {
        None => Box::new(Link::new(NonTerminal::new(label()), format!("#rule-{}", rule.index()))),
        Some(Repeat::Once) => choice(snapshot, rule, 0),
        Some(Repeat::Optional) => Box::new(Optional::new(choice(snapshot, rule, 0))),
        Some(Repeat::Any) => Box::new(Optional::new(railroad::Repeat::new(choice(snapshot, rule, 1), Empty))),
        Some(Repeat::AtLeastOnce) => Box::new(railroad::Repeat::new(choice(snapshot, rule, 1), Empty)),
    }
}

#[derive(Serialize)]
pub struct DrawnTree {
    pub width: usize,
    pub height: usize,
    pub nodes: Vec<DrawnNode>,
}

#[derive(Serialize)]
pub struct DrawnNode {
    pub label: String,
    pub class: &'static str,
    step: usize,
    pub x: usize,
    pub y: usize,
    /// Of the label, with a little room around it.
    width: usize,
    pub parent: Option<Point>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Point {
    pub x: usize,
    pub y: usize,
}

/// The width that a subtree takes up, and how much of it its children need.
#[derive(Clone, Copy, Default)]
struct Band {
    whole: usize,
    children: usize,
}

/// A node whose children are being placed.
struct Ancestor {
    at: Point,
    next_band: usize,
}

/// Each subtree gets a band as wide as its children's, or as its label, and its root stands in the middle.
pub fn draw_tree(nodes: &[TreeNode]) -> DrawnTree {
    let bands = bands(nodes);
    let (mut drawn, mut ancestors) = (Vec::new(), Vec::<Ancestor>::new());
    for (node, band) in nodes.iter().zip(&bands) {
        ancestors.truncate(node.depth);
        let parent = ancestors.last().map(|parent| parent.at);
        let mut left = 0;
        if let Some(parent) = ancestors.last_mut() {
            left = parent.next_band;
            parent.next_band += band.whole;
        }
        let (x, y) = (left + band.whole / 2, FIRST_BASELINE + LEVEL_HEIGHT * node.depth);
        ancestors.push(Ancestor { at: Point { x, y }, next_band: left + (band.whole - band.children) / 2 });
        let class = match node.kind {
            NodeKind::Rule => "rule",
            NodeKind::Token(_) => "token",
            NodeKind::Epsilon => "epsilon",
            NodeKind::Comment => "comment",
            NodeKind::Error => "error",
        };
        let width = CHARACTER_WIDTH * (node.label.width() + 1);
        drawn.push(DrawnNode { label: printable(&node.label), class, step: node.step, x, y, width, parent });
    }
    DrawnTree {
        width: bands.first().map_or(0, |band| band.whole),
        height: drawn.iter().map(|node| node.y + FIRST_BASELINE / 2).max().unwrap_or(0),
        nodes: drawn,
    }
}

/// Backwards through the preorder, a node comes after all its children.
fn bands(nodes: &[TreeNode]) -> Vec<Band> {
    let (mut bands, mut at_depth) = (vec![Band::default(); nodes.len()], Vec::new());
    for (node, band) in nodes.iter().zip(&mut bands).rev() {
        at_depth.resize(node.depth + 2, 0);
        let children = std::mem::take(&mut at_depth[node.depth + 1]);
        *band = Band { whole: children.max(CHARACTER_WIDTH * (node.label.width() + 2)), children };
        at_depth[node.depth] += band.whole;
    }
    bands
}
