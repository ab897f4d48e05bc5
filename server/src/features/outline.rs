//! Document symbols, folding ranges and selection ranges.

use ll1_syntax::parse::{Alternative, ItemKind, Placed, TermKind, TokenKind};
use ll1_syntax::text::{Span, is_line_end};

use crate::model::snapshot::Snapshot;

/// As much of a rule's body as an outline has room for.
const DETAIL_BYTES: usize = 40;

/// Comments that are further apart than this are not one run, and the gap is not looked into.
const LONGEST_GAP: usize = 200;

pub struct Entry {
    pub name: String,
    pub detail: String,
    pub span: Span,
    pub head: Span,
    pub is_token: bool,
}

/// One entry for each rule. Neighbouring definitions with the same head are one.
pub fn entries(snapshot: &Snapshot) -> Vec<Entry> {
    let (tree, text) = (snapshot.grammar.tree(), snapshot.text());
    let mut entries: Vec<Entry> = Vec::new();
    for placed in tree.items() {
        let (head, span) = match &placed.item.kind {
            ItemKind::Rule(rule) => (placed.locate(rule.head), placed.locate(rule.span())),
            ItemKind::TokenRule { head } => {
                let last = tree.tokens_in(placed.span).filter(|token| token.kind != TokenKind::Comment).last();
                (placed.locate(*head), last.map_or(placed.span, |last| Span::new(placed.span.start(), last.span.end())))
            }
            _ => continue,
        };
        match entries.last_mut() {
            Some(last) if last.name == head.of(text) => last.span = last.span.to(span),
            _ => {
                let detail = tree.excerpt(Span::new(head.end(), span.end()), DETAIL_BYTES);
                entries.push(Entry {
                    name: head.of(text).to_owned(),
                    detail,
                    span,
                    head,
                    is_token: placed.rule().is_none(),
                });
            }
        }
    }
    entries
}

/// The rules and the runs of comments that take more than one line, each with whether it is a comment.
pub fn folds(snapshot: &Snapshot) -> Vec<(Span, bool)> {
    let text = snapshot.text();
    let mut comments: Vec<Span> = Vec::new();
    for token in snapshot.grammar.tree().tokens_in(Span::new(0, text.len())) {
        let is_next_line = |last: &Span| {
            let gap = &text[last.end()..token.span.start()];
            gap.len() < LONGEST_GAP && gap.trim().is_empty() && ll1_syntax::text::line_ends(gap) < 2
        };
        match comments.last_mut() {
            _ if token.kind != TokenKind::Comment || !token.starts_line => {}
            Some(last) if is_next_line(last) => *last = last.to(token.span),
            _ => comments.push(token.span),
        }
    }
    let rules = entries(snapshot).into_iter().map(|entry| (entry.span, false));
    let mut folds: Vec<_> = rules
        .chain(comments.into_iter().map(|span| (span, true)))
        .filter(|(span, _)| span.of(text).contains(is_line_end))
        .collect();
    folds.sort_unstable();
    folds
}

/// The spans around an offset, from the whole file in to the token.
pub fn enclosing(snapshot: &Snapshot, offset: usize) -> Vec<Span> {
    let tree = snapshot.grammar.tree();
    let mut spans = vec![Span::new(0, snapshot.text().len())];
    for placed in tree.items_in(Span::empty(offset)).take(1) {
        if let Some(rule) = placed.rule().filter(|rule| placed.locate(rule.span()).touches(offset)) {
            spans.push(placed.locate(rule.span()));
            descend(placed, &rule.alternatives, offset, &mut spans);
        }
    }
    let token = tree.token_at(offset).map(|token| token.span);
    spans.extend(token.filter(|&token| spans[spans.len() - 1].covers(token)));
    spans.dedup();
    spans
}

fn descend(placed: Placed, alternatives: &[Alternative], offset: usize, spans: &mut Vec<Span>) {
    let all = placed.locate(alternatives[0].span.to(alternatives[alternatives.len() - 1].span));
    if all.touches(offset) {
        spans.push(all);
    }
    let Some(alternative) = alternatives.iter().find(|each| placed.locate(each.span).touches(offset)) else { return };
    spans.push(placed.locate(alternative.span));
    if let Some(term) = alternative.terms.iter().rfind(|term| placed.locate(term.span).touches(offset)) {
        spans.push(placed.locate(term.span));
        if let TermKind::Group(_, inner) = &term.kind {
            descend(placed, inner, offset, spans);
        }
    }
}
