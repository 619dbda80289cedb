//! Drawing what happens to a residue besides its small error.
//!
//! The plain method draws once for a loss, once for a fault and once for each symbol. Most residues
//! are spared, so here one draw decides among all of those. Only a residue with a wrong symbol
//! needs more, and it draws the length of each run of right symbols, which is geometric.

use super::channel::{Channel, Rates};
use crate::field::Generator;

/// A uniform float from 0 up to but not including 1.
#[inline]
pub fn uniform(rng: &mut Generator) -> f64 {
    const BITS: u32 = f64::MANTISSA_DIGITS;
    // The numerator is below 2^53, so it converts exactly, and x86-64 converts a signed one faster.
    let numerator = (rng.next_u64() >> (u64::BITS - BITS)) as i64;
    numerator as f64 / (1u64 << BITS) as f64
}

pub enum Fate {
    /// The residue arrives with only its small error.
    Spared,
    Lost,
    /// The residue is replaced by a uniform one.
    Destroyed,
    /// Some symbols of the residue are wrong, and the lowest of them is at `first`.
    Struck {
        first: usize,
    },
}

/// Draws the fates of one residue. Its three limits ascend, and cut a uniform draw into the fates.
pub struct FateSampler {
    /// The probability of a loss.
    lost_below: f64,
    /// The probability of a loss or a fault.
    destroyed_below: f64,
    /// The probability of a loss, a fault or any wrong symbol.
    struck_below: f64,
    /// The logarithm of the probability that a symbol is right.
    log_right: f64,
    symbols: usize,
}

impl FateSampler {
    /// A sampler for each residue, given its number of symbols. A channel with only small errors
    /// has no samplers, and its trials draw no fates.
    pub fn for_channel<Draws>(channel: &Channel<Draws>, symbols: &[usize]) -> Vec<Self> {
        debug_assert_eq!(channel.rates.len(), symbols.len());
        if channel.has_only_small_errors() {
            return Vec::new();
        }
        let residues = channel.rates.iter().zip(symbols);
        residues.map(|(&rates, &symbols)| Self::new(rates, symbols)).collect()
    }

    fn new(rates: Rates, symbols: usize) -> Self {
        debug_assert!(symbols > 0);
        let log_right = (-rates.symbol).ln_1p();
        let any_wrong = -(log_right * symbols as f64).exp_m1();
        let lost_below = rates.loss;
        let destroyed_below = lost_below + (1.0 - lost_below) * rates.fault;
        let struck_below = destroyed_below + (1.0 - destroyed_below) * any_wrong;
        Self { lost_below, destroyed_below, struck_below, log_right, symbols }
    }

    #[inline]
    pub fn fate(&self, rng: &mut Generator) -> Fate {
        let draw = uniform(rng);
        if draw >= self.struck_below {
            return Fate::Spared;
        }
        if draw < self.lost_below {
            return Fate::Lost;
        }
        if draw < self.destroyed_below {
            return Fate::Destroyed;
        }
        // Among the residues that are neither lost nor destroyed, this is a uniform draw again.
        let rescaled = (draw - self.destroyed_below) / (1.0 - self.destroyed_below);
        // Only rounding can take the run past the last symbol.
        let first = self.right_symbols(rescaled).min(self.symbols - 1);
        Fate::Struck { first }
    }

    /// The place of the next wrong symbol after `place`, if there is one.
    pub fn strike_after(&self, place: usize, rng: &mut Generator) -> Option<usize> {
        let skipped = self.right_symbols(uniform(rng));
        let next = skipped.saturating_add(place + 1);
        (next < self.symbols).then_some(next)
    }

    /// The length of a run of right symbols, by inverting its distribution at a uniform `draw`.
    fn right_symbols(&self, draw: f64) -> usize {
        ((-draw).ln_1p() / self.log_right) as usize
    }
}
