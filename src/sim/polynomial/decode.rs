//! Decoding a block of received words, and mending the rows that need it.

use itertools::Itertools;

use super::block::{OwnedBlock, apply};
use crate::linear::{Mend, RowMap, Suspects};
use crate::sim::alphabet::SizedBlock;
use crate::simd::{Block, Buffer, RowFormat, Workspace};

/// One thread's decoder. It holds what it found in the block that it decoded last.
pub struct TrialDecoder<'a> {
    decoder: &'a dyn RowMap,
    mender: Option<&'a dyn Mend>,
    /// The results and the checks.
    outputs: Vec<OwnedBlock>,
    wrong: Buffer,
    gathered: Vec<Buffer>,
    refused: Vec<usize>,
}

impl<'a> TrialDecoder<'a> {
    pub fn new(decoder: &'a dyn RowMap, mender: Option<&'a dyn Mend>, block_rows: usize) -> Self {
        let signature = decoder.signature();
        Self {
            decoder,
            mender,
            outputs: OwnedBlock::for_widths(signature.field, &signature.outputs, block_rows),
            wrong: Buffer::default(),
            gathered: Vec::new(),
            refused: Vec::new(),
        }
    }

    /// The decoded messages. A row that is refused holds garbage.
    pub fn results(&self) -> SizedBlock<'_> {
        self.outputs[0].sized_view()
    }

    /// A byte for each residue of each row, which is 1 if that residue was found to be wrong. It is
    /// `None` if rows are not mended, and so every row is decoded from all of its residues.
    pub fn wrong(&self) -> Option<Block<'_>> {
        let moduli = self.decoder.signature().inputs.len();
        self.mender.is_some().then(|| self.wrong.rows(moduli))
    }

    /// The rows that the decoder refused, in ascending order.
    pub fn refused(&self) -> &[usize] {
        &self.refused
    }

    /// Fills the results, and lists the rows that the decoder refuses.
    pub fn decode(
        &mut self,
        residues: &[OwnedBlock],
        lost: Block<'_>,
        rows: usize,
        workspace: &mut Workspace,
    ) {
        let mender = self.mender;
        let moduli = residues.len();
        apply(self.decoder, residues, &mut self.outputs, rows, workspace);
        let [results, checks] = &mut self.outputs[..] else {
            unreachable!("a decoder has two outputs")
        };
        let checks = checks.view();
        self.refused.clear();
        if checks.stride > 0 || mender.is_some() {
            self.refused.extend(
                (0..rows).filter(|&row| {
                    !checks.is_zero(row) || (mender.is_some() && !lost.is_zero(row))
                }),
            );
        }
        let Some(mender) = mender else { return };
        let words = residues.iter().map(OwnedBlock::view).collect_vec();
        let wrong = self.wrong.rows_mut(rows, moduli).bytes;
        wrong.fill(0);
        let mut suspects = Suspects {
            format: RowFormat::compact(self.decoder.signature().field),
            words: &words,
            results: results.view_mut(),
            checks,
            moduli,
            lost: lost.bytes,
            wrong,
            buffers: &mut self.gathered,
            workspace,
        };
        mender.mend(&mut suspects, &mut self.refused).expect("this mender does not refuse");
    }
}
