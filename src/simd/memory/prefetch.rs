//! Asking for memory ahead of its use.
//!
//! A *block* is the rows, or polynomials, of a batch that one call of a kernel processes.

#![allow(unsafe_code)]

use std::collections::VecDeque;
use std::ops::Range;

use super::buffer::CACHE_LINE_BYTES;

/// Memory that the next block will use.
///
/// A kernel calls [`Prefetch::tick`] in its loop, which requests a few cache lines at a time.
/// The lines then load while the kernel computes. Requesting them all at once would stall the
/// kernel.
#[derive(Default)]
pub struct Prefetch {
    /// The addresses that are left of the range being requested.
    current: Range<usize>,
    /// The ranges of addresses that have not been started.
    waiting: VecDeque<Range<usize>>,
    lines_per_tick: usize,
}

impl Prefetch {
    /// Forgets all that has not been requested.
    pub fn clear(&mut self) {
        self.current = 0..0;
        self.waiting.clear();
    }

    /// Queues the first `len` of `bytes` to be requested, or all of them if there are fewer.
    pub fn add(&mut self, bytes: &[u8], len: usize) {
        let start = bytes.as_ptr().addr();
        let end = start + len.min(bytes.len());
        self.waiting.push_back(start..end);
    }

    /// Sets the lines that each tick requests, so that about `tick_count` ticks request all the
    /// memory that was added.
    pub(in crate::simd) fn spread_over(&mut self, tick_count: usize) {
        let mut line_count = 0;
        for range in &self.waiting {
            line_count += range.len().div_ceil(CACHE_LINE_BYTES);
        }
        self.lines_per_tick = line_count.div_ceil(tick_count.max(1));
    }

    /// Requests the next few cache lines, if any are left.
    #[inline(always)]
    pub(in crate::simd) fn tick(&mut self) {
        for _ in 0..self.lines_per_tick {
            if self.current.is_empty() {
                let Some(range) = self.waiting.pop_front() else {
                    return;
                };
                self.current = range;
            }
            request_line(self.current.start);
            self.current.start += CACHE_LINE_BYTES;
        }
    }
}

/// Requests `len` bytes from `offset` on, for a kernel that walks through `bytes` and will soon get
/// there. They may lie past the end.
#[inline(always)]
pub(in crate::simd) fn request_at(bytes: &[u8], offset: usize, len: usize) {
    for line in (0..len).step_by(CACHE_LINE_BYTES) {
        request_line(bytes.as_ptr().addr() + offset + line);
    }
}

/// Asks the CPU to bring the line at `address` into all its caches.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn request_line(address: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    // SAFETY: every x86-64 CPU has the instruction, and it never faults.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(address)) }
}

/// Other architectures rely on the CPU's own prefetching.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn request_line(_address: usize) {}
