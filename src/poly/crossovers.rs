//! The sizes at which one algorithm overtakes another.
//!
//! `docs/architecture.md` says how they were measured. Results never depend on them.

use super::Poly;
use crate::field::Field;

/// GF(2): from this many words in the shorter factor, the vector kernel beats single words.
pub const BINARY_VECTOR_WORDS: usize = 14;
/// GF(2): from this many words, Karatsuba beats the vector kernel.
pub const BINARY_KARATSUBA_WORDS: usize = crate::simd::SCHOOLBOOK_WORDS + 1;
/// GF(2): from this drop in degree, half-gcd beats Lehmer's method.
pub const BINARY_HALF_GCD: usize = 1024;

/// Three moduli or more: from this many clean coefficients in a residue, decoding by products beats
/// the normal form.
pub fn rounding_crossover(field: Field) -> usize {
    if field.is_binary() { 64 } else { 16 }
}

/// Whether a product of matrices whose entries have `size` coefficients might use transforms.
pub fn shares_transforms(field: Field, size: usize) -> bool {
    !field.is_binary() && 2 * size >= Crossovers::of(field).transform
}

/// From this many columns of a lattice, the multiples for one level are added together.
pub const BATCHED_COLUMNS: usize = 24;

/// Whether divide and conquer reduces a lattice sooner, where a row has `size` coefficients.
pub fn halving_pays<P: Poly>(columns: usize, size: usize) -> bool {
    (2..=32).contains(&columns) && size * P::COEFF_BITS / 64 > 150 * (columns + 1) * (columns + 3)
}

/// From this many word operations in reducing a lattice, a code that can do without one does.
pub const LATTICE_FREE_WORK: usize = 100_000_000;

/// The crossovers of a field, in coefficients.
#[derive(Clone, Copy)]
pub struct Crossovers {
    /// The shorter factor from which transforms beat the schoolbook product, for each prime used.
    /// Over an extension, that from which one product over the prime field does.
    pub transform: usize,
    /// The shorter of quotient and divisor from which Newton's method beats the recurrence.
    pub newton: usize,
    /// The drop in degree from which half-gcd beats single steps.
    pub half_gcd: usize,
    /// The length up to which a gcd is fastest in steps that take no inverse.
    pub inverse_free: usize,
}

/// For primes below 2^31, whose schoolbook products run in vectors.
const NARROW: Crossovers =
    Crossovers { transform: 40, newton: 96, half_gcd: 128, inverse_free: 128 };
const WIDE: Crossovers =
    Crossovers { transform: 13, newton: 512, half_gcd: 64, inverse_free: 1024 };

impl Crossovers {
    #[inline]
    pub fn of(field: Field) -> Self {
        if field.extension().is_some() {
            let transform = if field.characteristic() == 2 {
                field.degree().max(8)
            } else {
                12 * field.degree()
            };
            return Self { transform, newton: 6 * transform, half_gcd: 48, inverse_free: 0 };
        }
        match field.characteristic().ilog2() {
            ..31 => NARROW,
            31..62 => WIDE,
            // Three products of such elements overflow a step without an inverse.
            _ => Self { inverse_free: 0, ..WIDE },
        }
    }
}
