//! An immutable view of one version of one document, which is all that a request works on.

use std::collections::HashMap;
use std::sync::Arc;

use ll1_syntax::text::{Edit, Span};
use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, Url, WorkspaceEdit,
};
use tokio_util::sync::CancellationToken;

use super::capabilities::Capabilities;
use super::positions::Positions;
use super::settings::Settings;
use crate::model::snapshot::Snapshot;

#[derive(Clone)]
pub struct View {
    pub uri: Url,
    pub version: i32,
    pub revision: u64,
    pub snapshot: Snapshot,
    /// Whether the background analysis (samples, examples and verdicts) has been published.
    pub is_explained: bool,
    /// Cancelled when the document is changed or closed.
    pub outdated: CancellationToken,
    pub positions: Positions,
    pub capabilities: Arc<Capabilities>,
    pub settings: Settings,
}

impl View {
    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.positions.range(span))
    }

    /// Why the rules cannot be used. Editors cut a notification after about 60 characters, so the cause comes first.
    pub fn reading_error(&self) -> Option<String> {
        let error = self.snapshot.grammar.reading_error()?;
        Some(format!("Line {} has an error: {}.", self.positions.position(error.span.start()).line + 1, error.message))
    }

    /// The edit names this version if the client can check it, so that it is never applied to a newer text.
    pub fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        let (uri, edits) = (self.uri.clone(), self.positions.edits(edits));
        if !self.capabilities.document_changes {
            return WorkspaceEdit::new(HashMap::from([(uri, edits)]));
        }
        let change = TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier::new(uri, self.version),
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![change])), ..Default::default() }
    }
}
