//! One thread's decoder: the vector kernel for a tile, and a search for each sample that it leaves.

use std::sync::Arc;

use super::code::{Key, RealCode, Shortcut};
use super::periods::{least, residue};
use super::plan::Plan;
use super::sample::{Candidate, Rule, Sample};
use crate::simd::{Backend, Proof, Reals, Tile};
use crate::work::checkpoint;
use crate::{Error, Result};

/// The plans that a thread finds without asking the code.
const SLOTS: usize = 128;
/// The bits of an `f64` that round it down to a power of two.
const EXPONENT: u64 = 0x7FF << 52;
/// A weight is taken as no less than this share of the greatest, whose rounding would drown it.
const LEAST_WEIGHT: f64 = 1e-24;

/// The standard deviations of normal errors, if the most likely value is wanted.
#[derive(Clone, Copy)]
pub enum Sigmas {
    None,
    Fixed(Reals),
    /// Each sample has its own, and these are typical.
    Each(Reals),
}

pub struct Decoder<'a> {
    code: &'a RealCode,
    sigmas: Sigmas,
    backend: Backend,
    /// The bounds or the typical weights, with the kernel's data for them.
    scales: Reals,
    shortcut: Arc<Shortcut>,
    plans: Vec<Option<(Key, Arc<Plan>)>>,
    sample: Sample,
    best: Vec<Candidate>,
}

/// A power of two near the least of `sigmas`. Dividing by it rounds nothing.
fn unit_of(sigmas: &[f64]) -> f64 {
    f64::from_bits(least(sigmas).to_bits() & EXPONENT).max(f64::MIN_POSITIVE)
}

fn weight(sigma: f64, unit: f64) -> f64 {
    let relative = sigma / unit;
    (1.0 / (relative * relative)).max(LEAST_WEIGHT)
}

impl<'a> Decoder<'a> {
    pub fn new(code: &'a RealCode, sigmas: Sigmas) -> Self {
        let (count, [mut scales, mut weights]) = (code.moduli().len(), [Reals::default(); 2]);
        let rule = match sigmas {
            Sigmas::None => {
                scales[..count].copy_from_slice(&code.bounds().errors);
                (0..count).for_each(|j| weights[j] = scales[j].powi(-2));
                Rule::Largest { circular: code.range().is_circular }
            }
            Sigmas::Fixed(sigmas) | Sigmas::Each(sigmas) => {
                (0..count).for_each(|j| weights[j] = weight(sigmas[j], unit_of(&sigmas[..count])));
                scales = weights;
                Rule::Squares
            }
        };
        let (moduli, residues) = Default::default();
        let sample = Sample { count, moduli, residues, scales, rule, window: code.window(rule) };
        let (backend, shortcut) = (Backend::current(), code.shortcut(&weights));
        Self {
            code,
            sigmas,
            backend,
            scales,
            shortcut,
            plans: Vec::new(),
            sample,
            best: Vec::new(),
        }
    }

    /// Sets the first `len` values. `sigmas` is read only if each sample has its own.
    pub fn reconstruct(
        &mut self,
        residues: &[Tile],
        sigmas: &[Tile],
        values: &mut Tile,
        len: usize,
    ) -> Result<()> {
        checkpoint(16 * len);
        self.run_kernel(residues, sigmas, values, len);
        for (at, value) in values[..len].iter_mut().enumerate().filter(|(_, value)| value.is_nan())
        {
            *value = self.reconstruct_one(residues, sigmas, at)?;
        }
        Ok(())
    }

    /// Sets the first `len` values, to NaN wherever the vector kernel cannot prove its guess.
    pub(super) fn run_kernel(
        &self,
        residues: &[Tile],
        sigmas: &[Tile],
        values: &mut Tile,
        len: usize,
    ) {
        let (scales, guess, reach) = (&self.scales, &self.shortcut.guess, self.shortcut.reach);
        let proof = match self.sigmas {
            Sigmas::None => {
                Proof::Within { bounds: scales, circular: self.code.range().is_circular }
            }
            Sigmas::Fixed(_) => Proof::Near { weights: scales, reach },
            Sigmas::Each(_) => Proof::NearEach { sigmas, usual: scales, reach },
        };
        guess.unwrap(self.backend, residues, proof, values, len);
    }

    pub(super) fn reconstruct_one(
        &mut self,
        residues: &[Tile],
        sigmas: &[Tile],
        at: usize,
    ) -> Result<f64> {
        let Some((slot, _)) = self.load(residues, sigmas, at)? else { return Ok(f64::NAN) };
        let (sample, lcm, best) = (&self.sample, self.code.range().lcm, &mut self.best);
        let (plan, window) =
            (&self.plans[slot].as_ref().expect("the plan was loaded").1, sample.window);
        let is_whole = sample.count == residues.len();
        if sample.rule == Rule::Squares {
            plan.search(sample, if is_whole { 1 } else { 2 }, f64::INFINITY, best);
            return Ok(match best[..] {
                [first, second] if second.cost.sqrt() - first.cost.sqrt() <= plan.noise() => {
                    f64::NAN
                }
                _ => best.first().map_or(f64::NAN, |first| first.value),
            });
        }
        let ceiling = 1.0 + window.grain / least(&sample.scales[..sample.count]);
        plan.search(sample, 3, ceiling, best);
        let are_twins = |a: Candidate, b: Candidate| {
            ((a.free - b.free).abs() - lcm).abs() <= 4.0 * window.grain
        };
        Ok(match best[..] {
            [only] => only.value,
            // The ends are so near that either explains the residues. This is right modulo the lcm.
            [first, second] if are_twins(first, second) && self.code.range().is_circular => {
                window.start + residue(first.free - window.start, lcm)
            }
            // Only rounding lets the second folding in.
            [first, second, ..] if is_whole || second.cost + ceiling >= 2.0 => first.value,
            _ => f64::NAN,
        })
    }

    /// Fills `values` and `costs` for one sample. Past its last folding they are NaN and infinite,
    /// and for a sample that is no number, both NaN.
    pub fn candidates(
        &mut self,
        residues: &[Tile],
        sigmas: &[Tile],
        at: usize,
        values: &mut [f64],
        costs: &mut [f64],
    ) -> Result<()> {
        values.fill(f64::NAN);
        costs.fill(f64::NAN);
        let Some((slot, unit)) = self.load(residues, sigmas, at)? else { return Ok(()) };
        let plan = &self.plans[slot].as_ref().expect("the plan was loaded").1;
        plan.search(&self.sample, values.len(), f64::INFINITY, &mut self.best);
        if !self.best.is_empty() {
            costs.fill(f64::INFINITY);
        }
        for ((value, cost), found) in values.iter_mut().zip(costs).zip(&self.best) {
            (*value, *cost) = (found.value, found.cost / unit / unit);
        }
        Ok(())
    }

    /// Loads a sample, unless nothing can be made of it. It gives the slot of its plan, and the unit
    /// of its sigmas.
    fn load(
        &mut self,
        residues: &[Tile],
        sigmas: &[Tile],
        at: usize,
    ) -> Result<Option<(usize, f64)>> {
        let (mut own, count) = ([f64::INFINITY; _], residues.len());
        let unit = match self.sigmas {
            Sigmas::None => 1.0,
            Sigmas::Fixed(fixed) => unit_of(&fixed[..count]),
            Sigmas::Each(_) => {
                own = checked_sigmas(residues, sigmas, at)?;
                unit_of(&own[..count])
            }
        };
        let (sample, mut key, mut hash) = (&mut self.sample, Key::default(), 0u64);
        sample.count = 0;
        for (j, (tile, &modulus)) in residues.iter().zip(self.code.moduli()).enumerate() {
            let (given, is_own) = (tile[at], matches!(self.sigmas, Sigmas::Each(_)));
            if given.is_infinite() {
                return Ok(None);
            }
            if given.is_nan() || (is_own && own[j].is_infinite()) {
                continue;
            }
            let (i, scale) =
                (sample.count, if is_own { weight(own[j], unit) } else { self.scales[j] });
            // A residue that is reduced, or nearly, stays as the kernel saw it.
            let kept = match sample.rule {
                Rule::Largest { circular: false } => -scale..modulus + scale,
                _ => -modulus..2.0 * modulus,
            };
            sample.residues[i] =
                if kept.contains(&given) { given } else { residue(given, modulus) };
            (sample.moduli[i], sample.scales[i], sample.count) = (modulus, scale, i + 1);
            // Samples share a plan if their weights round down alike.
            key[j] = sample.weight(i).to_bits() & if is_own { EXPONENT } else { u64::MAX };
            hash = (hash.rotate_left(17) ^ key[j] >> 40 ^ j as u64)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
        if sample.count == 0 {
            return Ok(None);
        }
        self.plans.resize(SLOTS, None);
        let slot = (hash >> 40) as usize % SLOTS;
        if self.plans[slot].as_ref().is_none_or(|(known, _)| known[..count] != key[..count]) {
            self.plans[slot] = Some((key, self.code.plan(&key)));
        }
        Ok(Some((slot, unit)))
    }
}

/// One sample's sigmas, which are infinite where the residue is lost.
fn checked_sigmas(residues: &[Tile], sigmas: &[Tile], at: usize) -> Result<Reals> {
    let mut own = [f64::INFINITY; _];
    for (index, (residue, sigma)) in residues.iter().zip(sigmas).enumerate() {
        if !residue[at].is_nan() {
            if sigma[at].is_nan() || sigma[at] <= 0.0 {
                return Err(Error::Sigma { index, found: sigma[at].to_string().to_lowercase() });
            }
            own[index] = sigma[at];
        }
    }
    Ok(own)
}
