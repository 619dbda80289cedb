//! Drawing, adding and comparing blocks of rows in the compact format of a field.
//!
//! Rows over GF(2) are packed `bits`, and those over any other field have `lanes`.

mod bits;
mod lanes;

pub use bits::BitAlphabet;
pub use lanes::LaneAlphabet;

use crate::field::Generator;
use crate::simd::{Block, BlockMut};

/// All that trials do to coefficients. Most methods take a whole block, so that a dynamic call
/// costs little.
pub trait Alphabet: Sync {
    /// Draws the first `count` coefficients of each row, from that row's generator. The other
    /// coefficients must be zero already.
    fn draw(&self, block: BlockMut<'_>, count: usize, generators: &mut [Generator]);

    /// Adds the rows in `source` to those in `target`, as far as both reach.
    fn add(&self, target: &mut [u8], source: &[u8]);

    /// Adds an element to one coefficient of a row.
    fn add_at(&self, row: &mut [u8], place: usize, element: u64);

    /// Fills `verdicts`, which has an entry for each row.
    fn compare(&self, blocks: Compared<SizedBlock<'_>>, verdicts: &mut [Verdict]);
}

/// A padded block, of whose rows only the first `width` coefficients count.
#[derive(Clone, Copy)]
pub struct SizedBlock<'a> {
    pub block: Block<'a>,
    pub width: usize,
}

/// The three polynomials by which a trial is judged, or the same part of each.
#[derive(Clone, Copy)]
pub struct Compared<T> {
    /// The decoder's result.
    pub decoded: T,
    /// The message.
    pub sent: T,
    /// The error of the reference residue.
    pub error: T,
}

/// What the difference `decoded - sent` was in one trial.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    /// The degree of the difference, plus one.
    pub size: usize,
    /// Whether the difference is the error of the reference residue.
    pub is_recovered: bool,
}
