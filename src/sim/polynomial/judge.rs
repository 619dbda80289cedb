//! Comparing a block of results with what was sent, and counting the outcomes.

use super::block::OwnedBlock;
use super::decode::TrialDecoder;
use super::send::TrialSender;
use crate::linear::Signature;
use crate::sim::alphabet::{Alphabet, Compared, Verdict};
use crate::sim::tally::PolynomialTally;
use crate::simd::Block;

/// The sizes below this have several counters each. It is a rough choice that covers small codes,
/// whose trials are quick enough for the counting to matter.
const SMALL_SIZES: usize = 32;
/// Neighbouring trials often have the same size, and with one counter each would wait for the
/// increment before it. So this many counters take turns.
const COUNTERS_PER_SIZE: usize = 4;

/// One thread's counts, and its room to judge a block.
pub struct TrialJudge<'a> {
    alphabet: &'a dyn Alphabet,
    /// The positions of the residues, in the order in which they become the reference.
    preference: &'a [usize],
    /// The error of each row's own reference, where rows are corrected.
    reference_errors: OwnedBlock,
    verdicts: Vec<Verdict>,
    tally: PolynomialTally,
}

impl<'a> TrialJudge<'a> {
    pub fn new(
        alphabet: &'a dyn Alphabet,
        encoder: &Signature,
        preference: &'a [usize],
        block_rows: usize,
    ) -> Self {
        let widest_residue = encoder.outputs.iter().copied().max().unwrap_or(0);
        // No result is wider than the messages, so their width is the largest size.
        let histogram = vec![0; encoder.inputs[0] + 1];
        Self {
            alphabet,
            preference,
            reference_errors: OwnedBlock::new(encoder.field, widest_residue, block_rows),
            verdicts: vec![Verdict::default(); block_rows],
            tally: PolynomialTally { histogram, ..PolynomialTally::default() },
        }
    }

    /// Counts the `rows` trials that `sender` and `decoder` hold.
    pub fn judge(&mut self, sender: &TrialSender<'_>, decoder: &TrialDecoder<'_>, rows: usize) {
        let error = match decoder.wrong() {
            None => sender.errors(self.preference[0]),
            Some(wrong) => {
                self.gather_reference_errors(sender, wrong, rows);
                self.reference_errors.sized_view()
            }
        };
        let blocks = Compared { decoded: decoder.results(), sent: sender.messages(), error };
        self.alphabet.compare(blocks, &mut self.verdicts[..rows]);
        self.count(decoder.refused(), rows);
    }

    /// The counts of all the blocks. A result may be wrong in its `noisy` low coefficients and
    /// still be within the bound.
    pub fn into_tally(mut self, noisy: usize) -> PolynomialTally {
        self.tally.outcomes.within_bound = self.tally.histogram.iter().take(noisy + 1).sum();
        self.tally
    }

    /// A row's reference is the first residue, by preference, that is neither lost nor wrong.
    fn gather_reference_errors(&mut self, sender: &TrialSender<'_>, wrong: Block<'_>, rows: usize) {
        let lost = sender.lost();
        self.reference_errors.fill_with_zeros();
        let mut gathered = self.reference_errors.view_mut();
        for row in 0..rows {
            let lost_flags = lost.row(row);
            let wrong_flags = wrong.row(row);
            let reference = self.preference.iter().find(|&&j| lost_flags[j] | wrong_flags[j] == 0);
            if let Some(&reference) = reference {
                let error = sender.errors(reference).block.row(row);
                gathered.row(row)[..error.len()].copy_from_slice(error);
            }
        }
    }

    /// Adds the verdicts of the rows that were not `refused` to the tally.
    fn count(&mut self, refused: &[usize], rows: usize) {
        debug_assert!(refused.is_sorted());
        let mut recovered = 0;
        let mut small_counts = [[0u32; COUNTERS_PER_SIZE]; SMALL_SIZES];

        // The rows between two refusals are counted in one loop, which need not test for a refusal.
        let mut start = 0;
        for end in refused.iter().copied().chain([rows]) {
            for (turn, verdict) in self.verdicts[start..end].iter().enumerate() {
                recovered += u64::from(verdict.is_recovered);
                match small_counts.get_mut(verdict.size) {
                    Some(counters) => counters[turn % COUNTERS_PER_SIZE] += 1,
                    None => self.tally.histogram[verdict.size] += 1,
                }
            }
            start = end + 1;
        }

        for (count, counters) in self.tally.histogram.iter_mut().zip(small_counts) {
            *count += u64::from(counters.iter().sum::<u32>());
        }
        self.tally.outcomes.recovered += recovered;
        self.tally.outcomes.detected += refused.len() as u64;
    }
}
