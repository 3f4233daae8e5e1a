//! Threads, progress and interruption for one call.
//!
//! Work starts on the calling thread and moves to a pool only once it has proved slow enough
//! to repay starting one. The pool belongs to the call, because a global pool hangs in a forked
//! process. Only the calling thread ever runs the monitor, so the monitor may call R.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{mpsc, Mutex, OnceLock};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SERIAL_ALLOWANCE: Duration = Duration::from_micros(400);
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Receives the share of the work done, and returns whether to go on.
pub type Monitor<'a> = &'a (dyn Fn(f64) -> bool + Sync);

/// The payload with which an interrupted run unwinds. Unwinding spares every estimator from
/// passing an interruption along; whoever supplied the monitor catches it.
pub struct Interrupted;

/// The execution context of one call.
pub struct Run<'a> {
    threads: usize,
    monitor: Monitor<'a>,
    owner: ThreadId,
    pool: OnceLock<Option<ThreadPool>>,
    interrupted: AtomicBool,
    last_poll: Mutex<Instant>,
    /// Progress of the outermost loop with more than one item; `total` is 0 outside it.
    done: AtomicUsize,
    total: AtomicUsize,
}

impl<'a> Run<'a> {
    /// A run on at most `threads` threads.
    pub fn new(threads: usize, monitor: Monitor<'a>) -> Self {
        Run {
            threads: threads.max(1),
            monitor,
            owner: thread::current().id(),
            pool: OnceLock::new(),
            interrupted: AtomicBool::new(false),
            last_poll: Mutex::new(Instant::now()),
            done: AtomicUsize::new(0),
            total: AtomicUsize::new(0),
        }
    }

    /// A run that nothing watches or interrupts.
    pub fn unmonitored(threads: usize) -> Self {
        Run::new(threads, &|_| true)
    }

    /// The most threads that the run may use.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Unwinds with [`Interrupted`] if the user has asked to stop. Call it in any long loop that
    /// does not go through [`Self::map`].
    pub fn check(&self) {
        if self.on_owner() {
            self.poll();
        }
        self.unwind_if_interrupted();
    }

    /// `work(0)`, ..., `work(count - 1)`, in order. Calls may be nested.
    pub fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        self.map_after(SERIAL_ALLOWANCE, count, &work)
    }

    /// Like [`Self::map`], for a few items that are each known to be slow.
    pub fn map_slow<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        self.map_after(Duration::ZERO, count, &work)
    }

    fn map_after<T: Send>(
        &self,
        allowance: Duration,
        count: usize,
        work: &(dyn Fn(usize) -> T + Sync),
    ) -> Vec<T> {
        let on_owner = self.on_owner();
        let reports = on_owner && count > 1 && self.total.load(Relaxed) == 0;
        if reports {
            self.done.store(0, Relaxed);
            self.total.store(count, Relaxed);
        }
        let step = |index| {
            self.unwind_if_interrupted();
            let result = work(index);
            if reports {
                self.done.fetch_add(1, Relaxed);
            }
            result
        };
        let mut results = Vec::with_capacity(count);
        let start = Instant::now();
        while results.len() < count {
            let rest = results.len()..count;
            let spread = |results: &mut Vec<T>| {
                results.par_extend(rest.clone().into_par_iter().map(step));
            };
            if !on_owner {
                spread(&mut results);
            } else if let Some(pool) =
                (rest.len() > 1 && start.elapsed() >= allowance).then(|| self.pool()).flatten()
            {
                self.supervise(pool, || spread(&mut results));
            } else {
                self.poll();
                results.push(step(rest.start));
            }
        }
        if reports {
            self.total.store(0, Relaxed);
        }
        results
    }

    /// Runs `job` in the pool while this thread polls the monitor.
    fn supervise(&self, pool: &ThreadPool, job: impl FnOnce() + Send) {
        let (running, finished) = mpsc::channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                // Dropping the sender wakes the owner, whether the job returns or unwinds.
                let _running = running;
                job();
            });
            while finished.recv_timeout(POLL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                self.poll();
            }
        });
        self.unwind_if_interrupted();
    }

    /// None for one thread, or when the system refuses more.
    fn pool(&self) -> Option<&ThreadPool> {
        let build = || ThreadPoolBuilder::new().num_threads(self.threads).build().ok();
        self.pool.get_or_init(|| (self.threads > 1).then(build).flatten()).as_ref()
    }

    fn on_owner(&self) -> bool {
        thread::current().id() == self.owner
    }

    fn poll(&self) {
        let Ok(mut last_poll) = self.last_poll.lock() else { return };
        if last_poll.elapsed() >= POLL_INTERVAL && !self.interrupted.load(Relaxed) {
            *last_poll = Instant::now();
            let share = self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64;
            self.interrupted.store(!(self.monitor)(share.min(1.0)), Relaxed);
        }
    }

    fn unwind_if_interrupted(&self) {
        if self.interrupted.load(Relaxed) {
            resume_unwind(Box::new(Interrupted));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::panic::{catch_unwind, AssertUnwindSafe};

    #[test]
    fn nested_maps_keep_their_order_on_any_number_of_threads() {
        for threads in [1, 3] {
            let run = Run::unmonitored(threads);
            let products = run.map_slow(20, |i| run.map(50, |j| i * 50 + j)).concat();
            assert_eq!(products, (0..1000).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_refusing_monitor_stops_the_work() {
        for threads in [1, 2] {
            let run = Run::new(threads, &|_| false);
            let started = AtomicUsize::new(0);
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                run.map(10_000, |_| {
                    started.fetch_add(1, Relaxed);
                    thread::sleep(Duration::from_millis(2));
                })
            }));
            assert!(outcome.unwrap_err().is::<Interrupted>());
            assert!(started.into_inner() < 10_000);
        }
    }
}
