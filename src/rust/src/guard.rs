//! The boundary with R: threads, progress, Ctrl-C, and failures returned as data.
//!
//! extendr hands error text to R as a printf format, where a percent sign can crash it. So no
//! error or panic may leave Rust; `from_core()` in R raises what is returned from here.

use std::any::Any;
use std::ffi::{c_int, c_void};
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use extendr_api::prelude::*;
use unseen_core::run::{Interrupted, Run};

use crate::convert::Fields;

/// Work that ends sooner shows no progress.
const QUIET_PERIOD: Duration = Duration::from_secs(2);

extern "C" {
    fn R_CheckUserInterrupt();
    fn R_ToplevelExec(function: extern "C" fn(*mut c_void), data: *mut c_void) -> c_int;
}

fn interrupt_pending() -> bool {
    extern "C" fn probe(_: *mut c_void) {
        // SAFETY: on an interrupt R jumps out of this frame, which owns nothing.
        unsafe { R_CheckUserInterrupt() }
    }
    // SAFETY: a run calls its monitor only on the thread that made it, which is R's.
    unsafe { R_ToplevelExec(probe, std::ptr::null_mut()) == 0 }
}

/// Asked once, because the answer comes from reading system files.
fn all_cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Why a call has no result.
pub enum Failure {
    /// The user can mend it; the text gives the cause and the remedy.
    Input(String),
    /// A bug, or an object that was altered by hand.
    Internal(String),
    /// The user pressed Ctrl-C.
    Interrupted,
}

/// The result of a step inside an entry point.
pub type Outcome<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Internal(error.to_string())
    }
}

impl From<unseen_core::estimate::Reason> for Failure {
    fn from(reason: unseen_core::estimate::Reason) -> Self {
        Failure::Input(reason.into_owned())
    }
}

impl Failure {
    fn from_panic(payload: Box<dyn Any + Send>) -> Self {
        if payload.is::<Interrupted>() {
            return Failure::Interrupted;
        }
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
        Failure::Internal(text.unwrap_or("unknown failure").to_owned())
    }

    fn into_r(self) -> Robj {
        let (kind, message) = match self {
            Failure::Input(message) => ("input", message),
            Failure::Internal(message) => ("internal", message),
            Failure::Interrupted => ("interrupt", String::new()),
        };
        let mut failure = Robj::from(list!(kind = kind, message = message));
        // Setting a plain class on a fresh list cannot fail.
        let _ = failure.set_class(["unseen_failure"]);
        failure
    }
}

/// Runs `work` under the `threads` and `progress` of `settings`, a list from `core_settings()`.
pub fn guarded<T: Into<Robj>>(settings: &List, work: impl FnOnce(&Run) -> Outcome<T>) -> Robj {
    let progress_shown = AtomicBool::new(false);
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let (start, wants_progress) = (Instant::now(), settings.flag("progress")?);
        let monitor = |done: f64| {
            if wants_progress && start.elapsed() > QUIET_PERIOD {
                progress_shown.store(true, Relaxed);
                reprint!("\rWorking: {:3.0}%", 100.0 * done);
            }
            !interrupt_pending()
        };
        let threads = settings.count("threads").unwrap_or_else(|_| all_cores());
        work(&Run::new(threads, &monitor)).map(Into::into)
    }));
    if progress_shown.into_inner() {
        reprint!("\r{:14}\r", "");
    }
    outcome.unwrap_or_else(|panic| Err(Failure::from_panic(panic))).unwrap_or_else(Failure::into_r)
}
