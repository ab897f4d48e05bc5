//! What the handlers and the background tasks share: the client, the workspace and the queue of jobs.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_types::{Diagnostic, MessageType, TextDocumentPositionParams, Url, WorkspaceEdit};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;

use super::errors;
use super::runtime::{self, JobData, MAX_JOBS};
use super::view::View;
use super::workspace::Workspace;

/// A clone is another handle on the same session.
#[derive(Clone)]
pub struct Session {
    pub client: Client,
    workspace: Arc<Mutex<Workspace>>,
    job_permits: Arc<Semaphore>,
}

impl Session {
    pub fn new(client: Client) -> Session {
        Session { client, workspace: Arc::default(), job_permits: Arc::new(Semaphore::new(MAX_JOBS)) }
    }

    /// A panic leaves each document whole, so a poisoned lock is used like any other.
    pub fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns `None` if the document is not open.
    pub fn view(&self, uri: &Url) -> Option<View> {
        self.workspace().view(uri)
    }

    /// The view, and the position as a byte offset in it.
    pub fn view_at(&self, place: &TextDocumentPositionParams) -> Option<(View, usize)> {
        let view = self.view(&place.text_document.uri)?;
        let offset = view.positions.offset(place.position);
        Some((view, offset))
    }

    /// Runs a request's slow work as a job. If the document changes first, the job is stopped and there is no result.
    pub async fn run<I: JobData, O: JobData>(&self, view: View, input: I, job: fn(&View, I) -> O) -> Result<Option<O>> {
        let outdated = view.outdated.clone();
        let output = outdated.run_until_cancelled(self.run_despite_edits(view, input, job)).await;
        // The job may have finished in the same instant.
        if outdated.is_cancelled() { Ok(None) } else { output.transpose() }
    }

    /// Like [`Session::run`], for a result that is still of use after an edit. Only `$/cancelRequest` stops it.
    pub async fn run_despite_edits<I: JobData, O: JobData>(
        &self,
        mut view: View,
        input: I,
        job: fn(&View, I) -> O,
    ) -> Result<O> {
        view.snapshot = view.snapshot.with_own_stop();
        self.run_on_shared_snapshot(view, input, job).await
    }

    /// Runs a job whose results stay in the document's own snapshot. Dropping the future stops all work on that snapshot.
    pub async fn run_on_shared_snapshot<I: JobData, O: JobData>(
        &self,
        view: View,
        input: I,
        job: fn(&View, I) -> O,
    ) -> Result<O> {
        let permit = self.job_permit().await;
        let guard = StopOnDrop(Some(view.snapshot.stopped.clone()));
        let output = runtime::run_job(view, input, job, permit).await;
        guard.disarm();
        output.ok_or_else(errors::panicked)
    }

    /// Waits until one more job may run.
    pub async fn job_permit(&self) -> OwnedSemaphorePermit {
        self.job_permits.clone().acquire_owned().await.expect("the semaphore is never closed")
    }

    /// Publishes an open grammar's own diagnostics, together with those that its sample files add.
    pub fn publish_grammar(&self, uri: &Url, mut diagnostics: Vec<Diagnostic>) {
        let mut workspace = self.workspace();
        let has_versions = workspace.capabilities.diagnostic_versions;
        let Some(document) = workspace.documents.get_mut(uri) else { return };
        if let Some(kept) = &mut document.last_published {
            kept.clone_from(&diagnostics);
        }
        diagnostics.extend_from_slice(&document.sample_diagnostics);
        let version = has_versions.then_some(document.version);
        drop(workspace);
        self.publish(uri.clone(), diagnostics, version);
    }

    pub fn publish(&self, uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        // After `shutdown` the editor has already cleared this server's diagnostics, and would never clear these.
        if !self.workspace().is_shut_down {
            let client = self.client.clone();
            runtime::spawn_eagerly(async move { client.publish_diagnostics(uri, diagnostics, version).await });
        }
    }

    /// Shows a message to the user, after the reply to the current request.
    pub fn show_message(&self, message: String) {
        let client = self.client.clone();
        runtime::spawn(async move { client.show_message(MessageType::INFO, message).await });
    }

    /// Asks the client to apply an edit, without waiting for its answer. A request's handler must never wait for the
    /// client: if the request is cancelled, tower-lsp panics when the answer comes.
    pub fn apply_edit(&self, edit: WorkspaceEdit) {
        let client = self.client.clone();
        runtime::spawn(async move { _ = client.apply_edit(edit).await });
    }
}

/// tower-lsp cancels a request by dropping its future, which a thread does not notice. This guard then sets the stop
/// flag that the job's budgets check.
struct StopOnDrop(Option<Arc<AtomicBool>>);

impl StopOnDrop {
    fn disarm(mut self) {
        self.0 = None;
    }
}

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        if let Some(stopped) = &self.0 {
            stopped.store(true, Ordering::Relaxed);
        }
    }
}
