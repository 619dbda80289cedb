//! Applying a map to whole arrays: jobs for the threads, each cut into blocks that stay in cache.

use std::sync::atomic::{AtomicBool, Ordering};

use smallvec::SmallVec;

use super::array::Reader;
use super::{Array, ArrayMut, Problem, RowMap};
use crate::simd::{Backend, Buffer, RowFormat, Workspace};
use crate::work::{checkpoint, share, thread_count};

/// The bytes that one block reads and writes. Enough to spread the cost of starting a kernel.
const BLOCK_BYTES: usize = 32 << 10;
/// The work in one job: far more than starting a thread, and little enough to share evenly.
const JOB_NANOSECONDS: usize = 500_000;
const BYTES_PER_NANOSECOND: usize = 16;

/// Why a batch stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowFault {
    /// A row of this input cannot be read.
    Input { input: usize, row: usize, problem: Problem },
    /// A row's checks are not all zero.
    FailedCheck { row: usize },
}

impl RowFault {
    pub fn row(self) -> usize {
        let (Self::Input { row, .. } | Self::FailedCheck { row }) = self;
        row
    }
}

/// The arrays of one call.
pub struct Batch<'a> {
    pub format: RowFormat,
    pub inputs: &'a [Array<'a>],
    pub outputs: Vec<ArrayMut<'a>>,
    /// A flag for each row, if a row that fails a check is to be zeroed instead of being a fault.
    pub valid: Option<&'a mut [u8]>,
    pub rows: usize,
    pub threads: Option<usize>,
}

impl Batch<'_> {
    /// Applies `map`. If it has one output more than the batch, that one holds checks.
    pub fn run(self, map: &dyn RowMap) -> Result<(), RowFault> {
        let Self { format, inputs, mut outputs, mut valid, rows, threads } = self;
        let strides = inputs.iter().map(Array::stride).chain(outputs.iter().map(ArrayMut::stride));
        let row_bytes = strides.sum::<usize>().max(1);
        let block_rows = (BLOCK_BYTES / row_bytes).max(1).next_multiple_of(map.row_group());
        let row_cost = map.row_cost() + row_bytes / BYTES_PER_NANOSECOND;
        let job_rows = (JOB_NANOSECONDS / row_cost).max(1).next_multiple_of(block_rows);

        let (backend, failed) = (Backend::current(), AtomicBool::new(false));
        // Jobs start in order and each one finishes, so the first fault is the same on any threads.
        let starts = (0..rows).step_by(job_rows).take_while(|_| !failed.load(Ordering::Relaxed));
        let jobs = starts.map(|first| {
            let rows = job_rows.min(rows - first);
            let outputs = outputs.iter_mut().map(|array| array.split_off(rows)).collect();
            let valid = valid.as_mut().and_then(|flags| flags.split_off_mut(..rows));
            Job { first, rows, outputs, valid }
        });
        let faults = share(thread_count(threads, rows.div_ceil(job_rows)), jobs, |jobs| {
            let mut worker = Worker::new(map, format, inputs, backend);
            let fault = jobs.map(|job| worker.run(job, block_rows)).find_map(Result::err);
            failed.fetch_or(fault.is_some(), Ordering::Relaxed);
            fault
        });
        faults.into_iter().flatten().min_by_key(|fault| fault.row()).map_or(Ok(()), Err)
    }
}

/// The `rows` rows from row `first`, with their parts of the outputs.
struct Job<'a> {
    first: usize,
    rows: usize,
    outputs: Vec<ArrayMut<'a>>,
    valid: Option<&'a mut [u8]>,
}

struct Worker<'a> {
    map: &'a dyn RowMap,
    format: RowFormat,
    inputs: &'a [Array<'a>],
    readers: Vec<Reader>,
    staging: Vec<Buffer>,
    checks: Buffer,
    workspace: Workspace,
}

impl<'a> Worker<'a> {
    fn new(
        map: &'a dyn RowMap,
        format: RowFormat,
        inputs: &'a [Array<'a>],
        backend: Backend,
    ) -> Self {
        let signature = map.signature();
        let readers = signature.inputs.iter().map(|&width| Reader::new(format, width)).collect();
        let staging = vec![Buffer::default(); signature.outputs.len()];
        Self {
            map,
            format,
            inputs,
            readers,
            staging,
            checks: Buffer::default(),
            workspace: Workspace::new(backend),
        }
    }

    fn run(&mut self, mut job: Job<'_>, block_rows: usize) -> Result<(), RowFault> {
        while job.rows > 0 {
            let rows = block_rows.min(job.rows);
            self.run_block(&mut job, rows)?;
            (job.first, job.rows) = (job.first + rows, job.rows - rows);
            for array in &mut job.outputs {
                array.split_off(rows);
            }
            job.valid = job.valid.map(|flags| &mut flags[rows..]);
        }
        Ok(())
    }

    fn run_block(&mut self, job: &mut Job<'_>, rows: usize) -> Result<(), RowFault> {
        let (signature, backend, first) = (self.map.signature(), self.workspace.backend, job.first);
        checkpoint(BLOCK_BYTES / 8);
        let format = self.format;
        self.workspace.next.clear();
        let mut blocks = SmallVec::<[_; 8]>::new();
        for (input, (reader, array)) in self.readers.iter_mut().zip(self.inputs).enumerate() {
            if let Some(all) = array.view.as_plain() {
                let stride = array.stride();
                self.workspace.next.add(&all[(first + rows) * stride..], rows * stride);
            }
            let fault = |(row, problem)| RowFault::Input { input, row: first + row, problem };
            blocks.push(reader.read(array, first, rows, backend).map_err(fault)?);
        }

        let check_width = signature.outputs.get(job.outputs.len()).copied().unwrap_or(0);
        let check_bytes = format.row_bytes(check_width);
        let mut targets = SmallVec::<[_; 8]>::new();
        for (staging, array) in self.staging.iter_mut().zip(&mut job.outputs) {
            let stride = array.stride();
            self.workspace.next.add(&array.bytes[rows * stride..], rows * stride);
            targets.push(array.target(format, rows, staging));
        }
        targets.push(self.checks.rows_mut(rows, check_bytes));
        self.map.apply(&blocks, &mut targets, rows, format, &mut self.workspace);
        drop(targets);
        for (staging, array) in self.staging.iter().zip(&mut job.outputs) {
            array.finish(format, rows, staging, backend);
        }

        if let Some(flags) = &mut job.valid {
            flags[..rows].fill(1);
        }
        let checks = self.checks.rows(check_bytes);
        if backend.all_at_most(&checks.bytes[..rows * check_bytes], 0) {
            return Ok(());
        }
        for row in (0..rows).filter(|&row| checks.row(row).iter().any(|&byte| byte != 0)) {
            let flags = job.valid.as_mut().ok_or(RowFault::FailedCheck { row: first + row })?;
            flags[row] = 0;
            for array in &mut job.outputs {
                let stride = array.stride();
                array.bytes[row * stride..][..stride].fill(0);
            }
        }
        Ok(())
    }
}
