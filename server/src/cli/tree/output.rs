//! The lossless tree of an input, as text and as JSON. It is written as it is walked, as it can have millions of nodes.

use std::io::{self, Write};

use ll1_syntax::run::Interpreter;
use ll1_syntax::run::runtime::tree::Tree;
use serde_json::json;

use crate::model::parser::TreeLine;
use crate::model::snapshot::Snapshot;
use crate::report::escape::printable;

/// Deeper nodes give their depth as a number. Indenting a long list would take gigabytes.
const DEEPEST_INDENT: usize = 100;

/// One line for each node. White space is left out.
pub fn text(out: &mut impl Write, snapshot: &Snapshot, parser: &Interpreter, tree: &Tree) -> io::Result<()> {
    each_line(snapshot, parser, tree, |line| {
        let Some(label) = line.describe(tree.text) else { return Ok(()) };
        match line.depth {
            ..=DEEPEST_INDENT => write!(out, "{:1$}", "", 2 * line.depth)?,
            depth => write!(out, "[{depth}] ")?,
        }
        writeln!(out, "{}  {}..{}", printable(&label), line.element.start, line.element.end)
    })
}

/// One object. It has `file` only where several are listed.
pub fn json(
    out: &mut impl Write,
    snapshot: &Snapshot,
    parser: &Interpreter,
    tree: &Tree,
    file: Option<&str>,
) -> io::Result<()> {
    match file {
        Some(file) => write!(out, "{{\"file\":{},\"nodes\":[", json!(file))?,
        None => write!(out, "{{\"nodes\":[")?,
    }
    each_line(snapshot, parser, tree, |line| {
        let separator = if line.depth == 0 { "" } else { "," };
        write!(out, "{separator}\n{{\"depth\":{},\"type\":\"{}\"", line.depth, line.type_name())?;
        for (key, value) in [("name", line.name.as_deref()), ("label", line.label), ("field", line.field)] {
            if let Some(value) = value {
                write!(out, ",\"{key}\":")?;
                serde_json::to_writer(&mut *out, value)?;
            }
        }
        write!(out, ",\"start\":{},\"end\":{}}}", line.element.start, line.element.end)
    })?;
    write!(out, "\n],\"errors\":[")?;
    for (index, it) in tree.errors.iter().enumerate() {
        let error =
            json!({"start": it.start, "end": it.end, "line": it.line, "column": it.column, "message": it.message});
        write!(out, "{}\n{error}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "\n]}}")
}

/// After the first failure to write, the other lines are passed over.
fn each_line(
    snapshot: &Snapshot,
    parser: &Interpreter,
    tree: &Tree,
    mut write: impl FnMut(TreeLine) -> io::Result<()>,
) -> io::Result<()> {
    let mut outcome = Ok(());
    snapshot.walk_tree(parser, tree, |line| {
        if outcome.is_ok() {
            outcome = write(line);
        }
    });
    outcome
}
