//! A matrix times planes, where each term is looked up in a table of 16 bytes.
//!
//! A *row* is one polynomial of a batch, never a row of the matrix. A *plane* holds the same byte
//! of every row, and planes lie `pitch` bytes apart. For each output plane j, the kernel computes
//!
//! ```text
//! output[j] = start[j] + the sum over s of entry[s][j] * source[s]
//! ```
//!
//! | word | meaning |
//! |---|---|
//! | base | The input that the other inputs and the outputs mostly repeat (`simd/rows/map.rs`). |
//! | source | A plane of the base, or a plane of another input minus the base's matching plane. |
//! | start | A plane of the base that is added to an output plane as it is, or zero. |
//! | term | One product `entry[s][j] * source[s]`. |
//! | weight | The stored form of one entry: see [`LookupWeight`]. |
//! | tile | `LOOKUP_TILE_PLANES` neighbouring output planes, which are summed together. |
//! | step | Adding the terms of one source to one tile. Step s is that of source s. |
//! | position | The number of a group of `VECTORS * S::BYTES` rows, counted along a plane. |
//! | pass | The positions that go through one tile before the next tile's weights are read. |
//!
//! The plain method computes each term a byte at a time. But one instruction looks up every byte of
//! a vector in a table of 16, so a product needs no multiplier:
//!
//! - In characteristic 2, a byte has two nibbles. Its term is the xor of a look-up for each.
//! - For an odd p below 16, a byte is a *digit* in 0..p, and its term is one look-up. Terms add up
//!   as integers until a byte might overflow, and only then is the sum reduced.
//!
//! The const parameter `NIBBLES` tells these cases apart. Each source is turned into indices once,
//! for all tiles. A tile's sums stay in registers, and each table that is loaded serves two
//! vectors.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::pass::{PlaneReader, PlaneWriter, Planes};
use super::rowset::GROUP_ROWS;
use super::tiled::{LOOKUP_PRIME, LOOKUP_TILE_PLANES, SourcePlane, Start, TiledMatrix};
use crate::simd::isa::Simd;
use crate::simd::memory::Prefetch;
use crate::simd::products::{NibbleTables, SharedTables};

/// The vectors of a plane that are worked on together.
pub const VECTORS: usize = 2;

/// The bytes of a plane at one position, one for each row.
type PlaneVectors<S> = [<S as Simd>::V; VECTORS];
/// The indices that one source gives at one position: its low nibbles, and perhaps its high ones.
type NibbleIndices<S, const NIBBLES: usize> = [PlaneVectors<S>; NIBBLES];
/// The sums of a tile at one position.
type LookupTile<S> = [PlaneVectors<S>; LOOKUP_TILE_PLANES];

/// A weight that is, or names, the tables for one term. `linear/plan.rs` chooses the kind.
///
/// - A `u8` is the entry itself, and selects the shared tables that multiply by it. It serves an
///   odd p, and GF(4) to GF(256), where a term is one byte of a source times one element.
/// - [`NibbleTables`] take 32 bytes, but hold any map of a byte that is linear over GF(2). They
///   serve GF(2), where a byte is eight coefficients, and binary fields of two bytes an element.
pub trait LookupWeight: Pod {
    fn tables<'a>(&'a self, shared: &'a SharedTables) -> &'a NibbleTables;
}

impl LookupWeight for NibbleTables {
    #[inline(always)]
    fn tables<'a>(&'a self, _: &'a SharedTables) -> &'a NibbleTables {
        self
    }
}

impl LookupWeight for u8 {
    #[inline(always)]
    fn tables<'a>(&'a self, shared: &'a SharedTables) -> &'a NibbleTables {
        &shared[usize::from(*self)]
    }
}

/// Writes the first `row_count` bytes of each output plane, for a matrix whose weights are `W`s.
///
/// It overwrites `planes.scratch`. Each `prefetch.tick()` prefetches a few cache lines of the rows
/// that will be mapped next, and affects no result.
#[inline(always)]
pub fn apply<S: Simd, W: LookupWeight, const NIBBLES: usize>(
    simd: S,
    matrix: &TiledMatrix,
    planes: Planes<'_>,
    row_count: usize,
    prefetch: &mut Prefetch,
) {
    debug_assert_eq!(NIBBLES == 2, matrix.p == 2);
    let inputs = PlaneReader::<PlaneVectors<S>>::new(planes.inputs, planes.pitch);
    let mut outputs = PlaneWriter::<PlaneVectors<S>>::new(planes.outputs, planes.pitch);
    // The indices of a step at a position are at `(position - first) * step_count + step`, where
    // `first` is the first position of the pass.
    let all_indices: &mut [NibbleIndices<S, NIBBLES>] = cast_slice_mut(planes.scratch);

    let step_count = matrix.sources.len();
    let weight_bytes = matrix.tile_count() * step_count * size_of::<[W; LOOKUP_TILE_PLANES]>();
    // The weights of a step for the planes of a tile are at `tile * step_count + step`.
    let all_weights: &[[W; LOOKUP_TILE_PLANES]] =
        cast_slice(&matrix.weights.bytes()[..weight_bytes]);
    let (all_starts, _) = matrix.starts.as_chunks::<LOOKUP_TILE_PLANES>();
    let shared = &*matrix.shared_tables;
    let modulus = ByteModulus::new(simd, matrix);

    let position_count = row_count.div_ceil(VECTORS * S::BYTES);
    // A position has `GROUP_ROWS` rows on the widest vectors, and fewer on others. A pass has the
    // same number of positions on all of them, so it has at most `rows_together()` rows.
    let positions_per_pass = matrix.rows_together() / GROUP_ROWS;
    for first in (0..position_count).step_by(positions_per_pass) {
        let pass = first..position_count.min(first + positions_per_pass);
        for position in pass.clone() {
            let slots = &mut all_indices[(position - first) * step_count..];
            for (slot, source) in slots.iter_mut().zip(&matrix.sources) {
                write_indices(simd, &modulus, inputs, source, position, slot);
            }
        }

        // Outside its `active` range of steps, all the weights of a tile are zero.
        for (tile, (active, starts)) in matrix.active_steps.iter().zip(all_starts).enumerate() {
            let weights = &all_weights[tile * step_count..][active.clone()];
            for position in pass.clone() {
                prefetch.tick();
                let mut sums = starting_sums(simd, inputs, starts, position);
                let indices = &all_indices[(position - first) * step_count..][active.clone()];
                if NIBBLES == 2 {
                    add_terms(simd, &mut sums, indices, weights, shared);
                } else {
                    add_terms_and_reduce(simd, &modulus, &mut sums, indices, weights, shared);
                }
                for (plane, sum) in sums.into_iter().enumerate() {
                    outputs.set(tile * LOOKUP_TILE_PLANES + plane, position, sum);
                }
            }
        }
    }
}

/// Fills `indices` with the nibbles of `own - base` at one position. Those are the two planes that
/// `source` names, and a missing base counts as zero. In characteristic 2, subtraction is xor.
#[inline(always)]
fn write_indices<S: Simd, const NIBBLES: usize>(
    simd: S,
    modulus: &ByteModulus<S>,
    inputs: PlaneReader<'_, PlaneVectors<S>>,
    source: &SourcePlane,
    position: usize,
    indices: &mut NibbleIndices<S, NIBBLES>,
) {
    let own = inputs.get(source.own, position);
    let base = match source.base {
        Some(plane) => inputs.get(plane, position),
        None => [simd.zero(); VECTORS],
    };
    for vector in 0..VECTORS {
        if NIBBLES == 2 {
            let [low, high] = simd.nibbles(simd.xor(own[vector], base[vector]));
            indices[0][vector] = low;
            // This index is 1. A literal 1 would be out of bounds where `NIBBLES` is 1, since the
            // branch is compiled there too.
            indices[NIBBLES - 1][vector] = high;
        } else {
            indices[0][vector] = modulus.subtract(simd, own[vector], base[vector]);
        }
    }
}

/// The sums of a tile before its first step: for each output plane, a plane of the base or zero.
///
/// A start's mask is all ones, except over GF(2) where only the low bits of a byte are to be added.
#[inline(always)]
fn starting_sums<S: Simd>(
    simd: S,
    inputs: PlaneReader<'_, PlaneVectors<S>>,
    starts: &[Start; LOOKUP_TILE_PLANES],
    position: usize,
) -> LookupTile<S> {
    let mut sums = [[simd.zero(); VECTORS]; LOOKUP_TILE_PLANES];
    for (sum, start) in sums.iter_mut().zip(starts) {
        if !start.is_zero() {
            let [first, second] = inputs.get(start.plane, position);
            let mask = simd.splat8(start.mask);
            *sum = [simd.and(first, mask), simd.and(second, mask)];
        }
    }
    sums
}

/// Adds to a tile the terms of some steps. For an odd p, the sums are left unreduced.
#[inline(always)]
fn add_terms<S: Simd, W: LookupWeight, const NIBBLES: usize>(
    simd: S,
    sums: &mut LookupTile<S>,
    indices: &[NibbleIndices<S, NIBBLES>],
    weights: &[[W; LOOKUP_TILE_PLANES]],
    shared: &SharedTables,
) {
    debug_assert_eq!(indices.len(), weights.len());
    for (step_indices, step_weights) in indices.iter().zip(weights) {
        for (sum, weight) in sums.iter_mut().zip(step_weights) {
            for (nibbles, &table) in step_indices.iter().zip(weight.tables(shared)) {
                for vector in 0..VECTORS {
                    let term = simd.lookup(simd.splat_part(table), nibbles[vector]);
                    sum[vector] = if NIBBLES == 2 {
                        simd.xor(sum[vector], term)
                    } else {
                        simd.add8(sum[vector], term)
                    };
                }
            }
        }
    }
}

/// Adds to a tile of digits the terms of some steps, modulo an odd p.
#[inline(always)]
fn add_terms_and_reduce<S: Simd, W: LookupWeight, const NIBBLES: usize>(
    simd: S,
    modulus: &ByteModulus<S>,
    sums: &mut LookupTile<S>,
    indices: &[NibbleIndices<S, NIBBLES>],
    weights: &[[W; LOOKUP_TILE_PLANES]],
    shared: &SharedTables,
) {
    let max_terms = modulus.max_terms;
    for (indices, weights) in indices.chunks(max_terms).zip(weights.chunks(max_terms)) {
        add_terms(simd, sums, indices, weights, shared);
        // Each sum is at most (1 + max_terms) (p - 1), which is at most 255.
        for sum in sums.as_flattened_mut() {
            *sum = modulus.reduce(simd, *sum);
        }
    }
}

/// Arithmetic on bytes modulo an odd p below 16. Characteristic 2 has no use for it.
struct ByteModulus<S: Simd> {
    /// The prime, in every byte.
    p: S::V,
    /// The table of n modulo p, for each nibble n.
    low_residues: S::V,
    /// The table of 16 n modulo p, for each nibble n.
    high_residues: S::V,
    /// How many digits can be added to a digit before a byte might overflow.
    max_terms: usize,
}

impl<S: Simd> ByteModulus<S> {
    #[inline(always)]
    fn new(simd: S, matrix: &TiledMatrix) -> Self {
        // `LOOKUP_PRIME` is the greatest p whose digits fit in a nibble.
        debug_assert!(u64::from(matrix.p) <= LOOKUP_PRIME);
        // The shared tables of an entry e hold e n and 16 e n modulo p, for each nibble n. With
        // e = 1, those are the residues of n and 16 n.
        let [low_residues, high_residues] = matrix.shared_tables[1];
        Self {
            p: simd.splat8(matrix.p),
            low_residues: simd.splat_part(low_residues),
            high_residues: simd.splat_part(high_residues),
            max_terms: usize::from(u8::MAX / (matrix.p - 1)) - 1,
        }
    }

    /// The differences of digits, in 0..p.
    #[inline(always)]
    fn subtract(&self, simd: S, own: S::V, base: S::V) -> S::V {
        // This is in 1..2p, so one subtraction reduces it.
        let difference = simd.sub8(simd.add8(own, self.p), base);
        simd.reduce_once8(difference, self.p)
    }

    /// Any bytes modulo p, in 0..p.
    #[inline(always)]
    fn reduce(&self, simd: S, bytes: S::V) -> S::V {
        let [low, high] = simd.nibbles(bytes);
        let low_residue = simd.lookup(self.low_residues, low);
        let high_residue = simd.lookup(self.high_residues, high);
        // Two residues add up to less than 2p, so one subtraction reduces them.
        simd.reduce_once8(simd.add8(low_residue, high_residue), self.p)
    }
}
