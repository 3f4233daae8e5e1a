//! Progress and interruption, within reach of any loop.
//!
//! Every thread of a run knows the run's [`Watch`], so code that was handed no run can still call
//! [`checkpoint`]. Only the thread that made the run calls the monitor, which may therefore call R.

use std::cell::RefCell;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::Arc;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// The payload with which an interrupted run unwinds. Unwinding spares every estimator from
/// passing an interruption along; whoever supplied the monitor catches it.
pub struct Interrupted;

/// What the threads of a run share.
pub(super) struct Watch {
    monitor: Box<dyn Fn(f64) -> bool + Send + Sync>,
    owner: ThreadId,
    interrupted: AtomicBool,
    start: Instant,
    /// When the monitor is next due, in milliseconds from the start.
    due: AtomicU64,
    /// Progress of the outermost loop with more than one item; `total` is 0 outside it.
    pub done: AtomicUsize,
    pub total: AtomicUsize,
}

/// A thread's watch, and whether the thread owns it.
pub(super) type Post = Option<(Arc<Watch>, bool)>;

thread_local! {
    static POST: RefCell<Post> = const { RefCell::new(None) };
}

/// Gives this thread another post, and returns the one that it had.
pub(super) fn take_post(post: Post) -> Post {
    POST.replace(post)
}

impl Watch {
    pub fn new(monitor: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        Watch {
            monitor: Box::new(monitor),
            owner: thread::current().id(),
            interrupted: AtomicBool::new(false),
            start: Instant::now(),
            due: AtomicU64::new(POLL_INTERVAL.as_millis() as u64),
            done: AtomicUsize::new(0),
            total: AtomicUsize::new(0),
        }
    }

    pub fn on_owner(&self) -> bool {
        thread::current().id() == self.owner
    }

    fn is_due(&self) -> bool {
        self.start.elapsed() >= Duration::from_millis(self.due.load(Relaxed))
    }

    /// Asks the monitor whether to go on, if it is due. For the owner only.
    pub fn poll(&self) {
        if self.is_due() && !self.interrupted.load(Relaxed) {
            self.due.store((self.start.elapsed() + POLL_INTERVAL).as_millis() as u64, Relaxed);
            let share = self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64;
            self.interrupted.store(!(self.monitor)(share.min(1.0)), Relaxed);
        }
    }

    pub fn unwind_if_interrupted(&self) {
        if self.interrupted.load(Relaxed) {
            resume_unwind(Box::new(Interrupted));
        }
    }
}

/// Unwinds with [`Interrupted`] if the user has asked to stop. It costs a reading of the clock.
pub fn checkpoint() {
    // The monitor may start another run, so the post must not be borrowed while it is called.
    let due = POST.with_borrow(|post| {
        let (watch, owned) = post.as_ref()?;
        watch.unwind_if_interrupted();
        (*owned && watch.is_due()).then(|| Arc::clone(watch))
    });
    if let Some(watch) = due {
        watch.poll();
        watch.unwind_if_interrupted();
    }
}

/// `items` with a [`checkpoint`] now and then, for loops whose steps are too short to have one each.
pub fn paced<T>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    const PACE: usize = 1024;
    items.into_iter().enumerate().map(|(position, item)| {
        if position % PACE == PACE - 1 {
            checkpoint();
        }
        item
    })
}
