//! The conflicts and left recursions that a rewrite has left, in a line each.

use indexmap::IndexMap;
use ll1_syntax::analysis::{Conflict, Explainer, Explanation, LeftRecursion, NoExample, Verdict};
use ll1_syntax::text::{Span, code};

use super::escape::printable;
use super::lines::Lines;
use crate::features::diagnostics::{alternative_span, conflict_span};
use crate::model::prose::{token_list, token_string};
use crate::model::snapshot::Snapshot;

const LINES_SHOWN: usize = 8;
const TOKENS_SHOWN: usize = 2;

/// The steps for the verdicts of all the conflicts that are shown.
const VERDICT_STEPS: usize = 4_000_000;

/// Left recursions come first, and conflicts that would read the same share a line. A last line counts what is not shown.
pub fn remaining(file: &str, snapshot: &Snapshot) -> Vec<String> {
    let (cfg, analysis) = (snapshot.cfg(), &snapshot.analysis);
    if analysis.is_deterministic() {
        return Vec::new();
    }
    let recursions = &analysis.recursions[..analysis.recursions.len().min(LINES_SHOWN)];
    let conflicts = &analysis.conflicts[..analysis.conflicts.len().min(LINES_SHOWN - recursions.len())];
    let (most, mut budget) = (snapshot.lookahead.max(cfg.lookahead()), snapshot.budget(VERDICT_STEPS));
    let explanations = Explainer::new(cfg, snapshot.sets()).explain(conflicts, most, &mut budget);
    let mut conflict_lines: Vec<_> =
        conflicts.iter().zip(&explanations).map(|(each, found)| conflict(snapshot, each, found)).collect();
    conflict_lines.sort();
    let lines = Lines::new(snapshot.text());
    let line = |span: Span| lines.locate(span.start()).0;
    let mut counts = IndexMap::<_, usize>::new();
    for ConflictLine { span, rule, details } in conflict_lines {
        *counts.entry((line(span), rule, details)).or_default() += 1;
    }
    let conflict_lines = counts.into_iter().map(|((line, rule, details), count)| match count {
        1 => (line, format!("{rule} has a conflict {details}")),
        _ => (line, format!("{rule} has {count} conflicts {details}")),
    });
    let cycles = recursions.iter().map(|each| recursion(snapshot, each)).map(|(span, text)| (line(span), text));
    let mut shown: Vec<String> =
        cycles.chain(conflict_lines).map(|(line, text)| printable(&format!("{file}:{line}: {text}"))).collect();
    if let more @ 1.. = analysis.recursions.len() - recursions.len() + analysis.conflicts.len() - conflicts.len() {
        shown.push(format!("and {more} more; `ll1 check` explains them all"));
    }
    shown
}

fn recursion(snapshot: &Snapshot, recursion: &LeftRecursion) -> (Span, String) {
    let (grammar, rule) = (&snapshot.grammar, recursion.rules[0]);
    let fault = if grammar.helper(rule).is_some() { "repeats what can be empty" } else { "is left-recursive" };
    (alternative_span(snapshot, recursion.cycle[0].production), format!("{} {fault}", code(&grammar.rule_name(rule))))
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ConflictLine {
    span: Span,
    rule: String,
    /// Its tokens and its verdict.
    details: String,
}

fn conflict(snapshot: &Snapshot, conflict: &Conflict, explanation: &Explanation) -> ConflictLine {
    let grammar = &snapshot.grammar;
    let verdict = match &explanation.verdict {
        _ if explanation.example == Err(NoExample::NoInputReaches) => ", which no input reaches".to_owned(),
        Verdict::Lookahead(tokens) => format!("; {tokens} tokens would decide"),
        Verdict::Ambiguous(found) => {
            let string = code(&token_string(grammar, &found.fork.strings[0]));
            match found.fork.rule {
                rule if rule == snapshot.cfg().start() => format!("; {string} is ambiguous"),
                rule => format!("; {string} is ambiguous in {}", code(&grammar.rule_name(rule))),
            }
        }
        Verdict::Unbounded(_) => "; no amount of lookahead would decide".to_owned(),
        Verdict::Undecided { .. } => String::new(),
    };
    let rule = code(&grammar.rule_name(snapshot.cfg().head(conflict.production)));
    let tokens = token_list(grammar, &conflict.tokens, TOKENS_SHOWN);
    ConflictLine { span: conflict_span(snapshot, conflict), rule, details: format!("on {tokens}{verdict}") }
}
