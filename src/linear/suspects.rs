//! A block whose first decoding left some rows unsettled, and the means to settle them.

use itertools::Itertools;

use super::RowMap;
use super::map::{read_poly, write_poly};
use crate::Result;
use crate::poly::Poly;
use crate::simd::{Block, BlockMut, Buffer, RowFormat, Workspace};

/// A second decoder, for rows that have lost a residue or failed a check.
pub trait Mend: Sync {
    /// Settles what it can of the ascending `rows`, and leaves the others there, ascending.
    fn mend(&self, suspects: &mut Suspects<'_>, rows: &mut Vec<usize>) -> Result<()>;
}

pub struct Suspects<'a> {
    pub format: RowFormat,
    pub words: &'a [Block<'a>],
    /// What the first decoding gave.
    pub results: BlockMut<'a>,
    pub checks: Block<'a>,
    /// The flags in a row of `lost` and of `wrong`. Either may be empty.
    pub moduli: usize,
    pub lost: &'a [u8],
    pub wrong: &'a mut [u8],
    /// Room for gathered rows, which lasts from block to block.
    pub buffers: &'a mut Vec<Buffer>,
    pub workspace: &'a mut Workspace,
}

impl<'a> Suspects<'a> {
    pub fn losses(&self, row: usize) -> &'a [u8] {
        self.lost.get(row * self.moduli..(row + 1) * self.moduli).unwrap_or_default()
    }

    #[inline]
    pub fn is_lost(&self, row: usize, position: usize) -> bool {
        self.lost.get(row * self.moduli + position).is_some_and(|&flag| flag != 0)
    }

    pub fn residue<P: Poly>(&self, input: usize, row: usize, width: usize) -> P {
        read_poly(self.format, self.words[input].row(row), width, self.workspace.backend)
    }

    /// The coefficients in a row of `block`, over a field other than GF(2).
    pub fn lanes(&self, block: Block<'_>, row: usize) -> Vec<u64> {
        self.format.read_lanes(block.row(row))
    }

    fn blame(&mut self, row: usize, wrong: &[usize]) {
        if let Some(flags) = self.wrong.get_mut(row * self.moduli..(row + 1) * self.moduli) {
            wrong.iter().for_each(|&position| flags[position] = 1);
        }
    }

    pub fn settle<P: Poly>(&mut self, row: usize, message: &P, wrong: &[usize]) {
        write_poly(self.format, message, self.results.row(row), self.workspace.backend);
        self.blame(row, wrong);
    }

    /// Runs the decoder `map` on `inputs` of `rows`. Those that pass its checks are settled, with
    /// `wrong` to blame, and the others stay.
    pub fn settle_by(
        &mut self,
        map: &dyn RowMap,
        inputs: &[usize],
        rows: &mut Vec<usize>,
        wrong: &[usize],
    ) {
        let (signature, format, count) = (map.signature(), self.format, rows.len());
        let mut buffers = std::mem::take(self.buffers);
        buffers.resize(buffers.len().max(inputs.len() + 2), Buffer::default());
        let (outputs, gathered) = buffers.split_at_mut(2);
        let gather = |((buffer, &input), &width): ((&'_ mut Buffer, &usize), &usize)| {
            let stride = format.row_bytes(width);
            self.words[input].gather(rows, buffer.rows_mut(count, stride));
            stride
        };
        let strides =
            gathered.iter_mut().zip(inputs).zip(&signature.inputs).map(gather).collect_vec();
        let words =
            gathered.iter().zip(strides).map(|(buffer, stride)| buffer.rows(stride)).collect_vec();
        let mut targets = outputs
            .iter_mut()
            .zip(&signature.outputs)
            .map(|(buffer, &width)| buffer.rows_mut(count, format.row_bytes(width)))
            .collect_vec();
        self.workspace.next.clear();
        map.apply(&words, &mut targets, count, format, self.workspace);

        let [messages, checks] = [0, 1].map(|i| targets[i].view());
        let mut place = 0..;
        rows.retain(|&row| {
            let at = place.next().unwrap_or(0);
            let fails = !checks.is_zero(at);
            if !fails {
                self.results.row(row).copy_from_slice(messages.row(at));
                self.blame(row, wrong);
            }
            fails
        });
        *self.buffers = buffers;
    }
}
