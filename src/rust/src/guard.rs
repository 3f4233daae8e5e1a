//! The boundary with R: threads, progress, Ctrl-C, and failures returned as data.
//!
//! extendr hands error text to R as a printf format, where a percent sign can crash it. So no
//! error or panic may leave Rust; `from_core()` in R raises what is returned from here.

use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use extendr_api::prelude::*;
use unseen_core::runtime::{has_room, Run};

use crate::convert::Fields;
use crate::failure::{Failure, Outcome};
use crate::probe::pending_stop;

/// Work that ends sooner shows no progress.
const QUIET_PERIOD: Duration = Duration::from_secs(2);

/// Asked once, because the answer comes from reading system files.
fn all_cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Runs `work` under the `threads` and `progress` of `settings`, a list from `core_settings()`.
pub fn guarded<T: Into<Robj>>(settings: &List, work: impl FnOnce(&Run) -> Outcome<T>) -> Robj {
    let (progress_shown, stop) = (Arc::new(AtomicBool::new(false)), Arc::new(OnceLock::new()));
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let (start, wants_progress) = (Instant::now(), settings.flag("progress")?);
        let (progress_shown, stop) = (Arc::clone(&progress_shown), Arc::clone(&stop));
        let monitor = move |done: f64| {
            if wants_progress && start.elapsed() > QUIET_PERIOD {
                progress_shown.store(true, Relaxed);
                reprint!("\rWorking: {:3.0}%", 100.0 * done);
            }
            let reason = pending_stop().or_else(|| (!has_room(0)).then_some(Failure::OutOfMemory));
            reason.map(|found| stop.set(found)).is_none()
        };
        let threads = settings.count("threads").unwrap_or_else(|_| all_cores());
        work(&Run::new(threads, monitor)).map(Into::into)
    }));
    if progress_shown.load(Relaxed) {
        reprint!("\r{:14}\r", "");
    }
    // A stop counts even if the work ended before it could unwind, since R will not repeat it.
    match (stop.get(), outcome) {
        (Some(stop), _) => stop.clone().into_r(),
        (None, Ok(outcome)) => outcome.unwrap_or_else(Failure::into_r),
        (None, Err(panic)) => Failure::from_panic(panic).into_r(),
    }
}
