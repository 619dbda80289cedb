//! Decoding whole arrays: jobs for the threads, each read a tile at a time.
//!
//! `real/mod.rs` defines sample, tile, folding and cost.

use super::code::RealCode;
use super::column::SampleColumn;
use super::correct::{FaultModel, RealCorrector};
use super::lanes::MAX_LANE_CANDIDATES;
use super::periods::Reals;
use super::places::TILE;
use super::sigmas::Sigmas;
use super::worker::{SampleColumns, TileWorker};
use crate::work::{Threshold, share, thread_count};
use crate::{Error, Result};

/// The tiles in one job of `reconstruct` or `correct`. It is a rough choice: at 3 ns or more for a
/// sample, a job takes at least 0.1 ms, which pays for a thread.
const REAL_JOB_TILES: Threshold = Threshold::new("REAL_JOB_TILES", 128);
/// The tiles in one job of `candidates`, if the lanes can find them. It is a rough choice too.
const CANDIDATE_JOB_TILES: Threshold = Threshold::new("CANDIDATE_JOB_TILES", 16);

/// How many samples are looked at for a typical sigma. A rough median needs few.
const SIGMA_PROBES: usize = 31;
/// A ratio of two sigmas is left out of the median if it is this many octaves from 1, or is no
/// number. The limit is a rough one, which keeps the ratio's square far from overflow.
const MAX_RATIO_OCTAVES: f64 = 100.0;
/// A typical ratio is rounded to this many steps in an octave, so that similar frames share a
/// cached plan. The rough choice of 8 moves a ratio by under 5%.
const RATIO_STEPS: f64 = 8.0;

/// The arrays of one call.
pub struct Measurements<'a> {
    /// A column for each modulus.
    pub residues: Vec<SampleColumn<'a>>,
    /// A column for each modulus, or none for the guaranteed decoder.
    pub sigmas: Vec<SampleColumn<'a>>,
    /// Whether every sigma is one number, which is positive and finite.
    pub sigmas_are_fixed: bool,
    /// The columns `near` and `within`, if the caller has given them.
    pub priors: Option<[SampleColumn<'a>; 2]>,
    /// The number of samples, which every column has.
    pub len: usize,
    /// The most threads, if the caller has set a limit.
    pub threads: Option<usize>,
}

/// A job that was stopped by a bad sample.
struct FailedJob {
    first_sample: usize,
    error: Error,
}

impl Measurements<'_> {
    /// Fills `values`, which has an entry for each sample.
    pub fn reconstruct(&self, code: &RealCode, values: &mut [f64]) -> Result<()> {
        debug_assert_eq!(values.len(), self.len);
        let job_len = REAL_JOB_TILES.get() * TILE;
        let jobs = values.chunks_mut(job_len);
        self.run_jobs(code, job_len, jobs, |worker, first, values| {
            worker.reconstruct(first, values)
        })
    }

    /// Fills `values` and `costs`, which have `count` entries for each sample.
    pub fn candidates(
        &self,
        code: &RealCode,
        count: usize,
        values: &mut [f64],
        costs: &mut [f64],
    ) -> Result<()> {
        debug_assert_eq!(values.len(), self.len * count);
        debug_assert_eq!(costs.len(), self.len * count);
        // If every sample is searched, one tile is enough work for a job.
        let job_tiles = if count <= MAX_LANE_CANDIDATES { CANDIDATE_JOB_TILES.get() } else { 1 };
        let job_len = job_tiles * TILE;
        let jobs = values.chunks_mut(job_len * count).zip(costs.chunks_mut(job_len * count));
        self.run_jobs(code, job_len, jobs, |worker, first, (values, costs)| {
            worker.candidates(first, count, values, costs)
        })
    }

    /// Fills `values`, and `wrong` with a row of flags for each modulus. There must be sigmas.
    pub fn correct(
        &self,
        code: &RealCode,
        faults: &FaultModel,
        values: &mut [f64],
        wrong: &mut [u8],
    ) -> Result<()> {
        debug_assert_eq!(values.len(), self.len);
        debug_assert_eq!(wrong.len(), self.len * self.residues.len());
        if self.len == 0 {
            return Ok(());
        }
        let corrector = RealCorrector::new(code, &self.decoder_sigmas(), faults);
        let job_len = REAL_JOB_TILES.get() * TILE;
        let mut rows: Vec<_> =
            wrong.chunks_mut(self.len).map(|row| row.chunks_mut(job_len)).collect();
        let jobs = values.chunks_mut(job_len).map(move |values| {
            let flags: Vec<_> = rows.iter_mut().filter_map(Iterator::next).collect();
            (values, flags)
        });
        self.run_jobs(code, job_len, jobs, |worker, first, (values, mut flags)| {
            worker.correct(&corrector, first, values, &mut flags)
        })
    }

    /// Shares `jobs` of `job_len` samples among threads. `work` is given a job and the index of its
    /// first sample. Of several errors the earliest is given, so it does not depend on the threads.
    fn run_jobs<J>(
        &self,
        code: &RealCode,
        job_len: usize,
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(&mut TileWorker<'_>, usize, J) -> Result<()> + Sync,
    ) -> Result<()> {
        let sigmas = self.decoder_sigmas();
        let own_sigmas = if self.sigmas_are_fixed { &[] } else { &self.sigmas[..] };
        let columns =
            SampleColumns { residues: &self.residues, own_sigmas, priors: self.priors.as_ref() };
        let threads = thread_count(self.threads, self.len.div_ceil(job_len));
        let failures = share(threads, jobs.enumerate(), |own_jobs| {
            let mut worker = TileWorker::new(columns, code, &sigmas);
            for (index, job) in own_jobs {
                let first_sample = index * job_len;
                if let Err(error) = work(&mut worker, first_sample, job) {
                    return Some(FailedJob { first_sample, error });
                }
            }
            None
        });
        match failures.into_iter().flatten().min_by_key(|failure| failure.first_sample) {
            Some(earliest) => Err(earliest.error),
            None => Ok(()),
        }
    }

    /// The sigmas that each thread's decoder is built for.
    fn decoder_sigmas(&self) -> Sigmas {
        if self.sigmas.is_empty() || self.len == 0 {
            return Sigmas::None;
        }
        let mut sigmas = Reals::default();
        if self.sigmas_are_fixed {
            for (sigma, column) in sigmas.iter_mut().zip(&self.sigmas) {
                *sigma = column.entry(0);
            }
            return Sigmas::Fixed(sigmas);
        }
        for (sigma, column) in sigmas.iter_mut().zip(&self.sigmas) {
            *sigma = self.typical_ratio(column);
        }
        Sigmas::Each(sigmas)
    }

    /// Roughly the median ratio of the sigmas in `column` to those of the first modulus.
    fn typical_ratio(&self, column: &SampleColumn<'_>) -> f64 {
        let stride = (self.len / SIGMA_PROBES).max(1);
        let mut octaves = Vec::with_capacity(SIGMA_PROBES);
        for probe in 0..SIGMA_PROBES.min(self.len) {
            let index = probe * stride;
            let log_ratio = (column.entry(index) / self.sigmas[0].entry(index)).log2();
            if log_ratio.abs() < MAX_RATIO_OCTAVES {
                octaves.push(log_ratio);
            }
        }
        if octaves.is_empty() {
            return 1.0;
        }
        octaves.sort_unstable_by(f64::total_cmp);
        let median = octaves[octaves.len() / 2];
        ((RATIO_STEPS * median).round() / RATIO_STEPS).exp2()
    }
}
