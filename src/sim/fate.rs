//! What can happen to a residue besides its small error.

use super::channel::Rates;
use crate::field::Generator;

/// A uniform float from 0 up to but not including 1.
#[inline]
pub fn uniform(rng: &mut Generator) -> f64 {
    (rng.next_u64() >> 11) as i64 as f64 / (1u64 << 53) as f64
}

pub enum Fate {
    Spared,
    Lost,
    Destroyed,
    /// The first symbol that is wrong.
    Struck(usize),
}

/// Draws the fate of a residue from one random word.
pub struct FateSampler {
    /// The chances of a loss; of that or a fault; and of either or any wrong symbol.
    limits: [f64; 3],
    /// The logarithm of the chance that a symbol is right.
    log_right: f64,
    symbols: usize,
}

impl FateSampler {
    pub fn new(Rates { loss, fault, symbol }: Rates, symbols: usize) -> Self {
        let (gone, log_right) = (loss + (1.0 - loss) * fault, (-symbol).ln_1p());
        let struck = -(log_right * symbols as f64).exp_m1();
        Self { limits: [loss, gone, gone + (1.0 - gone) * struck], log_right, symbols }
    }

    #[inline]
    pub fn fate(&self, rng: &mut Generator) -> Fate {
        let (draw, [lost, gone, any]) = (uniform(rng), self.limits);
        match draw {
            _ if draw >= any => Fate::Spared,
            _ if draw < lost => Fate::Lost,
            _ if draw < gone => Fate::Destroyed,
            _ => {
                Fate::Struck(self.right_symbols((draw - gone) / (1.0 - gone)).min(self.symbols - 1))
            }
        }
    }

    /// The next wrong symbol after `place`, if there is one.
    pub fn strike_after(&self, place: usize, rng: &mut Generator) -> Option<usize> {
        Some(self.right_symbols(uniform(rng)).saturating_add(place + 1))
            .filter(|&next| next < self.symbols)
    }

    /// The geometric length of a run of right symbols, from a uniform `draw`.
    fn right_symbols(&self, draw: f64) -> usize {
        ((-draw).ln_1p() / self.log_right) as usize
    }
}
