//! Correcting a batch, with the results that [`Corrector::correct`] gives row by row.
//!
//! Every row goes through one matrix first. What happens to a row that has lost a residue or failed
//! a check depends on the code.
//!
//! - In a long Reed-Solomon code, that matrix gives the syndromes, and they are decoded row by row.
//! - In any other code, rows that have lost the same residues go through the matrix without those.
//!   Rows that still fail try the matrix without each further residue, then without each two, for as
//!   long as such *patterns* are few. The rest are corrected one by one.

use itertools::Itertools;

use super::corrector::Corrector;
use super::explanation::Corrected;
use super::reed_solomon::{Interpolated, ReedSolomon};
use super::search::{binomial, decoder_work};
use crate::linear::{CorrectRows, DecodedBlock, RowDecoder, RowMap};
use crate::poly::Poly;
use crate::work::Threshold;
use crate::{Error, Result};

/// Up to this many points, trying patterns beats decoding syndromes. It comes from timing both.
const POINTS_BY_PATTERNS: Threshold = Threshold::new("POINTS_BY_PATTERNS", 12);
/// The most patterns of one size that are tried as matrices. Each row may go through all of them, so
/// with more it is cheaper to correct the row on its own. The figure is a rough estimate.
const MAX_PATTERNS: f64 = 300.0;
/// The most word operations in building the decoders for the patterns of one size: under a second.
const MAX_PATTERN_WORK: f64 = 1e9;

/// What happens to rows that need a search that is past the limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PastLimit {
    /// The whole batch is refused.
    Refuse,
    /// Those rows fail, as if they were past the radius.
    FailRows,
}

/// What a batch holds, and what is wanted of it.
#[derive(Clone, Copy)]
pub struct BatchRequest<'a> {
    pub rows: usize,
    /// The positions of the residues that the batch has arrays for, in ascending order.
    pub present: &'a [usize],
    /// Whether a row may have lost some of those residues too.
    pub has_losses: bool,
    /// The most residues of a row that may be grossly wrong. It is `None` for `reconstruct`, which
    /// accepts any losses that leave the bounds feasible, whatever the distance is.
    pub max_wrong: Option<usize>,
    pub past_limit: PastLimit,
}

impl<P: Poly> Corrector<P> {
    /// Calls `task` with the decoder for the rows of a batch. It is refused if the residues that are
    /// present do not suffice.
    pub fn with_row_decoder<R>(
        &self,
        request: BatchRequest<'_>,
        task: impl FnOnce(RowDecoder<'_>) -> R,
    ) -> Result<R> {
        let mut task = Some(task);
        let mut result = None;
        // Through a pointer, the maps are compiled once and not for each caller.
        self.lend_row_decoder(request, &mut |decoder| {
            result = task.take().map(|task| task(decoder));
        })?;
        Ok(result.expect("the task has run"))
    }

    /// Chooses the matrix that every row goes through, and what corrects the rows that it leaves.
    fn lend_row_decoder(
        &self,
        request: BatchRequest<'_>,
        task: &mut dyn FnMut(RowDecoder<'_>),
    ) -> Result<()> {
        let system = self.system();
        if !request.has_losses && request.max_wrong.is_none() {
            return self.lend_with_reconstruction(request, None, task);
        }
        let is_long = system.count() > POINTS_BY_PATTERNS.get();
        let reed_solomon = if is_long { self.reed_solomon()? } else { None };
        let Some(decoder) = reed_solomon else {
            let by_patterns = ByPatterns { corrector: self, request };
            return self.lend_with_reconstruction(request, Some(&by_patterns), task);
        };

        let by_syndromes = BySyndromes { corrector: self, decoder, request };
        if !by_syndromes.has_every_array() {
            return self.lend_with_reconstruction(request, Some(&by_syndromes), task);
        }
        decoder.with_map::<P, ()>(request.rows, |first_pass| {
            task(RowDecoder { first_pass, corrector: Some(&by_syndromes) });
        });
        Ok(())
    }

    /// Calls `task` with a decoder whose first pass reconstructs from the residues that are present.
    fn lend_with_reconstruction(
        &self,
        request: BatchRequest<'_>,
        corrector: Option<&dyn CorrectRows>,
        task: &mut dyn FnMut(RowDecoder<'_>),
    ) -> Result<()> {
        let BatchRequest { present, rows, .. } = request;
        let outcome = self.reconstructor().with_map(present, rows, |first_pass: &dyn RowMap| {
            task(RowDecoder { first_pass, corrector });
        });
        outcome.ok_or_else(|| self.system().too_few(present))
    }
}

/// Corrects the rows of a Reed-Solomon code. It needs no matrix for each pattern of losses.
struct BySyndromes<'a, P> {
    corrector: &'a Corrector<P>,
    decoder: &'a ReedSolomon,
    request: BatchRequest<'a>,
}

impl<P: Poly> BySyndromes<'_, P> {
    /// The first pass gives the syndromes only if it has a value for every point.
    fn has_every_array(&self) -> bool {
        self.request.present.len() == self.corrector.system().count()
    }

    fn correct_row(&self, block: &DecodedBlock<'_>, row: usize) -> Option<Corrected<P>> {
        let max_wrong = self.request.max_wrong.unwrap_or(0);
        if self.has_every_array() {
            let word = Interpolated { message: block.result(row), syndromes: block.checks(row) };
            let lost = block.losses(row).iter().positions(|&flag| flag != 0).collect_vec();
            return self.decoder.correct_interpolated(word, &lost, max_wrong);
        }
        let mut values = vec![None; self.corrector.system().count()];
        for (input, &position) in self.request.present.iter().enumerate() {
            if !block.is_lost(row, position) {
                values[position] = Some(block.constant(input, row));
            }
        }
        self.decoder.correct(&values, max_wrong)
    }
}

impl<P: Poly> CorrectRows for BySyndromes<'_, P> {
    fn correct_rows(&self, block: &mut DecodedBlock<'_>, rows: &mut Vec<usize>) -> Result<()> {
        rows.retain(|&row| match self.correct_row(block, row) {
            Some(corrected) => {
                block.settle(row, &corrected.message, &corrected.wrong);
                false
            }
            None => true,
        });
        Ok(())
    }
}

/// Corrects the rows of any code, by matrices that leave residues out.
struct ByPatterns<'a, P> {
    corrector: &'a Corrector<P>,
    request: BatchRequest<'a>,
}

/// The rows of a block that have lost the same residues, and are not yet settled.
struct LossGroup {
    rows: Vec<usize>,
    /// The positions of the residues that these rows have.
    present: Vec<usize>,
}

impl<P: Poly> CorrectRows for ByPatterns<'_, P> {
    fn correct_rows(&self, block: &mut DecodedBlock<'_>, rows: &mut Vec<usize>) -> Result<()> {
        let mut sorted = std::mem::take(rows);
        sorted.sort_unstable_by_key(|&row| (block.losses(row), row));
        let mut rest = sorted.as_slice();
        while !rest.is_empty() {
            let mut group = self.take_group(block, &mut rest);
            let outcome = self.correct_group(block, &mut group);
            if self.request.past_limit == PastLimit::Refuse {
                outcome?;
            }
            rows.extend(group.rows);
        }
        rows.sort_unstable();
        Ok(())
    }
}

impl<P: Poly> ByPatterns<'_, P> {
    /// Takes the first group away from `rows`, which are sorted by their losses.
    fn take_group(&self, block: &DecodedBlock<'_>, rows: &mut &[usize]) -> LossGroup {
        let first = rows[0];
        let len = rows.partition_point(|&row| block.losses(row) == block.losses(first));
        let (own, rest) = rows.split_at(len);
        *rows = rest;
        let mut present = self.request.present.to_vec();
        present.retain(|&position| !block.is_lost(first, position));
        LossGroup { rows: own.to_vec(), present }
    }

    /// Settles what it can of a group's rows, and leaves the others in it.
    fn correct_group(&self, block: &mut DecodedBlock<'_>, group: &mut LossGroup) -> Result<()> {
        if !self.reaches(group, 0)? {
            return Ok(());
        }
        // Rows without any loss are here because they have failed this matrix, as the first pass.
        if block.losses(group.rows[0]).iter().any(|&flag| flag != 0) {
            self.try_pattern(block, group, &[]);
        }
        let mut wrong = 1;
        while !group.rows.is_empty() && self.reaches(group, wrong)? {
            if !self.are_patterns_few(group, wrong) {
                return self.correct_one_by_one(block, group);
            }
            for left_out in group.present.clone().into_iter().combinations(wrong) {
                self.try_pattern(block, group, &left_out);
                if group.rows.is_empty() {
                    break;
                }
            }
            wrong += 1;
        }
        Ok(())
    }

    /// Whether the rows of `group` may have this many `wrong` residues.
    fn reaches(&self, group: &LossGroup, wrong: usize) -> Result<bool> {
        let lost = self.corrector.system().count() - group.present.len();
        match self.request.max_wrong {
            None => Ok(wrong == 0),
            Some(max_wrong) if wrong > max_wrong => Ok(false),
            Some(_) => self.corrector.reaches(wrong, lost),
        }
    }

    /// Whether it pays to try a matrix for each choice of `wrong` residues.
    fn are_patterns_few(&self, group: &LossGroup, wrong: usize) -> bool {
        let patterns = binomial(group.present.len(), wrong);
        let work = patterns * decoder_work(self.corrector.system(), group.present.len());
        patterns <= MAX_PATTERNS && work <= MAX_PATTERN_WORK
    }

    /// Settles the rows that are consistent without the residues that are `left_out`.
    fn try_pattern(&self, block: &mut DecodedBlock<'_>, group: &mut LossGroup, left_out: &[usize]) {
        let mut kept = group.present.clone();
        kept.retain(|position| !left_out.contains(position));
        let inputs = kept.iter().map(|&position| self.input_at(position)).collect_vec();
        // If the residues that are kept do not suffice, no row is settled.
        self.corrector.reconstructor().with_map(&kept, group.rows.len(), |map| {
            block.settle_by(map, &inputs, &mut group.rows, left_out);
        });
    }

    fn correct_one_by_one(
        &self,
        block: &mut DecodedBlock<'_>,
        group: &mut LossGroup,
    ) -> Result<()> {
        let degrees = self.corrector.system().degrees();
        let max_wrong = self.request.max_wrong.unwrap_or(0);
        let mut residues: Vec<Option<P>> = vec![None; degrees.len()];
        for row in std::mem::take(&mut group.rows) {
            for &position in &group.present {
                let residue = block.residue(self.input_at(position), row, degrees[position]);
                residues[position] = Some(residue);
            }
            let word = residues.iter().map(Option::as_ref).collect_vec();
            match self.corrector.correct(&word, max_wrong) {
                Ok(corrected) => block.settle(row, &corrected.message, &corrected.wrong),
                Err(Error::PastRadius { .. }) => group.rows.push(row),
                Err(_) if self.request.past_limit == PastLimit::FailRows => group.rows.push(row),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// The index, among the batch's arrays, of the residue at `position`.
    fn input_at(&self, position: usize) -> usize {
        self.request.present.binary_search(&position).expect("the residue has an array")
    }
}
