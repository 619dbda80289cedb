//! Running trials: draw, encode, corrupt, decode and judge, a block at a time.

use std::ops::Range;

use rand_xoshiro::rand_core::Rng;

use super::Draw;
use super::alphabet::{Alphabet, Bits, Lanes, Verdict};
use crate::crt::Code;
use crate::field::{Field, seeded};
use crate::linear::RowMap;
use crate::poly::Poly;
use crate::simd::{Backend, Block, Buffer, RowFormat, Workspace, with_lane};
use crate::work::{checkpoint, share, thread_count};

/// The bytes of messages, errors, residues and results in one block.
const BLOCK_BYTES: usize = 16 << 10;
/// Threads take this many blocks at a time.
const BLOCKS_PER_JOB: usize = 16;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The checks passed, and the result was the message plus the reference residue's error.
    pub recovered: u64,
    /// A check failed.
    pub detected: u64,
    /// For each size of `result - message`, how many trials passed the checks with it.
    pub sizes: Vec<u64>,
}

impl Tally {
    fn merged(mut self, other: Self) -> Self {
        self.sizes.resize(self.sizes.len().max(other.sizes.len()), 0);
        self.sizes.iter_mut().zip(other.sizes).for_each(|(sum, count)| *sum += count);
        Self {
            recovered: self.recovered + other.recovered,
            detected: self.detected + other.detected,
            ..self
        }
    }
}

/// Runs the trials with these numbers. A trial depends only on its number, `seed` and `draw`, so
/// the counts do not depend on how a run is divided.
pub fn run_trials<P: Poly>(
    code: &Code<P>,
    draw: Draw,
    seed: u64,
    trials: Range<u64>,
    threads: Option<usize>,
) -> Tally {
    let rows = usize::try_from(trials.end - trials.start).unwrap_or(usize::MAX);
    let everyone: Vec<usize> = (0..code.degrees().len()).collect();
    let tally = code.with_encoder(draw.message.max(code.bounds().range), rows, |encoder| {
        code.with_decoder(&everyone, rows, |decoder| {
            Experiment { encoder, decoder, draw, seed }.run(trials, threads)
        })
    });
    tally.expect("no residue is lost")
}

pub(super) struct Experiment<'a> {
    pub encoder: &'a dyn RowMap,
    /// Its base input is the reference residue, and its outputs the result and the checks.
    pub decoder: &'a dyn RowMap,
    pub draw: Draw,
    pub seed: u64,
}

/// A block of rows of one width.
struct OwnedBlock {
    width: usize,
    stride: usize,
    buffer: Buffer,
}

impl OwnedBlock {
    fn new(field: Field, width: usize, rows: usize) -> Self {
        let (stride, mut buffer) = (RowFormat::compact(field).row_bytes(width), Buffer::default());
        buffer.rows_mut(rows, stride);
        Self { width, stride, buffer }
    }

    fn rows(&self) -> (Block<'_>, usize) {
        (self.buffer.rows(self.stride), self.width)
    }
}

impl Experiment<'_> {
    pub fn run(&self, trials: Range<u64>, threads: Option<usize>) -> Tally {
        match self.encoder.signature().field {
            field if field.is_binary() => self.run_with(Bits, trials, threads),
            field => {
                with_lane!(RowFormat::lanes(field).lane_bytes(), L => self.run_with(Lanes::<L>::new(field), trials, threads))
            }
        }
    }

    fn run_with(
        &self,
        alphabet: impl Alphabet,
        trials: Range<u64>,
        threads: Option<usize>,
    ) -> Tally {
        let signature = self.encoder.signature();
        let widths = signature.inputs.iter().chain(&signature.outputs);
        let row_bytes: usize =
            widths.map(|&width| 2 * RowFormat::compact(signature.field).row_bytes(width)).sum();
        let block_rows =
            (BLOCK_BYTES / row_bytes).max(1).next_multiple_of(self.decoder.row_group());
        let job_rows = (block_rows * BLOCKS_PER_JOB) as u64;
        let count =
            usize::try_from((trials.end - trials.start).div_ceil(job_rows)).unwrap_or(usize::MAX);
        let jobs = trials
            .clone()
            .step_by(job_rows as usize)
            .map(|first| first..trials.end.min(first + job_rows));

        let backend = Backend::current();
        let tallies = share(thread_count(threads, count), jobs, |jobs| {
            let mut worker = Worker::new(self, block_rows, backend);
            for job in jobs {
                for first in job.clone().step_by(block_rows) {
                    worker.run_block(alphabet, first, block_rows.min((job.end - first) as usize));
                }
            }
            worker.tally
        });
        tallies.into_iter().fold(Tally::default(), Tally::merged)
    }
}

/// One thread's blocks and counts.
struct Worker<'a> {
    experiment: &'a Experiment<'a>,
    /// The seed, mixed with the setting so that the cells of a sweep are independent.
    key: u64,
    messages: [OwnedBlock; 1],
    errors: Vec<OwnedBlock>,
    residues: Vec<OwnedBlock>,
    results: Vec<OwnedBlock>,
    verdicts: Vec<Verdict>,
    workspace: Workspace,
    tally: Tally,
}

fn apply(
    map: &dyn RowMap,
    inputs: &[OwnedBlock],
    outputs: &mut [OwnedBlock],
    rows: usize,
    workspace: &mut Workspace,
) {
    let inputs: Vec<_> = inputs.iter().map(|block| block.buffer.rows(block.stride)).collect();
    let mut outputs: Vec<_> =
        outputs.iter_mut().map(|block| block.buffer.rows_mut(rows, block.stride)).collect();
    map.apply(&inputs, &mut outputs, rows, RowFormat::compact(map.signature().field), workspace);
}

impl<'a> Worker<'a> {
    fn new(experiment: &'a Experiment<'a>, rows: usize, backend: Backend) -> Self {
        let (encoder, Draw { message, error }) = (experiment.encoder.signature(), experiment.draw);
        let blocks_of = |widths: &[usize]| {
            widths.iter().map(|&width| OwnedBlock::new(encoder.field, width, rows)).collect()
        };
        let mix = |key: u64, part: usize| seeded(key).next_u64() ^ part as u64;
        Self {
            experiment,
            key: seeded(mix(mix(experiment.seed, message), error)).next_u64(),
            messages: [OwnedBlock::new(encoder.field, encoder.inputs[0], rows)],
            errors: blocks_of(&encoder.outputs),
            residues: blocks_of(&encoder.outputs),
            results: blocks_of(&experiment.decoder.signature().outputs),
            verdicts: vec![(0, false); rows],
            workspace: Workspace::new(backend),
            tally: Tally { sizes: vec![0; encoder.inputs[0] + 1], ..Tally::default() },
        }
    }

    fn run_block(&mut self, alphabet: impl Alphabet, first: u64, rows: usize) {
        let Experiment { encoder, decoder, draw, .. } = *self.experiment;
        checkpoint(BLOCK_BYTES);
        let mut generators: Vec<_> =
            (first..).take(rows).map(|trial| seeded(self.key.wrapping_add(trial))).collect();
        let drawn = self.messages.iter_mut().map(|block| (block, draw.message));
        for (block, count) in drawn.chain(self.errors.iter_mut().map(|block| (block, draw.error))) {
            alphabet.draw(
                block.buffer.rows_mut(rows, block.stride),
                count.min(block.width),
                &mut generators,
            );
        }
        apply(encoder, &self.messages, &mut self.residues, rows, &mut self.workspace);
        for (residue, error) in self.residues.iter_mut().zip(&self.errors) {
            alphabet
                .add(&mut residue.buffer.at_least(0)[..rows * error.stride], error.buffer.bytes());
        }
        apply(decoder, &self.residues, &mut self.results, rows, &mut self.workspace);

        let (errors, width) = self.errors[decoder.signature().base].rows();
        let blocks =
            [self.results[0].rows(), self.messages[0].rows(), (errors, width.min(draw.error))];
        alphabet.compare(blocks, &mut self.verdicts[..rows]);
        let checks = self.results[1].rows().0;
        for (row, &(size, right)) in self.verdicts[..rows].iter().enumerate() {
            if checks.row(row).iter().any(|&byte| byte != 0) {
                self.tally.detected += 1;
            } else {
                self.tally.recovered += u64::from(right);
                self.tally.sizes[size] += 1;
            }
        }
    }
}
