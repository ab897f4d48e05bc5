//! Parse trees and derivations in the user's own symbols.

use std::ops::Range;

use ll1_syntax::analysis::{Ambiguity, Derivation, Fork, Node};
use ll1_syntax::grammar::{Grammar, RuleId, Symbol};

use super::prose::{LINE, symbol_label, symbol_line, symbol_string};

/// The nodes that a tree on one line may have.
const BRACKETED_NODES: usize = 60;

/// A tree is its nodes in preorder.
#[derive(Clone, Debug, PartialEq)]
pub struct TreeNode {
    pub label: String,
    pub depth: usize,
    pub kind: NodeKind,
    /// The step of the predictive parser that deals with it.
    pub step: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NodeKind {
    Rule,
    /// The token of the input with this index.
    Token(usize),
    Epsilon,
    /// These two are only in a lossless tree. An error is text that was passed over, or a token that is missing.
    Comment,
    Error,
}

/// Without `with_groups`, what an EBNF group matched hangs directly under the group's rule.
pub fn tree(grammar: &Grammar, derivation: &Derivation, with_groups: bool) -> Vec<TreeNode> {
    labelled(grammar, derivation.nodes(grammar.cfg()), with_groups)
}

fn labelled(grammar: &Grammar, preorder: impl Iterator<Item = Node>, with_groups: bool) -> Vec<TreeNode> {
    let (mut nodes, mut depths, mut tokens) = (Vec::<TreeNode>::new(), vec![0], 0..);
    let close_empty = |nodes: &mut Vec<TreeNode>, next_depth: usize| {
        if let Some(&TreeNode { depth, step, .. }) =
            nodes.last().filter(|last| last.kind == NodeKind::Rule && last.depth >= next_depth)
        {
            nodes.push(TreeNode { label: "ε".to_owned(), depth: depth + 1, kind: NodeKind::Epsilon, step });
        }
    };
    for (step, node) in preorder.enumerate() {
        depths.truncate(node.depth + 1);
        let depth = depths[node.depth];
        let is_group = node.symbol.rule().is_some_and(|rule| grammar.helper(rule).is_some());
        let is_shown = with_groups || !is_group || node.depth == 0;
        depths.push(depth + usize::from(is_shown));
        if is_shown {
            close_empty(&mut nodes, depth);
            let kind = node.production.map_or_else(|| NodeKind::Token(tokens.next().unwrap_or(0)), |_| NodeKind::Rule);
            nodes.push(TreeNode { label: symbol_label(grammar, node.symbol), depth, kind, step });
        }
    }
    close_empty(&mut nodes, 0);
    nodes
}

/// Two trees of one sentence.
pub fn pair(grammar: &Grammar, derivations: &[Derivation; 2]) -> [Vec<TreeNode>; 2] {
    distinct(|with_groups| derivations.each_ref().map(|derivation| tree(grammar, derivation, with_groups)))
}

/// The two trees of an ambiguity, from its innermost rule.
pub fn ambiguity(grammar: &Grammar, ambiguity: &Ambiguity) -> [Vec<TreeNode>; 2] {
    let trees = ambiguity.trees.each_ref();
    distinct(|with_groups| trees.map(|nodes| labelled(grammar, nodes.iter().copied(), with_groups)))
}

/// Groups are shown if the difference lies in them alone.
fn distinct(trees: impl Fn(bool) -> [Vec<TreeNode>; 2]) -> [Vec<TreeNode>; 2] {
    let [one, other] = trees(false);
    let look_alike =
        one.iter().map(|node| (&node.label, node.depth)).eq(other.iter().map(|node| (&node.label, node.depth)));
    if look_alike { trees(true) } else { [one, other] }
}

/// `E⟨E⟨n⟩ + E⟨n⟩⟩`. In a large tree, a chain of rules with one child each is shown by its last.
pub fn bracketed(nodes: &[TreeNode]) -> String {
    let has_one_rule_child = |at: usize| {
        let mut below = nodes[at + 1..].iter().take_while(|node| node.depth > nodes[at].depth);
        below.next().is_some_and(|child| child.kind == NodeKind::Rule)
            && below.all(|node| node.depth > nodes[at].depth + 1)
    };
    let (mut text, mut open, mut shown) = (String::new(), Vec::new(), 0);
    for (at, node) in nodes.iter().enumerate() {
        while open.pop_if(|depth| *depth >= node.depth).is_some() {
            text.push('⟩');
        }
        if nodes.len() > BRACKETED_NODES / 2 && has_one_rule_child(at) {
            continue;
        }
        if !text.is_empty() && !text.ends_with('⟨') {
            text.push(' ');
        }
        shown += 1;
        if shown > BRACKETED_NODES {
            return text + "…";
        }
        text += &node.label;
        if node.kind == NodeKind::Rule {
            text.push('⟨');
            open.push(node.depth);
        }
    }
    text + &"⟩".repeat(open.len())
}

/// Two trees of one string, a line each. If they are too wide, only the rules in which they differ are shown. None
/// if even that is too wide, or shows no difference.
pub fn on_two_lines([one, other]: &[Vec<TreeNode>; 2]) -> Option<[String; 2]> {
    let fits = |lines: &[String; 2]| lines[0] != lines[1] && lines.iter().all(|line| line.chars().count() <= LINE);
    let whole = Some([bracketed(one), bracketed(other)]).filter(fits);
    whole.or_else(|| Some([difference(one, other), difference(other, one)].map(|tree| bracketed(&tree))).filter(fits))
}

/// The root, the leaves, and the rules that the other tree does not have over the same leaves. Of those that cover the
/// same leaves, only the outermost stays.
fn difference(tree: &[TreeNode], other: &[TreeNode]) -> Vec<TreeNode> {
    let shared: rustc_hash::FxHashSet<_> = other.iter().map(|node| &node.label).zip(leaf_ranges(other)).collect();
    let (mut kept, mut open) = (Vec::new(), Vec::<(usize, Range<usize>)>::new());
    for (node, leaves) in tree.iter().zip(leaf_ranges(tree)) {
        while open.pop_if(|(depth, _)| *depth >= node.depth).is_some() {}
        let repeats_parent = open.len() > 1 && open.last().is_some_and(|(_, covered)| *covered == leaves);
        let differs = !leaves.is_empty() && !repeats_parent && !shared.contains(&(&node.label, leaves.clone()));
        if node.depth == 0 || differs || matches!(node.kind, NodeKind::Token(_)) {
            kept.push(TreeNode { depth: open.len(), ..node.clone() });
            open.push((node.depth, leaves));
        }
    }
    kept
}

/// For each node, the indexes of the leaves under it.
fn leaf_ranges(tree: &[TreeNode]) -> Vec<Range<usize>> {
    let (mut ranges, mut open, mut leaves) = (Vec::<Range<usize>>::new(), Vec::new(), 0);
    for (at, node) in tree.iter().enumerate() {
        open.truncate(node.depth);
        open.push(at);
        ranges.push(leaves..leaves);
        if let NodeKind::Token(_) = node.kind {
            leaves += 1;
            for &ancestor in &open {
                ranges[ancestor].end = leaves;
            }
        }
    }
    ranges
}

/// One node on each line, joined by box-drawing characters.
pub fn outline(nodes: &[TreeNode]) -> String {
    let (mut has_later_sibling, mut seen) = (vec![false; nodes.len()], Vec::new());
    for (at, node) in nodes.iter().enumerate().rev() {
        seen.resize(node.depth + 1, false);
        has_later_sibling[at] = std::mem::replace(&mut seen[node.depth], true);
    }
    let (mut lines, mut rails) = (Vec::new(), Vec::new());
    for (node, has_later_sibling) in nodes.iter().zip(has_later_sibling) {
        rails.truncate(node.depth);
        let (branch, rail) = match (node.depth, has_later_sibling) {
            (0, _) => ("", ""),
            (_, true) => ("├─ ", "│  "),
            (_, false) => ("└─ ", "   "),
        };
        lines.push(format!("{}{branch}{}", rails.concat(), node.label));
        rails.push(rail);
    }
    lines.join("\n")
}

/// One side of a fork: its rule, the forms just before and after the alternative is taken, and the string.
pub fn fork_steps(grammar: &Grammar, fork: &Fork, side: usize) -> Vec<String> {
    let (cfg, alternative) = (grammar.cfg(), fork.alternatives[side]);
    let around = |middle: &[Symbol]| [&fork.before, middle, &fork.after].concat();
    let forms = [
        ("⇒*", around(&[Symbol::Rule(cfg.head(alternative))])),
        ("⇒ ", around(cfg.body(alternative))),
        ("⇒*", fork.strings[side].iter().copied().map(Symbol::Token).collect()),
    ];
    let root = vec![Symbol::Rule(fork.rule)];
    let (mut lines, mut last) = (vec![format!("   {}", root_label(grammar, fork.rule))], &root);
    for (arrow, form) in &forms {
        if form != last {
            lines.push(format!("{arrow} {}", symbol_line(grammar, form, fork.before.len().min(form.len()))));
        }
        last = form;
    }
    lines
}

/// A group whose text is too long to show is named by its rule.
fn root_label(grammar: &Grammar, rule: RuleId) -> String {
    let label = symbol_label(grammar, Symbol::Rule(rule));
    let is_cut = grammar.helper(rule).is_some() && label.ends_with('…');
    if is_cut { format!("a group in {}", symbol_label(grammar, Symbol::Rule(grammar.owner(rule)))) } else { label }
}

/// The sentential forms of a derivation, a line each. One of more than `window` symbols may lose its middle.
pub fn forms(grammar: &Grammar, derivation: &Derivation, window: usize) -> Vec<String> {
    let line = |step: usize| {
        let arrow = if step == 0 { "  " } else { "⇒ " };
        let form = derivation.form(grammar.cfg(), step);
        if form.is_empty() || form.len() > window {
            return format!("{arrow} {}", symbol_string(grammar, &form));
        }
        format!("{arrow} {}", form.iter().map(|&symbol| symbol_label(grammar, symbol)).collect::<Vec<_>>().join(" "))
    };
    (0..=derivation.0.len()).map(line).collect()
}
