//! The sizes at which one algorithm overtakes another.
//!
//! `docs/architecture.md` says how they were measured. Results never depend on them.

use super::Poly;
use crate::field::Field;

/// Three moduli or more: from this many clean coefficients in a residue, decoding by products beats
/// the normal form.
pub fn rounding_crossover(field: Field) -> usize {
    if field.is_binary() { 64 } else { 16 }
}

/// From this many columns of a lattice, the multiples for one level are added together.
pub const BATCHED_COLUMNS: usize = 24;

/// Whether divide and conquer reduces a lattice sooner, where a row has `size` coefficients.
pub fn halving_pays<P: Poly>(columns: usize, size: usize) -> bool {
    (2..=32).contains(&columns) && size * P::COEFF_BITS / 64 > 150 * (columns + 1) * (columns + 3)
}

/// From this many word operations in reducing a lattice, a code that can do without one does.
pub const LATTICE_FREE_WORK: usize = 100_000_000;
