//! Tables and traces, and their text, Markdown, LaTeX, JSON and HTML. The escaping for each is here and nowhere else.

pub mod document;
pub mod escape;
pub mod html;
pub mod json;
mod latex;
pub mod layout;
pub mod lines;
pub mod markup;
pub mod parse_table;
mod pictures;
pub mod remaining;
pub mod size;
pub mod snippets;
pub mod solution;
pub mod tables;
pub mod trace;
pub mod views;

use crate::model::snapshot::Snapshot;

/// Ends the items early once the request is cancelled. The server then throws the result away.
fn until_cancelled<T>(snapshot: &Snapshot, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    items.into_iter().take_while(|_| !snapshot.budget(1).is_spent())
}
