//! What can happen to a residue besides its small error.

use crate::field::Generator;

/// A uniform float from 0 up to but not including 1.
#[inline]
pub fn uniform(rng: &mut Generator) -> f64 {
    (rng.next_u64() >> 11) as i64 as f64 / (1u64 << 53) as f64
}

/// The probabilities for one residue.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rates {
    pub loss: f64,
    /// That it is replaced by a uniform one, if it is not lost.
    pub fault: f64,
    /// That any one coefficient becomes another symbol.
    pub symbol: f64,
}

/// The words that tell a setting's rates apart, which are none if all are zero.
pub fn fingerprint(rates: &[Rates]) -> impl Iterator<Item = u64> {
    let kept = if is_quiet(rates) { &[] } else { rates };
    kept.iter().flat_map(|own| [own.loss, own.fault, own.symbol].map(f64::to_bits))
}

pub fn is_quiet(rates: &[Rates]) -> bool {
    rates.iter().all(|&own| own == Rates::default())
}

pub enum Fate {
    Spared,
    Lost,
    Destroyed,
    /// The first symbol that is wrong.
    Struck(usize),
}

/// Draws the fate of a residue from one random word.
pub struct Channel {
    /// The chances of a loss; of that or a fault; and of either or any wrong symbol.
    limits: [f64; 3],
    /// The logarithm of the chance that a symbol is right.
    log_right: f64,
    symbols: usize,
}

impl Channel {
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
