//! Unwrapping real residues across samples: guess each folding by rounding, and prove it the best.
//!
//! No product is fused with a sum, so every back end gives the bits that `real::Sample` gives.

use super::isa::{Backend, Simd};
use super::memory::{load, store};
use crate::limits::MAX_PERIODS;

/// The samples that are unwrapped together.
pub const TILE: usize = 256;
/// One quantity of each sample.
pub type Tile = [f64; TILE];
/// One quantity of each modulus, in the first entries.
pub type Reals = [f64; MAX_PERIODS];

/// Adding this to an `f64` below 2^51, and taking it away again, rounds it.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Babai's rounding in a reduced basis of the foldings.
pub struct Guess {
    pub moduli: Reals,
    /// Coordinate `i` is `origin[i]` plus the residues times `inverse[i]`.
    pub inverse: [Reals; MAX_PERIODS],
    pub origin: Reals,
    /// The folds of each basis vector.
    pub folds: [Reals; MAX_PERIODS],
    /// A value must lie strictly between these.
    pub ends: [f64; 2],
    /// Residues whose magnitudes add up to more would lose digits, and must be reduced first.
    pub largest: f64,
}

/// What shows that a guess is right.
#[derive(Clone, Copy)]
pub enum Proof<'a> {
    /// Some value is within `bounds` of every unfolded residue.
    Within { bounds: &'a Reals, circular: bool },
    /// The weighted squares of the errors add up to less than `reach`.
    Near { weights: &'a Reals, reach: f64 },
    /// The same with a sigma for each sample, where `reach` was found for the weights `usual`.
    NearEach { sigmas: &'a [Tile], usual: &'a Reals, reach: f64 },
}

impl Guess {
    /// Sets the first `len` values, to NaN wherever the guess is not proved.
    pub fn unwrap(
        &self,
        backend: Backend,
        residues: &[Tile],
        proof: Proof<'_>,
        values: &mut Tile,
        len: usize,
    ) {
        // With a known count, a sample's numbers stay in registers.
        dispatch!(backend, |simd| match residues.len() {
            2 => self.run(simd, &residues[..2], proof, values, len),
            3 => self.run(simd, &residues[..3], proof, values, len),
            _ => self.run(simd, residues, proof, values, len),
        });
    }

    #[inline(always)]
    fn run<S: Simd>(
        &self,
        s: S,
        residues: &[Tile],
        proof: Proof<'_>,
        values: &mut Tile,
        len: usize,
    ) {
        let (count, nan) = (residues.len().min(MAX_PERIODS), s.splat_f64(f64::NAN));
        let mut folding = Folding::<S> { shifts: [nan; _], unfolded: [nan; _] };
        for at in (0..len.min(TILE + 1 - S::BYTES / 8)).step_by(S::BYTES / 8) {
            let (base, mut proved) = self.fold(s, residues, at, &mut folding);
            let (centre, holds) = folding.judge(s, count, at, &self.moduli, proof);
            let value = s.add_f64(base, centre);
            proved = s.and(proved, s.and(holds, s.less_f64(s.splat_f64(self.ends[0]), value)));
            proved = s.and(proved, s.less_f64(value, s.splat_f64(self.ends[1])));
            store(&mut values[at..], s.xor(s.and(proved, s.xor(value, nan)), nan));
        }
    }

    /// Fills `folding`, and gives its base and whether the residues are numbers of a usable size.
    #[inline(always)]
    fn fold<S: Simd>(
        &self,
        s: S,
        residues: &[Tile],
        at: usize,
        folding: &mut Folding<S>,
    ) -> (S::V, S::V) {
        let (count, Folding { shifts, unfolded }) = (residues.len().min(MAX_PERIODS), folding);
        let (rounder, mut size) = (s.splat_f64(ROUNDER), s.zero());
        for j in 0..count {
            (unfolded[j], shifts[j]) = (load(&residues[j][at..]), s.zero());
            size = s.add_f64(size, s.and(unfolded[j], s.splat64(u64::MAX >> 1)));
        }
        for i in 0..count {
            let mut coordinate = s.splat_f64(self.origin[i]);
            for (&residue, &factor) in unfolded[..count].iter().zip(&self.inverse[i]) {
                coordinate = s.add_f64(coordinate, s.mul_f64(residue, s.splat_f64(factor)));
            }
            // Any whole number will do for a guess, and from this floor up the result is one.
            coordinate = s.max_f64(coordinate, s.splat_f64(-ROUNDER / 3.0));
            coordinate = s.sub_f64(s.add_f64(coordinate, rounder), rounder);
            for (shift, &fold) in shifts[..count].iter_mut().zip(&self.folds[i]) {
                *shift = s.add_f64(*shift, s.mul_f64(coordinate, s.splat_f64(fold)));
            }
        }
        let base = s.mul_f64(shifts[0], s.splat_f64(self.moduli[0]));
        for j in 0..count {
            shifts[j] = s.sub_f64(s.mul_f64(shifts[j], s.splat_f64(self.moduli[j])), base);
            unfolded[j] = s.add_f64(unfolded[j], shifts[j]);
        }
        (base, s.less_f64(size, s.splat_f64(self.largest)))
    }
}

/// Each modulus times its fold, and that plus its residue, both less the first such product.
struct Folding<S: Simd> {
    shifts: [S::V; MAX_PERIODS],
    unfolded: [S::V; MAX_PERIODS],
}

impl<S: Simd> Folding<S> {
    /// The value less the base, and whether the proof holds.
    #[inline(always)]
    fn judge(
        &self,
        s: S,
        count: usize,
        at: usize,
        moduli: &Reals,
        proof: Proof<'_>,
    ) -> (S::V, S::V) {
        let mut own = [s.zero(); MAX_PERIODS];
        match proof {
            Proof::Within { bounds, circular } => {
                let (middle, mut holds) = self.middle(s, &bounds[..count]);
                if !circular {
                    for (&shift, &modulus) in self.shifts[..count].iter().zip(moduli) {
                        let residue = s.sub_f64(middle, shift);
                        holds = s.and(holds, s.less_f64(s.zero(), residue));
                        holds = s.and(holds, s.less_f64(residue, s.splat_f64(modulus)));
                    }
                }
                (middle, holds)
            }
            Proof::Near { weights, reach } => {
                for j in 0..count {
                    own[j] = s.splat_f64(weights[j]);
                }
                self.mean(s, &own[..count], s.splat_f64(reach))
            }
            Proof::NearEach { sigmas, usual, reach } => {
                let mut least = s.splat_f64(f64::INFINITY);
                for j in 0..count {
                    let sigma = load(&sigmas[j][at..]);
                    let weight = s.div_f64(s.splat_f64(1.0), s.mul_f64(sigma, sigma));
                    own[j] = s.and(weight, s.less_f64(s.zero(), sigma));
                    least = s.min_f64(least, s.mul_f64(own[j], s.splat_f64(reach / usual[j])));
                }
                self.mean(s, &own[..count], least)
            }
        }
    }

    #[inline(always)]
    fn middle(&self, s: S, bounds: &[f64]) -> (S::V, S::V) {
        let (mut low, mut high) = (s.splat_f64(f64::NEG_INFINITY), s.splat_f64(f64::INFINITY));
        for (&unfolded, &bound) in self.unfolded.iter().zip(bounds) {
            low = s.max_f64(low, s.sub_f64(unfolded, s.splat_f64(bound)));
            high = s.min_f64(high, s.add_f64(unfolded, s.splat_f64(bound)));
        }
        (s.mul_f64(s.add_f64(low, high), s.splat_f64(0.5)), s.less_f64(low, high))
    }

    #[inline(always)]
    fn mean(&self, s: S, weights: &[S::V], reach: S::V) -> (S::V, S::V) {
        let [mut sum, mut total, mut cost] = [s.zero(); 3];
        for (&unfolded, &weight) in self.unfolded.iter().zip(weights) {
            (sum, total) = (s.add_f64(sum, s.mul_f64(weight, unfolded)), s.add_f64(total, weight));
        }
        let mean = s.div_f64(sum, total);
        for (&unfolded, &weight) in self.unfolded.iter().zip(weights) {
            let error = s.sub_f64(unfolded, mean);
            cost = s.add_f64(cost, s.mul_f64(weight, s.mul_f64(error, error)));
        }
        (mean, s.less_f64(cost, reach))
    }
}
