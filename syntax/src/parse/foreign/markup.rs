//! Detects HTML, Markdown and LaTeX documents that hold rules. Each function returns the line that shows the format.

use super::lines::{Line, after_name, find};
use crate::parse::spelling::is_fence;
use crate::text::Span;

fn has_arrow(text: &str) -> bool {
    ["->", "::=", ":=", "=>", "→", "⟶", "⇒", "&rarr;", "-&gt;"].iter().any(|arrow| text.contains(arrow))
}

pub(super) fn html(lines: &[Line]) -> Option<Span> {
    let first = lines.first().filter(|line| !has_arrow(line.text))?;
    let text = first.text.to_ascii_lowercase();
    ["<!doctype html", "<html", "<table", "<pre"].iter().any(|tag| text.starts_with(tag)).then_some(first.span)
}

pub(super) fn markdown(lines: &[Line]) -> Option<Span> {
    let is_table_rule = |line: &Line| {
        line.text.starts_with('|') && line.text.contains("--") && line.text.chars().all(|c| "|-: ".contains(c))
    };
    fence_beside_prose(lines).or_else(|| find(lines, |line| is_marked_rule(line.text) || is_table_rule(line)))
}

/// Fences around nothing but rules are read as comments.
fn fence_beside_prose(lines: &[Line]) -> Option<Span> {
    let fence = find(lines, |line| is_fence(line.text))?;
    let mut between_fences = lines.split(|line| is_fence(line.text)).step_by(2);
    between_fences.any(|outside| outside.iter().any(|line| !has_arrow(line.text))).then_some(fence)
}

/// A rule in a code span, with an escaped or emphasised head, or in a list that `ll1` does not read as one.
fn is_marked_rule(line: &str) -> bool {
    let unnumbered = line.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(". ");
    let bulleted = ["- ", "* ", "+ ", "> "].iter().find_map(|bullet| line.strip_prefix(bullet));
    let item = bulleted.or(unnumbered).unwrap_or(line).trim_start();
    let is_marked = ["`", "\\<", "**", "&lt;"].iter().any(|mark| item.starts_with(mark)) && has_arrow(item);
    let after_head = || after_name(item).or_else(|| Some(item.strip_prefix('<')?.split_once('>')?.1.trim_start()));
    let is_listed = |rest: &str| rest.starts_with(":=") || (!line.starts_with('-') && has_arrow(rest));
    is_marked
        || (bulleted.is_some() && after_head().is_some_and(is_listed))
        || (line.ends_with("<br>") && has_arrow(line))
}

pub(super) fn latex(lines: &[Line]) -> Option<Span> {
    let arrows =
        ["\\to ", "\\to&", "\\to\\", "\\to$", "\\rightarrow", "\\longrightarrow", "\\Rightarrow", "&::=", "& ::="];
    find(lines, |line| {
        let is_plain_rule = || line.text.starts_with(['|', '%']) || line.has(&["->", "→"]);
        line.text.contains(['\\', '&'])
            && (line.text.starts_with("\\begin{")
                || line.text.starts_with("\\documentclass")
                || (line.has(&arrows) && !is_plain_rule()))
    })
}
