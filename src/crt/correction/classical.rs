//! Where small errors stay below the factor that all moduli share, the residues' quotients by it are
//! exact. They form a classical residue code, which may have a fast decoder.

use itertools::Itertools;

use super::points::Points;
use super::rational::Rational;
use super::vote::{Ballots, majority};
use super::within_radius;
use crate::Result;
use crate::crt::moduli::{common_factor, common_multiple};
use crate::crt::{Bounds, Code};
use crate::poly::{Poly, div_rem, quotient};

pub struct Classical<P> {
    /// The code's distance if there is a fast decoder, and otherwise a bound on it from above.
    pub distance: usize,
    pub(super) common: P,
    pub(super) decoder: Option<Fast<P>>,
}

pub enum Fast<P> {
    /// Every residue holds all that can be recovered.
    Repetition,
    Points(Box<Points>),
    Rational(Rational<P>),
    Vote(Ballots<P>),
}

impl<P: Poly> Classical<P> {
    pub fn new(code: &Code<P>) -> Result<Self> {
        let (moduli, Bounds { noisy, range }) = (code.moduli(), code.bounds());
        let common = common_factor(&moduli);
        let cofactors = moduli.iter().map(|&modulus| quotient(modulus, &common)).collect_vec();
        let (shared, degrees) = (common.degree(), cofactors.iter().map(P::degree).collect_vec());
        let full_range = shared + common_multiple(&cofactors.iter().collect_vec()).degree();
        let is_exact = noisy <= shared.min(range);

        let (distance, decoder) =
            if (is_exact && range <= shared) || (code.has_equal_bounds() && range == noisy) {
                (moduli.len(), Some(Fast::Repetition))
            } else if is_exact && degrees.iter().sum::<usize>() == full_range - shared {
                let decoder = if degrees.iter().all(|&degree| degree == 1) {
                    Fast::Points(Box::new(Points::new(&cofactors, range - shared)))
                } else {
                    Fast::Rational(Rational::new(cofactors, range - shared)?)
                };
                (counted_distance(degrees, range - shared), Some(decoder))
            } else if is_exact && range == full_range {
                let ballots = Ballots::new(&cofactors)?;
                (ballots.distance(), Some(Fast::Vote(ballots)))
            } else {
                let floor = noisy.max(shared).min(range);
                let clean = code
                    .degrees()
                    .iter()
                    .zip(code.noisy())
                    .map(|(degree, &own)| degree.saturating_sub(own.max(shared)));
                let mut most = counted_distance(clean.collect(), range - floor);
                if range == full_range && most > 1 && code.has_equal_bounds() {
                    most = most.min(Ballots::new(&cofactors)?.distance());
                }
                (most, None)
            };
        Ok(Self { distance, common, decoder })
    }

    pub fn decodes(&self) -> bool {
        self.decoder.is_some()
    }

    /// The decoder of a code whose residues are nothing but values at points.
    pub fn points(&self) -> Option<&Points> {
        match &self.decoder {
            Some(Fast::Points(points)) if self.common.degree() == 0 => Some(points),
            _ => None,
        }
    }

    pub fn correct(
        &self,
        code: &Code<P>,
        word: &[Option<&P>],
        radius: usize,
    ) -> Option<(P, Vec<usize>)> {
        let field = code.field();
        let values = |word: &[Option<&P>]| {
            word.iter().map(|residue| residue.map(|r| r.coeff(0))).collect_vec()
        };
        if let Some(points) = self.points() {
            let (message, wrong) = points.decode(&values(word), radius)?;
            return Some((P::from_coeffs(field, message), wrong));
        }
        let (quotients, remainders): (Vec<_>, Vec<_>) =
            word.iter().map(|residue| residue.map(|r| div_rem(r, &self.common)).unzip()).unzip();
        let finish = |high: P| self.with_remainder(code, word, high, &remainders, radius);
        match self.decoder.as_ref()? {
            Fast::Repetition => finish(P::zero(field)),
            Fast::Points(points) => {
                let values = values(&quotients.iter().map(Option::as_ref).collect_vec());
                finish(P::from_coeffs(field, points.decode(&values, radius)?.0))
            }
            Fast::Rational(rational) => rational.proposals(&quotients)?.find_map(finish),
            Fast::Vote(ballots) => finish(ballots.decode(&quotients)?),
        }
    }

    /// Completes a message from its quotient by the common factor. The remainders repeat the rest.
    fn with_remainder(
        &self,
        code: &Code<P>,
        word: &[Option<&P>],
        high: P,
        remainders: &[Option<P>],
        radius: usize,
    ) -> Option<(P, Vec<usize>)> {
        let (Bounds { noisy, range }, high) = (code.bounds(), high.mul(&self.common));
        if code.has_equal_bounds() {
            let low = majority(remainders.iter().flatten().map(|r| r.slice(noisy, range)))?;
            return within_radius(code, word, high.plus(&low.shifted(noisy)), radius);
        }
        // Each residue vouches for the coefficients above its own bound, so the best message has the
        // remainder of one of them.
        let sent = (high.size() <= range).then(|| code.residues(&high))?;
        let lows = word
            .iter()
            .zip(&sent)
            .map(|(residue, sent)| residue.map(|r| r.clone().minus(sent)))
            .collect_vec();
        let dissent = |low: &P| {
            let differs = |own: &P, noisy: usize| own.clone().minus(low).size() > noisy;
            let wrong = lows
                .iter()
                .zip(code.noisy())
                .positions(|(own, &noisy)| own.as_ref().is_some_and(|own| differs(own, noisy)))
                .collect_vec();
            (wrong.len(), wrong)
        };
        let best = remainders.iter().flatten().map(|low| low.low(range)).min_by_key(dissent)?;
        within_radius(code, word, high.plus(&best), radius)
    }
}

/// The fewest of `weights` whose loss leaves less than `needed` in all.
fn counted_distance(weights: Vec<usize>, needed: usize) -> usize {
    let mut kept = 0;
    let suffices = |weight: &usize| {
        kept += weight;
        kept >= needed
    };
    weights.into_iter().sorted_unstable().filter(suffices).count().max(1)
}
