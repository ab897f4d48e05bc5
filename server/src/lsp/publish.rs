//! Publishes diagnostics: the fast ones at once, and those that need a search from a background task.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use lsp_types::{Diagnostic, Url};
use serde_json::{Value, json};

use super::debounce::Pause;
use super::diagnostics::diagnostics;
use super::document::Round;
use super::session::Session;
use super::view::View;
use super::{extensions, runtime, samples};

/// While the user types faster than this, each search would be stopped by the next key, so none is started.
const DELAY_BEFORE_EXPLAINING: Duration = Duration::from_millis(30);

/// Longer than the time between the keys of a word.
const SHORT_PAUSE: Duration = Duration::from_millis(600);

/// Longer than it takes to find an unusual key, and short enough that what was held back still belongs to the last edit.
const LONG_PAUSE: Duration = Duration::from_secs(2);

/// Analyses the documents that have changed, and publishes their diagnostics. The transport calls this when no more
/// messages are waiting, and not `did_change`, so that a burst of edits is analysed once.
pub fn changed_documents(session: &Session) {
    let mut changed = Vec::new();
    for (uri, document) in &mut session.workspace().documents {
        // It is marked before the analysis, so that a panic there does not repeat.
        if !std::mem::replace(&mut document.is_published, true) {
            changed.push(uri.clone());
        }
    }
    for uri in changed {
        _ = catch_unwind(AssertUnwindSafe(|| analyse(session, uri)));
    }
}

fn analyse(session: &Session, uri: Url) {
    let Some(view) = session.view(&uri) else { return };
    let has_slow_work = view.snapshot.has_slow_work();
    publish(session, &view, if has_slow_work { Round::First } else { Round::Last }, diagnostics(&view));

    let has_sample_files =
        !view.snapshot.grammar.sample_files().is_empty() || session.workspace().sample_sets.contains_key(&uri);

    // The task holds no view while it waits, because an edit has to copy a grammar that is still in use.
    let (session, outdated) = (session.clone(), view.outdated);
    runtime::spawn(async move {
        let slow_work = async {
            if has_slow_work || has_sample_files {
                runtime::sleep(DELAY_BEFORE_EXPLAINING).await;
            }
            if has_sample_files {
                samples::grammar_changed(&session, &uri);
            }
            if has_slow_work {
                publish_slow_work(&session, &uri).await;
            }
        };
        // The order matters: once the text has changed, nothing more may be published for it.
        tokio::select! {
            biased;
            () = outdated.cancelled() => {}
            _ = futures::future::join(slow_work, publish_after_pauses(&session, &uri)) => {}
        }
    });
}

/// The samples come first, so that one that fails is reported without waiting for a search.
async fn publish_slow_work(session: &Session, uri: &Url) -> Option<()> {
    let view = session.view(uri)?;
    if !view.snapshot.grammar.samples().is_empty()
        && let Some(found) = session.run_on_shared_snapshot(view.clone(), (), check_samples).await.ok()?
    {
        publish(session, &view, Round::WithSamples, found);
    }
    let (found, status) = session.run_on_shared_snapshot(view.clone(), (), explain).await.ok()?;
    session.workspace().documents.get_mut(uri)?.final_status = Some(status);
    publish(session, &view, Round::Last, found);
    Some(())
}

/// Returns all the diagnostics, if some sample fails.
fn check_samples(view: &View, (): ()) -> Option<Vec<Diagnostic>> {
    view.snapshot.check_samples();
    (!view.snapshot.failed_samples().is_empty()).then(|| diagnostics(view))
}

/// Returns the diagnostics with their examples and verdicts, and the result of `ll1/status`.
fn explain(view: &View, (): ()) -> (Vec<Diagnostic>, Value) {
    view.snapshot.explain();
    (diagnostics(view), json!(extensions::status(&view.snapshot)))
}

/// Publishes what was held back while the user was typing.
async fn publish_after_pauses(session: &Session, uri: &Url) -> Option<()> {
    for (pause, wait) in [(Pause::Short, SHORT_PAUSE), (Pause::Long, LONG_PAUSE - SHORT_PAUSE)] {
        runtime::sleep(wait).await;
        let shown = session.workspace().documents.get_mut(uri)?.debouncer.note_pause(pause);
        if let Some(shown) = shown {
            session.publish_grammar(uri, shown);
        }
    }
    Some(())
}

fn publish(session: &Session, view: &View, round: Round, found: Vec<Diagnostic>) {
    let shown = session.workspace().documents.get_mut(&view.uri).map(|open| open.shown(&view.snapshot, round, found));
    if let Some(shown) = shown {
        session.publish_grammar(&view.uri, shown);
    }
}
