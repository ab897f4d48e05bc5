//! Rejects a text that is binary or over a size limit, with one error.

use crate::limits::{FILE_BYTES, GRAMMAR_BYTES};
use crate::parse::Tree;
use crate::problem::{Code, Problem};
use crate::text::Span;

pub(super) fn refusal(tree: &Tree) -> Option<Problem> {
    if tree.text().len() > FILE_BYTES {
        let message = format!("the file is over the limit of {} MiB", FILE_BYTES >> 20);
        return Some(Problem::new(Code::Limit, Span::empty(0), message));
    }
    if tree.is_too_large {
        let message = format!(
            "the grammar has too many rules, alternatives, groups and symbols: they would take over {} MiB of memory, which is the limit",
            GRAMMAR_BYTES >> 20
        );
        return Some(Problem::new(Code::Limit, Span::empty(0), message));
    }
    // With no early exit the loop is vectorised, and it runs on every keystroke.
    let is_binary = tree.text().bytes().fold(false, |found, byte| found | (byte == 0));
    is_binary.then(|| Problem::new(Code::Syntax, Span::empty(0), "this is binary data, not a grammar"))
}
