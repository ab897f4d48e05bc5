//! Moves the selected symbols or alternatives into a new rule.
//!
//! ```text
//! S -> a «b c» d      S  -> a S' d
//!                     S' -> b c
//! ```

use std::ops::Range;

use crate::grammar::{Grammar, RuleId};
use crate::parse::{Alternative, Repeat, TermKind};
use crate::rewrite::draft::{Draft, Role};
use crate::rewrite::terms::{AnnotationKind, Choice, Path, Term};
use crate::text::Span;

/// Neighbouring alternatives of a choice, or neighbouring terms of one of them.
struct Selection {
    path: Path,
    alternatives: Range<usize>,
    terms: Option<Range<usize>>,
}

pub fn applies(grammar: &Grammar, rule: RuleId, span: Span) -> bool {
    select(grammar, rule, span).is_some()
}

fn select(grammar: &Grammar, rule: RuleId, span: Span) -> Option<Selection> {
    let placed = grammar
        .definitions(rule)
        .flat_map(|(placed, rule)| rule.alternatives.iter().map(move |each| (placed.span.start(), each)));
    let selection = narrow(&placed.collect::<Vec<_>>(), span, Path::new())?;
    let count = grammar.cfg().alternatives(rule).len();
    (!selection.path.is_empty() || selection.terms.is_some() || selection.alternatives.len() < count)
        .then_some(selection)
}

/// The indexes of the spans that `selected` overlaps, or that hold it if it is a cursor.
fn overlapped(spans: impl Iterator<Item = Span>, selected: Span) -> Option<Range<usize>> {
    let overlaps =
        |span: Span| span.start() < selected.end().max(selected.start() + 1) && selected.start() < span.end();
    let indexes: Vec<usize> = spans.enumerate().filter(|&(_, span)| overlaps(span)).map(|(at, _)| at).collect();
    Some(*indexes.first()?..indexes.last()? + 1)
}

fn narrow(choice: &[(usize, &Alternative)], span: Span, path: Path) -> Option<Selection> {
    let alternatives = overlapped(choice.iter().map(|(base, each)| each.span.shifted(*base)), span)?;
    let &[(base, alternative)] = &choice[alternatives.clone()] else {
        return Some(Selection { path, alternatives, terms: None });
    };
    let terms = overlapped(alternative.terms.iter().map(|term| term.span.shifted(base)), span)?;
    if let [term] = &alternative.terms[terms.clone()] {
        let TermKind::Group(_, inner) = &term.kind else { return None };
        let inside: Vec<_> = inner.iter().map(|each| (base, each)).collect();
        let content = inner[0].span.to(inner[inner.len() - 1].span).shifted(base);
        let deeper = content
            .covers(span)
            .then(|| narrow(&inside, span, [&path[..], &[(alternatives.start, terms.start)]].concat()));
        if let Some(Some(selection)) = deeper {
            return Some(selection);
        }
    }
    Some(Selection { path, alternatives, terms: Some(terms) })
}

pub fn apply(grammar: &Grammar, draft: &Draft, rule: RuleId, span: Span) -> Option<Draft> {
    let Selection { path, alternatives, terms } = select(grammar, rule, span)?;
    let mut draft = draft.clone();
    let part = draft.add(rule, Role::Part, Choice::new());
    let choice = draft.choice_mut(rule, &path)?;
    let mut body: Choice = match terms {
        Some(terms) => {
            let sequence = &mut choice[alternatives.start];
            let terms = with_labels(sequence, terms);
            vec![sequence.splice(terms, [Term::Rule(part)]).collect()]
        }
        None => choice.splice(alternatives, [vec![Term::Rule(part)]]).collect(),
    };
    if let [sequence] = &body[..]
        && let [Term::Group(Repeat::Once, inner)] = &sequence[..]
    {
        body = inner.clone();
    }
    draft.set(part, body);
    Some(draft)
}

/// Turns a range of written terms into one of the draft's terms, where each is followed by its label.
fn with_labels(sequence: &[Term], written: Range<usize>) -> Range<usize> {
    let starts: Vec<usize> = (0..sequence.len()).filter(|&at| !sequence[at].is(AnnotationKind::Label)).collect();
    let index = |at: usize| starts.get(at).copied().unwrap_or(sequence.len());
    index(written.start)..index(written.end)
}
