//! An open document, and how far the work on its present text has come.

use std::sync::atomic::Ordering;

use ll1_syntax::parse::Tree;
use lsp_types::{Diagnostic, TextDocumentContentChangeEvent};
use serde_json::Value;
use tokio_util::sync::CancellationToken;

use super::debounce::{Debouncer, Retained};
use super::positions::Positions;
use crate::model::snapshot::{Editing, Snapshot};

#[derive(Default)]
enum Stage {
    /// There is only the rope. A panic during an edit also leaves this, so the tree is never out of step with it.
    #[default]
    Text,
    Edited(Box<Editing>),
    Analysed(Snapshot),
}

/// The diagnostics of one text are published up to three times.
#[derive(Clone, Copy)]
pub enum Round {
    /// Before the background analysis.
    First,
    /// After the samples have been run, if one fails.
    WithSamples,
    /// After the background analysis, or if there is none.
    Last,
}

pub struct Document {
    pub positions: Positions,
    /// The client's number for the text.
    pub version: i32,
    /// Our own number, which no other text of any document has had.
    pub revision: u64,
    /// Whether the first diagnostics of this text have been published.
    pub is_published: bool,
    /// The result of `ll1/status`, once the background analysis is done.
    pub final_status: Option<Value>,
    /// Cancelled, and replaced, when the analysis no longer holds. That stops the jobs and timers of this text.
    pub outdated: CancellationToken,
    pub debouncer: Debouncer,
    /// What the sample files add to the diagnostics: the patterns that have a failing sample, or match nothing.
    pub sample_diagnostics: Vec<Diagnostic>,
    /// The last diagnostics without those. They are kept only while the grammar names sample files.
    pub last_published: Option<Vec<Diagnostic>>,
    retained: Retained,
    stage: Stage,
}

impl Document {
    pub fn new(positions: Positions, version: i32, revision: u64) -> Document {
        Document {
            positions,
            version,
            revision,
            is_published: false,
            final_status: None,
            outdated: CancellationToken::new(),
            debouncer: Debouncer::default(),
            sample_diagnostics: Vec::new(),
            last_published: None,
            retained: Retained::default(),
            stage: Stage::Text,
        }
    }

    /// Discards the analysis and stops the work on it, so that the diagnostics are published again.
    pub fn invalidate(&mut self) {
        (self.is_published, self.final_status) = (false, None);
        self.stage = match std::mem::take(&mut self.stage) {
            Stage::Analysed(snapshot) => {
                std::mem::take(&mut self.outdated).cancel();
                // The background task would set this flag too, but only after the next analysis.
                snapshot.stopped.store(true, Ordering::Relaxed);
                Stage::Edited(Box::new(snapshot.into_editing()))
            }
            stage => stage,
        };
    }

    /// Like [`Document::invalidate`], for when the text is the same and the diagnostics are to be worded anew.
    pub fn apply_new_settings(&mut self) {
        self.retained.clear();
        self.invalidate();
    }

    pub fn change(&mut self, change: &TextDocumentContentChangeEvent) {
        self.invalidate();
        let stage = std::mem::take(&mut self.stage);
        let span = change.range.map_or(self.positions.all(), |range| self.positions.span(range));
        let shift = self.debouncer.note_edit(&self.positions, span, &change.text);
        self.retained.note_edit(&shift);
        shift.move_diagnostics(&mut self.sample_diagnostics);
        if !self.debouncer.is_typing() {
            self.retained.clear();
        }
        self.positions.replace(span, &change.text);
        if let (Stage::Edited(mut editing), Some(_)) = (stage, change.range) {
            editing.revision.edit(span, &change.text);
            self.stage = Stage::Edited(editing);
        }
    }

    /// What the user is to see of the diagnostics that are known in this round.
    pub fn shown(&mut self, snapshot: &Snapshot, round: Round, mut known: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let names_samples = !snapshot.grammar.sample_files().is_empty() || !self.sample_diagnostics.is_empty();
        self.last_published = names_samples.then(Vec::new);
        match round {
            Round::First => {
                self.retained.note_first_round(&known);
                self.retained.add_to(&mut known);
            }
            Round::WithSamples => self.retained.add_to(&mut known),
            Round::Last if snapshot.has_slow_work() => self.retained.note_last_round(&known),
            Round::Last => self.retained.clear(),
        }
        self.debouncer.filter(snapshot, &self.positions, known)
    }

    pub fn snapshot(&mut self, lookahead: usize) -> Snapshot {
        let snapshot = match std::mem::take(&mut self.stage) {
            Stage::Text => Snapshot::new(Tree::parse(self.positions.text()), lookahead),
            Stage::Edited(editing) => editing.finish(lookahead),
            Stage::Analysed(snapshot) => snapshot,
        };
        self.stage = Stage::Analysed(snapshot.clone());
        snapshot
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.outdated.cancel();
    }
}
