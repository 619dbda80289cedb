//! Trials of real moduli: draw a value and errors, decode, and judge, a tile at a time.

use super::channel::{Channel, Distribution, Noise};
use super::fate::{Fate, FateSampler, uniform};
use super::run::Run;
use super::tally::RealTally;
use crate::field::{Generator, seeded};
use crate::real::{Decoder, RealCode, Sigmas, residue};
use crate::simd::{Reals, TILE};

/// Marsaglia's polar method.
fn standard_normal(rng: &mut Generator) -> f64 {
    loop {
        let [u, v] = [(); 2].map(|()| 2.0 * uniform(rng) - 1.0);
        let square = u * u + v * v;
        if 0.0 < square && square < 1.0 {
            return u * (-2.0 * square.ln() / square).sqrt();
        }
    }
}

impl Noise {
    /// The residue that arrives, and its error, which is NaN unless there is a right fold for it.
    fn send(
        &self,
        code: &RealCode,
        j: usize,
        value: f64,
        sampler: Option<&FateSampler>,
        rng: &mut Generator,
    ) -> (f64, f64) {
        let modulus = code.moduli()[j];
        let error = self.widths[j]
            * if self.distribution == Distribution::Normal {
                standard_normal(rng)
            } else {
                2.0 * uniform(rng) - 1.0
            };
        match sampler.map(|sampler| sampler.fate(rng)) {
            Some(Fate::Lost) => (f64::NAN, f64::NAN),
            Some(Fate::Destroyed) => (modulus * uniform(rng), f64::NAN),
            _ => (residue(value, modulus) + error, error),
        }
    }
}

pub fn run_real_trials(code: &RealCode, channel: &Channel<Noise>, run: &Run) -> RealTally {
    let noise = &channel.draws;
    let (count, mut sigmas) = (code.moduli().len(), Reals::default());
    sigmas[..count].copy_from_slice(&noise.widths);
    let key = run.key(&channel.fingerprint());
    let rates = channel.rates.iter().filter(|_| !channel.has_only_small_errors());
    let samplers: Vec<_> = rates.map(|&rates| FateSampler::new(rates, 1)).collect();
    run.share(TILE, |blocks| {
        let mut decoder = Decoder::new(
            code,
            if noise.distribution == Distribution::Normal {
                Sigmas::Fixed(sigmas)
            } else {
                Sigmas::None
            },
        );
        let (mut residues, mut errors) = (vec![[0.0; TILE]; count], [Reals::default(); TILE]);
        let ([mut values, mut results], mut tally) = ([[0.0; TILE]; 2], RealTally::default());
        for (first, len) in blocks {
            for (at, trial) in (first..).take(len).enumerate() {
                let rng = &mut seeded(key.wrapping_add(trial));
                values[at] = code.start() + code.bounds().range * uniform(rng);
                for (j, tile) in residues.iter_mut().enumerate() {
                    (tile[at], errors[at][j]) =
                        noise.send(code, j, values[at], samplers.get(j), rng);
                }
            }
            decoder.reconstruct(&residues, &[], &mut results, len).expect("the sigmas are fixed");
            (0..len).for_each(|at| judge(code, results[at] - values[at], &errors[at], &mut tally));
        }
        tally
    })
}

fn judge(code: &RealCode, mut miss: f64, errors: &Reals, tally: &mut RealTally) {
    if miss.is_nan() {
        tally.outcomes.detected += 1;
        return;
    }
    let (bounds, lcm) = (code.bounds(), code.lcm());
    let least = bounds.errors.iter().copied().fold(f64::INFINITY, f64::min);
    if lcm - bounds.range < 2.0 * least && code.is_circular() && miss.abs() > lcm / 2.0 {
        // The ends of the range meet.
        miss -= lcm.copysign(miss);
    }
    let is_astray = |(error, modulus): (&f64, &f64)| (miss - error).abs() > modulus / 2.0;
    tally.outcomes.recovered += u64::from(!errors.iter().zip(code.moduli()).any(is_astray));
    tally.outcomes.within_bound += u64::from(miss.abs() < least);
    tally.squared_errors.add(miss * miss);
}
