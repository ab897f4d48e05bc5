//! What became of an input: the result, the predictive parser's steps, and the tree.

use ll1_syntax::run::Stop;
use minijinja::{Error, Value, context};

use super::template::{Locate, phrase, quoted_phrase, render};
use crate::features::diagnostics::alternative_span;
use crate::model::attempt::{Attempt, LONGEST_TRACE, LosslessTree, TraceRow, line_and_column};
use crate::model::prose::{Phrase, code, say};
use crate::model::snapshot::Snapshot;
use crate::model::{sample_files, trees};
use crate::report::escape::printable;
use crate::report::pictures::draw_tree;

/// The symbols of the stack, and of the input, in one row. The style sheet cuts them further to fit.
const WINDOW: usize = 12;

/// The characters that a long group keeps: enough for its first symbol, and for its `)*`.
const GROUP_START: usize = 7;
const GROUP_END: usize = 2;

/// A tree with more nodes is many screens wide.
const DRAWN_NODES: usize = 600;

/// The repairs that are offered at once. Taking one brings the next.
const FIXES: usize = 5;

pub fn trace(attempt: &Attempt, fixes: Value, locate: Locate) -> Result<String, Error> {
    // Of a long trace that fails, it is the end that matters.
    let first_step = if attempt.is_accepted() { 0 } else { attempt.step_count().saturating_sub(LONGEST_TRACE) };
    let rows = attempt.rows_from(first_step, WINDOW);
    let mut notes = attempt.notes();
    if rows.iter().any(|row| is_outside_table(attempt, row)) {
        let start = code(attempt.snapshot.grammar.rule_name(attempt.run.trace.start));
        notes.push(say(
            "With {} as the start, {} can follow it too. The table lacks those entries, so their steps light no cell.",
            [start, code("$")],
        ));
    }
    let mut trees = attempt.trees();
    trees.retain(|tree| tree.len() <= DRAWN_NODES);
    // Only the predictive parser's own tree grows with its steps.
    let is_stepped = attempt.run.trace.stop == Stop::Accepted && trees.len() == 1;
    let is_stopped_by_error = matches!(attempt.run.trace.stop, Stop::Rejected(_));
    render(
        "trace.html",
        context! {
            accepted => attempt.is_accepted(),
            verdict => phrase(&attempt.verdict()),
            excerpt => attempt.excerpt().map(|lines| printable(&lines)),
            notes => notes.iter().map(phrase).collect::<Value>(),
            later_errors => errors(&attempt.later_errors()),
            can_recover => !attempt.is_accepted() && (is_stopped_by_error || !attempt.run.trace.errors.is_empty()),
            step_count => attempt.step_count(),
            trees => trees.iter().map(|tree| draw_tree(tree)).collect::<Vec<_>>(),
            pushes => is_stepped.then(|| pushes(attempt)),
            first_step,
            fixes,
            rows => rows.iter().map(|row| step(attempt, row, locate)).collect::<Value>(),
        },
    )
}

/// It has no steps. A tree that is too large to draw is shown as an outline.
pub fn lossless_tree(tree: &LosslessTree, fixes: Value) -> Result<String, Error> {
    let (mut drawn, mut outline) = (Vec::new(), None);
    match &tree.nodes {
        Some(nodes) if nodes.len() <= DRAWN_NODES => drawn.push(draw_tree(nodes)),
        Some(nodes) => outline = Some(printable(&trees::outline(nodes))),
        None => {}
    }
    let values = context! {
        is_lossless => true,
        accepted => tree.errors.is_empty(),
        verdict => phrase(&tree.verdict),
        later_errors => errors(&tree.errors),
        trees => drawn,
        outline,
        fixes,
    };
    render("trace.html", values)
}

/// The repairs of an input's first errors, as a sample file gets them. Offsets count UTF-16 units, as a browser does.
pub fn input_fixes(snapshot: &Snapshot, input: &str) -> Value {
    let offset = |bytes: usize| input[..input.floor_char_boundary(bytes)].encode_utf16().count();
    let problems = sample_files::check_file(snapshot, input.as_bytes(), true);
    let mut fixes = Vec::new();
    for fix in problems.iter().flat_map(|problem| &problem.fixes).take(FIXES) {
        if let [edit] = &fix.edits[..] {
            let (line, column) = line_and_column(input, input.floor_char_boundary(edit.span.start()));
            let (start, end) = (offset(edit.span.start()), offset(edit.span.end()));
            fixes.push(context! { title => quoted_phrase(&fix.title), text => edit.text, line, column, start, end });
        }
    }
    fixes.into()
}

fn errors(errors: &[(Phrase, String)]) -> Value {
    errors
        .iter()
        .map(|(sentence, excerpt)| context! { sentence => phrase(sentence), excerpt => printable(excerpt) })
        .collect()
}

/// The table is that of the grammar's own start symbol. From another rule, the parser has further entries under `$`.
fn is_outside_table(attempt: &Attempt, row: &TraceRow) -> bool {
    let (cfg, sets) = (attempt.snapshot.cfg(), attempt.snapshot.sets());
    match (row.cell, row.production) {
        (Some((_, token)), Some(production)) => !sets.predicts(cfg, production, token),
        (Some((rule, token)), None) if row.verb == "Guess" => {
            !cfg.alternatives(rule).any(|each| sets.predicts(cfg, each, token))
        }
        _ => false,
    }
}

fn step(attempt: &Attempt, row: &TraceRow, locate: Locate) -> Value {
    let grammar = &attempt.snapshot.grammar;
    let cell = row.cell.filter(|_| !is_outside_table(attempt, row)).map(|(rule, token)| {
        context! { owner => grammar.owner(rule).index(), rule => rule.index(), token => token.index() }
    });
    let stack: Vec<String> = row.stack.iter().map(|label| brief(label)).collect();
    // A production starts with the top of the stack, and it is the rest that tells what the parser chose.
    let body = row.detail.strip_prefix(&row.stack[0]);
    context! {
        stack => printable(&stack.join(" ")),
        whole_stack => printable(&row.stack.join(" ")),
        input => printable(&row.input.join(" ")),
        verb => row.verb,
        is_error => matches!(row.verb, "Error" | "Pop" | "Skip"),
        source => row.production.and_then(|production| locate(alternative_span(attempt.snapshot, production))),
        detail => printable(&body.map_or(row.detail.clone(), |body| format!("{}{body}", stack[0]))),
        cell,
    }
}

/// An EBNF group is named by its whole text, which would leave room for nothing else in a narrow column.
fn brief(label: &str) -> String {
    let characters: Vec<char> = label.chars().collect();
    if !label.contains(' ') || characters.len() <= GROUP_START + GROUP_END + 1 {
        return label.to_owned();
    }
    let (start, end) = (&characters[..GROUP_START], &characters[characters.len() - GROUP_END..]);
    format!("{}…{}", String::from_iter(start).trim_end(), String::from_iter(end).trim_start())
}

/// For each step, the first step at which its symbol is on the stack: the one after its parent's.
///
/// It is taken from the derivation, since the parent can be an EBNF group, which the drawn tree leaves out.
fn pushes(attempt: &Attempt) -> Vec<usize> {
    let Ok(parse) = &attempt.run.result else { return Vec::new() };
    let (mut pushes, mut ancestors) = (Vec::new(), Vec::new());
    for (step, node) in parse.tree.nodes(attempt.snapshot.cfg()).enumerate() {
        ancestors.truncate(node.depth);
        pushes.push(ancestors.last().map_or(0, |parent| parent + 1));
        ancestors.push(step);
    }
    pushes
}
