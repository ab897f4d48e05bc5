//! The JSON of `ll1 parse`.

use ll1_syntax::run::Rejection;
use ll1_syntax::text::Span;
use serde::Serialize;
use serde_json::{Value, json};

use super::names::tokens;
use crate::model::attempt::{Attempt, LONGEST_TRACE, TraceRow, line_and_column};
use crate::model::prose::Phrase;
use crate::model::trees::{NodeKind, TreeNode};

/// A row of a trace has this many symbols of the stack and the input, and then `…`.
const WINDOW: usize = 200;

#[derive(Serialize)]
pub struct Parsed {
    accepted: bool,
    ambiguous: bool,
    notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    errors: Vec<Value>,
    #[serde(flatten)]
    trace: Option<Trace>,
}

#[derive(Serialize)]
struct Trace {
    steps: Vec<Value>,
    /// It can have millions of members, which as values would take twenty times the memory.
    derivation: Option<Vec<u32>>,
    trees: Vec<Vec<Value>>,
}

pub fn parse(attempt: &Attempt, with_trace: bool) -> Parsed {
    let mut notes: Vec<String> = attempt.notes().iter().map(ToString::to_string).collect();
    if with_trace && attempt.step_count() > LONGEST_TRACE {
        notes.push(format!("Of {} steps, `steps` has the first {LONGEST_TRACE}.", attempt.step_count()));
    }
    if with_trace && attempt.is_accepted() && !attempt.is_short() {
        notes.push("The tree is too large for `trees`; `ll1 tree` prints one of any size.".to_owned());
    }
    let first = attempt.run.result.as_ref().err().zip(attempt.rejection());
    Parsed {
        accepted: attempt.is_accepted(),
        ambiguous: attempt.run.result.as_ref().is_ok_and(|parse| parse.other_tree.is_some()),
        notes,
        error: first.map(|(rejection, (span, reason))| error(attempt, rejection, span, &reason)),
        errors: attempt.errors().map(|(rejection, span, reason)| error(attempt, rejection, span, &reason)).collect(),
        trace: with_trace.then(|| trace(attempt)),
    }
}

fn error(attempt: &Attempt, rejection: &Rejection, span: Span, reason: &Phrase) -> Value {
    let (line, column) = line_and_column(attempt.input, span.start());
    let found = if span.is_empty() { "$" } else { span.of(attempt.input) };
    let expected = tokens(attempt.snapshot, rejection.expected.iter().copied());
    let mut error =
        json!({"line": line, "column": column, "found": found, "expected": expected, "message": reason.to_string()});
    if let Some(file) = attempt.file {
        error["file"] = file.into();
    }
    error
}

fn trace(attempt: &Attempt) -> Trace {
    let step =
        |row: TraceRow| json!({"stack": row.stack, "input": row.input, "action": row.verb, "detail": row.detail});
    let node = |node: TreeNode| json!({"label": node.label, "depth": node.depth, "rule": node.kind == NodeKind::Rule});
    let productions = attempt.run.result.as_ref().ok().map(|parse| &parse.tree.0).filter(|all| !all.is_empty());
    Trace {
        steps: attempt.rows(WINDOW).into_iter().map(step).collect(),
        derivation: productions.map(|all| all.iter().map(|production| production.index() as u32).collect()),
        trees: attempt.trees().into_iter().map(|tree| tree.into_iter().map(node).collect()).collect(),
    }
}
