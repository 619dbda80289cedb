//! Reconstruction from one set of residues, with a bound for each.

mod nearest;
mod quotients;
mod rounding;
#[cfg(test)]
mod tests;

use std::borrow::Borrow;

use self::nearest::Nearest;
use self::quotients::Quotients;
use super::moduli::{common_factor, reference};
use crate::field::Field;
use crate::poly::Poly;
use crate::work::Threshold;

/// From this many word operations in reducing a lattice, a code that can do without one does. It
/// was found by timing both decoders, at sizes on either side.
const LATTICE_FREE_WORK: Threshold = Threshold::new("LATTICE_FREE_WORK", 100_000_000);

/// With three moduli or more over GF(2), rounding beats the normal form from this many clean
/// coefficients in a residue. It was found by timing both, at sizes on either side.
const ROUNDING_CLEAN_BINARY: Threshold = Threshold::new("ROUNDING_CLEAN_BINARY", 64);

/// Over every other field, rounding beats the normal form from this many clean coefficients in a
/// residue. It was found by timing both, at sizes on either side.
const ROUNDING_CLEAN_DENSE: Threshold = Threshold::new("ROUNDING_CLEAN_DENSE", 16);

/// The clean coefficients in a residue from which rounding beats the normal form.
pub(super) fn rounding_crossover(field: Field) -> usize {
    if field.is_binary() { ROUNDING_CLEAN_BINARY.get() } else { ROUNDING_CLEAN_DENSE.get() }
}

/// What follows from the degrees and the bounds alone.
#[derive(Clone, Copy)]
pub struct Shape {
    range: usize,
    /// The low coefficients of a result that the reference's error can touch.
    floor: usize,
    /// That of the reference residue in a word.
    position: usize,
    redundancy: usize,
}

impl Shape {
    pub fn new<P: Poly>(moduli: &[&P], noisy: &[usize], range: usize) -> Option<Self> {
        let ((floor, clean), position) = (noisy_and_clean(moduli, noisy), reference(moduli, noisy));
        let floor = if moduli[position].degree() <= range { floor.min(range) } else { floor };
        Some(Self {
            range,
            floor,
            position,
            redundancy: clean.checked_sub(range.checked_sub(floor)?)?,
        })
    }
}

pub struct Decoder<P> {
    shape: Shape,
    method: Method<P>,
}

enum Method<P> {
    Nearest(Box<Nearest<P>>),
    Quotients(Quotients<P>),
}

/// The low coefficients of a result that the reference's error can touch, and the coefficients of
/// all residues that no error can.
fn noisy_and_clean<P: Poly>(moduli: &[&P], noisy: &[usize]) -> (usize, usize) {
    let clean =
        moduli.iter().zip(noisy).map(|(modulus, &noisy)| modulus.degree().saturating_sub(noisy));
    (noisy[reference(moduli, noisy)], clean.sum())
}

/// The longest range that any decoder has.
pub fn best_range<P: Poly>(moduli: &[&P], noisy: &[usize]) -> usize {
    let ((floor, clean), top) =
        (noisy_and_clean(moduli, noisy), moduli[reference(moduli, noisy)].degree());
    if clean == 0 {
        return top;
    }
    // Most moduli reach what counting allows, or nearly, so the probes start there.
    let (mut feasible, mut past, mut stride) = (top, floor + clean + 1, 1);
    while past - feasible > 1 {
        let probe = past.saturating_sub(stride).max((feasible + past) / 2);
        if Decoder::new(moduli, noisy, probe).is_some() {
            feasible = probe;
        } else {
            (past, stride) = (probe, 2 * stride);
        }
    }
    feasible
}

impl<P: Poly> Decoder<P> {
    /// The decoder for the residues modulo `moduli`, if they determine the message above the
    /// reference's error.
    pub fn new(moduli: &[&P], noisy: &[usize], range: usize) -> Option<Self> {
        let (shape, total) = (
            Shape::new(moduli, noisy, range)?,
            moduli.iter().map(|modulus| modulus.degree()).sum::<usize>(),
        );
        let work = (total * P::COEFF_BITS / 64).saturating_mul(total * moduli.len());
        if moduli.len() > 2 && work >= LATTICE_FREE_WORK.get() {
            let common = common_factor(moduli);
            if noisy.iter().all(|&noisy| noisy <= common.degree())
                && common.degree() < range
                && let Ok(decoder) = Self::by_quotients(moduli, noisy, shape, common)
            {
                return decoder;
            }
        }
        Self::by_lattice(moduli, noisy, shape)
    }

    pub(super) fn by_lattice(moduli: &[&P], noisy: &[usize], shape: Shape) -> Option<Self> {
        Some(Self { shape, method: Method::Nearest(Box::new(Nearest::new(moduli, noisy, shape)?)) })
    }

    /// It fails if the lcm is past the degree limit.
    pub(super) fn by_quotients(
        moduli: &[&P],
        noisy: &[usize],
        shape: Shape,
        common: P,
    ) -> crate::Result<Option<Self>> {
        Ok(Quotients::new(moduli, noisy, shape, common)?
            .map(|method| Self { shape, method: Method::Quotients(method) }))
    }

    pub fn reference(&self) -> usize {
        self.shape.position
    }

    /// How many checks hold on every word.
    pub fn redundancy(&self) -> usize {
        self.shape.redundancy
    }

    /// The least multiple of the reference modulus whose residues errors can hide. The range must
    /// be the best one.
    pub fn witness(&self) -> P {
        match &self.method {
            Method::Nearest(nearest) => nearest.witness(),
            Method::Quotients(quotients) => quotients.lcm(),
        }
    }

    /// The message plus the reference residue's error, unless a check fails.
    #[inline]
    pub fn decode(&self, word: &[impl Borrow<P>]) -> Option<P> {
        if let Method::Nearest(nearest) = &self.method {
            return nearest.decode(word);
        }
        let (message, checks) = self.decode_linearly(word);
        checks.is_zero().then_some(message)
    }

    /// The reconstruction, and the checks as coefficients. Both are linear in any word.
    pub fn decode_linearly(&self, word: &[impl Borrow<P>]) -> (P, P) {
        match &self.method {
            Method::Nearest(nearest) => nearest.decode_linearly(word),
            Method::Quotients(quotients) => quotients.decode_linearly(word),
        }
    }
}
