//! Decoding a block of received words, by the loop that batches run too.

use itertools::Itertools;

use super::block::OwnedBlock;
use crate::linear::{BlockDecoder, ResidueFlags, RowDecoder};
use crate::sim::alphabet::SizedBlock;
use crate::simd::{Block, Buffer, RowFormat, Workspace};

/// One thread's decoder. It holds what it found in the block that it decoded last.
pub struct TrialDecoder<'a> {
    decoder: BlockDecoder<'a>,
    moduli: usize,
    results: OwnedBlock,
    /// It is there only if rows may be corrected.
    wrong: Option<Buffer>,
}

impl<'a> TrialDecoder<'a> {
    pub fn new(decoder: RowDecoder<'a>, block_rows: usize) -> Self {
        let signature = decoder.first_pass.signature();
        Self {
            decoder: BlockDecoder::new(decoder, RowFormat::compact(signature.field)),
            moduli: signature.inputs.len(),
            results: OwnedBlock::new(signature.field, signature.outputs[0], block_rows),
            wrong: decoder.corrector.map(|_| Buffer::default()),
        }
    }

    /// The decoded messages. A row that is refused holds garbage.
    pub fn results(&self) -> SizedBlock<'_> {
        self.results.sized_view()
    }

    /// A byte for each residue of each row, which is 1 if that residue was found to be wrong. It is
    /// `None` if rows are not corrected, and so every row is decoded from all of its residues.
    pub fn wrong(&self) -> Option<Block<'_>> {
        self.wrong.as_ref().map(|wrong| wrong.rows(self.moduli))
    }

    /// The rows that the decoder refused, in ascending order.
    pub fn refused(&self) -> &[usize] {
        self.decoder.failed_rows()
    }

    /// Fills the results, and lists the rows that the decoder refuses.
    pub fn decode(
        &mut self,
        residues: &[OwnedBlock],
        lost: Block<'_>,
        rows: usize,
        workspace: &mut Workspace,
    ) {
        let words = residues.iter().map(OwnedBlock::view).collect_vec();
        // A channel that loses residues always has a corrector, so without one nothing is lost.
        let flags = match &mut self.wrong {
            Some(wrong) => {
                ResidueFlags { lost: Some(lost), wrong: Some(wrong.rows_mut(rows, self.moduli)) }
            }
            None => ResidueFlags::default(),
        };
        let outcome = self.decoder.decode(&words, self.results.view_mut(), flags, rows, workspace);
        outcome.expect("rows past the limit on a search only fail");
    }
}
