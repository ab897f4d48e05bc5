//! Notices that the editor's process has ended. The input need not end with it, as a child may have inherited the pipe.

use std::time::Duration;

use super::session::Session;

const POLL_INTERVAL: Duration = Duration::from_secs(2);

/// Waits until the process named by `--clientProcessId`, or the one named in `initialize`, has ended. Returns its id.
pub async fn wait_for_exit(from_arguments: Option<u32>, session: &Session) -> u32 {
    loop {
        tokio::time::sleep(POLL_INTERVAL).await;
        let from_initialize = session.workspace().client_process;
        // Some clients send 0 for no process.
        if let Some(id) = [from_arguments, from_initialize].into_iter().flatten().find(|&id| id != 0 && has_ended(id)) {
            return id;
        }
    }
}

#[cfg(unix)]
fn has_ended(id: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    // Another user's process gives another error, and is alive.
    let pid = i32::try_from(id).ok().and_then(Pid::from_raw);
    pid.is_some_and(|pid| test_kill_process(pid) == Err(rustix::io::Errno::SRCH))
}

#[cfg(windows)]
fn has_ended(id: u32) -> bool {
    use windows_sys::Win32::Foundation::{CloseHandle, ERROR_INVALID_PARAMETER, GetLastError, WAIT_OBJECT_0};
    use windows_sys::Win32::System::Threading::{OpenProcess, PROCESS_SYNCHRONIZE, WaitForSingleObject};
    // SAFETY: the calls take no pointers, and the handle is used only while it is open.
    unsafe {
        let process = OpenProcess(PROCESS_SYNCHRONIZE, 0, id);
        if process.is_null() {
            return GetLastError() == ERROR_INVALID_PARAMETER;
        }
        let has_ended = WaitForSingleObject(process, 0) == WAIT_OBJECT_0;
        CloseHandle(process);
        has_ended
    }
}
