//! Finds rules that lack the `;` or `.` with which the others end.

use super::detected_notation::ends_only_last_alternative;
use super::pin_notation;
use crate::lint::context::{LintContext, LocatedNote};
use crate::parse::{NoteKind, TokenKind};
use crate::problem::{Code, Problem};
use crate::text::Edit;

/// If more rules than this lack the terminator, and fewer have it, the terminator is reported instead of each rule.
const MOST_MARKED: usize = 3;

/// It is a warning if the mark could also be a terminal, and otherwise a note.
pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let tree = context.grammar.tree();
    let (Some(mark), Some(_)) = (tree.notation().terminator, context.noted(NoteKind::MissingTerminator).next()) else {
        return Vec::new();
    };
    let stands_alone = || context.all_tokens().any(|it| it.kind == TokenKind::Terminator && it.starts_line);
    let is_sure = tree.notation().ebnf
        || mark == '.'
        || tree.reading.pins.terminator.is_some()
        || context.arrow() == ":"
        || context.terminals().any(|(_, terminal)| terminal.certain)
        || ends_only_last_alternative(context, mark)
        || stands_alone();
    let as_terminal = pin_notation(context, "terminator none");
    let word = |noted: LocatedNote| {
        let end = noted.placed.locate(noted.placed.rule()?.span()).end();
        let message = format!("this rule does not end with `{mark}`, which is read as the terminator of the others");
        Some(
            Problem::new(if is_sure { Code::Notation } else { Code::Doubtful }, noted.span, message)
                .with_fix(format!("End the rule with `{mark}`"), [Edit::insert(end, format!(" {mark}"))])
                .with_fix(format!("Read `{mark}` as a terminal"), as_terminal.clone()),
        )
    };
    let mut found: Vec<Problem> = context.noted(NoteKind::MissingTerminator).filter_map(word).collect();
    let ends = || context.written_rules().filter_map(|(placed, rule)| Some(placed.locate(rule.terminator?)));
    if found.len() > MOST_MARKED.max(ends().count())
        && let Some(first) = ends().next()
    {
        let additions: Vec<Edit> = found.iter().flat_map(|problem| problem.fixes[0].edits.clone()).collect();
        let message = format!("`{mark}` is read as a terminator, and not as a terminal, though most rules lack it");
        found = vec![
            Problem::new(found[0].code, first, message)
                .with_fix(format!("Read `{mark}` as a terminal"), as_terminal)
                .with_fix(format!("End every rule with `{mark}`"), additions),
        ];
    }
    found
}
