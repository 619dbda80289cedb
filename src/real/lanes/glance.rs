//! The *glance*: a quick look at the first two entries of every sample's list.
//!
//! Most samples of a noisy frame need no more. The glance takes a whole tile as it lies, and leaves
//! out all that judging does for the ends of the window and for ties. So it takes a fraction of the
//! time of a look-up, and decides only the samples that have every residue and a clear answer:
//!
//! - With sigmas, one of the two foldings lies inside the window, and is clearly nearer than both
//!   the other and the floor.
//! - Without them, both foldings and the floor are too far for any value to explain the residues.
//!
//! Each sample is a long chain of steps that wait for one another. So each stage is a short loop
//! over several vectors, which the CPU overlaps. That nearly halves its time.
//!
//! `cells/mod.rs` defines list, distance and floor.

use super::contest::FLOOR_ROUNDINGS;
use crate::real::cells::{CellList, CellTable, FRONT_LEN, MAX_CELL_MODULI};
use crate::real::criterion::Criterion;
use crate::real::given::{GivenSample, GivenTiles};
use crate::real::guess::unscaled_weight_or_zero;
use crate::real::places::{Places, Tile};
use crate::real::sample::{CostRule, Sample};
use crate::real::unfolding::Unfolding;
use crate::real::window::Window;
use crate::simd::{Backend, FloatTask, Floats};

/// The vectors that go through each stage together. It divides the vectors of a tile.
const BLOCK_VECTORS: usize = 8;

pub struct Glance<'a> {
    pub criterion: &'a Criterion<'a>,
    /// The table for all the residues, and for priors if the tiles have them.
    pub table: &'a CellTable,
    pub tiles: &'a GivenTiles,
    pub values: &'a mut Tile,
}

impl Glance<'_> {
    /// Sets the values of the samples that it decides, and gives their places.
    pub fn run(self, backend: Backend) -> Places {
        match self.tiles.residues.len() {
            2 => backend.run_on_floats(GlanceTask::<2>(self)),
            3 => backend.run_on_floats(GlanceTask::<3>(self)),
            _ => backend.run_on_floats(GlanceTask::<MAX_CELL_MODULI>(self)),
        }
    }
}

/// A glance at samples of `N` residues.
struct GlanceTask<'a, const N: usize>(Glance<'a>);

/// What the glance finds of one folding.
#[derive(Clone, Copy)]
struct Sighting<F> {
    /// The weighted mean, before it is brought into the window.
    free_value: F,
    squares: F,
}

/// What the glance knows of one vector of samples, besides their residues.
#[derive(Clone, Copy)]
struct Setting<F, const N: usize> {
    weights: [F; N],
    /// The ends of the window.
    start: F,
    end: F,
    /// What the table's floors are multiplied by.
    floor_scale: F,
    /// A distance is clearly less than another if it is less by this.
    margin: F,
}

/// A glance at [`BLOCK_VECTORS`] vectors at a time, with what each stage leaves for the next.
struct Stages<'a, F, const N: usize> {
    glance: Glance<'a>,
    outer_window: Window,
    /// Room for the vector that a stage is working on.
    given: GivenSample<F, N>,
    sample: Sample<F, N>,
    /// Without sigmas, the most squares that a folding can have if it explains the residues.
    most_explained: F,

    lists: [CellList<'a, F, N>; BLOCK_VECTORS],
    settings: [Setting<F, N>; BLOCK_VECTORS],
    /// The folds and the floor of each list's latest entry.
    entries: [([F; N], F); BLOCK_VECTORS],
    /// For each rank in the lists, what was found of the foldings there.
    sightings: [[Sighting<F>; BLOCK_VECTORS]; FRONT_LEN],
}

impl<const N: usize> FloatTask for GlanceTask<'_, N> {
    type Output = Places;

    #[inline(always)]
    fn run<F: Floats>(self, zero: F) -> Places {
        let Glance { criterion, tiles, .. } = self.0;
        let has_sigmas = criterion.rule == CostRule::Squares;
        let do_settings_vary = criterion.has_own_sigmas || (has_sigmas && tiles.priors.is_some());

        let mut stages = Stages::<F, N>::new(self.0, zero);
        let mut decided = Places::default();
        for start in (0..tiles.len).step_by(BLOCK_VECTORS * F::LANES) {
            stages.look_up(start);
            if do_settings_vary {
                stages.read_settings(start);
            }
            for rank in 0..FRONT_LEN {
                stages.sight(start, rank);
            }
            stages.decide(start, &mut decided);
        }
        decided
    }
}

// Each stage works on the vectors from the place `start` of the tile on.
impl<'a, F: Floats, const N: usize> Stages<'a, F, N> {
    #[inline(always)]
    fn new(glance: Glance<'a>, zero: F) -> Self {
        let Glance { criterion, table, tiles, .. } = glance;
        let outer_window = criterion.outer_window(tiles.priors.is_some());
        let moduli = criterion.code.moduli().try_into().expect("the code has N moduli");
        let given = GivenSample::<F, N>::new(zero);
        let mut sample = Sample::with_moduli(moduli, criterion.rule, outer_window.cut(given.prior));
        for (scale, &given_scale) in sample.scales.iter_mut().zip(&criterion.scales) {
            *scale = zero.splat(given_scale);
        }
        let most_explained = sample.squares_at(criterion.ceiling_for_value(&sample));
        if criterion.rule != CostRule::Squares {
            // The errors that explain the residues may carry a value across the ends.
            sample.window = outer_window.widened(f64::INFINITY).cut(given.prior);
        }

        let any_list = table.look_up(&given.residues);
        Self {
            lists: [any_list; BLOCK_VECTORS],
            settings: [Setting::of(&sample, table); BLOCK_VECTORS],
            entries: [any_list.front_entry(0); BLOCK_VECTORS],
            sightings: [[Sighting { free_value: zero, squares: zero }; BLOCK_VECTORS]; FRONT_LEN],
            glance,
            outer_window,
            given,
            sample,
            most_explained,
        }
    }

    /// Finds each sample's list.
    #[inline(always)]
    fn look_up(&mut self, start: usize) {
        for (vector, list) in self.lists.iter_mut().enumerate() {
            self.glance.tiles.read(start + vector * F::LANES, &mut self.given);
            *list = self.glance.table.look_up(&self.given.residues);
        }
    }

    /// Reads each sample's own window and sigmas.
    #[inline(always)]
    fn read_settings(&mut self, start: usize) {
        for (vector, setting) in self.settings.iter_mut().enumerate() {
            self.glance.tiles.read(start + vector * F::LANES, &mut self.given);
            self.sample.window = self.outer_window.cut(self.given.prior);
            if self.glance.criterion.has_own_sigmas {
                for j in 0..N {
                    self.sample.scales[j] = unscaled_weight_or_zero(self.given.sigmas[j]);
                }
            }
            *setting = Setting::of(&self.sample, self.glance.table);
        }
    }

    /// Measures the folding at this `rank` in each sample's list.
    #[inline(always)]
    fn sight(&mut self, start: usize, rank: usize) {
        for (entry, list) in self.entries.iter_mut().zip(&self.lists) {
            *entry = list.front_entry(rank);
        }
        for (vector, sighting) in self.sightings[rank].iter_mut().enumerate() {
            self.glance.tiles.read(start + vector * F::LANES, &mut self.given);
            self.sample.residues = self.given.residues;
            let (folds, _) = &self.entries[vector];
            *sighting = self.settings[vector].sight(&self.sample.unfold(folds));
        }
    }

    /// Sets the value of each sample that has a clear answer, and adds its place to `decided`.
    #[inline(always)]
    fn decide(&mut self, start: usize, decided: &mut Places) {
        let Glance { criterion, tiles, .. } = self.glance;
        for (vector, setting) in self.settings.iter().enumerate() {
            let pair = [self.sightings[0][vector], self.sightings[1][vector]];
            let (_, floor) = self.entries[vector];
            let (value, is_decided) = if criterion.rule == CostRule::Squares {
                setting.clear_winner(pair, floor)
            } else {
                (floor.splat(f64::NAN), setting.are_all_beyond(self.most_explained, pair, floor))
            };
            let value = criterion.in_range(value, tiles.priors.is_some());

            let first = start + vector * F::LANES;
            let values = &mut self.glance.values[first..];
            F::select(is_decided, value, value.load(values)).store(values);
            decided.insert_lanes(first, is_decided);
        }
    }
}

impl<F: Floats, const N: usize> Setting<F, N> {
    #[inline(always)]
    fn of(sample: &Sample<F, N>, table: &CellTable) -> Self {
        let mut weights = sample.scales;
        for (j, weight) in weights.iter_mut().enumerate() {
            *weight = sample.weight(j);
        }
        Self {
            weights,
            start: sample.window.start,
            end: sample.window.end,
            floor_scale: table.floor_scale(sample),
            margin: sample.distance_rounding() * FLOOR_ROUNDINGS,
        }
    }

    /// The mean of a folding, and its least squares with a value in the window.
    #[inline(always)]
    fn sight(&self, unfolding: &Unfolding<F, N>) -> Sighting<F> {
        let free_value = unfolding.base + unfolding.mean(&self.weights);
        let offset = free_value.min(self.end).max(self.start) - unfolding.base;
        Sighting { free_value, squares: unfolding.squares_around(offset, &self.weights) }
    }

    /// The value of the better of two foldings, and whether it is surely the sample's.
    #[inline(always)]
    fn clear_winner(&self, [first, second]: [Sighting<F>; 2], floor: F) -> (F, F::Mask) {
        let first_wins = first.squares.is_below(second.squares);
        let value = F::select(first_wins, first.free_value, second.free_value);
        let squares = first.squares.min(second.squares);
        let rival_squares = first.squares.max(second.squares);
        let is_inside = self.start.is_below(value) & value.is_below(self.end);
        (value, is_inside & self.is_clearly_least(squares, rival_squares, floor))
    }

    /// Whether two foldings, and all later ones, have clearly more than these `squares`.
    #[inline(always)]
    fn are_all_beyond(&self, squares: F, [first, second]: [Sighting<F>; 2], floor: F) -> F::Mask {
        let rival_squares = first.squares.min(second.squares);
        first.free_value.is_number() & self.is_clearly_least(squares, rival_squares, floor)
    }

    #[inline(always)]
    fn is_clearly_least(&self, squares: F, rival_squares: F, floor: F) -> F::Mask {
        let distance = squares.sqrt() + self.margin;
        distance.squared().is_below(rival_squares) & distance.is_below(floor * self.floor_scale)
    }
}
