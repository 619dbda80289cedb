//! The rows of a batch that have lost a residue or failed a check.
//!
//! Rows that have lost the same residues go through one matrix. Those that fail then try the matrix
//! without each further residue, then without each pair, while such patterns are few. The rest are
//! corrected one by one.

use itertools::Itertools;

use super::Corrected;
use super::reed_solomon::{Interpolated, ReedSolomon};
use super::search::{binomial, decoder_work};
use crate::crt::Code;
use crate::linear::{Mend, RowMap, Suspects};
use crate::poly::Poly;
use crate::{Error, Result};

/// The most patterns of one size that are tried as matrices, and the most work in building them.
const MAX_PATTERNS: f64 = 300.0;
const MAX_PATTERN_WORK: f64 = 1e9;
/// Up to this many points, patterns beat syndromes.
const FEW_POINTS: usize = 12;

pub struct Mender<'a, P> {
    code: &'a Code<P>,
    /// The positions of the batch's inputs.
    present: &'a [usize],
    /// The most wrong residues, or `None` for `reconstruct`, which asks nothing of the distance.
    radius: Option<usize>,
    /// Whether a search that is past the limit is an error, or only leaves its rows unsettled.
    refuses: bool,
}

impl<'a, P: Poly> Mender<'a, P> {
    pub fn new(code: &'a Code<P>, present: &'a [usize], radius: Option<usize>) -> Self {
        Self { code, present, radius, refuses: true }
    }

    pub fn without_refusals(self) -> Self {
        Self { refuses: false, ..self }
    }

    /// Whether the residues that are `present` have a radius of `wrong`.
    pub fn reaches(&self, present: &[usize], wrong: usize) -> Result<bool> {
        let Some(radius) = self.radius else { return Ok(wrong == 0) };
        Ok(wrong <= radius
            && self.code.corrector().reaches(wrong, self.code.degrees().len() - present.len())?)
    }

    /// The decoder of a code of many points. Syndromes need no matrix for each pattern of losses.
    fn points(&self) -> Result<Option<&'a ReedSolomon>> {
        if self.code.degrees().len() <= FEW_POINTS {
            return Ok(None);
        }
        self.code.corrector().reed_solomon()
    }

    /// Calls `task` with the map that every row goes through first, fit for `rows` rows.
    pub fn with_first_pass<R>(
        &self,
        rows: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> Result<R> {
        let (code, count) = (self.code, self.code.degrees().len());
        let Some(points) = self.points()?.filter(|_| self.present.len() == count) else {
            return code.with_decoder(self.present, rows, task);
        };
        Ok(points.with_map::<P, R>(rows, task))
    }

    fn input_of(&self, position: usize) -> usize {
        self.present.partition_point(|&known| known < position)
    }

    /// Settles those of `rows` that are consistent without `dropped`, and leaves the others.
    fn try_without(
        &self,
        suspects: &mut Suspects<'_>,
        rows: &mut Vec<usize>,
        present: &[usize],
        dropped: &[usize],
    ) {
        let kept =
            present.iter().copied().filter(|position| !dropped.contains(position)).collect_vec();
        let inputs = kept.iter().map(|&position| self.input_of(position)).collect_vec();
        self.code
            .reconstructor()
            .with_map(&kept, rows.len(), |map| suspects.settle_by(map, &inputs, rows, dropped));
    }

    /// Settles what it can of `rows`, which have the same residues `present`.
    fn mend_group(
        &self,
        suspects: &mut Suspects<'_>,
        rows: &mut Vec<usize>,
        present: &[usize],
    ) -> Result<()> {
        let (code, count) = (self.code, present.len());
        if !self.reaches(present, 0)? {
            return Ok(());
        }
        if suspects.losses(rows[0]).contains(&1) {
            self.try_without(suspects, rows, present, &[]);
        }
        for wrong in 1.. {
            if rows.is_empty() || !self.reaches(present, wrong)? {
                return Ok(());
            }
            let patterns = binomial(count, wrong);
            if patterns > MAX_PATTERNS
                || patterns * decoder_work(code.system(), count) > MAX_PATTERN_WORK
            {
                break;
            }
            for dropped in present.iter().copied().combinations(wrong) {
                if !rows.is_empty() {
                    self.try_without(suspects, rows, present, &dropped);
                }
            }
        }
        let mut word = vec![None; code.degrees().len()];
        for row in std::mem::take(rows) {
            for &position in present {
                word[position] = Some(suspects.residue::<P>(
                    self.input_of(position),
                    row,
                    code.degrees()[position],
                ));
            }
            match code
                .correct(&word.iter().map(Option::as_ref).collect_vec(), self.radius.unwrap_or(0))
            {
                Ok(Corrected { message, wrong }) => suspects.settle(row, &message, &wrong),
                Err(error) if self.refuses && !matches!(error, Error::PastRadius { .. }) => {
                    return Err(error);
                }
                Err(_) => rows.push(row),
            }
        }
        Ok(())
    }

    fn mend_points(
        &self,
        points: &ReedSolomon,
        suspects: &mut Suspects<'_>,
        rows: &mut Vec<usize>,
    ) {
        let (radius, count) = (self.radius.unwrap_or(0), self.code.degrees().len());
        rows.retain(|&row| {
            let found = if self.present.len() == count {
                let (message, syndromes) = (
                    suspects.lanes(suspects.results.view(), row),
                    suspects.lanes(suspects.checks, row),
                );
                let lost = suspects.losses(row).iter().positions(|&flag| flag != 0).collect_vec();
                points.correct_interpolated(Interpolated { message, syndromes }, &lost, radius)
            } else {
                let mut word = vec![None; count];
                for (&block, &position) in suspects.words.iter().zip(self.present) {
                    word[position] =
                        (!suspects.is_lost(row, position)).then(|| suspects.lanes(block, row)[0]);
                }
                points.correct(&word, radius)
            };
            let Some(Corrected { message, wrong }) = found else { return true };
            suspects.settle::<P>(row, &message, &wrong);
            false
        });
    }
}

impl<P: Poly> Mend for Mender<'_, P> {
    fn mend(&self, suspects: &mut Suspects<'_>, rows: &mut Vec<usize>) -> Result<()> {
        if let Some(points) = self.points()? {
            self.mend_points(points, suspects, rows);
            return Ok(());
        }
        let mut sorted = std::mem::take(rows);
        sorted.sort_unstable_by_key(|&row| (suspects.losses(row), row));
        let lens = sorted
            .chunk_by(|&a, &b| suspects.losses(a) == suspects.losses(b))
            .map(<[usize]>::len)
            .collect_vec();
        for len in lens {
            let mut group = sorted.drain(..len).collect_vec();
            let present = self
                .present
                .iter()
                .copied()
                .filter(|&position| !suspects.is_lost(group[0], position))
                .collect_vec();
            self.mend_group(suspects, &mut group, &present)
                .or_else(|error| if self.refuses { Err(error) } else { Ok(()) })?;
            rows.extend(group);
        }
        rows.sort_unstable();
        Ok(())
    }
}
