//! The server's mutable state: the open documents, the client's capabilities and the user's settings.

use std::sync::Arc;

use lsp_types::{TextDocumentContentChangeEvent, Url};
use rustc_hash::FxHashMap;
use tokio_util::sync::CancellationToken;

use super::capabilities::Capabilities;
use super::document::Document;
use super::positions::Positions;
use super::sample_set::{FileKey, OpenSample, SampleSet};
use super::settings::Settings;
use super::uri;
use super::view::View;
use crate::model::snapshot::Snapshot;

#[derive(Default)]
pub struct Workspace {
    /// The open grammars.
    pub documents: FxHashMap<Url, Document>,
    pub open_samples: FxHashMap<FileKey, OpenSample>,
    /// The sample files of each grammar that names some.
    pub sample_sets: FxHashMap<Url, SampleSet>,
    /// The workspace's folders, outside which no sample is read.
    pub roots: Vec<Url>,
    pub capabilities: Arc<Capabilities>,
    pub settings: Settings,
    /// How often the client has been asked for the settings. Only its answer to the last request counts.
    pub settings_requests: u64,
    pub last_revision: u64,
    /// The process id that the client gave in `initialize`.
    pub client_process: Option<u32>,
    pub is_shut_down: bool,
}

impl Workspace {
    pub fn open(&mut self, uri: Url, version: i32, text: &str) {
        self.last_revision += 1;
        let positions = Positions::new(text, self.capabilities.encoding);
        self.documents.insert(uri, Document::new(positions, version, self.last_revision));
    }

    pub fn open_sample(&mut self, uri: Url, version: i32, text: &str) {
        self.last_revision += 1;
        let positions = Positions::new(text, self.capabilities.encoding);
        self.open_samples
            .insert(FileKey::of(&uri), OpenSample { uri, version, revision: self.last_revision, positions });
    }

    pub fn change_sample(&mut self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        let Some(sample) = self.open_samples.get_mut(&FileKey::of(uri)) else { return };
        self.last_revision += 1;
        (sample.version, sample.revision) = (version, self.last_revision);
        for change in changes {
            let span = change.range.map_or(sample.positions.all(), |range| sample.positions.span(range));
            sample.positions.replace(span, &change.text);
        }
    }

    pub fn change(&mut self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        self.last_revision += 1;
        (document.version, document.revision) = (version, self.last_revision);
        document.invalidate();
        for change in changes {
            document.change(change);
        }
    }

    /// Analyses the document if it has changed. Returns `None` if it is not open.
    pub fn view(&mut self, uri: &Url) -> Option<View> {
        let document = self.documents.get_mut(uri)?;
        Some(View {
            uri: uri.clone(),
            version: document.version,
            revision: document.revision,
            snapshot: document.snapshot(self.settings.lookahead),
            is_explained: document.final_status.is_some(),
            outdated: document.outdated.clone(),
            positions: document.positions.clone(),
            capabilities: self.capabilities.clone(),
            settings: self.settings,
        })
    }

    /// A view of an empty text, for a job that is about no open document. Real revisions start at 1.
    pub fn empty_view(&self) -> View {
        View {
            uri: uri::escape(""),
            version: 0,
            revision: 0,
            snapshot: Snapshot::parse(""),
            is_explained: false,
            outdated: CancellationToken::new(),
            positions: Positions::new("", self.capabilities.encoding),
            capabilities: self.capabilities.clone(),
            settings: self.settings,
        }
    }
}
