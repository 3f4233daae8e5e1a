//! The boundary with R: threads, progress, Ctrl-C, and failures returned as data.
//!
//! extendr hands error text to R as a printf format, where a percent sign can crash it. So no
//! error or panic may leave Rust; `from_core()` in R raises what is returned from here.

use std::ffi::{c_int, c_void};
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use extendr_api::prelude::*;
use unseen_core::runtime::Run;

use crate::convert::Fields;
use crate::failure::{Failure, Outcome};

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
