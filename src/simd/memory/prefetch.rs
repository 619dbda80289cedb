//! Asking for memory ahead of its use.

#![allow(unsafe_code)]

use std::ops::Range;

/// Memory that the next block will use. A kernel requests it a few cache lines at a time, so that
/// memory works while the kernel computes; a burst of requests would stall it instead.
#[derive(Default)]
pub struct Prefetch {
    current: Range<usize>,
    waiting: Vec<Range<usize>>,
    bytes_per_tick: usize,
}

impl Prefetch {
    pub fn clear(&mut self) {
        self.current = 0..0;
        self.waiting.clear();
    }

    /// Adds the first `len` of `bytes`, or as many as there are.
    pub fn add(&mut self, bytes: &[u8], len: usize) {
        let start = bytes.as_ptr().addr();
        self.waiting.insert(0, start..start + len.min(bytes.len()));
    }

    /// Sets the pace at which about `ticks` ticks request everything.
    pub(in crate::simd) fn spread_over(&mut self, ticks: usize) {
        let bytes: usize = self.waiting.iter().map(Range::len).sum();
        self.bytes_per_tick =
            bytes.div_ceil(ticks.saturating_sub(self.waiting.len()).max(1)).next_multiple_of(64);
    }

    #[inline(always)]
    pub(in crate::simd) fn tick(&mut self) {
        if self.current.is_empty() {
            let Some(range) = self.waiting.pop() else { return };
            self.current = range;
        }
        let (mut address, end) = (self.current.start, self.current.start + self.bytes_per_tick);
        self.current.start = end;
        while address < end {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: every x86-64 CPU has the instruction, and it never faults.
            unsafe {
                use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(address));
            }
            address += 64;
        }
    }
}
