//! Errors of any size in a few residues, on top of small errors in all.
//!
//! A decoder here only proposes a message. It is returned if it lies within the unique radius.

mod points;
mod rational;
mod subsets;
mod vote;

mod classical;

mod mender;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;

use self::classical::Classical;
pub use self::mender::Mender;
use super::{Code, positions};
use crate::poly::Poly;
use crate::work::Lazy;
use crate::{Error, Result};

/// What is known of a code's distance, and the fastest way to correct within it. Both are found only
/// once a word needs them.
pub struct Corrector<P> {
    classical: Lazy<Result<Classical<P>>>,
    /// The distance lies from the first of these to the second.
    least: AtomicUsize,
    most: AtomicUsize,
}

impl<P: Poly> Corrector<P> {
    pub fn new(count: usize) -> Self {
        Self { classical: Lazy::new(), least: 1.into(), most: count.into() }
    }

    fn classical(&self, code: &Code<P>) -> Result<&Classical<P>> {
        let build = || {
            let classical = Classical::new(code)?;
            self.most.fetch_min(classical.distance, Relaxed);
            self.least.fetch_max(if classical.decodes() { classical.distance } else { 1 }, Relaxed);
            Ok(classical)
        };
        self.classical.get_or_build(build).as_ref().map_err(Error::clone)
    }

    /// Whether the distance is above `losses`, or `None` if showing that is past the limit.
    fn survives(&self, code: &Code<P>, losses: usize) -> Result<Option<bool>> {
        if losses > 0 {
            self.classical(code)?;
        }
        while (self.least.load(Relaxed)..self.most.load(Relaxed)).contains(&losses) {
            // With unequal bounds, a further loss can change the reference and so mend a failure.
            let size = if code.has_equal_bounds() { losses } else { self.least.load(Relaxed) };
            match subsets::survives(code, size) {
                None => return Ok(None),
                Some(true) => self.least.fetch_max(size + 1, Relaxed),
                Some(false) => self.most.fetch_min(size, Relaxed),
            };
        }
        Ok(Some(losses < self.least.load(Relaxed)))
    }

    pub fn distance(&self, code: &Code<P>) -> Result<usize> {
        self.classical(code)?;
        // It is seldom far below what counting allows.
        while !self.survives(code, self.most.load(Relaxed) - 1)?.ok_or(Error::DistanceSearch)? {}
        Ok(self.most.load(Relaxed))
    }

    /// Whether a word with `lost` losses has a radius of `wrong` or more.
    fn reaches(&self, code: &Code<P>, wrong: usize, lost: usize) -> Result<bool> {
        self.survives(code, 2 * wrong + lost)?.ok_or(Error::CorrectionSearch { wrong })
    }

    /// [`Self::correct`] on constants, if they are the values at points and it succeeds. This spares
    /// making a polynomial of each.
    pub fn correct_values(
        &self,
        code: &Code<P>,
        values: &[Option<u64>],
        radius: usize,
    ) -> Option<(P, Vec<usize>)> {
        let (message, wrong) = self.classical(code).ok()?.points()?.decode(values, radius)?;
        Some((P::from_coeffs(code.field(), message), wrong))
    }

    /// The reconstruction from the residues that are nearly right, and the positions of the rest,
    /// which are as few as they can be and at most `radius`.
    pub fn correct(
        &self,
        code: &Code<P>,
        word: &[Option<&P>],
        radius: usize,
    ) -> Result<(P, Vec<usize>)> {
        let lost = word.iter().filter(|residue| residue.is_none()).count();
        if !self.reaches(code, 0, lost)? {
            return Err(Error::NoRadius { lost, distance: self.distance(code)? });
        }
        if lost == 0
            && let Ok(message) = code.reconstruct(word)
        {
            return Ok((message, Vec::new()));
        }
        let classical = self.classical(code)?;
        if classical.decodes() {
            let radius = radius.min((classical.distance - 1 - lost) / 2);
            return classical.correct(code, word, radius).ok_or(Error::PastRadius { radius, lost });
        }
        let mut wrong = usize::from(lost == 0);
        while wrong <= radius && self.reaches(code, wrong, lost)? {
            let mut proposals =
                subsets::proposals(code, word, wrong).ok_or(Error::CorrectionSearch { wrong })?;
            if let Some(found) =
                proposals.find_map(|message| within_radius(code, word, message, wrong))
            {
                return Ok(found);
            }
            wrong += 1;
        }
        Err(Error::PastRadius { radius: wrong - 1, lost })
    }
}

/// The result of a correction, if `message` is in range and explains all but `radius` residues.
fn within_radius<P: Poly>(
    code: &Code<P>,
    word: &[Option<&P>],
    message: P,
    radius: usize,
) -> Option<(P, Vec<usize>)> {
    let sent = (message.size() <= code.range()).then(|| code.residues(&message))?;
    let errors = word
        .iter()
        .zip(&sent)
        .map(|(residue, sent)| residue.map(|r| r.clone().minus(sent)))
        .collect_vec();
    let is_small =
        |&i: &usize| errors[i].as_ref().is_some_and(|error| error.size() <= code.noisy()[i]);
    let (good, bad): (Vec<usize>, Vec<usize>) = positions(word).into_iter().partition(is_small);
    if bad.len() > radius {
        return None;
    }
    Some((message.plus(errors[code.system().reference_among(&good)].as_ref()?), bad))
}
