//! The threads of one call.
//!
//! Work starts on the calling thread and moves to a pool only once it has proved slow enough
//! to repay starting one. The pool belongs to the call, because a global pool hangs in a forked
//! process.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{mpsc, Arc, OnceLock};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::memory::require_room;
use super::watch::{take_post, Post, Watch, POLL_INTERVAL};

const SERIAL_ALLOWANCE: Duration = Duration::from_micros(400);

/// The execution context of one call.
pub struct Run {
    threads: usize,
    watch: Arc<Watch>,
    /// The post that the calling thread had before, and gets back.
    outer: Post,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Drop for Run {
    fn drop(&mut self) {
        take_post(self.outer.take());
    }
}

impl Run {
    /// A run on at most `threads` threads. The `monitor` receives the share of the work done, and
    /// returns whether to go on.
    pub fn new(threads: usize, monitor: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        let watch = Arc::new(Watch::new(monitor));
        let outer = take_post(Some((Arc::clone(&watch), true)));
        Run { threads: threads.max(1), watch, outer, pool: OnceLock::new() }
    }

    /// A run that nothing watches or interrupts.
    #[cfg(test)]
    pub(crate) fn unmonitored(threads: usize) -> Self {
        Run::new(threads, |_| true)
    }

    /// The most threads that the run may use.
    pub fn threads(&self) -> usize {
        self.threads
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
        let on_owner = self.watch.on_owner();
        let reports = on_owner && count > 1 && self.watch.total.load(Relaxed) == 0;
        if reports {
            self.watch.done.store(0, Relaxed);
            self.watch.total.store(count, Relaxed);
        }
        let step = |index| {
            self.watch.unwind_if_interrupted();
            let result = work(index);
            if reports {
                self.watch.done.fetch_add(1, Relaxed);
            }
            result
        };
        require_room(count, size_of::<T>());
        let mut results = Vec::with_capacity(count);
        let start = Instant::now();
        while results.len() < count {
            let rest = results.len()..count;
            let spread = |results: &mut Vec<T>| {
                // Without the fuse, every piece that is still waiting would unwind on its own.
                results.par_extend(rest.clone().into_par_iter().map(step).panic_fuse());
            };
            if !on_owner {
                spread(&mut results);
            } else if let Some(pool) =
                (rest.len() > 1 && start.elapsed() >= allowance).then(|| self.pool()).flatten()
            {
                self.supervise(pool, || spread(&mut results));
            } else {
                self.watch.poll();
                results.push(step(rest.start));
            }
        }
        if reports {
            self.watch.total.store(0, Relaxed);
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
                self.watch.poll();
            }
        });
        self.watch.unwind_if_interrupted();
    }

    /// None for one thread, or when the system refuses more.
    fn pool(&self) -> Option<&ThreadPool> {
        let build = || {
            let watch = Arc::clone(&self.watch);
            let join = move |_| drop(take_post(Some((Arc::clone(&watch), false))));
            ThreadPoolBuilder::new().num_threads(self.threads).start_handler(join).build().ok()
        };
        self.pool.get_or_init(|| (self.threads > 1).then(build).flatten()).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{checkpoint, paced, Interrupted};
    use std::panic::{catch_unwind, AssertUnwindSafe};
    use std::sync::atomic::AtomicUsize;
    use std::thread;

    #[test]
    fn nested_maps_keep_their_order_on_any_number_of_threads() {
        for threads in [1, 3] {
            let run = Run::unmonitored(threads);
            let products = run.map_slow(20, |i| run.map(50, |j| i * 50 + j)).concat();
            assert_eq!(products, (0..1000).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_loop_that_was_handed_no_run_stops_on_any_thread() {
        for threads in [1, 2] {
            let run = Run::new(threads, |_| false);
            let endless = |_| paced(0u64..).map(std::hint::black_box).max();
            let outcome = catch_unwind(AssertUnwindSafe(|| run.map_slow(2, endless)));
            assert!(outcome.unwrap_err().is::<Interrupted>());
        }
        checkpoint();
    }

    #[test]
    fn a_refusing_monitor_stops_the_work() {
        for threads in [1, 2] {
            let run = Run::new(threads, |_| false);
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
