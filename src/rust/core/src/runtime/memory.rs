//! Stopping before memory runs out, since a failed allocation would end the process.

use std::hint::black_box;
use std::panic::resume_unwind;

/// More than a run allocates between two checkpoints, apart from what it asks room for.
const HEADROOM: usize = 512 << 20;

/// The payload with which a run unwinds when the system has no room for it.
pub struct OutOfMemory;

/// Whether the system would grant `bytes` and the headroom. No page is touched to find out.
pub fn has_room(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes.saturating_add(HEADROOM)).is_ok();
    black_box(&trial);
    granted
}

/// Unwinds with [`OutOfMemory`] unless there is room for `count` items of `bytes` each.
pub fn require_room(count: usize, bytes: usize) {
    let wanted = count.saturating_mul(bytes);
    if wanted > HEADROOM / 32 && !has_room(wanted) {
        resume_unwind(Box::new(OutOfMemory));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impossible_size_unwinds() {
        require_room(1 << 20, 64);
        let outcome = std::panic::catch_unwind(|| require_room(1 << 40, 1 << 20));
        assert!(outcome.unwrap_err().is::<OutOfMemory>());
    }
}
