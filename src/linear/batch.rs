//! Applying a map to whole arrays: jobs for the threads, each cut into blocks that stay in cache.

use std::sync::atomic::{AtomicBool, Ordering};

use smallvec::SmallVec;

use super::array::Reader;
use super::{Array, ArrayMut, Mend, Problem, RowMap, Suspects};
use crate::Error;
use crate::simd::{Backend, Block, Buffer, RowFormat, Strided, Workspace};
use crate::work::{checkpoint, share, thread_count};

/// The bytes that one block reads and writes. Enough to spread the cost of starting a kernel.
const BLOCK_BYTES: usize = 32 << 10;
/// The same where rows are mended, so that even the rare ones share a matrix.
const MENDED_BLOCK_BYTES: usize = 192 << 10;
/// The work in one job: far more than starting a thread, and little enough to share evenly.
const JOB_NANOSECONDS: usize = 500_000;
const BYTES_PER_NANOSECOND: usize = 16;

/// Why a batch stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RowFault {
    /// A row of this input cannot be read.
    Input { input: usize, row: usize, problem: Problem },
    /// A row's checks are not all zero, and it was not mended.
    FailedCheck { row: usize },
    /// Mending was refused, in the block from this row on.
    Refused { row: usize, error: Box<Error> },
}

impl RowFault {
    pub fn row(&self) -> usize {
        let (Self::Input { row, .. } | Self::FailedCheck { row } | Self::Refused { row, .. }) =
            self;
        *row
    }
}

/// What a batch does with rows that have lost a residue or failed a check.
#[derive(Clone)]
pub struct Mending<'a> {
    pub mender: &'a dyn Mend,
    /// The position of each input among all the `moduli`.
    pub positions: &'a [usize],
    pub moduli: usize,
    /// For each row, a bool for each modulus.
    pub lost: Option<Strided<'a>>,
}

/// The arrays of one call.
pub struct Batch<'a> {
    pub format: RowFormat,
    pub inputs: &'a [Array<'a>],
    pub outputs: Vec<ArrayMut<'a>>,
    /// A flag for each row, if a row that fails a check is to be zeroed instead of being a fault.
    pub valid: Option<&'a mut [u8]>,
    pub mending: Option<Mending<'a>>,
    /// For each row, a flag for each modulus whose residue the mender blames. It may be empty.
    pub wrong: &'a mut [u8],
    pub rows: usize,
    pub threads: Option<usize>,
}

impl Batch<'_> {
    /// Makes every row zero and not valid.
    pub fn refuse_all(self) {
        let arrays = self.outputs.into_iter().map(|array| array.bytes);
        arrays.chain(self.valid).chain([self.wrong]).for_each(|bytes| bytes.fill(0));
    }

    /// Applies `map`. If it has one output more than the batch, that one holds checks.
    pub fn run(self, map: &dyn RowMap) -> Result<(), RowFault> {
        let Self { format, inputs, outputs, valid, mending, wrong, rows, threads } = self;
        let strides = inputs.iter().map(Array::stride).chain(outputs.iter().map(ArrayMut::stride));
        let row_bytes = strides.sum::<usize>().max(1);
        let block_bytes = if mending.is_some() { MENDED_BLOCK_BYTES } else { BLOCK_BYTES };
        let block_rows = (block_bytes / row_bytes).max(1).next_multiple_of(map.row_group());
        let row_cost = map.row_cost() + row_bytes / BYTES_PER_NANOSECOND;
        let job_rows = (JOB_NANOSECONDS / row_cost).max(1).next_multiple_of(block_rows);

        let (backend, failed) = (Backend::current(), AtomicBool::new(false));
        let mut rest = Job { first: 0, rows, outputs, valid, wrong };
        // Jobs start in order and each one finishes, so the first fault is the same on any threads.
        let jobs = std::iter::from_fn(|| {
            (rest.rows > 0 && !failed.load(Ordering::Relaxed)).then(|| rest.split_off(job_rows))
        });
        let faults = share(thread_count(threads, rows.div_ceil(job_rows)), jobs, |jobs| {
            let mut worker = Worker::new(map, format, inputs, mending.as_ref(), backend);
            let fault = jobs.map(|job| worker.run(job, block_rows)).find_map(Result::err);
            failed.fetch_or(fault.is_some(), Ordering::Relaxed);
            fault
        });
        faults.into_iter().flatten().min_by_key(RowFault::row).map_or(Ok(()), Err)
    }
}

/// The `rows` rows from row `first`, with their parts of the outputs.
struct Job<'a> {
    first: usize,
    rows: usize,
    outputs: Vec<ArrayMut<'a>>,
    valid: Option<&'a mut [u8]>,
    wrong: &'a mut [u8],
}

impl Job<'_> {
    /// Takes away up to `rows` of the first rows.
    fn split_off(&mut self, rows: usize) -> Self {
        let (first, rows, flags) = (self.first, rows.min(self.rows), self.wrong.len() / self.rows);
        (self.first, self.rows) = (first + rows, self.rows - rows);
        Self {
            first,
            rows,
            outputs: self.outputs.iter_mut().map(|array| array.split_off(rows)).collect(),
            valid: self.valid.as_mut().and_then(|flags| flags.split_off_mut(..rows)),
            wrong: self.wrong.split_off_mut(..rows * flags).unwrap_or_default(),
        }
    }
}

struct Worker<'a> {
    map: &'a dyn RowMap,
    format: RowFormat,
    inputs: &'a [Array<'a>],
    mending: Option<&'a Mending<'a>>,
    readers: Vec<Reader>,
    staging: Vec<Buffer>,
    checks: Buffer,
    lost: Buffer,
    gathered: Vec<Buffer>,
    /// The rows of a block that are not settled.
    failed: Vec<usize>,
    workspace: Workspace,
}

impl<'a> Worker<'a> {
    fn new(
        map: &'a dyn RowMap,
        format: RowFormat,
        inputs: &'a [Array<'a>],
        mending: Option<&'a Mending<'a>>,
        backend: Backend,
    ) -> Self {
        let signature = map.signature();
        let readers = signature.inputs.iter().map(|&width| Reader::new(format, width)).collect();
        let (staging, workspace) =
            (vec![Buffer::default(); signature.outputs.len()], Workspace::new(backend));
        let (checks, lost, gathered, failed) = Default::default();
        Self {
            map,
            format,
            inputs,
            mending,
            readers,
            staging,
            checks,
            lost,
            gathered,
            failed,
            workspace,
        }
    }

    fn run(&mut self, mut job: Job<'_>, block_rows: usize) -> Result<(), RowFault> {
        while job.rows > 0 {
            let rows = block_rows.min(job.rows);
            self.decode(&mut job, rows)?;
            self.finish(&mut job, rows)?;
            job.split_off(rows);
        }
        Ok(())
    }

    /// Maps the job's first `rows` rows, and leaves in `failed` those that cannot be settled.
    fn decode(&mut self, job: &mut Job<'_>, rows: usize) -> Result<(), RowFault> {
        let (signature, backend, first, format) =
            (self.map.signature(), self.workspace.backend, job.first, self.format);
        checkpoint(BLOCK_BYTES / 8);
        let (positions, moduli) =
            self.mending.map_or((&[][..], 0), |mending| (mending.positions, mending.moduli));
        let mut lost = Block { bytes: &[], stride: moduli };
        if let Some(flags) = self.mending.and_then(|mending| mending.lost.as_ref()) {
            let block = self.lost.rows_mut(rows, moduli).bytes;
            flags.gather(first * moduli, &mut block[..rows * moduli]);
            lost.bytes = block;
        }

        self.workspace.next.clear();
        let mut words = SmallVec::<[_; 8]>::new();
        for (input, (reader, array)) in self.readers.iter_mut().zip(self.inputs).enumerate() {
            if let Some(all) = array.view.as_plain() {
                self.workspace
                    .next
                    .add(&all[(first + rows) * array.stride()..], rows * array.stride());
            }
            let matters =
                |row: usize| lost.bytes.is_empty() || lost.row(row)[positions[input]] == 0;
            let fault = |(row, problem)| RowFault::Input { input, row: first + row, problem };
            words.push(reader.read(array, first, rows, backend, matters).map_err(fault)?);
        }

        let check_bytes =
            format.row_bytes(signature.outputs.get(job.outputs.len()).copied().unwrap_or(0));
        let mut targets = SmallVec::<[_; 8]>::new();
        for (staging, array) in self.staging.iter_mut().zip(&mut job.outputs) {
            self.workspace.next.add(&array.bytes[rows * array.stride()..], rows * array.stride());
            targets.push(array.target(format, rows, staging));
        }
        targets.push(self.checks.rows_mut(rows, check_bytes));
        self.map.apply(&words, &mut targets, rows, format, &mut self.workspace);

        let checks = targets.pop().expect("the checks come last");
        let checks = checks.view();
        self.failed.clear();
        if !lost.bytes.is_empty() || !backend.all_at_most(&checks.bytes[..rows * check_bytes], 0) {
            self.failed.extend((0..rows).filter(|&row| {
                !checks.is_zero(row) || !(lost.bytes.is_empty() || lost.is_zero(row))
            }));
        }
        let wrong = job.wrong.get_mut(..rows * moduli).unwrap_or_default();
        wrong.fill(0);
        let Some(mending) = self.mending.filter(|_| !self.failed.is_empty()) else { return Ok(()) };
        let (results, buffers, workspace) =
            (targets.swap_remove(0), &mut self.gathered, &mut self.workspace);
        let mut suspects = Suspects {
            format,
            words: &words,
            results,
            checks,
            moduli,
            lost: lost.bytes,
            wrong,
            buffers,
            workspace,
        };
        let refused = |error| RowFault::Refused { row: first, error: Box::new(error) };
        mending.mender.mend(&mut suspects, &mut self.failed).map_err(refused)
    }

    fn finish(&mut self, job: &mut Job<'_>, rows: usize) -> Result<(), RowFault> {
        for (staging, array) in self.staging.iter().zip(&mut job.outputs) {
            array.finish(self.format, rows, staging, self.workspace.backend);
        }
        if let Some(flags) = &mut job.valid {
            flags[..rows].fill(1);
        }
        for &row in &self.failed {
            job.valid.as_mut().ok_or(RowFault::FailedCheck { row: job.first + row })?[row] = 0;
            for array in &mut job.outputs {
                let stride = array.stride();
                array.bytes[row * stride..][..stride].fill(0);
            }
        }
        Ok(())
    }
}
