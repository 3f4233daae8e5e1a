//! Advice to the system about memory that is about to be filled.

/// Asks Linux to supply fresh `memory` in huge pages. Faulting it in 4 kB at a time takes longer
/// than writing it. The advice changes no contents, and is harmless if refused.
pub fn prefer_huge_pages<T>(memory: &mut [T]) -> &mut [T] {
    #[cfg(target_os = "linux")]
    {
        use std::ffi::{c_int, c_void};
        extern "C" {
            fn madvise(start: *mut c_void, length: usize, advice: c_int) -> c_int;
        }
        const MADV_HUGEPAGE: c_int = 14;
        const HUGE_PAGE: usize = 2 << 20;
        let start = memory.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            // SAFETY: the range lies within `memory`, which is borrowed exclusively.
            unsafe { madvise(start.add(skipped).cast(), length, MADV_HUGEPAGE) };
        }
    }
    memory
}
