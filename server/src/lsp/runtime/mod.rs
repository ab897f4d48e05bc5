//! Tasks, timers and jobs: tokio's in the binary, and the JavaScript host's in WebAssembly.
//!
//! Both have the same three functions: `spawn`, `sleep` and `run_job`. All tasks run on one thread, so the code between
//! two `await`s is never interrupted. A job is slow work that runs on another thread, or in another worker.

#[cfg(not(target_family = "wasm"))]
mod native;
#[cfg(target_family = "wasm")]
pub mod wasm;

use futures::FutureExt;
use serde::Serialize;
use serde::de::DeserializeOwned;

#[cfg(not(target_family = "wasm"))]
pub use self::native::{run_job, sleep, spawn};
#[cfg(target_family = "wasm")]
pub use self::wasm::{run_job, sleep, spawn};

/// The jobs that run at once. More would only take memory, and take the processor from the keystrokes.
pub const MAX_JOBS: usize = 4;

/// The input or the output of a job. It is serialisable because WebAssembly's workers share no memory.
pub trait JobData: Serialize + DeserializeOwned + Send + 'static {}

impl<T: Serialize + DeserializeOwned + Send + 'static> JobData for T {}

/// Runs the task up to its first wait at once, and spawns the rest. Messages that are sent this way keep their order.
pub fn spawn_eagerly(task: impl Future<Output = ()> + Send + 'static) {
    let mut task = Box::pin(task);
    if (&mut task).now_or_never().is_none() {
        spawn(task);
    }
}
