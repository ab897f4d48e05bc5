//! The request `ll1/compare`: does an open grammar have the same language as another text?

use ll1_syntax::parse::Tree;
use lsp_types::TextDocumentIdentifier;
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;

use super::errors::request_failed;
use super::view::View;
use crate::model::comparison;
use crate::model::snapshot::Snapshot;

/// The client reads the reference, so it may be unsaved, or on a file system that only the editor can reach.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CompareParams {
    pub text_document: TextDocumentIdentifier,
    pub reference: Reference,
}

#[derive(Serialize, Deserialize)]
pub struct Reference {
    /// What messages call it, such as `old.ll1` or "the saved version".
    name: String,
    text: String,
}

#[derive(Serialize, Deserialize)]
pub struct Comparison {
    /// `same`, `differs` or `undecided`.
    verdict: String,
    /// One sentence a line, and the finding comes first.
    message: String,
}

pub fn compare(view: &View, Reference { name, text }: Reference) -> Result<Comparison> {
    let reference = Snapshot::new(Tree::parse(text), view.settings.lookahead);
    for (subject, snapshot) in [("this grammar", &view.snapshot), (name.as_str(), &reference)] {
        if let Some(obstacle) = comparison::obstacle(snapshot) {
            return Err(request_failed(format!("Not compared: {subject} {obstacle}.")));
        }
    }
    let compared = comparison::compare(&reference, &view.snapshot);
    let mut lines: Vec<String> = compared.lines().iter().map(|line| sentence(line.to_string())).collect();
    lines.push(format!("The reference is {name}."));
    Ok(Comparison { verdict: compared.verdict().to_owned(), message: lines.join("\n") })
}

fn sentence(mut phrase: String) -> String {
    if let Some(first) = phrase.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    phrase + "."
}
