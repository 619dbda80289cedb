//! Seeded, exactly uniform field elements.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::Field;

/// The generator behind every random choice. What a seed gives is the same on every platform.
pub type Generator = SplitMix64;

/// A generator whose stream is unrelated to those of neighbouring seeds.
#[inline]
pub fn seeded(seed: u64) -> Generator {
    Generator::seed_from_u64(Generator::seed_from_u64(seed).next_u64())
}

impl Field {
    /// A uniform element.
    #[inline]
    pub fn random(self, rng: &mut Generator) -> u64 {
        below(self.order(), rng)
    }

    /// A uniform non-zero element.
    pub fn random_unit(self, rng: &mut Generator) -> u64 {
        1 + below(self.order() - 1, rng)
    }
}

/// A uniform integer below `bound`, by Lemire's multiply and reject.
#[inline]
pub fn below(bound: u64, rng: &mut Generator) -> u64 {
    loop {
        let product = u128::from(rng.next_u64()) * u128::from(bound);
        let low = product as u64;
        if low >= bound || low >= bound.wrapping_neg() % bound {
            return (product >> 64) as u64;
        }
    }
}
