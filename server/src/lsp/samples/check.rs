//! Parses the samples whose results are out of date, and publishes their errors and the grammar's counts.

use std::sync::Arc;

use ll1_syntax::problem::{Code, Problem};
use lsp_types::{Diagnostic, Url};

use crate::lsp::diagnostics::of_problem;
use crate::lsp::positions::Positions;
use crate::lsp::runtime;
use crate::lsp::sample_set::{FileKey, Signals};
use crate::lsp::session::Session;
use crate::lsp::view::View;
use crate::model::sample_files::check_file;

/// The errors that are shown for one sample.
const MAX_ERRORS: usize = 100;

pub async fn keep_checking(session: Session, grammar: Url, signals: Arc<Signals>) {
    loop {
        let check_and_wait = async {
            // The open samples come first, as the user is looking at them.
            for is_open in [true, false] {
                check_files(&session, &grammar, is_open).await;
            }
            publish_counts(&session, &grammar);
            std::future::pending::<()>().await;
        };
        // A change stops the job, and the loop starts again with what is then out of date.
        tokio::select! {
            biased;
            () = signals.closed.cancelled() => return,
            () = signals.recheck.notified() => {}
            () = check_and_wait => {}
        }
    }
}

async fn check_files(session: &Session, grammar: &Url, is_open: bool) -> Option<()> {
    let (mut stamps, mut inputs, mut has_new_grammar) = (Vec::new(), Vec::new(), false);
    let view = {
        let workspace = session.workspace();
        let set = workspace.sample_sets.get(grammar)?;
        for (key, file) in set.files.as_ref()? {
            let open = workspace.open_samples.get(key);
            let stamp = (set.grammar.revision, open.map(|open| open.revision));
            if open.is_some() == is_open && file.checked != Some(stamp) {
                let text = open.map_or_else(|| file.saved_text.clone(), |open| open.positions.text());
                has_new_grammar |= file.checked.is_some_and(|(revision, _)| revision != stamp.0);
                inputs.push((text, set.patterns.must_accept(&file.path)));
                stamps.push((key.clone(), stamp));
            }
        }
        set.grammar.clone()
    };
    if inputs.is_empty() {
        return None;
    }
    let refreshes_tokens = is_open && has_new_grammar && view.capabilities.refreshes_tokens;
    let results = session.run_despite_edits(view, inputs, check_texts).await.ok()?;
    let mut to_publish = Vec::new();
    {
        let mut workspace = session.workspace();
        let files = workspace.sample_sets.get_mut(grammar)?.files.as_mut()?;
        for ((key, stamp), diagnostics) in stamps.into_iter().zip(results) {
            let Some(file) = files.get_mut(&key) else { continue };
            // An editor may have dropped or moved the marks of a text that was open.
            let was_open = file.checked.is_some_and(|(_, open)| open.is_some());
            if is_open || was_open || file.diagnostics != diagnostics {
                to_publish.push(file.uri.clone());
            }
            (file.checked, file.diagnostics) = (Some(stamp), diagnostics);
        }
    }
    for uri in to_publish {
        publish_file(session, &uri);
    }
    if refreshes_tokens {
        let client = session.client.clone();
        runtime::spawn(async move { _ = client.semantic_tokens_refresh().await });
    }
    Some(())
}

/// Each input is a text, and whether it must be accepted.
fn check_texts(grammar: &View, inputs: Vec<(String, bool)>) -> Vec<Vec<Diagnostic>> {
    let mut results = Vec::new();
    for (text, must_accept) in inputs {
        if grammar.snapshot.budget(1).is_spent() {
            break;
        }
        let problems = check_file(&grammar.snapshot, text.as_bytes(), must_accept);
        let positions = Positions::new(if problems.is_empty() { "" } else { &text }, grammar.capabilities.encoding);
        results.push(problems.iter().take(MAX_ERRORS).map(|problem| of_problem(&positions, problem)).collect());
    }
    results
}

/// A file that several grammars name gets the errors of all.
pub fn publish_file(session: &Session, uri: &Url) {
    let (key, workspace) = (FileKey::of(uri), session.workspace());
    let files = workspace.sample_sets.values().filter_map(|set| set.file(&key));
    let diagnostics = files.flat_map(|file| file.diagnostics.clone()).collect();
    let uri = workspace.open_samples.get(&key).map_or(uri, |open| &open.uri).clone();
    drop(workspace);
    session.publish(uri, diagnostics, None);
}

/// Marks the patterns that have a failing sample or a problem of their own, and has the hints fetched again.
fn publish_counts(session: &Session, grammar: &Url) -> Option<()> {
    let mut workspace = session.workspace();
    let (present, refreshes_hints) =
        (workspace.documents.get(grammar)?.revision, workspace.capabilities.refreshes_hints);
    let set = workspace.sample_sets.get_mut(grammar)?;
    let (tallies, mut problems) = set.tally(&set.patterns)?;
    let counts: Vec<_> = tallies.iter().map(|tally| (tally.passed, tally.total)).collect();
    if set.shown_counts != counts && refreshes_hints {
        let client = session.client.clone();
        runtime::spawn(async move { _ = client.inlay_hint_refresh().await });
    }
    set.shown_counts = counts;
    // The spans are those of the last good text.
    if set.grammar.revision != present {
        return None;
    }
    for (index, problem) in &set.scan_problems {
        let span = set.patterns.valid.get(*index)?.span;
        // It says more than that the pattern matches no file.
        problems.retain(|other| other.span != span);
        problems.push(Problem { span, ..problem.clone() });
    }
    for tally in tallies.iter().filter(|tally| tally.passed < tally.total) {
        problems.push(Problem::new(Code::ExampleFailed, tally.span, tally.message()));
    }
    let diagnostics = problems.iter().map(|problem| of_problem(&set.grammar.positions, problem)).collect();
    drop(workspace);
    publish_on_grammar(session, grammar, diagnostics)
}

pub fn publish_on_grammar(session: &Session, grammar: &Url, diagnostics: Vec<Diagnostic>) -> Option<()> {
    let mut workspace = session.workspace();
    let document = workspace.documents.get_mut(grammar).filter(|open| open.sample_diagnostics != diagnostics)?;
    document.sample_diagnostics = diagnostics;
    // If the text has changed, its own diagnostics are about to be published, and these go with them.
    let own = document.last_published.clone().filter(|_| document.is_published)?;
    drop(workspace);
    session.publish_grammar(grammar, own);
    Some(())
}
