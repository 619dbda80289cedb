//! Trials of a polynomial code: draw, encode, corrupt, decode and judge, a block at a time.

use itertools::Itertools;

use super::alphabet::{Alphabet, Bits, Lanes, Verdict};
use super::channel::{Channel, DecoderChoice, DrawnSizes};
use super::fate::{Fate, FateSampler};
use super::run::Run;
use super::tally::PolynomialTally;
use crate::crt::{Code, Mender};
use crate::field::{Field, Generator, seeded};
use crate::linear::{Mend, RowMap, Suspects};
use crate::poly::Poly;
use crate::simd::{Backend, Block, BlockMut, Buffer, RowFormat, Workspace, with_lane};
use crate::work::checkpoint;

/// The bytes of messages, errors, residues and results in one block.
const BLOCK_BYTES: usize = 16 << 10;
/// The same where rows are mended, so that even the rare ones share a matrix.
const MENDED_BLOCK_BYTES: usize = 256 << 10;

pub fn run_trials<P: Poly>(
    code: &Code<P>,
    channel: &Channel<DrawnSizes>,
    run: &Run,
) -> PolynomialTally {
    let corrects = channel.decoder == DecoderChoice::Correct;
    let everyone = (0..code.degrees().len()).collect_vec();
    let mender = Mender::new(code, &everyone, corrects.then_some(usize::MAX)).without_refusals();
    let mends = corrects || channel.rates.iter().any(|rates| rates.loss > 0.0);
    let (preference, noisy) = (code.preference(), code.bounds().noisy);
    let tally = code.with_encoder(channel.draws.message.max(code.range()), run.rows(), |encoder| {
        let mender_in_use = mends.then_some(&mender as &dyn Mend);
        let experiment = |decoder: &dyn RowMap| {
            Experiment { encoder, decoder, mender: mender_in_use, preference, noisy, channel }
                .run(run)
        };
        if mends {
            mender.with_first_pass(run.rows(), experiment)
        } else {
            code.with_decoder(&everyone, run.rows(), experiment)
        }
    });
    tally.expect("no residue is lost at first")
}

pub(super) struct Experiment<'a> {
    pub encoder: &'a dyn RowMap,
    /// Its outputs are the result and the checks.
    pub decoder: &'a dyn RowMap,
    pub mender: Option<&'a dyn Mend>,
    /// The positions of the residues, in the order in which they become the reference.
    pub preference: Vec<usize>,
    /// The low coefficients in which a result may be wrong.
    pub noisy: usize,
    pub channel: &'a Channel<DrawnSizes>,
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

    fn view(&self) -> Block<'_> {
        self.buffer.rows(self.stride)
    }

    fn view_mut(&mut self) -> BlockMut<'_> {
        self.buffer.rows_mut(0, self.stride)
    }
}

impl Experiment<'_> {
    pub fn run(&self, run: &Run) -> PolynomialTally {
        let field = self.encoder.signature().field;
        if field.is_binary() {
            return self.run_with(&Bits, run);
        }
        with_lane!(RowFormat::lanes(field).lane_bytes(), L => self.run_with(&Lanes::<L>::new(field), run))
    }

    fn run_with(&self, alphabet: &dyn Alphabet, run: &Run) -> PolynomialTally {
        let (signature, channel) = (self.encoder.signature(), self.channel);
        let widths = signature.inputs.iter().chain(&signature.outputs);
        let row_bytes: usize =
            widths.map(|&width| 2 * RowFormat::compact(signature.field).row_bytes(width)).sum();
        let block_bytes = if self.mender.is_some() { MENDED_BLOCK_BYTES } else { BLOCK_BYTES };
        let block_rows = (block_bytes / row_bytes)
            .clamp(1, run.rows().max(1))
            .next_multiple_of(self.decoder.row_group());
        let (key, backend) = (run.key(&channel.fingerprint()), Backend::current());
        run.share(block_rows, |blocks| {
            let mut worker = Worker::new(self, block_rows, backend);
            for (first, rows) in blocks {
                checkpoint(rows * row_bytes);
                worker.generators.resize(rows, seeded(0));
                backend.vectorize(
                    #[inline(always)]
                    || {
                        for (row, rng) in worker.generators.iter_mut().enumerate() {
                            *rng = seeded(key.wrapping_add(first + row as u64));
                        }
                    },
                );
                worker.send(alphabet, rows);
                worker.decode(rows);
                worker.judge(alphabet, rows);
            }
            worker.tally.outcomes.within_bound =
                worker.tally.histogram.iter().take(self.noisy + 1).sum();
            worker.tally
        })
    }
}

/// One thread's blocks and counts.
struct Worker<'a> {
    experiment: &'a Experiment<'a>,
    format: RowFormat,
    /// One for each residue, or none if only small errors are added.
    samplers: Vec<FateSampler>,
    generators: Vec<Generator>,
    messages: [OwnedBlock; 1],
    /// All that was added to each residue.
    errors: Vec<OwnedBlock>,
    residues: Vec<OwnedBlock>,
    results: Vec<OwnedBlock>,
    /// The error of each row's own reference, where rows are mended.
    kept: OwnedBlock,
    /// A flag for each residue of each row.
    lost: Buffer,
    wrong: Buffer,
    gathered: Vec<Buffer>,
    refused: Vec<usize>,
    verdicts: Vec<Verdict>,
    workspace: Workspace,
    tally: PolynomialTally,
}

fn apply(
    map: &dyn RowMap,
    inputs: &[OwnedBlock],
    outputs: &mut [OwnedBlock],
    rows: usize,
    workspace: &mut Workspace,
) {
    let (inputs, mut outputs) = (
        inputs.iter().map(OwnedBlock::view).collect_vec(),
        outputs.iter_mut().map(OwnedBlock::view_mut).collect_vec(),
    );
    map.apply(&inputs, &mut outputs, rows, RowFormat::compact(map.signature().field), workspace);
}

impl<'a> Worker<'a> {
    fn new(experiment: &'a Experiment<'a>, rows: usize, backend: Backend) -> Self {
        let (encoder, rates) = (experiment.encoder.signature(), &experiment.channel.rates);
        let block = |width: usize| OwnedBlock::new(encoder.field, width, rows);
        let blocks = |widths: &[usize]| widths.iter().copied().map(block).collect();
        let samplers = rates
            .iter()
            .zip(&encoder.outputs)
            .map(|(&rates, &degree)| FateSampler::new(rates, degree));
        let (generators, lost, wrong, gathered, refused) = Default::default();
        Self {
            experiment,
            format: RowFormat::compact(encoder.field),
            samplers: if experiment.channel.has_only_small_errors() {
                Vec::new()
            } else {
                samplers.collect()
            },
            generators,
            messages: [block(encoder.inputs[0])],
            errors: blocks(&encoder.outputs),
            residues: blocks(&encoder.outputs),
            results: blocks(&experiment.decoder.signature().outputs),
            kept: block(encoder.outputs.iter().copied().max().unwrap_or(0)),
            lost,
            wrong,
            gathered,
            refused,
            verdicts: vec![(0, false); rows],
            workspace: Workspace::new(backend),
            tally: PolynomialTally {
                histogram: vec![0; encoder.inputs[0] + 1],
                ..PolynomialTally::default()
            },
        }
    }

    fn send(&mut self, alphabet: &dyn Alphabet, rows: usize) {
        let Experiment { encoder, channel, .. } = *self.experiment;
        alphabet.draw(self.messages[0].view_mut(), channel.draws.message, &mut self.generators);
        for (errors, &count) in self.errors.iter_mut().zip(&channel.draws.errors) {
            if !self.samplers.is_empty() {
                errors.buffer.at_least(0).fill(0);
            }
            let count = count.min(errors.width);
            alphabet.draw(errors.view_mut(), count, &mut self.generators);
        }
        if self.experiment.mender.is_some() {
            self.lost.rows_mut(rows, self.errors.len()).bytes.fill(0);
        }
        for (j, (sampler, errors)) in self.samplers.iter().zip(&mut self.errors).enumerate() {
            let (width, mut errors) = (errors.width, errors.view_mut());
            for (row, rng) in self.generators.iter_mut().enumerate() {
                match sampler.fate(rng) {
                    Fate::Spared => {}
                    Fate::Lost => self.lost.at_least(0)[row * self.samplers.len() + j] = 1,
                    // A uniform error makes a uniform residue.
                    Fate::Destroyed => (0..width).for_each(|place| {
                        alphabet.add_at(errors.row(row), place, self.format.field.random(rng))
                    }),
                    Fate::Struck(first) => {
                        let mut next = Some(first);
                        while let Some(place) = next {
                            alphabet.add_at(
                                errors.row(row),
                                place,
                                self.format.field.random_unit(rng),
                            );
                            next = sampler.strike_after(place, rng);
                        }
                    }
                }
            }
        }
        apply(encoder, &self.messages, &mut self.residues, rows, &mut self.workspace);
        for (residue, error) in self.residues.iter_mut().zip(&self.errors) {
            alphabet
                .add(&mut residue.buffer.at_least(0)[..rows * error.stride], error.buffer.bytes());
        }
    }

    /// Fills the results, and lists the rows that the decoder refuses.
    fn decode(&mut self, rows: usize) {
        let (&Experiment { decoder, mender, .. }, moduli) = (self.experiment, self.residues.len());
        apply(decoder, &self.residues, &mut self.results, rows, &mut self.workspace);
        let [results, checks] = &mut self.results[..] else {
            unreachable!("a decoder has two outputs")
        };
        let (checks, lost) = (checks.view(), self.lost.rows(moduli));
        self.refused.clear();
        if checks.stride > 0 || mender.is_some() {
            self.refused.extend(
                (0..rows).filter(|&row| {
                    !checks.is_zero(row) || (mender.is_some() && !lost.is_zero(row))
                }),
            );
        }
        let Some(mender) = mender else { return };
        let (words, wrong) = (
            self.residues.iter().map(OwnedBlock::view).collect_vec(),
            self.wrong.rows_mut(rows, moduli).bytes,
        );
        wrong.fill(0);
        let (format, results, buffers, workspace) =
            (self.format, results.view_mut(), &mut self.gathered, &mut self.workspace);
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
        mender.mend(&mut suspects, &mut self.refused).expect("this mender does not refuse");
    }

    fn judge(&mut self, alphabet: &dyn Alphabet, rows: usize) {
        let Experiment { mender, ref preference, channel, .. } = *self.experiment;
        let (usual, moduli) = (&self.errors[preference[0]], preference.len());
        let mut kept = (
            usual.view(),
            if self.samplers.is_empty() {
                usual.width.min(channel.draws.errors[preference[0]])
            } else {
                usual.width
            },
        );
        if mender.is_some() {
            let (lost, wrong, mut own) =
                (self.lost.rows(moduli), self.wrong.rows(moduli), self.kept.view_mut());
            own.bytes.fill(0);
            for row in 0..rows {
                if let Some(&j) =
                    preference.iter().find(|&&j| lost.row(row)[j] | wrong.row(row)[j] == 0)
                {
                    own.row(row)[..self.errors[j].stride]
                        .copy_from_slice(self.errors[j].view().row(row));
                }
            }
            kept = (self.kept.view(), self.kept.width);
        }
        let [results, messages] =
            [&self.results[0], &self.messages[0]].map(|block| (block.view(), block.width));
        alphabet.compare([results, messages, kept], &mut self.verdicts[..rows]);
        // Each run of rows between two refusals is counted.
        // Neighbours count small sizes apart, so that none waits for the one before.
        let (mut first, mut recovered, mut small) = (0, 0, [[0u32; 4]; 32]);
        for end in self.refused.iter().copied().chain([rows]) {
            for (row, &(size, right)) in self.verdicts[first..end].iter().enumerate() {
                recovered += u64::from(right);
                match small.get_mut(size) {
                    Some(counts) => counts[row % 4] += 1,
                    None => self.tally.histogram[size] += 1,
                }
            }
            first = end + 1;
        }
        for (bin, counts) in self.tally.histogram.iter_mut().zip(small) {
            *bin += u64::from(counts.iter().sum::<u32>());
        }
        self.tally.outcomes.recovered += recovered;
        self.tally.outcomes.detected += self.refused.len() as u64;
    }
}
