//! Correcting one word, by the strategy that suits the code's structure.
//! This folder's `mod.rs` defines the terms.

use std::sync::Arc;

use itertools::Itertools;

use super::explanation::{Corrected, within_radius};
use super::reed_solomon::ReedSolomon;
use super::search;
use super::structure::{Strategy, Structure};
use crate::crt::encoder::Encoder;
use crate::crt::reconstructor::Reconstructor;
use crate::crt::system::System;
use crate::poly::Poly;
use crate::work::Lazy;
use crate::{Error, Result};

/// Corrects words with t grossly wrong residues and f lost ones, whenever 2t + f is below the
/// distance. The largest such t is the word's *radius*.
pub struct Corrector<P> {
    encoder: Arc<Encoder<P>>,
    reconstructor: Arc<Reconstructor<P>>,
    /// It is found only once a word needs it.
    structure: Lazy<Result<Structure<P>>>,
}

impl<P: Poly> Corrector<P> {
    pub fn new(encoder: Arc<Encoder<P>>, reconstructor: Arc<Reconstructor<P>>) -> Self {
        Self { encoder, reconstructor, structure: Lazy::new() }
    }

    /// The fewest residues whose loss makes the bounds infeasible, and at most all of them.
    pub fn distance(&self) -> Result<usize> {
        self.structure()?.distance.value(self.system()).ok_or(Error::DistanceSearch)
    }

    /// Whether `2 * wrong + lost` is below the distance, for these numbers of residues. It is an
    /// error if finding that out is past the limit on a search.
    pub fn is_in_radius(&self, wrong: usize, lost: usize) -> Result<bool> {
        let losses = 2 * wrong + lost;
        if losses == 0 {
            return Ok(true);
        }
        let distance = &self.structure()?.distance;
        distance.is_above(self.system(), losses).ok_or(Error::CorrectionSearch { wrong })
    }

    /// The reconstruction from the residues that are nearly right, and the positions of the rest.
    /// Those are as few as they can be, and at most `max_wrong`.
    pub fn correct(&self, word: &[Option<&P>], max_wrong: usize) -> Result<Corrected<P>> {
        self.system().check_word(word)?;
        let lost = word.iter().filter(|residue| residue.is_none()).count();
        if !self.is_in_radius(0, lost)? {
            return Err(Error::NoRadius { lost, distance: self.distance()? });
        }
        // Most words are simply right, and their decoder is there already.
        if lost == 0
            && let Ok(message) = self.reconstructor.reconstruct(word)
        {
            return Ok(Corrected { message, wrong: Vec::new() });
        }

        match &self.structure()?.strategy {
            Strategy::ReedSolomon(decoder) => {
                let radius = self.radius(lost)?.min(max_wrong);
                let values = word.iter().map(|residue| residue.map(|r| r.coeff(0))).collect_vec();
                decoder.correct(&values, radius).ok_or(Error::PastRadius { radius, lost })
            }
            Strategy::CommonFactor(decoder) => {
                let radius = self.radius(lost)?.min(max_wrong);
                let corrected = decoder.correct(&self.encoder, word, radius);
                corrected.ok_or(Error::PastRadius { radius, lost })
            }
            Strategy::Search => self.search(word, lost, max_wrong),
        }
    }

    /// Does what [`Self::correct`] does for a word of constants, if the code has a way that needs
    /// no polynomials and that way succeeds. For RS(255, 223) it is ten times as fast.
    pub fn correct_values(&self, values: &[Option<u64>], max_wrong: usize) -> Option<Corrected<P>> {
        self.reed_solomon().ok()??.correct(values, max_wrong)
    }

    /// Leaves out no residue, then each one, then each two, and so on up to the radius.
    fn search(&self, word: &[Option<&P>], lost: usize, max_wrong: usize) -> Result<Corrected<P>> {
        // A word without losses has been tried whole already.
        let mut wrong = if lost == 0 { 1 } else { 0 };
        while wrong <= max_wrong && self.is_in_radius(wrong, lost)? {
            let proposals = search::proposals(self.system(), &self.reconstructor, word, wrong);
            for message in proposals.ok_or(Error::CorrectionSearch { wrong })? {
                if let Some(corrected) = within_radius(&self.encoder, word, message, wrong) {
                    return Ok(corrected);
                }
            }
            wrong += 1;
        }
        Err(Error::PastRadius { radius: wrong - 1, lost })
    }

    /// The radius of a word with fewer losses than the distance.
    fn radius(&self, lost: usize) -> Result<usize> {
        Ok((self.distance()? - 1 - lost) / 2)
    }

    /// The decoder by syndromes, if the code is Reed-Solomon.
    pub(super) fn reed_solomon(&self) -> Result<Option<&ReedSolomon>> {
        if !Structure::may_be_reed_solomon(self.system()) {
            return Ok(None);
        }
        match &self.structure()?.strategy {
            Strategy::ReedSolomon(decoder) => Ok(Some(decoder)),
            _ => Ok(None),
        }
    }

    pub(super) fn structure(&self) -> Result<&Structure<P>> {
        let found = self.structure.get_or_build(|| Structure::of(self.system()));
        found.as_ref().map_err(Error::clone)
    }

    pub(super) fn system(&self) -> &System<P> {
        self.encoder.system()
    }

    pub(super) fn reconstructor(&self) -> &Reconstructor<P> {
        &self.reconstructor
    }

    /// A corrector for the same code that takes it to have this `structure`.
    #[cfg(test)]
    pub(super) fn with_structure(&self, structure: Structure<P>) -> Self {
        Self {
            encoder: Arc::clone(&self.encoder),
            reconstructor: Arc::clone(&self.reconstructor),
            structure: Lazy::from(Some(Ok(structure))),
        }
    }
}
