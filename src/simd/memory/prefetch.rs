//! Asking for memory ahead of its use.

#![allow(unsafe_code)]

use std::collections::VecDeque;
use std::ops::Range;

/// Memory that the next block will use. A kernel requests it a few cache lines at a time, so that
/// memory works while the kernel computes; a burst of requests would stall it instead.
#[derive(Default)]
pub struct Prefetch {
    current: Range<usize>,
    waiting: VecDeque<Range<usize>>,
    lines_per_tick: usize,
}

impl Prefetch {
    pub fn clear(&mut self) {
        self.current = 0..0;
        self.waiting.clear();
    }

    /// Adds the first `len` of `bytes`, or as many as there are.
    pub fn add(&mut self, bytes: &[u8], len: usize) {
        let start = bytes.as_ptr().addr();
        self.waiting.push_back(start..start + len.min(bytes.len()));
    }

    /// Sets the pace at which about `ticks` ticks request everything.
    pub(in crate::simd) fn spread_over(&mut self, ticks: usize) {
        let lines: usize = self.waiting.iter().map(|range| range.len().div_ceil(64)).sum();
        self.lines_per_tick = lines.div_ceil(ticks.max(1));
    }

    #[inline(always)]
    pub(in crate::simd) fn tick(&mut self) {
        for _ in 0..self.lines_per_tick {
            if self.current.is_empty() {
                let Some(range) = self.waiting.pop_front() else { return };
                self.current = range;
            }
            #[cfg(target_arch = "x86_64")]
            // SAFETY: every x86-64 CPU has the instruction, and it never faults.
            unsafe {
                use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(self.current.start));
            }
            self.current.start += 64;
        }
    }
}
