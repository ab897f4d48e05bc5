//! Retains the diagnostics of the background analysis, such as a failed sample, until it has run on the new text.
//!
//! The first diagnostics of each version lack them, so they would otherwise flicker with every key.

use lsp_types::Diagnostic;
use rustc_hash::FxHashSet;

use super::key::{DiagnosticKey, LineShift};

#[derive(Default)]
pub struct Retained {
    /// The first diagnostics of the present text.
    first_round: FxHashSet<DiagnosticKey>,
    /// What the last background analysis added to the first diagnostics of its text.
    background: Vec<Diagnostic>,
}

impl Retained {
    pub fn note_edit(&mut self, shift: &LineShift) {
        shift.move_diagnostics(&mut self.background);
    }

    pub fn clear(&mut self) {
        self.background.clear();
    }

    pub fn note_first_round(&mut self, first_round: &[Diagnostic]) {
        self.first_round = first_round.iter().map(DiagnosticKey::of).collect();
    }

    /// `all` has every diagnostic that is known when the background analysis is done.
    pub fn note_last_round(&mut self, all: &[Diagnostic]) {
        let added = all.iter().filter(|diagnostic| !self.first_round.contains(&DiagnosticKey::of(diagnostic)));
        self.background = added.cloned().collect();
    }

    /// Adds the retained diagnostics to those that are known so far.
    pub fn add_to(&self, known: &mut Vec<Diagnostic>) {
        if !self.background.is_empty() {
            let keys: FxHashSet<DiagnosticKey> = known.iter().map(DiagnosticKey::of).collect();
            known.extend(
                self.background.iter().filter(|diagnostic| !keys.contains(&DiagnosticKey::of(diagnostic))).cloned(),
            );
        }
    }
}
