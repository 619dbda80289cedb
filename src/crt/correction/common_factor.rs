//! Codes whose small errors stay below the factor that all moduli share.
//! It is result 12 of `docs/theory-correction.md`, and this folder's `mod.rs` defines the terms.
//!
//! Each residue is divided by that factor. The quotients are exact, so they form a classical
//! residue code on the cofactors, which gives the message's high part. The remainders repeat its
//! low part.

use itertools::Itertools;

use super::explanation::{Corrected, dissenters, errors_if_sent, within_radius};
use super::gao::Gao;
use super::radius::{Blame, Radius};
use super::reed_solomon::ReedSolomon;
use super::vote::{Vote, majority};
use crate::crt::encoder::Encoder;
use crate::poly::{Poly, div_rem};

/// The decoder for the quotients of the residues by the common factor.
pub enum ClassicalDecoder<P> {
    /// The message is below the common factor, or errors can touch all of it. Either way, any one
    /// residue holds all that can be recovered.
    Repetition,
    /// The cofactors are linear and distinct.
    ReedSolomon(Box<ReedSolomon>),
    /// The cofactors are pairwise coprime.
    Gao(Gao<P>),
    /// The range is the whole lcm.
    Vote(Vote<P>),
}

pub struct CommonFactor<P> {
    /// The gcd of the moduli.
    pub common: P,
    pub quotients: ClassicalDecoder<P>,
}

impl<P: Poly> CommonFactor<P> {
    /// The correction, if the word is within the `radius`. That must be small enough for the
    /// correction to be unique.
    pub fn correct(
        &self,
        encoder: &Encoder<P>,
        word: &[Option<&P>],
        radius: Radius<'_>,
    ) -> Option<Corrected<P>> {
        let mut quotients = Vec::with_capacity(word.len());
        let mut remainders = Vec::with_capacity(word.len());
        for (position, residue) in word.iter().enumerate() {
            let (quotient, remainder) = residue.map(|r| div_rem(r, &self.common)).unzip();
            quotients.push(quotient);
            remainders.extend(remainder.map(|remainder| (position, remainder)));
        }
        let received = Received { encoder, word, remainders, common: &self.common, radius };

        match &self.quotients {
            ClassicalDecoder::Repetition => received.complete(P::zero(self.common.field())),
            ClassicalDecoder::ReedSolomon(decoder) => {
                let values = quotients.iter().map(|q| Some(q.as_ref()?.coeff(0))).collect_vec();
                received.complete(decoder.correct(&values, radius.max_wrong)?.message)
            }
            ClassicalDecoder::Gao(decoder) => {
                decoder.proposals(&quotients)?.find_map(|quotient| received.complete(quotient))
            }
            ClassicalDecoder::Vote(vote) => received.complete(vote.decode(&quotients)?),
        }
    }
}

/// A word whose quotients have been decoded, and whose remainders are still to be used.
struct Received<'a, P> {
    encoder: &'a Encoder<P>,
    word: &'a [Option<&'a P>],
    /// The position and the remainder of each residue that is present.
    remainders: Vec<(usize, P)>,
    common: &'a P,
    radius: Radius<'a>,
}

impl<P: Poly> Received<'_, P> {
    /// The correction whose message has this `quotient` by the common factor, if there is one.
    fn complete(&self, quotient: P) -> Option<Corrected<P>> {
        let high_part = quotient.mul(self.common);
        let low_part = if self.encoder.system().has_equal_bounds() {
            self.low_part_by_majority()?
        } else {
            self.low_part_by_trial(&high_part)?
        };
        within_radius(self.encoder, self.word, high_part.plus(&low_part), self.radius)
    }

    /// With equal bounds, the remainders that agree in all their clean coefficients have most of
    /// the weight.
    fn low_part_by_majority(&self) -> Option<P> {
        let bounds = self.encoder.system().bounds();
        let votes = self.remainders.iter().map(|(position, low)| {
            (low.slice(bounds.noisy, bounds.range), self.radius.weight(*position))
        });
        Some(majority(votes)?.shifted(bounds.noisy))
    }

    /// With unequal bounds, each residue vouches for the coefficients above its own bound. So the
    /// low part of the best message is the remainder of one of the residues, and each remainder is
    /// tried.
    fn low_part_by_trial(&self, high_part: &P) -> Option<P> {
        let system = self.encoder.system();
        // What each residue says that the low part is, with its error.
        let errors = errors_if_sent(self.encoder, self.word, high_part)?;
        let mut claims = Vec::with_capacity(errors.len());
        for (position, error) in errors.iter().enumerate() {
            claims.extend(error.as_ref().map(|claim| (position, claim)));
        }
        let candidates = self.remainders.iter().map(|(_, low)| low.low(system.range()));
        candidates.min_by_key(|candidate| {
            Blame::new(dissenters(&claims, system.noisy(), candidate), self.radius.weights)
        })
    }
}
