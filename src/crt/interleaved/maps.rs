//! Encoding and decoding batches. Each row is long enough to be a batch for the short code, so rows
//! are taken one by one. This folder's `mod.rs` defines the terms.

use super::view::{Interleaved, RowSetting};
use crate::Result;
use crate::crt::correction::{BatchRequest, Tolerance};
use crate::linear::{
    CorrectRows, Pattern, PatternMaps, PatternTester, RowDecoder, RowMap, Signature, WordBlock,
};
use crate::poly::Poly;
use crate::simd::{Block, BlockMut, RowFormat, Workspace};

/// Roughly the coefficients that are read or written in a nanosecond. It only decides how large a
/// thread's job is.
const COEFFICIENTS_PER_NANOSECOND: usize = 2;

impl<P: Poly> Interleaved<P> {
    /// The map from messages to their residues.
    pub fn encoding_map(&self) -> impl RowMap {
        let inputs = vec![self.system.range()];
        let outputs = self.system.degrees().to_vec();
        let signature = Signature::new(self.system.field(), inputs, outputs);
        InterleavedMap { view: self, signature, direction: Direction::Encode }
    }

    /// Does what `Corrector::with_row_decoder` does.
    pub fn with_row_decoder(
        &self,
        request: BatchRequest<'_>,
        task: &mut dyn FnMut(RowDecoder<'_>),
    ) -> Result<()> {
        let BatchRequest { present, tolerance, .. } = request;
        if tolerance == Tolerance::ByDegree {
            self.short_corrector().coprime()?;
        }
        if !self.suffice(present) {
            return Err(self.system.too_few(present));
        }
        let inputs = present.iter().map(|&position| self.system.degrees()[position]).collect();
        // The only check is a flag, which is 1 if the row has failed.
        let outputs = vec![self.system.range(), 1];
        let signature = Signature::new(self.system.field(), inputs, outputs);
        let intact =
            &InterleavedMap { view: self, signature, direction: Direction::Decode { present } };
        let corrector = InterleavedCorrector { view: self, request };
        let corrector = request.needs_corrector().then_some(&corrector as &dyn CorrectRows);
        task(RowDecoder { intact, corrector });
        Ok(())
    }

    /// One row of the `inputs`, which have the residues that are `present`, as a word.
    fn word_of<'a>(
        &self,
        inputs: &[Block<'a>],
        present: &[usize],
        row: usize,
    ) -> Vec<Option<&'a [u8]>> {
        let mut word = vec![None; self.system.count()];
        for (input, &position) in inputs.iter().zip(present) {
            word[position] = Some(input.row(row));
        }
        word
    }
}

struct InterleavedMap<'a, P> {
    view: &'a Interleaved<P>,
    signature: Signature,
    direction: Direction<'a>,
}

#[derive(Clone, Copy)]
enum Direction<'a> {
    Encode,
    /// The inputs are the residues at these positions.
    Decode {
        present: &'a [usize],
    },
}

impl<P: Poly> RowMap for InterleavedMap<'_, P> {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn row_cost(&self) -> usize {
        self.signature.total_width() / COEFFICIENTS_PER_NANOSECOND
    }

    fn row_multiple(&self) -> usize {
        1
    }

    fn spills(&self) -> bool {
        false
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        let setting = RowSetting { format, backend: workspace.backend };
        for row in 0..row_count {
            match self.direction {
                Direction::Encode => {
                    let residues = outputs.iter_mut().map(|output| output.row(row));
                    self.view.encode_row(setting, inputs[0].row(row), residues);
                }
                Direction::Decode { present } => {
                    let word = self.view.word_of(inputs, present, row);
                    let result = outputs[0].row(row);
                    let outcome =
                        self.view.decode_row(setting, &word, Tolerance::NoneWrong, result);
                    let has_failed =
                        outcome.expect("only a correction can be past a limit").is_none();
                    let flag = outputs[1].row(row);
                    flag.fill(0);
                    flag[0] = u8::from(has_failed);
                }
            }
        }
    }
}

struct InterleavedCorrector<'a, P> {
    view: &'a Interleaved<P>,
    request: BatchRequest<'a>,
}

impl<P: Poly> CorrectRows for InterleavedCorrector<'_, P> {
    fn spills(&self) -> bool {
        false
    }

    /// Offers no maps. A row finds its own pattern of damage as its columns are decoded, so it
    /// gains nothing from the patterns of other rows.
    fn with_maps(&self, _: &Pattern, _: &mut dyn FnMut(PatternMaps<'_>)) {}

    fn correct_rows(
        &self,
        block: &mut WordBlock<'_>,
        open: &mut Vec<usize>,
        _: &[Pattern],
        _: &mut PatternTester,
    ) -> Result<()> {
        let BatchRequest { present, tolerance, .. } = self.request;
        let setting = RowSetting { format: block.format, backend: block.workspace.backend };
        for row in std::mem::take(open) {
            let mut word = self.view.word_of(block.words, present, row);
            for (position, residue) in word.iter_mut().enumerate() {
                residue.take_if(|_| block.is_lost(row, position));
            }
            match self.view.decode_row(setting, &word, tolerance, block.results.row(row)) {
                Ok(Some(wrong)) => wrong.into_iter().for_each(|j| block.mark_wrong(row, j)),
                Ok(None) => open.push(row),
                Err(error) => {
                    self.request.refuse_if_asked(error)?;
                    open.push(row);
                }
            }
        }
        Ok(())
    }
}
