//! Sharing trials among threads, and adding up what they count.

use std::ops::Range;

use super::tally::Tally;
use crate::field::seeded;
use crate::work::{share, thread_count};

/// Threads take this many blocks at a time.
const BLOCKS_PER_JOB: usize = 16;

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
    pub(super) fn share<T: Tally>(
        &self,
        block_rows: usize,
        worker: impl Fn(&mut dyn Iterator<Item = (u64, usize)>) -> T + Sync,
    ) -> T {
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
        let mut total = T::default();
        for tally in &tallies {
            total.merge(tally);
        }
        total
    }
}
