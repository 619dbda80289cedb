//! Running a map or a decoder over whole arrays.
//!
//! The rows are cut into *jobs*, which threads take in order. A thread cuts its job into *blocks*
//! that stay in cache, and for each one reads the inputs, maps or decodes them, and writes the
//! results.
//!
//! This folder's `mod.rs` defines *row*, *map*, *lane*, *block*, *padded* and *plane*.

use std::sync::atomic::{AtomicBool, Ordering};

use smallvec::SmallVec;

use super::decoding::{BlockDecoder, RowDecoder};
use super::input::{BlockReader, InputArray, Problem, UnfitRow};
use super::padding::Padding;
use super::words::ResidueFlags;
use super::{OutputArray, RowMap};
use crate::Error;
use crate::simd::{Backend, Block, BlockMut, Buffer, RowFormat, Strided, Workspace};
use crate::work::{Threshold, checkpoint, share, thread_count};

/// The bytes that one block reads and writes. It is about a first-level cache, which is also enough
/// to spread the cost of starting a kernel.
const BATCH_BLOCK_BYTES: Threshold = Threshold::new("BATCH_BLOCK_BYTES", 32 << 10);
/// The bytes of a block whose rows may be corrected. It is larger, so that even rare patterns of
/// wrong residues have several rows to share a matrix, and it still fits a second-level cache.
const CORRECTED_BATCH_BLOCK_BYTES: Threshold =
    Threshold::new("CORRECTED_BATCH_BLOCK_BYTES", 192 << 10);
/// The work in one job: far more than starting a thread, and little enough to share evenly.
const JOB_NANOSECONDS: usize = 500_000;
/// About the speed of copying memory.
const BYTES_PER_NANOSECOND: usize = 16;

/// Up to this many arrays need no allocation for each block.
type PerArray<T> = SmallVec<[T; 8]>;

/// Why a batch stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RowFault {
    /// A row of this input cannot be read.
    Input { input: usize, row: usize, problem: Problem },
    /// A row could not be decoded, and the caller has no flag to mark it by.
    FailedCheck { row: usize },
    /// Correction was refused, in the block from this row on.
    Refused { row: usize, error: Box<Error> },
}

impl RowFault {
    pub fn row(&self) -> usize {
        match *self {
            Self::Input { row, .. } | Self::FailedCheck { row } | Self::Refused { row, .. } => row,
        }
    }
}

/// The arrays of one call.
pub struct Batch<'a> {
    pub format: RowFormat,
    pub inputs: &'a [InputArray<'a>],
    pub outputs: Vec<OutputArray<'a>>,
    pub rows: usize,
    pub threads: Option<usize>,
}

/// Which residues each row of a batch has lost.
pub struct Losses<'a> {
    /// For each row, a bool for each modulus.
    pub flags: Strided<'a>,
    /// The position of each input among the moduli.
    pub positions: &'a [usize],
}

/// The flags that decoding writes besides its results, as arrays of bytes.
#[derive(Default)]
pub struct Verdicts<'a> {
    /// A flag for each row. If it is given, a row that fails is zeroed instead of being a fault.
    pub valid: Option<OutputArray<'a>>,
    /// For each row, a flag for each modulus whose residue was grossly wrong.
    pub wrong: Option<OutputArray<'a>>,
}

/// What is done to each block.
#[derive(Clone, Copy)]
enum Operation<'a> {
    Map(&'a dyn RowMap),
    Decode(RowDecoder<'a>),
}

impl<'a> Operation<'a> {
    /// The map that a row without damage goes through.
    fn map(self) -> &'a dyn RowMap {
        match self {
            Self::Map(map) => map,
            Self::Decode(decoder) => decoder.intact,
        }
    }

    fn padding(self) -> Padding {
        let corrector_spills = match self {
            Self::Decode(RowDecoder { corrector: Some(corrector), .. }) => corrector.spills(),
            _ => false,
        };
        if self.map().spills() || corrector_spills { Padding::ForSpill } else { Padding::None }
    }

    fn block_bytes(self) -> usize {
        match self {
            Self::Decode(RowDecoder { corrector: Some(_), .. }) => {
                CORRECTED_BATCH_BLOCK_BYTES.get()
            }
            _ => BATCH_BLOCK_BYTES.get(),
        }
    }
}

impl<'a> Batch<'a> {
    /// Fills the outputs with what `map` makes of the inputs.
    pub fn apply(self, map: &dyn RowMap) -> Result<(), RowFault> {
        let no_losses = None;
        let no_verdicts = Verdicts::default();
        self.run(Operation::Map(map), no_losses, no_verdicts)
    }

    /// Fills the one output with the messages of the words in the inputs.
    pub fn decode(
        self,
        decoder: RowDecoder<'_>,
        losses: Option<&Losses<'_>>,
        verdicts: Verdicts<'a>,
    ) -> Result<(), RowFault> {
        debug_assert_eq!(self.outputs.len(), 1);
        self.run(Operation::Decode(decoder), losses, verdicts)
    }

    /// Makes every row zero and not valid, without reading it.
    pub fn fail_every_row(self, verdicts: Verdicts<'a>) {
        for array in self.outputs.into_iter().chain(verdicts.valid).chain(verdicts.wrong) {
            for run in array.bytes.chunks_mut(BATCH_BLOCK_BYTES.get()) {
                checkpoint(run.len());
                run.fill(0);
            }
        }
    }

    /// Shares the rows among threads, and returns the fault in the earliest row, if there is any.
    fn run(
        self,
        operation: Operation<'_>,
        losses: Option<&Losses<'_>>,
        verdicts: Verdicts<'a>,
    ) -> Result<(), RowFault> {
        let map = operation.map();
        let row_bytes = self.row_bytes();
        let rows_per_block = (operation.block_bytes() / row_bytes).max(1);
        let rows_per_block = rows_per_block.next_multiple_of(map.row_multiple());
        let row_cost = map.row_cost() + row_bytes / BYTES_PER_NANOSECOND;
        let rows_per_job = (JOB_NANOSECONDS / row_cost).max(1).next_multiple_of(rows_per_block);
        let threads = thread_count(self.threads, self.rows.div_ceil(rows_per_job));

        // Jobs start in order and each one finishes, so the first fault does not depend on the
        // number of threads.
        let has_failed = AtomicBool::new(false);
        let mut rest = Job { first: 0, row_count: self.rows, outputs: self.outputs, verdicts };
        let jobs = std::iter::from_fn(|| {
            let is_done = rest.row_count == 0 || has_failed.load(Ordering::Relaxed);
            if is_done { None } else { Some(rest.split_off(rows_per_job)) }
        });
        let backend = Backend::current();
        let faults = share(threads, jobs, |jobs| {
            let source = Source::new(self.inputs, losses, operation, self.format);
            let mut worker = BatchWorker::new(source, operation, self.format, backend);
            for job in jobs {
                if let Err(fault) = worker.run(job, rows_per_block) {
                    has_failed.store(true, Ordering::Relaxed);
                    return Some(fault);
                }
            }
            None
        });
        match faults.into_iter().flatten().min_by_key(RowFault::row) {
            Some(fault) => Err(fault),
            None => Ok(()),
        }
    }

    /// The bytes that are read and written for one row, and at least 1.
    fn row_bytes(&self) -> usize {
        let read: usize = self.inputs.iter().map(InputArray::stride).sum();
        let written: usize = self.outputs.iter().map(OutputArray::stride).sum();
        (read + written).max(1)
    }
}

/// The `row_count` rows from row `first` on, with their parts of the arrays that are written.
struct Job<'a> {
    first: usize,
    row_count: usize,
    outputs: Vec<OutputArray<'a>>,
    verdicts: Verdicts<'a>,
}

impl Job<'_> {
    /// Removes up to `row_count` rows from the start of this job, and returns them.
    fn split_off(&mut self, row_count: usize) -> Self {
        let row_count = row_count.min(self.row_count);
        let taken = Self {
            first: self.first,
            row_count,
            outputs: self.outputs.iter_mut().map(|array| array.split_off(row_count)).collect(),
            verdicts: Verdicts {
                valid: self.verdicts.valid.as_mut().map(|array| array.split_off(row_count)),
                wrong: self.verdicts.wrong.as_mut().map(|array| array.split_off(row_count)),
            },
        };
        self.first += row_count;
        self.row_count -= row_count;
        taken
    }

    /// Marks which of the first `row_count` rows are valid, and zeroes the results of the rows
    /// that `failed`. If the caller has given no flags for valid rows, a failed row is a fault.
    fn record_failures(&mut self, row_count: usize, failed: &[usize]) -> Result<(), RowFault> {
        let Some(valid) = &mut self.verdicts.valid else {
            return match failed.first() {
                Some(row) => Err(RowFault::FailedCheck { row: self.first + row }),
                None => Ok(()),
            };
        };
        valid.bytes[..row_count].fill(1);
        for &row in failed {
            valid.bytes[row] = 0;
            self.outputs[0].clear_row(row);
        }
        Ok(())
    }
}

/// One thread's reading of all the arrays that a batch is given.
struct Source<'a> {
    inputs: &'a [InputArray<'a>],
    readers: Vec<BlockReader>,
    losses: Option<&'a Losses<'a>>,
    lost: Buffer,
}

/// One block of each array of a [`Source`].
struct SourceBlock<'a> {
    inputs: PerArray<Block<'a>>,
    lost: Option<Block<'a>>,
}

impl<'a> Source<'a> {
    fn new(
        inputs: &'a [InputArray<'a>],
        losses: Option<&'a Losses<'a>>,
        operation: Operation<'_>,
        format: RowFormat,
    ) -> Self {
        let widths = operation.map().signature().inputs.iter();
        let padding = operation.padding();
        let readers = widths.map(|&width| BlockReader::new(format, padding, width)).collect();
        Self { inputs, readers, losses, lost: Buffer::default() }
    }

    /// Reads `row_count` rows from row `first` on, and lists the next block's bytes in `workspace`,
    /// to be prefetched.
    fn read(
        &mut self,
        first: usize,
        row_count: usize,
        workspace: &mut Workspace,
    ) -> Result<SourceBlock<'_>, RowFault> {
        let mut lost = None;
        let mut positions: &[usize] = &[];
        if let Some(losses) = self.losses {
            let modulus_count = losses.flags.columns();
            let flags = self.lost.rows_mut(row_count, modulus_count).bytes;
            losses.flags.gather(first * modulus_count, &mut flags[..row_count * modulus_count]);
            lost = Some(self.lost.rows(modulus_count));
            positions = losses.positions;
        }

        let mut inputs = PerArray::new();
        for (input, (reader, array)) in self.readers.iter_mut().zip(self.inputs).enumerate() {
            if let Some(next_block) = array.plain_rows_from(first + row_count) {
                workspace.next.add(next_block, row_count * array.stride());
            }
            let matters = |row| lost.is_none_or(|lost| lost.row(row)[positions[input]] == 0);
            match reader.read(array, first, row_count, workspace.backend, &matters) {
                Ok(block) => inputs.push(block),
                Err(UnfitRow { row, problem }) => {
                    return Err(RowFault::Input { input, row: first + row, problem });
                }
            }
        }
        Ok(SourceBlock { inputs, lost })
    }
}

/// An [`Operation`] with the buffers that one thread needs for it.
enum Stage<'a> {
    Map(&'a dyn RowMap),
    Decode(Box<BlockDecoder<'a>>),
}

/// One thread's share of a batch.
struct BatchWorker<'a> {
    source: Source<'a>,
    stage: Stage<'a>,
    format: RowFormat,
    padding: Padding,
    /// A buffer for each output, for the blocks that cannot be written in place.
    staging: Vec<Buffer>,
    workspace: Workspace,
}

impl<'a> BatchWorker<'a> {
    fn new(
        source: Source<'a>,
        operation: Operation<'a>,
        format: RowFormat,
        backend: Backend,
    ) -> Self {
        let stage = match operation {
            Operation::Map(map) => Stage::Map(map),
            Operation::Decode(decoder) => {
                Stage::Decode(Box::new(BlockDecoder::new(decoder, format)))
            }
        };
        let staging = vec![Buffer::default(); operation.map().signature().outputs.len()];
        let padding = operation.padding();
        Self { source, stage, format, padding, staging, workspace: Workspace::new(backend) }
    }

    fn run(&mut self, mut job: Job<'_>, rows_per_block: usize) -> Result<(), RowFault> {
        // A block is left in the job until it is done, so that a kernel may spill into the next
        // block.
        while job.row_count > 0 {
            let row_count = rows_per_block.min(job.row_count);
            // Copying a block takes about one operation for each of its machine words.
            checkpoint(BATCH_BLOCK_BYTES.get() / size_of::<u64>());
            self.compute_block(&mut job, row_count)?;
            self.finish_block(&mut job, row_count)?;
            job.split_off(row_count);
        }
        Ok(())
    }

    /// Maps or decodes the job's first `row_count` rows, into its outputs or into the staging
    /// buffers.
    fn compute_block(&mut self, job: &mut Job<'_>, row_count: usize) -> Result<(), RowFault> {
        let workspace = &mut self.workspace;
        workspace.next.clear();
        let SourceBlock { inputs, lost } = self.source.read(job.first, row_count, workspace)?;

        let mut targets = PerArray::new();
        for (array, staging) in job.outputs.iter_mut().zip(&mut self.staging) {
            let block_bytes = row_count * array.stride();
            workspace.next.add(&array.bytes[block_bytes..], block_bytes);
            targets.push(array.target(self.format, self.padding, row_count, staging));
        }

        match &mut self.stage {
            Stage::Map(map) => {
                map.apply(&inputs, &mut targets, row_count, self.format, workspace);
                Ok(())
            }
            Stage::Decode(decoder) => {
                let wrong = job.verdicts.wrong.as_mut();
                let wrong =
                    wrong.map(|array| BlockMut { bytes: array.bytes, stride: array.columns });
                let flags = ResidueFlags { lost, wrong };
                let outcome =
                    decoder.decode(&inputs, targets.remove(0), flags, row_count, workspace);
                outcome
                    .map_err(|error| RowFault::Refused { row: job.first, error: Box::new(error) })
            }
        }
    }

    /// Copies any staged rows to the job's outputs, and records the rows that failed to decode.
    fn finish_block(&mut self, job: &mut Job<'_>, row_count: usize) -> Result<(), RowFault> {
        for (array, staging) in job.outputs.iter_mut().zip(&self.staging) {
            array.fetch_staged(
                self.format,
                self.padding,
                row_count,
                staging,
                self.workspace.backend,
            );
        }
        match &self.stage {
            Stage::Map(_) => Ok(()),
            Stage::Decode(decoder) => job.record_failures(row_count, decoder.failed_rows()),
        }
    }
}
