//! The runtime in WebAssembly, which has neither threads nor a clock. The JavaScript host keeps the timers, and runs
//! each job in another worker that has its own instance of this module.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::time::Duration;

use futures::executor::{LocalPool, LocalSpawner};
use futures::task::LocalSpawnExt;
use ll1_syntax::parse::Tree;
use lsp_types::Url;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tokio::sync::{OwnedSemaphorePermit, oneshot};
use tokio_util::sync::CancellationToken;

use super::JobData;
use crate::lsp::capabilities::Capabilities;
use crate::lsp::positions::Positions;
use crate::lsp::settings::Settings;
use crate::lsp::view::View;
use crate::model::snapshot::Snapshot;

/// What the module asks of its host. `editors/wasm/protocol.ts` declares the same.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Effect<'a> {
    Send {
        message: &'a str,
    },
    /// A worker that has run a job on the same revision still has its snapshot.
    Start {
        id: u32,
        revision: u64,
        work: &'a str,
    },
    Stop {
        id: u32,
    },
    Timer {
        id: u32,
        milliseconds: u128,
    },
    Saved {
        saved: &'a str,
    },
    Ran {
        outcome: &'a str,
    },
    Log {
        text: &'a str,
    },
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Takes an effect as JSON. It only reads those bytes, and calls nothing in this module.
    safe fn effect(json: *const u8, length: usize);
}

pub fn emit(emitted: &Effect) {
    let json = to_json(emitted);
    effect(json.as_ptr(), json.len());
}

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the keys of every map are strings")
}

pub fn from_json<T: serde::de::DeserializeOwned>(json: &str) -> T {
    serde_json::from_str(json).expect("the host only carries what this module has written")
}

struct RunningJob {
    outcome: oneshot::Sender<String>,
    _permit: OwnedSemaphorePermit,
}

thread_local! {
    static EXECUTOR: (LocalSpawner, RefCell<LocalPool>) = {
        let pool = LocalPool::new();
        (pool.spawner(), RefCell::new(pool))
    };
    static LAST_ID: Cell<u32> = const { Cell::new(0) };
    static TIMERS: RefCell<FxHashMap<u32, oneshot::Sender<()>>> = RefCell::default();
    static JOBS: RefCell<FxHashMap<u32, RunningJob>> = RefCell::default();
    /// In a worker that runs jobs: the snapshot of the last one, with its revision.
    static LAST_SNAPSHOT: RefCell<Option<(u64, Snapshot)>> = const { RefCell::new(None) };
}

fn next_id() -> u32 {
    LAST_ID.replace(LAST_ID.get().wrapping_add(1))
}

pub fn spawn(task: impl Future<Output = ()> + 'static) {
    EXECUTOR.with(|(spawner, _)| spawner.spawn_local(task)).expect("the executor is never dropped");
}

/// Runs every task until it has to wait for the host.
pub fn run_tasks() {
    EXECUTOR.with(|(_, pool)| pool.borrow_mut().run_until_stalled());
}

pub async fn sleep(duration: Duration) {
    let (id, (sender, due)) = (next_id(), oneshot::channel());
    TIMERS.with_borrow_mut(|timers| timers.insert(id, sender));
    emit(&Effect::Timer { id, milliseconds: duration.as_millis() });
    _ = due.await;
}

pub fn wake_timer(id: u32) {
    if let Some(timer) = TIMERS.with_borrow_mut(|timers| timers.remove(&id)) {
        _ = timer.send(());
    }
}

/// A job on its way to another worker.
///
/// In WebAssembly a function pointer is an index into the module's function table. Every worker runs the same module,
/// so the index names the same function there, and jobs need no registry.
#[derive(Serialize, Deserialize)]
struct PackedJob {
    /// The address of `call_job::<I, O>`.
    caller: usize,
    /// The address of a `fn(&View, I) -> O`.
    job: usize,
    /// An `I`, as JSON.
    input: String,
    view: PackedView,
}

type Caller = unsafe fn(usize, &View, &str) -> String;

/// # Safety
///
/// `job` must be the address of a `fn(&View, I) -> O`.
unsafe fn call_job<I: JobData, O: JobData>(job: usize, view: &View, input: &str) -> String {
    // SAFETY: the caller promises this type.
    let job = unsafe { std::mem::transmute::<*const (), fn(&View, I) -> O>(job as *const ()) };
    to_json(&job(view, from_json(input)))
}

/// Returns `None` if the job's worker dies. The permit is held until the job ends, even if this future is dropped before.
pub async fn run_job<I: JobData, O: JobData>(
    view: View,
    input: I,
    job: fn(&View, I) -> O,
    permit: OwnedSemaphorePermit,
) -> Option<O> {
    let caller: Caller = call_job::<I, O>;
    let view = PackedView::new(view);
    let packed = PackedJob { caller: caller as usize, job: job as usize, input: to_json(&input), view };
    Some(from_json(&run_in_worker(packed, permit).await?))
}

async fn run_in_worker(job: PackedJob, permit: OwnedSemaphorePermit) -> Option<String> {
    let (id, (sender, outcome)) = (next_id(), oneshot::channel());
    JOBS.with_borrow_mut(|jobs| jobs.insert(id, RunningJob { outcome: sender, _permit: permit }));
    emit(&Effect::Start { id, revision: job.view.document.revision, work: &to_json(&job) });
    let _guard = StopWorkerOnDrop(id);
    outcome.await.ok()
}

/// Another worker cannot see a stop flag, so the host is told to end it.
struct StopWorkerOnDrop(u32);

impl Drop for StopWorkerOnDrop {
    fn drop(&mut self) {
        if JOBS.with_borrow(|jobs| jobs.contains_key(&self.0)) {
            emit(&Effect::Stop { id: self.0 });
        }
    }
}

/// There is no outcome if the job's worker died, or was ended.
pub fn finish_job(id: u32, outcome: Option<String>) {
    if let (Some(job), Some(outcome)) = (JOBS.with_borrow_mut(|jobs| jobs.remove(&id)), outcome) {
        _ = job.outcome.send(outcome);
    }
}

/// Runs the `work` of an [`Effect::Start`] in this worker, and returns its outcome.
pub fn run_packed_job(work: &str) -> String {
    let PackedJob { caller, job, input, view } = from_json(work);
    // SAFETY: `run_job` wrote both addresses, for the same `I` and `O`, in another instance of this module.
    unsafe { std::mem::transmute::<*const (), Caller>(caller as *const ())(job, &view.unpack(), &input) }
}

#[derive(Serialize, Deserialize)]
pub struct PackedDocument {
    pub uri: Url,
    pub version: i32,
    pub revision: u64,
    pub text: String,
}

/// A [`View`] without its analysis, which the receiving worker repeats.
#[derive(Serialize, Deserialize)]
struct PackedView {
    document: PackedDocument,
    is_explained: bool,
    capabilities: Capabilities,
    settings: Settings,
}

impl PackedView {
    fn new(view: View) -> PackedView {
        let View { uri, version, revision, is_explained, settings, .. } = view;
        let document = PackedDocument { uri, version, revision, text: view.snapshot.text().to_owned() };
        PackedView { document, is_explained, capabilities: Capabilities::clone(&view.capabilities), settings }
    }

    fn unpack(self) -> View {
        let PackedView { document, is_explained, capabilities, settings } = self;
        let PackedDocument { uri, version, revision, text } = document;
        let positions = Positions::new(&text, capabilities.encoding);
        let snapshot = LAST_SNAPSHOT.with_borrow_mut(|last| {
            last.take_if(|(number, snapshot)| *number != revision || snapshot.lookahead != settings.lookahead);
            last.get_or_insert_with(|| (revision, Snapshot::new(Tree::parse(text), settings.lookahead))).1.clone()
        });
        // A thread would find the explanations in the shared snapshot. This worker may not be the one that found them.
        if is_explained {
            snapshot.explain();
        }
        let (capabilities, outdated) = (Arc::new(capabilities), CancellationToken::new());
        View { uri, version, revision, snapshot, is_explained, outdated, positions, capabilities, settings }
    }
}
