//! Sharing trials among threads, and adding up what they count.

use std::ops::Range;

use crate::field::seeded;
use crate::work::{share, thread_count};

/// Threads take this many blocks at a time.
const BLOCKS_PER_JOB: usize = 16;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The result was the message plus the reference residue's error, or had every fold right.
    pub recovered: u64,
    /// The decoder refused.
    pub detected: u64,
    pub within_bound: u64,
    /// For polynomials, how many results differed from the message in each size. For reals, the
    /// squared errors: at each exponent of a float, the sum of their significands.
    pub bins: Vec<u128>,
}

impl Tally {
    pub(super) fn merged(mut self, other: Self) -> Self {
        self.bins.resize(self.bins.len().max(other.bins.len()), 0);
        self.bins.iter_mut().zip(other.bins).for_each(|(sum, count)| *sum += count);
        self.recovered += other.recovered;
        self.detected += other.detected;
        self.within_bound += other.within_bound;
        self
    }
}

#[derive(Clone)]
pub struct Run {
    pub seed: u64,
    /// The numbers of the trials.
    pub trials: Range<u64>,
    pub threads: Option<usize>,
}

impl Run {
    pub fn rows(&self) -> usize {
        usize::try_from(self.trials.end - self.trials.start).unwrap_or(usize::MAX)
    }

    /// The seed mixed with a channel's fingerprint, so that the cells of a sweep are independent.
    pub(super) fn key(&self, fingerprint: &[u64]) -> u64 {
        seeded(fingerprint.iter().fold(self.seed, |key, part| seeded(key).next_u64() ^ part))
            .next_u64()
    }

    /// Runs `worker` on each thread. It draws blocks: the first trial, and up to `block_rows`.
    pub(super) fn share(
        &self,
        block_rows: usize,
        worker: impl Fn(&mut dyn Iterator<Item = (u64, usize)>) -> Tally + Sync,
    ) -> Tally {
        let (job_rows, end) = (block_rows * BLOCKS_PER_JOB, self.trials.end);
        let jobs = self.trials.clone().step_by(job_rows);
        let tallies =
            share(thread_count(self.threads, self.rows().div_ceil(job_rows)), jobs, |jobs| {
                let firsts = jobs.flat_map(|first| {
                    (first..end.min(first + job_rows as u64)).step_by(block_rows)
                });
                worker(
                    &mut firsts.map(|first| (first, (end - first).min(block_rows as u64) as usize)),
                )
            });
        tallies.into_iter().fold(Tally::default(), Tally::merged)
    }
}
