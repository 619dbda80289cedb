//! Setting up a run of a polynomial code, and taking each block of trials through its steps.

use itertools::Itertools;

use super::decode::TrialDecoder;
use super::judge::TrialJudge;
use super::send::TrialSender;
use crate::Result;
use crate::crt::{BatchRequest, Code, PastLimit, Tolerance};
use crate::linear::{RowDecoder, RowMap};
use crate::poly::Poly;
use crate::sim::alphabet::{Alphabet, BitAlphabet, LaneAlphabet};
use crate::sim::channel::{Channel, DecoderChoice, DrawnSizes};
use crate::sim::tally::PolynomialTally;
use crate::sim::trials::Trials;
use crate::simd::{Backend, RowFormat, Workspace, with_lane};
use crate::work::{Threshold, checkpoint};

/// The bytes of messages, errors, residues and results in one block of trials. It is a rough
/// choice: half of a usual first-level cache.
const TRIAL_BLOCK_BYTES: Threshold = Threshold::new("TRIAL_BLOCK_BYTES", 16 << 10);
/// The bytes of a block whose rows are corrected. Rows with the same lost and wrong residues share
/// a matrix, so a block should be large enough that even rare patterns recur. It is a rough choice.
const CORRECTED_TRIAL_BLOCK_BYTES: Threshold =
    Threshold::new("CORRECTED_TRIAL_BLOCK_BYTES", 256 << 10);
/// The most bytes to which a block is rounded up for the decoder's sake. Past that, the trials are
/// so long that the decoder's speed hardly matters. It is a rough choice.
const MAX_ROUNDED_BLOCK_BYTES: usize = 64 << 20;

/// Runs `trials` of `code` on `channel`, and counts their outcomes. It is an error if the code does
/// not have the channel's decoder.
pub fn run_polynomial_trials<P: Poly>(
    code: &Code<P>,
    channel: &Channel<DrawnSizes>,
    trials: &Trials,
) -> Result<PolynomialTally> {
    let system = code.system();
    let all_positions = (0..system.count()).collect_vec();
    let request = BatchRequest {
        row_count: trials.count(),
        present: &all_positions,
        has_losses: channel.rates.iter().any(|rates| rates.loss > 0.0),
        tolerance: match channel.decoder {
            DecoderChoice::Reconstruct => Tolerance::NoneWrong,
            // As many residues may be wrong as the code can correct.
            DecoderChoice::Correct => Tolerance::ByCount { max_wrong: usize::MAX },
            DecoderChoice::Weighted => Tolerance::ByDegree,
        },
        past_limit: PastLimit::FailRows,
    };
    let preference = system.preference();
    let noisy = system.bounds().noisy;
    let message_width = channel.draws.message.max(system.range());
    code.with_encoding_map(message_width, trials.count(), |encoder| {
        code.with_row_decoder(request, |decoder| {
            Experiment { encoder, decoder, preference, noisy, channel }.run(trials)
        })
    })
}

/// What the threads of a run share. It holds the code's maps and not the code, so it is not generic
/// over the type of polynomial, and is compiled only once.
pub(super) struct Experiment<'a> {
    pub encoder: &'a dyn RowMap,
    pub decoder: RowDecoder<'a>,
    /// The positions of the residues, in order of preference as the reference.
    pub preference: Vec<usize>,
    /// The number of low coefficients in which a result may be wrong and still be within the bound.
    pub noisy: usize,
    pub channel: &'a Channel<DrawnSizes>,
}

impl Experiment<'_> {
    /// Runs `trials` with the alphabet of the code's field.
    pub fn run(&self, trials: &Trials) -> PolynomialTally {
        let field = self.encoder.signature().field;
        if field.is_binary() {
            return self.run_with(&BitAlphabet, trials);
        }
        let lane_bytes = RowFormat::lanes(field).lane_bytes();
        with_lane!(lane_bytes, L => self.run_with(&LaneAlphabet::<L>::new(field), trials))
    }

    fn run_with(&self, alphabet: &dyn Alphabet, trials: &Trials) -> PolynomialTally {
        let trial_bytes = self.trial_bytes();
        let rows_per_block = self.rows_per_block(trial_bytes, trials.count());
        let seeds = trials.seeds(&self.channel.fingerprint());
        let backend = Backend::current();
        let signature = self.encoder.signature();

        trials.share(rows_per_block, |blocks| {
            let mut workspace = Workspace::new(backend);
            let mut sender = TrialSender::new(alphabet, self.encoder, self.channel, rows_per_block);
            let mut decoder = TrialDecoder::new(self.decoder, rows_per_block);
            let mut judge = TrialJudge::new(alphabet, signature, &self.preference, rows_per_block);
            for block in blocks {
                checkpoint(block.row_count * trial_bytes);
                sender.seed(block, seeds, backend);
                sender.send(&mut workspace);
                decoder.decode(sender.residues(), sender.lost(), block.row_count, &mut workspace);
                judge.judge(&sender, &decoder, block.row_count);
            }
            judge.into_tally(self.noisy)
        })
    }

    /// Roughly the number of bytes that one trial takes. Its result and its errors are taken to
    /// need as many bytes as its message and its residues.
    fn trial_bytes(&self) -> usize {
        let signature = self.encoder.signature();
        let format = RowFormat::compact(signature.field);
        let widths = signature.inputs.iter().chain(&signature.outputs);
        let sent_bytes: usize = widths.map(|&width| format.row_bytes(width)).sum();
        2 * sent_bytes
    }

    /// The number of trials in a full block.
    fn rows_per_block(&self, trial_bytes: usize, trial_count: usize) -> usize {
        let block_bytes = match self.decoder.corrector {
            Some(_) => CORRECTED_TRIAL_BLOCK_BYTES.get(),
            None => TRIAL_BLOCK_BYTES.get(),
        };
        let row_count = (block_bytes / trial_bytes).min(trial_count).max(1);
        let rounded = row_count.next_multiple_of(self.decoder.intact.row_multiple());
        rounded.min(MAX_ROUNDED_BLOCK_BYTES / trial_bytes).max(row_count)
    }
}
