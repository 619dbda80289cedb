//! The products for one strip of columns.

#![allow(unsafe_code)]

use std::ops::Range;

use super::scheme::Scheme;
use crate::simd::isa::{Backend, Simd};
use crate::simd::memory::{Cursor, Prefetch, leading_ones, read};

/// Weights are padded to whole tiles of the widest back end: two vectors of 64 bytes.
pub const TILE_BYTES: usize = 128;
/// A tile's eight vectors of sums stay in registers.
pub const TILE_ROWS: usize = 4;

/// The work on one or two vectors of columns, down a whole block. Columns count from the strip's first.
///
/// To run, it must be *sound*: its cursors are for the rows asked for, and each row of `digits` and
/// the tile at `weights` hold all `steps`.
#[derive(Clone, Copy)]
pub struct Strip<K> {
    pub scheme: K,
    pub steps: usize,
    pub weights: *const u8,
    pub digits: Cursor,
    pub carried: usize,
    pub base: Cursor,
    pub target: Cursor,
}

type Tile<S, const N: usize> = [[<S as Simd>::V; N]; TILE_ROWS];

impl<K: Scheme> Strip<K> {
    /// Runs a strip of `N` vectors.
    ///
    /// # Safety
    /// The strip must be sound.
    pub unsafe fn run_on<const N: usize>(self, backend: Backend, rows: usize, next: &mut Prefetch) {
        // SAFETY: the caller vouches for the strip.
        unsafe {
            match (self.carried > 0, self.steps <= K::MAX_STEPS) {
                (false, true) => {
                    dispatch!(backend, |simd| self.run::<_, N, false, true>(simd, rows, next))
                }
                (true, true) => {
                    dispatch!(backend, |simd| self.run::<_, N, true, true>(simd, rows, next))
                }
                (_, false) => {
                    dispatch!(backend, |simd| self.run::<_, N, true, false>(simd, rows, next))
                }
            }
        }
    }

    /// `CARRIES` may be false if no column is carried, and `ONCE` true if one reduction is enough.
    ///
    /// # Safety
    /// The strip must be sound.
    #[inline(always)]
    unsafe fn run<S: Simd, const N: usize, const CARRIES: bool, const ONCE: bool>(
        mut self,
        simd: S,
        rows: usize,
        next: &mut Prefetch,
    ) {
        let (lane, columns) = (size_of::<K::Lane>(), S::BYTES / K::COLUMN_BYTES);
        let masks: [S::V; 2] = [0, columns]
            .map(|first| leading_ones(self.carried.saturating_sub(first) * K::COLUMN_BYTES));
        for _ in 0..rows / TILE_ROWS {
            next.tick();
            let mut tile: Tile<S, N> = [[simd.zero(); N]; TILE_ROWS];
            if CARRIES {
                for values in &mut tile {
                    let base = self.base.next_row();
                    for half in 0..N {
                        // SAFETY: this ends within two vectors of a row of a padded block.
                        let raw = unsafe { read(base.add(half * columns * lane)) };
                        values[half] = simd.and(K::widen(simd, raw), masks[half]);
                    }
                }
            }
            // SAFETY: the strip is sound, and has these steps.
            unsafe {
                if ONCE {
                    tile = self.add_products(simd, tile, 0..self.steps);
                } else {
                    for first in (0..self.steps).step_by(K::MAX_STEPS) {
                        let steps = first..self.steps.min(first + K::MAX_STEPS);
                        tile = self.add_products(simd, tile, steps);
                    }
                }
            }
            self.digits.skip(TILE_ROWS);
            for values in tile {
                let (a, b) = (values[0], values[N - 1]);
                let lanes =
                    if lane == K::COLUMN_BYTES { [a, b] } else { [K::narrow(simd, a, b); 2] };
                // SAFETY: this starts inside a row of a padded block, and is two vectors at most.
                unsafe {
                    self.target
                        .next_row()
                        .copy_from_nonoverlapping(lanes.as_ptr().cast(), N * columns * lane)
                };
            }
        }
    }

    /// Reduced values plus the products of at most `MAX_STEPS` steps, reduced.
    ///
    /// # Safety
    /// The strip must be sound, and have these steps.
    #[inline(always)]
    unsafe fn add_products<S: Simd, const N: usize>(
        self,
        simd: S,
        mut tile: Tile<S, N>,
        steps: Range<usize>,
    ) -> Tile<S, N> {
        // SAFETY: the caller vouches for the strip and the steps.
        let (first, second, third) = unsafe {
            let first = self.sum::<S, N, 0>(simd, tile, steps.clone());
            if K::SUMS == 1 {
                (first, first, first)
            } else {
                let second = self.sum::<S, N, 1>(simd, tile, steps.clone());
                (first, second, self.sum::<S, N, 2>(simd, tile, steps))
            }
        };
        for row in 0..TILE_ROWS {
            for half in 0..N {
                tile[row][half] = self
                    .scheme
                    .reduce(simd, [first[row][half], second[row][half], third[row][half]]);
            }
        }
        tile
    }

    /// # Safety
    /// As for [`Self::add_products`].
    #[inline(always)]
    unsafe fn sum<S: Simd, const N: usize, const WHICH: usize>(
        self,
        simd: S,
        mut tile: Tile<S, N>,
        steps: Range<usize>,
    ) -> Tile<S, N> {
        for value in tile.as_flattened_mut() {
            *value = self.scheme.start(simd, WHICH, *value);
        }
        for step in steps {
            for (row, sums) in tile.iter_mut().enumerate() {
                for (half, sum) in sums.iter_mut().enumerate() {
                    // SAFETY: each row of digits holds every step, and so do the tile's weights.
                    *sum = unsafe {
                        let line =
                            self.weights.add(step * K::PLANES * TILE_BYTES + half * S::BYTES);
                        let digits = self.digits.row(row).add(step * K::STEP_BYTES);
                        K::step(simd, WHICH, *sum, digits, |plane| {
                            read(line.add(plane * TILE_BYTES))
                        })
                    };
                }
            }
        }
        tile
    }
}
