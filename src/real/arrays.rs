//! Decoding whole arrays: jobs for the threads, each read a tile at a time.

use std::ops::Range;

use super::code::RealCode;
use super::column::Column;
use super::decoder::{Decoder, Sigmas};
use crate::Result;
use crate::simd::{Reals, TILE, Tile};
use crate::work::{share, thread_count};

/// The samples in one job of `reconstruct`, which is enough to pay for a thread.
const JOB: usize = 128 * TILE;
/// How many samples are looked at for a typical sigma.
const PROBES: usize = 31;

/// The arrays of one call, all with `len` items.
pub struct Measurements<'a> {
    pub residues: Vec<Column<'a>>,
    /// Empty for the guaranteed decoder.
    pub sigmas: Vec<Column<'a>>,
    /// Whether every sigma is one number, which is positive and finite.
    pub sigmas_are_fixed: bool,
    pub len: usize,
    pub threads: Option<usize>,
}

/// One thread's tiles.
struct Reader<'a> {
    measurements: &'a Measurements<'a>,
    residues: Vec<Tile>,
    sigmas: Vec<Tile>,
}

impl Reader<'_> {
    fn read(&mut self, samples: Range<usize>) {
        let Measurements { residues, sigmas, .. } = self.measurements;
        let pairs =
            residues.iter().zip(&mut self.residues).chain(sigmas.iter().zip(&mut self.sigmas));
        pairs.for_each(|(column, tile)| column.read(samples.start, &mut tile[..samples.len()]));
    }
}

impl Measurements<'_> {
    fn kind_of_sigmas(&self) -> Sigmas {
        let mut typical = Reals::default();
        if self.sigmas.is_empty() || self.len == 0 {
            return Sigmas::None;
        }
        if self.sigmas_are_fixed {
            self.sigmas.iter().zip(&mut typical).for_each(|(column, sigma)| *sigma = column.at(0));
            return Sigmas::Fixed(typical);
        }
        // Only speed depends on these: the median ratio of each sigma to the first, roughly.
        for (column, sigma) in self.sigmas.iter().zip(&mut typical) {
            let probes = (0..PROBES.min(self.len)).map(|i| i * (self.len / PROBES).max(1));
            let ratios = probes.map(|index| (column.at(index) / self.sigmas[0].at(index)).log2());
            let mut ratios: Vec<f64> = ratios.filter(|ratio| ratio.abs() < 100.0).collect();
            ratios.sort_unstable_by(f64::total_cmp);
            *sigma = ratios
                .get(ratios.len() / 2)
                .map_or(1.0, |ratio| ((8.0 * ratio).round() / 8.0).exp2());
        }
        Sigmas::Each(typical)
    }

    /// Runs `work` on each of `jobs`, which cover `job_len` samples each, and gives the first error.
    fn share<J>(
        &self,
        code: &RealCode,
        job_len: usize,
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(&mut Decoder<'_>, &mut Reader<'_>, usize, J) -> Result<()> + Sync,
    ) -> Result<()> {
        let (sigmas, threads) =
            (self.kind_of_sigmas(), thread_count(self.threads, self.len.div_ceil(job_len)));
        let tiles = |count: usize| vec![[0.0; TILE]; count];
        let own = if self.sigmas_are_fixed { 0 } else { self.sigmas.len() };
        let failures = share(threads, (0..).step_by(job_len).zip(jobs), |jobs| {
            let mut decoder = Decoder::new(code, sigmas);
            let mut reader = Reader {
                measurements: self,
                residues: tiles(self.residues.len()),
                sigmas: tiles(own),
            };
            let mut outcomes =
                jobs.map(|(first, job)| (first, work(&mut decoder, &mut reader, first, job)));
            outcomes.find(|(_, outcome)| outcome.is_err())
        });
        failures
            .into_iter()
            .flatten()
            .min_by_key(|failure| failure.0)
            .map_or(Ok(()), |failure| failure.1)
    }

    pub fn reconstruct(&self, code: &RealCode, values: &mut [f64]) -> Result<()> {
        self.share(code, JOB, values.chunks_mut(JOB), |decoder, reader, first, job| {
            let mut last = [0.0; TILE];
            for (first, part) in (first..).step_by(TILE).zip(job.chunks_mut(TILE)) {
                reader.read(first..first + part.len());
                if let Ok(whole) = <&mut Tile>::try_from(&mut *part) {
                    decoder.reconstruct(&reader.residues, &reader.sigmas, whole, TILE)?;
                } else {
                    decoder.reconstruct(&reader.residues, &reader.sigmas, &mut last, part.len())?;
                    part.copy_from_slice(&last[..part.len()]);
                }
            }
            Ok(())
        })
    }

    /// `values` and `costs` have `count` entries for each sample.
    pub fn candidates(
        &self,
        code: &RealCode,
        count: usize,
        values: &mut [f64],
        costs: &mut [f64],
    ) -> Result<()> {
        let jobs = values.chunks_mut(TILE * count).zip(costs.chunks_mut(TILE * count));
        self.share(code, TILE, jobs, |decoder, reader, first, (values, costs)| {
            reader.read(first..first + values.len() / count);
            for (at, (values, costs)) in
                values.chunks_mut(count).zip(costs.chunks_mut(count)).enumerate()
            {
                decoder.candidates(&reader.residues, &reader.sigmas, at, values, costs)?;
            }
            Ok(())
        })
    }
}
