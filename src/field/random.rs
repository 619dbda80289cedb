//! Seeded, exactly uniform field elements.

use super::Field;

/// SplitMix64, behind every random choice. What a seed gives is the same on every platform.
///
/// Each trial has its own. Those of `rand_xoshiro` are seeded by a call that is not inlined, which
/// keeps a block of trials out of vector lanes.
#[derive(Clone, Debug)]
pub struct Generator(u64);

impl Generator {
    #[inline(always)]
    pub fn next_u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }
}

/// A generator whose stream is unrelated to those of neighbouring seeds.
#[inline(always)]
pub fn seeded(seed: u64) -> Generator {
    Generator(Generator(seed).next_u64())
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
fn below(bound: u64, rng: &mut Generator) -> u64 {
    loop {
        let product = u128::from(rng.next_u64()) * u128::from(bound);
        let low = product as u64;
        if low >= bound || low >= bound.wrapping_neg() % bound {
            return (product >> 64) as u64;
        }
    }
}
