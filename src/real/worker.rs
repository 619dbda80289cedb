//! One thread's share of a call on arrays: it reads tiles from the columns, and has them decoded.
//!
//! `real/mod.rs` defines sample, tile and prior.

use super::code::RealCode;
use super::column::SampleColumn;
use super::correct::RealCorrector;
use super::decoder::RealDecoder;
use super::given::{GivenTiles, PriorTiles};
use super::lanes::CandidateLists;
use super::places::{Places, TILE, Tile};
use super::range::{RealRange, check_within};
use super::sigmas::Sigmas;
use crate::Result;
use crate::simd::{Backend, FloatTask, Floats};
use crate::work::Threshold;

/// If a tile has at most this many unproved samples, they wait for those of later tiles. It was
/// timed on an AMD Zen 5, and must stay below a tile.
const MOST_STRAGGLERS: Threshold = Threshold::new("MOST_STRAGGLERS", 60);

/// The columns that differ from sample to sample.
#[derive(Clone, Copy)]
pub struct SampleColumns<'a> {
    pub residues: &'a [SampleColumn<'a>],
    /// This is empty unless each sample has its own sigmas.
    pub own_sigmas: &'a [SampleColumn<'a>],
    /// The columns `near` and `within`.
    pub priors: Option<&'a [SampleColumn<'a>; 2]>,
}

/// One thread's decoder, and the tiles that it reads the samples into.
pub struct TileWorker<'a> {
    columns: SampleColumns<'a>,
    range: &'a RealRange,
    decoder: RealDecoder<'a>,
    tiles: GivenTiles,
    /// The *stragglers* are samples that the guess did not settle, kept from several tiles. They
    /// are decided together, so that they fill the lanes. Their indexes count from the job's start.
    stragglers: GivenTiles,
    straggler_indexes: Vec<usize>,
}

impl<'a> TileWorker<'a> {
    pub fn new(columns: SampleColumns<'a>, code: &'a RealCode, sigmas: &Sigmas) -> Self {
        let mut tiles = GivenTiles::new(columns.residues.len());
        tiles.sigmas = vec![[0.0; TILE]; columns.own_sigmas.len()];
        if columns.priors.is_some() {
            tiles.priors = Some(Box::new(PriorTiles { lows: [0.0; TILE], highs: [0.0; TILE] }));
        }
        Self {
            columns,
            range: code.range(),
            decoder: RealDecoder::new(code, sigmas),
            stragglers: tiles.clone(),
            tiles,
            straggler_indexes: Vec::new(),
        }
    }

    /// Reads `len` samples, from `first` on, into the tiles.
    fn read(&mut self, first: usize, len: usize) -> Result<()> {
        let columns = self.columns;
        self.tiles.len = len;
        for (column, tile) in columns.residues.iter().zip(&mut self.tiles.residues) {
            column.read(first, &mut tile[..len]);
        }
        for (column, tile) in columns.own_sigmas.iter().zip(&mut self.tiles.sigmas) {
            column.read(first, &mut tile[..len]);
        }
        if let (Some([near, within]), Some(priors)) = (columns.priors, &mut self.tiles.priors) {
            near.read(first, &mut priors.lows[..len]);
            within.read(first, &mut priors.highs[..len]);
            let backend = Backend::current();
            let refused = Places::with_number_in(f64::NEG_INFINITY..=0.0, &priors.highs, backend);
            if let Some(place) = (refused & Places::first(len)).least() {
                check_within(priors.highs[place])?;
            }
            backend.run_on_floats(IntoPriors { range: self.range, priors });
        }
        Ok(())
    }

    /// Fills `values` for the samples from `first` on.
    pub fn reconstruct(&mut self, first: usize, values: &mut [f64]) -> Result<()> {
        // The decoder writes whole vectors, so a last tile that is short needs room of its own.
        let mut short_tile = [0.0; TILE];
        for start in (0..values.len()).step_by(TILE) {
            let len = TILE.min(values.len() - start);
            self.read(first + start, len)?;
            match values[start..].first_chunk_mut() {
                Some(tile) => self.reconstruct_tile(start, tile)?,
                None => {
                    self.reconstruct_tile(start, &mut short_tile)?;
                    values[start..].copy_from_slice(&short_tile[..len]);
                }
            }
            if self.stragglers.len + MOST_STRAGGLERS.get() > TILE {
                self.decide_stragglers(values)?;
            }
        }
        self.decide_stragglers(values)
    }

    /// Sets the values of the tiles' samples, but for stragglers. The first has the index `start`.
    fn reconstruct_tile(&mut self, start: usize, values: &mut Tile) -> Result<()> {
        let unproved = self.decoder.guess_tile(&self.tiles, values);
        if unproved.len() > MOST_STRAGGLERS.get() {
            return self.decoder.decide(&mut self.tiles, unproved, values);
        }
        self.add_stragglers(start, unproved);
        Ok(())
    }

    /// Keeps the samples at `places` for later. The tiles' first sample has the index `start`.
    fn add_stragglers(&mut self, start: usize, places: Places) {
        places.for_each(|place| {
            self.stragglers.push_from(&self.tiles, place);
            self.straggler_indexes.push(start + place);
        });
    }

    /// Copies what was `found` for the stragglers into `values`, and forgets them.
    fn release_stragglers(&mut self, found: &Tile, values: &mut [f64]) {
        for (index, &value) in self.straggler_indexes.drain(..).zip(found) {
            values[index] = value;
        }
        self.stragglers.len = 0;
    }

    /// Sets the `values` of the stragglers, and forgets them.
    fn decide_stragglers(&mut self, values: &mut [f64]) -> Result<()> {
        let mut found = [0.0; TILE];
        let places = Places::first(self.stragglers.len);
        self.decoder.decide(&mut self.stragglers, places, &mut found)?;
        self.release_stragglers(&found, values);
        Ok(())
    }

    /// Fills `values`, and a row of `flags` for each modulus, for the samples from `first` on.
    pub fn correct(
        &mut self,
        corrector: &RealCorrector<'_>,
        first: usize,
        values: &mut [f64],
        flags: &mut [&mut [u8]],
    ) -> Result<()> {
        for row in flags.iter_mut() {
            row.fill(0);
        }
        let mut guesses = [0.0; TILE];
        for start in (0..values.len()).step_by(TILE) {
            let len = TILE.min(values.len() - start);
            self.read(first + start, len)?;
            let doubtful = corrector.guess(&self.decoder, &self.tiles, &mut guesses);
            values[start..][..len].copy_from_slice(&guesses[..len]);
            if self.stragglers.len + doubtful.len() > TILE {
                self.correct_stragglers(corrector, values, flags)?;
            }
            self.add_stragglers(start, doubtful);
        }
        self.correct_stragglers(corrector, values, flags)
    }

    /// Sets the `values` and the `flags` of the stragglers, and forgets them.
    fn correct_stragglers(
        &mut self,
        corrector: &RealCorrector<'_>,
        values: &mut [f64],
        flags: &mut [&mut [u8]],
    ) -> Result<()> {
        let mut found = [0.0; TILE];
        let wrong = corrector.correct(&mut self.decoder, &mut self.stragglers, &mut found)?;
        for (row, places) in flags.iter_mut().zip(wrong) {
            places.for_each(|place| row[self.straggler_indexes[place]] = 1);
        }
        self.release_stragglers(&found, values);
        Ok(())
    }

    /// Fills `count` values and costs for each sample from `first` on.
    pub fn candidates(
        &mut self,
        first: usize,
        count: usize,
        values: &mut [f64],
        costs: &mut [f64],
    ) -> Result<()> {
        let tiles = values.chunks_mut(TILE * count).zip(costs.chunks_mut(TILE * count));
        for (index, (values, costs)) in tiles.enumerate() {
            self.read(first + index * TILE, values.len() / count)?;
            let places = Places::first(self.tiles.len);
            let lists = CandidateLists { count, ceiling: f64::INFINITY, values, costs };
            self.decoder.candidates(&mut self.tiles, places, lists)?;
        }
        Ok(())
    }
}

/// Turns tiles whose lows hold `near`, and whose highs hold `within`, into priors.
struct IntoPriors<'a> {
    range: &'a RealRange,
    priors: &'a mut PriorTiles,
}

impl FloatTask for IntoPriors<'_> {
    type Output = ();

    #[inline(always)]
    fn run<F: Floats>(self, zero: F) {
        let range = *self.range;
        let lows = self.priors.lows.chunks_exact_mut(F::LANES);
        let highs = self.priors.highs.chunks_exact_mut(F::LANES);
        for (lows, highs) in lows.zip(highs) {
            let prior = range.prior(zero.load(lows), zero.load(highs));
            prior.low.store(lows);
            prior.high.store(highs);
        }
    }
}
