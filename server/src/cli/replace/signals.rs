//! Defers the signals that end a process while a file is being written.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::signal;
use signal_hook::flag;
use signal_hook::low_level::emulate_default_handler;

/// While it lives, a signal such as Ctrl-C waits. It then ends the process as usual, with no file half written.
pub struct HeldSignals;

struct SignalFlags {
    may_stop: Arc<AtomicBool>,
    /// The signal that is waiting, or 0.
    waiting: Arc<AtomicUsize>,
}

#[cfg(unix)]
const SIGNALS: &[c_int] = &[signal::SIGINT, signal::SIGTERM, signal::SIGHUP, signal::SIGQUIT, signal::SIGXFSZ];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[signal::SIGINT, signal::SIGTERM, signal::SIGBREAK];

static SIGNAL_FLAGS: LazyLock<SignalFlags> = LazyLock::new(|| {
    let flags = SignalFlags { may_stop: Arc::new(AtomicBool::new(true)), waiting: Arc::default() };
    for &signal in SIGNALS {
        // Where a signal cannot be caught, the write goes ahead without that protection.
        if flag::register_conditional_default(signal, flags.may_stop.clone()).is_ok() {
            _ = flag::register_usize(signal, flags.waiting.clone(), signal as usize);
        }
    }
    flags
});

impl HeldSignals {
    pub fn new() -> HeldSignals {
        SIGNAL_FLAGS.may_stop.store(false, Ordering::SeqCst);
        HeldSignals
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        SIGNAL_FLAGS.may_stop.store(true, Ordering::SeqCst);
        match SIGNAL_FLAGS.waiting.swap(0, Ordering::SeqCst) as c_int {
            0 => {}
            // The write has failed with an error of its own, which says more.
            #[cfg(unix)]
            signal::SIGXFSZ => {}
            waiting => _ = emulate_default_handler(waiting),
        }
    }
}
