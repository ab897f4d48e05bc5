//! Sample files, checked as their grammar is edited.
//!
//! Each grammar that names samples has a [`SampleSet`] and two background tasks: `scan` finds and reads the files, and
//! `check` parses those that are out of date. `requests` serves an open sample.

mod check;
pub mod requests;
mod scan;

use std::sync::Arc;

use lsp_types::Url;

use super::runtime;
use super::sample_set::{FileKey, SampleSet, Signals};
use super::session::Session;
use super::view::View;
use crate::model::sample_files::{Patterns, can_judge};

/// Takes over the grammar's present text, unless it is half typed.
pub fn grammar_changed(session: &Session, uri: &Url) {
    let Some(view) = session.view(uri).filter(|view| can_judge(&view.snapshot) && !view.capabilities.is_untrusted)
    else {
        return;
    };
    if view.snapshot.grammar.sample_files().is_empty() {
        return remove_set(session, uri);
    }
    let (patterns, grammar) = (Patterns::new(&view.snapshot), View { is_explained: false, ..view });
    let mut workspace = session.workspace();
    if let Some(set) = workspace.sample_sets.get_mut(uri) {
        if !globs(&set.grammar).eq(globs(&grammar)) {
            set.scan_problems.clear();
            set.signals.rescan.notify_one();
        }
        (set.grammar, set.patterns) = (grammar, patterns);
        set.signals.recheck.notify_one();
        return;
    }
    let signals = Arc::<Signals>::default();
    runtime::spawn(scan::keep_scanning(session.clone(), uri.clone(), signals.clone()));
    runtime::spawn(check::keep_checking(session.clone(), uri.clone(), signals.clone()));
    let set = SampleSet { grammar, patterns, files: None, scan_problems: vec![], shown_counts: vec![], signals };
    workspace.sample_sets.insert(uri.clone(), set);
}

fn globs(grammar: &View) -> impl Iterator<Item = &str> {
    grammar.snapshot.grammar.sample_files().iter().map(|written| written.glob.as_str())
}

/// Forgets a grammar's samples, and clears their diagnostics.
pub fn remove_set(session: &Session, uri: &Url) {
    let Some(set) = session.workspace().sample_sets.remove(uri) else { return };
    for file in set.files.iter().flat_map(|files| files.values()).filter(|file| !file.diagnostics.is_empty()) {
        check::publish_file(session, &file.uri);
    }
    check::publish_on_grammar(session, uri, Vec::new());
    scan::announce(session, uri, Vec::new());
}

/// An open sample has been opened, changed or closed.
pub fn sample_changed(session: &Session, uri: &Url) {
    let key = FileKey::of(uri);
    for set in session.workspace().sample_sets.values().filter(|set| set.file(&key).is_some()) {
        set.signals.recheck.notify_one();
    }
}

pub fn disk_changed(session: &Session) {
    for set in session.workspace().sample_sets.values() {
        set.signals.rescan.notify_one();
    }
}
