//! The one loop that decodes a block and corrects it. Batches and Monte Carlo trials both run it.
//!
//! Faults persist: a disk that is lost or corrupt in one row is mostly so in the next. So a block
//! is corrected in three steps.
//!
//! 1. The patterns that were frequent in the last block are tried, the most frequent first. A
//!    thread starts with the pattern without damage.
//! 2. The corrector decodes the rows that are still open, whatever their patterns.
//! 3. If the first pattern left many rows open, a sample of the rows gives new frequent patterns.
//!
//! The patterns decide only how soon a row is settled, and never its result.
//!
//! `pattern.rs` defines *pattern*, and `words.rs` defines *open* and *settle*. This folder's
//! `mod.rs` defines *row*, *map*, *lane*, *block*, *padded* and *plane*.

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;

use super::RowMap;
use super::pattern::{Pattern, PatternMaps, PatternTester, list_failed_checks};
use super::words::{ResidueFlags, WordBlock};
use crate::Result;
use crate::simd::{Block, BlockMut, Buffer, ROW_MULTIPLE, RowFormat, Workspace};

// The next four constants are rough estimates.

/// A pattern is frequent if one row in this many has it. To try it costs about that share of what
/// the quickest corrector takes for a row.
const ROWS_PER_FREQUENT_ROW: usize = 4;
/// A pattern must also be seen this often, so that chance does not make it frequent.
const FEWEST_SIGHTINGS: usize = 4;
/// The most rows of a block whose patterns are counted.
const SAMPLED_ROWS: usize = 32;
/// A thread *scouts* this many of its first rows: it corrects them as a block of their own, so that
/// their patterns serve the rest.
const SCOUTED_ROWS: usize = ROW_MULTIPLE;

/// What decodes rows that may have lost residues, or grossly wrong ones.
pub trait CorrectRows: Sync {
    /// Whether it needs padded blocks, as [`RowMap::spills`] says of a map.
    fn spills(&self) -> bool {
        true
    }

    /// Calls `task` with the maps of a pattern that some row has had, unless those would be slower
    /// than [`Self::correct_rows`].
    fn with_maps(&self, pattern: &Pattern, task: &mut dyn FnMut(PatternMaps<'_>));

    /// Settles as many of the `open` rows as it can, and removes the settled rows from the list,
    /// which stays ascending. The patterns that were `tried` have been offered to
    /// [`Self::with_maps`].
    fn correct_rows(
        &self,
        block: &mut WordBlock<'_>,
        open: &mut Vec<usize>,
        tried: &[Pattern],
        tester: &mut PatternTester,
    ) -> Result<()>;
}

/// How rows are decoded. Threads share it.
#[derive(Clone, Copy)]
pub struct RowDecoder<'a> {
    /// The map for a row without damage. Its two outputs are the result, and checks that are all
    /// zero if that result stands.
    pub intact: &'a dyn RowMap,
    /// If this is `None`, no row has losses, and the rows that fail a check of `intact` fail.
    pub corrector: Option<&'a dyn CorrectRows>,
}

/// One thread's use of a [`RowDecoder`].
pub struct BlockDecoder<'a> {
    decoder: RowDecoder<'a>,
    format: RowFormat,
    checks: Buffer,
    tester: PatternTester,
    /// The frequent patterns, the most frequent first.
    frequent: Vec<Pattern>,
    has_scouted: bool,
    failed_rows: Vec<usize>,
}

impl<'a> BlockDecoder<'a> {
    pub fn new(decoder: RowDecoder<'a>, format: RowFormat) -> Self {
        debug_assert_eq!(decoder.intact.signature().outputs.len(), 2);
        Self {
            decoder,
            format,
            checks: Buffer::default(),
            tester: PatternTester::default(),
            frequent: vec![Pattern::default()],
            has_scouted: false,
            failed_rows: Vec::new(),
        }
    }

    /// The rows of the last block that could not be decoded, in ascending order. Their results are
    /// garbage.
    pub fn failed_rows(&self) -> &[usize] {
        &self.failed_rows
    }

    /// Decodes the first `row_count` rows of `words` into `results`, and
    /// replaces [`Self::failed_rows`] and the flags for wrong residues. A row that cannot be
    /// decoded is not an error. The only errors are those that the corrector returns.
    ///
    /// The blocks must be padded if the decoder's map or its corrector spills.
    pub fn decode(
        &mut self,
        words: &[Block<'_>],
        mut results: BlockMut<'_>,
        mut flags: ResidueFlags<'_>,
        row_count: usize,
        workspace: &mut Workspace,
    ) -> Result<()> {
        let format = self.format;
        if let Some(wrong) = &mut flags.wrong {
            wrong.bytes[..row_count * wrong.stride].fill(0);
        }
        let RowDecoder { intact, corrector } = self.decoder;
        let Some(corrector) = corrector else {
            let check_bytes = format.row_bytes(intact.signature().outputs[1]);
            let mut outputs = [results, self.checks.rows_mut(row_count, check_bytes)];
            intact.apply(words, &mut outputs, row_count, format, workspace);
            let checks = outputs[1].view();
            list_failed_checks(checks, row_count, workspace.backend, &mut self.failed_rows);
            return Ok(());
        };

        self.failed_rows.clear();
        for part in self.parts(row_count) {
            let words = words.iter().map(|word| word.skip(part.start)).collect_vec();
            let mut block = WordBlock {
                format,
                row_count: part.len(),
                words: &words,
                results: results.skip(part.start),
                flags: ResidueFlags {
                    lost: flags.lost.map(|lost| lost.skip(part.start)),
                    wrong: flags.wrong.as_mut().map(|wrong| wrong.skip(part.start)),
                },
                workspace,
            };
            let failed = self.correct(corrector, &mut block)?;
            self.failed_rows.extend(failed.iter().map(|row| part.start + row));
        }
        Ok(())
    }

    /// The rows of a block, as the scouted rows and the rest, or else as a whole.
    fn parts(&mut self, row_count: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let scouted_count = if self.has_scouted { 0 } else { SCOUTED_ROWS.min(row_count) };
        self.has_scouted = true;
        [0..scouted_count, scouted_count..row_count].into_iter().filter(|part| !part.is_empty())
    }

    /// Takes a block through the three steps of this file's header, and returns the failed rows.
    fn correct(
        &mut self,
        corrector: &dyn CorrectRows,
        block: &mut WordBlock<'_>,
    ) -> Result<Vec<usize>> {
        let tester = &mut self.tester;
        let mut patterns = self.frequent.iter();

        let mut open = Vec::new();
        let mut has_tried = false;
        if let Some(leading) = patterns.next() {
            corrector.with_maps(leading, &mut |maps| {
                tester.settle_all(maps, block, &mut open);
                has_tried = true;
            });
        }
        if !has_tried {
            open.extend(0..block.row_count);
        }
        let are_many_open = open.len() * ROWS_PER_FREQUENT_ROW >= block.row_count;
        for pattern in patterns {
            if !open.is_empty() {
                corrector
                    .with_maps(pattern, &mut |maps| tester.settle_some(maps, block, &mut open));
            }
        }

        if !open.is_empty() {
            corrector.correct_rows(block, &mut open, &self.frequent, tester)?;
        }
        if are_many_open {
            self.frequent = frequent_patterns(block, &open);
        }
        Ok(open)
    }
}

/// The frequent patterns in a sample of a block's rows, the most frequent first. All the rows are
/// settled, except those that have `failed`.
fn frequent_patterns(block: &WordBlock<'_>, failed: &[usize]) -> Vec<Pattern> {
    // The step is odd, so that if rows alternate between two patterns, the sample has both.
    let step = block.row_count.div_ceil(SAMPLED_ROWS) | 1;
    let sample = (0..block.row_count).step_by(step);
    let needed = sample.len().div_ceil(ROWS_PER_FREQUENT_ROW).max(FEWEST_SIGHTINGS);

    let mut patterns = Vec::with_capacity(sample.len());
    for row in sample {
        if failed.binary_search(&row).is_err() {
            patterns.push(pattern_of(block, row));
        }
    }
    patterns.sort_unstable();

    let mut frequent = Vec::new();
    for (count, pattern) in patterns.into_iter().dedup_with_count() {
        // The pattern without damage has its map already, so it needs only half as many rows.
        let own_need = if pattern == Pattern::default() { needed / 2 } else { needed };
        if count >= own_need {
            frequent.push((count, pattern));
        }
    }
    frequent.sort_by_key(|&(count, _)| Reverse(count));
    frequent.into_iter().map(|(_, pattern)| pattern).collect()
}

/// The pattern of a row that is settled.
fn pattern_of(block: &WordBlock<'_>, row: usize) -> Pattern {
    let wrong = match &block.flags.wrong {
        Some(marks) => set_positions(marks.view().row(row)),
        None => Vec::new(),
    };
    Pattern { lost: set_positions(block.losses(row)), wrong }
}

fn set_positions(flags: &[u8]) -> Vec<usize> {
    flags.iter().positions(|&flag| flag != 0).collect()
}
