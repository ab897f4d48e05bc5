//! The runtime of the binary, which is tokio.

use tokio::sync::OwnedSemaphorePermit;
pub use tokio::time::sleep;

use super::JobData;
use crate::lsp::view::View;

pub fn spawn(task: impl Future<Output = ()> + Send + 'static) {
    tokio::spawn(task);
}

/// Returns `None` if the job panics. The permit is held until the job ends, even if this future is dropped before.
pub async fn run_job<I: JobData, O: JobData>(
    view: View,
    input: I,
    job: fn(&View, I) -> O,
    permit: OwnedSemaphorePermit,
) -> Option<O> {
    let running = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        job(&view, input)
    });
    running.await.ok()
}
