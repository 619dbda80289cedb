//! Taking the open rows of a block through the four steps of `mod.rs`, a group at a time.
//!
//! `series.rs` defines *tail* and *high part*, and `verdict.rs` defines *claim*.

use itertools::Itertools;

use super::layout::CodeLayout;
use super::recurrence::Recurrences;
use super::series::SeriesMatrices;
use super::verdict::{Evidence, GroupVerdicts};
use crate::crt::correction::radius::Radius;
use crate::field::Field;
use crate::linear::{RowMap, WordBlock};
use crate::simd::{
    Buffer, ColumnField, Columns, GROUP_ROWS, Lane, MAX_DOT_TERMS, RowFormat, RowSet, nonzero_rows,
    read_columns, with_lane, write_columns,
};

/// Settles the `open` rows that are within the `radius`, and leaves in the list those that are past
/// it. The rows that it cannot decide leave the list too, and are returned.
///
/// `present` has the position of each of the block's inputs.
pub fn correct_across(
    layout: &CodeLayout,
    matrices: SeriesMatrices<'_>,
    radius: Radius<'_>,
    present: &[usize],
    block: &mut WordBlock<'_>,
    open: &mut Vec<usize>,
) -> Vec<usize> {
    debug_assert!(layout.syndrome_count < MAX_DOT_TERMS);
    block.workspace.next.clear();
    with_lane!(block.format.lane_bytes(), L => {
        GroupCorrector::<L>::new(layout, matrices, radius, present).correct_rows(block, open)
    })
}

/// One block's use of a code, with room for one group of rows.
struct GroupCorrector<'a, L> {
    layout: &'a CodeLayout,
    matrices: SeriesMatrices<'a>,
    radius: Radius<'a>,
    present: &'a [usize],

    /// For each residue, the group's rows one after another. They stay zero if the batch has no
    /// array for that residue.
    word_rows: Vec<Buffer>,
    /// The rows that go into a matrix, and those that come out of one.
    input_rows: Buffer,
    output_rows: Buffer,

    /// For each position, the rows that have lost its residue.
    lost: Vec<RowSet>,
    loss_flags: Columns<u8>,
    received: Columns<L>,
    series: Columns<L>,
    error_series: Columns<L>,
    tail: Columns<L>,
    /// The high part of the proposed message, and then its residues.
    proposal: Columns<L>,
    recurrences: Recurrences<L>,
    verdicts: GroupVerdicts<L>,
}

impl<'a, L: Lane> GroupCorrector<'a, L> {
    fn new(
        layout: &'a CodeLayout,
        matrices: SeriesMatrices<'a>,
        radius: Radius<'a>,
        present: &'a [usize],
    ) -> Self {
        let modulus_count = layout.modulus_count();
        Self {
            layout,
            matrices,
            radius,
            present,
            word_rows: vec![Buffer::default(); modulus_count],
            input_rows: Buffer::default(),
            output_rows: Buffer::default(),
            lost: vec![RowSet::EMPTY; modulus_count],
            loss_flags: Columns::zeros(modulus_count),
            received: Columns::zeros(layout.word_width()),
            series: Columns::zeros(layout.series_len()),
            error_series: Columns::zeros(layout.series_len()),
            tail: Columns::zeros(layout.tail_len()),
            proposal: Columns::zeros(layout.range + layout.word_width()),
            recurrences: Recurrences::new(layout),
            verdicts: GroupVerdicts::new(layout),
        }
    }

    /// Does what [`correct_across`] does.
    fn correct_rows(&mut self, block: &mut WordBlock<'_>, open: &mut Vec<usize>) -> Vec<usize> {
        let mut doubtful = Vec::new();
        for highest_degree in self.runs() {
            for rows in std::mem::take(open).chunks(GROUP_ROWS) {
                let field =
                    ColumnField::new(block.format.field, block.workspace.backend, rows.len());
                self.read_group(block, rows);
                let proposed =
                    self.propose(&field, block, RowSet::first(rows.len()), highest_degree);
                let evidence = Evidence {
                    received: &self.received,
                    proposed: &self.proposal[self.layout.range..],
                    lost: &self.lost,
                    rows: proposed,
                };
                self.verdicts.judge(&field, self.layout, self.radius, evidence);
                self.settle_accepted(&field, block, rows);

                let failed =
                    RowSet::first(rows.len()) - self.verdicts.accepted - self.verdicts.doubtful;
                open.extend(failed.rows().map(|index| rows[index]));
                doubtful.extend(self.verdicts.doubtful.rows().map(|index| rows[index]));
            }
        }
        doubtful
    }

    /// The highest degree of the cofactors that take part in each *run*. One run reaches a radius
    /// by degree. A radius by count needs a run for each degree, as `gao.rs` explains.
    fn runs(&self) -> Vec<usize> {
        if self.radius.weights.is_some() || self.radius.max_wrong == 0 {
            return vec![usize::MAX];
        }
        let degrees = (0..self.layout.modulus_count()).map(|j| self.layout.cofactor_degree(j));
        degrees.sorted_unstable().rev().dedup().collect()
    }

    /// Reads the losses, the coefficients and the series of some rows of the block.
    fn read_group(&mut self, block: &mut WordBlock<'_>, rows: &[usize]) {
        let format = block.format;
        // The spare lanes repeat a row, so that they hold elements of the field.
        let mut group = [rows[0]; GROUP_ROWS];
        group[..rows.len()].copy_from_slice(rows);
        self.read_losses(block, &group);

        for (word, &position) in block.words.iter().zip(self.present) {
            let stride = format.row_bytes(self.layout.spans[position].len());
            word.gather(&group, self.word_rows[position].rows_mut(GROUP_ROWS, stride));
        }
        let mut words = Vec::with_capacity(self.word_rows.len());
        for (buffer, span) in self.word_rows.iter_mut().zip(&self.layout.spans) {
            let stride = format.row_bytes(span.len());
            let word = buffer.rows_mut(GROUP_ROWS, stride).into_view();
            read_columns(
                format,
                word,
                GROUP_ROWS,
                &mut self.received[span.clone()],
                block.workspace,
            );
            words.push(word);
        }

        let mut series =
            [self.output_rows.rows_mut(GROUP_ROWS, format.row_bytes(self.series.len()))];
        self.matrices.to_series.apply(&words, &mut series, GROUP_ROWS, format, block.workspace);
        read_columns(format, series[0].view(), GROUP_ROWS, &mut self.series, block.workspace);
    }

    /// Finds the rows that have lost each residue. A residue without an array is lost in every row.
    fn read_losses(&mut self, block: &mut WordBlock<'_>, group: &[usize; GROUP_ROWS]) {
        if let Some(flags) = block.flags.lost {
            // Flags are laid out as the coefficients of a row over GF(2) are.
            let format = RowFormat::lanes(Field::BINARY);
            flags.gather(group, self.input_rows.rows_mut(GROUP_ROWS, flags.stride));
            let gathered = self.input_rows.rows(flags.stride);
            read_columns(format, gathered, GROUP_ROWS, &mut self.loss_flags, block.workspace);
        }
        self.lost.fill(RowSet::first(GROUP_ROWS));
        for &position in self.present {
            self.lost[position] = nonzero_rows(&self.loss_flags[position]);
        }
    }

    /// Proposes a high part for each of the `rows`, from its residues whose cofactors have at most
    /// the `highest_degree`. It returns the rows that have enough of those residues.
    fn propose(
        &mut self,
        field: &ColumnField,
        block: &mut WordBlock<'_>,
        rows: RowSet,
        highest_degree: usize,
    ) -> RowSet {
        let format = block.format;
        let tail_len = self.layout.tail_len();
        let (rows, erased) = self.erasures(rows, highest_degree);

        self.recurrences.start(field, self.layout, &erased);
        if self.radius.max_wrong > 0 {
            self.recurrences.fit(field, &self.series[tail_len..], rows);
        }
        self.error_series.copy_from_slice(&self.series);
        self.recurrences.extend(field, &mut self.error_series, tail_len);
        field.subtract(&self.series, &self.error_series, &mut self.tail);

        let mut tail = self.input_rows.rows_mut(GROUP_ROWS, format.row_bytes(tail_len));
        write_columns(format, &self.tail, &mut tail, GROUP_ROWS, block.workspace);
        let mut proposal =
            [self.output_rows.rows_mut(GROUP_ROWS, format.row_bytes(self.proposal.len()))];
        self.matrices.from_tail.apply(
            &[tail.view()],
            &mut proposal,
            GROUP_ROWS,
            format,
            block.workspace,
        );
        read_columns(format, proposal[0].view(), GROUP_ROWS, &mut self.proposal, block.workspace);
        rows
    }

    /// Those of the `rows` that can spare what a run leaves out, and for each position, the ones
    /// among them that leave its residue out.
    fn erasures(&self, rows: RowSet, highest_degree: usize) -> (RowSet, Vec<RowSet>) {
        let mut erased = Vec::with_capacity(self.lost.len());
        let mut erased_degrees = [0; GROUP_ROWS];
        for (position, &lost) in self.lost.iter().enumerate() {
            let degree = self.layout.cofactor_degree(position);
            let left_out = if degree > highest_degree { rows } else { lost & rows };
            for row in left_out.rows() {
                erased_degrees[row] += degree;
            }
            erased.push(left_out);
        }
        let rows = rows.filter(|row| erased_degrees[row] <= self.layout.syndrome_count);
        for left_out in &mut erased {
            *left_out = *left_out & rows;
        }
        (rows, erased)
    }

    /// Writes the result and the marks of each accepted row. `rows` are the group's, in the block.
    fn settle_accepted(&mut self, field: &ColumnField, block: &mut WordBlock<'_>, rows: &[usize]) {
        // The low columns of the high part have the reference's claim added to them.
        let ones = [L::from_word(1); 2];
        for (column, claim) in self.proposal.iter_mut().zip(self.verdicts.low_part.iter()) {
            *column = field.dot(&[*column, *claim], &ones);
        }
        let mut results = self.output_rows.rows_mut(GROUP_ROWS, block.results.stride);
        write_columns(
            block.format,
            &self.proposal[..self.layout.range],
            &mut results,
            GROUP_ROWS,
            block.workspace,
        );

        for index in self.verdicts.accepted.rows() {
            block.results.row(rows[index]).copy_from_slice(results.row(index));
        }
        for (position, wrong) in self.verdicts.wrong.iter().enumerate() {
            for index in wrong.rows() {
                block.mark_wrong(rows[index], position);
            }
        }
    }
}
