//! Errors of any size in a few residues, on top of small errors in all.
//!
//! A decoder here only proposes a message. It is returned if it lies within the unique radius.

mod rational;
mod search;
#[cfg(test)]
mod tests;
mod vote;

use itertools::Itertools;

use self::rational::Rational;
use self::vote::{Ballots, majority};
use super::moduli::{common_factor, reference};
use super::{Bounds, Code, positions};
use crate::poly::{Poly, div_rem, quotient};
use crate::{Error, Result};

/// The distance of a code, and the fastest way to correct within it.
pub struct Corrector<P> {
    distance: usize,
    /// The factor that all moduli share.
    common: P,
    /// Where small errors stay below the common factor, the residues' quotients by it are exact.
    /// They form a classical residue code, and this is its decoder if it has a fast one.
    classical: Option<Classical<P>>,
}

enum Classical<P> {
    /// Every residue holds all that can be recovered.
    Repetition,
    Rational(Rational<P>),
    Vote(Ballots<P>),
}

impl<P: Poly> Corrector<P> {
    pub fn new(code: &Code<P>) -> Result<Self> {
        let (moduli, Bounds { noisy, range }) = (code.moduli(), code.bounds());
        let common = common_factor(&moduli);
        let (shared, full_range) = (common.degree(), code.levels().full_range());
        let cofactors: Vec<P> = moduli.iter().map(|&modulus| quotient(modulus, &common)).collect();
        let coprime = cofactors.iter().map(P::degree).sum::<usize>() == full_range - shared;

        let (distance, classical) = if range <= noisy.max(shared) {
            (moduli.len(), Some(Classical::Repetition))
        } else if noisy <= shared && coprime {
            let distance = counted_distance(cofactors.iter().map(P::degree), range - shared);
            (distance, Some(Classical::Rational(Rational::new(cofactors, range - shared)?)))
        } else if noisy <= shared && range == full_range {
            let ballots = Ballots::new(&cofactors)?;
            (ballots.distance(), Some(Classical::Vote(ballots)))
        } else {
            let floor = noisy.max(shared);
            let clean = code.degrees().iter().map(|degree| degree.saturating_sub(floor));
            let mut most = counted_distance(clean, range - floor);
            if range == full_range && most > 1 {
                most = most.min(Ballots::new(&cofactors)?.distance());
            }
            (search::distance(code, most)?, None)
        };
        Ok(Self { distance, common, classical })
    }

    pub fn distance(&self) -> usize {
        self.distance
    }

    /// The reconstruction from the residues that are nearly right, and the positions of the rest.
    pub fn correct(&self, code: &Code<P>, word: &[Option<&P>]) -> Result<(P, Vec<usize>)> {
        let (present, distance) = (positions(word), self.distance);
        let lost = word.len() - present.len();
        let spare = (distance - 1).checked_sub(lost).ok_or(Error::NoRadius { lost, distance })?;
        let radius = spare / 2;
        let accept = |message: P| within_radius(code, word, message, radius);

        let mut found = self.propose(code.bounds(), word).and_then(accept);
        let complete = match &self.classical {
            Some(Classical::Rational(rational)) => rational.reaches(&present, radius),
            classical => classical.is_some(),
        };
        if found.is_none() && !complete {
            found = search::proposals(code, word, spare)?.find_map(accept);
        }
        found.ok_or(Error::PastRadius { radius, lost, distance })
    }

    /// The classical decoder's message. The remainders by the common factor are put to a vote.
    fn propose(&self, Bounds { noisy, range }: Bounds, word: &[Option<&P>]) -> Option<P> {
        let classical = self.classical.as_ref()?;
        let (quotients, remainders): (Vec<_>, Vec<_>) =
            word.iter().map(|residue| residue.map(|r| div_rem(r, &self.common)).unzip()).unzip();
        let high = match classical {
            Classical::Repetition => P::zero(self.common.field()),
            Classical::Rational(rational) => rational.decode(&quotients)?,
            Classical::Vote(ballots) => ballots.decode(&quotients)?,
        };
        let low = majority(remainders.iter().flatten().map(|r| r.slice(noisy, range)))?;
        Some(high.mul(&self.common).plus(&low.scaled(1, noisy)))
    }
}

/// The fewest of `weights` whose loss leaves less than `needed` in all.
fn counted_distance(weights: impl Iterator<Item = usize>, needed: usize) -> usize {
    let mut kept = 0;
    let suffices = |weight: &usize| {
        kept += weight;
        kept >= needed
    };
    weights.sorted_unstable().filter(suffices).count()
}

/// The result of a correction, if `message` is in range and explains all but `radius` residues.
fn within_radius<P: Poly>(
    code: &Code<P>,
    word: &[Option<&P>],
    message: P,
    radius: usize,
) -> Option<(P, Vec<usize>)> {
    let Bounds { noisy, range } = code.bounds();
    let sent = (message.size() <= range).then(|| code.residues(&message))?;
    let error = |i: usize| word[i].map(|residue| residue.clone().minus(&sent[i]));
    let (good, bad): (Vec<usize>, Vec<usize>) =
        positions(word).into_iter().partition(|&i| error(i).is_some_and(|e| e.size() <= noisy));
    if bad.len() > radius {
        return None;
    }
    Some((message.plus(&error(good[reference(&code.moduli_at(&good))])?), bad))
}
