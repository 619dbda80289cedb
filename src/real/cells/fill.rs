//! Working out the list of every cell.
//!
//! The plain method sorts all foldings by their distance from each cell's centre. This one halves
//! the box again and again, and drops the foldings that no cell of a *block* can list. A block's
//! *radius* is the distance from its centre to its farthest corner. `cells/mod.rs` defines cell,
//! distance and floor.

use super::entry::{LIST_LEN, entry, fold_bits};
use super::layout::{CellLayout, Few};
use crate::work::{checkpoint, memory};

/// A rough count of the word operations that a block spends on one folding.
const FOLDING_WORK: usize = 20;

#[derive(Clone, Copy)]
struct Folding {
    /// Each modulus times its fold, less the reference's modulus times its fold.
    shifts: Few<f64>,
    /// The folds, as an entry holds them.
    bits: u64,
}

/// A folding, by its index, and its distance from the centre of a block.
#[derive(Clone, Copy)]
struct Near {
    distance: f64,
    index: usize,
}

/// The cells from `first` on, with so many `spans` along each axis.
#[derive(Clone, Copy)]
struct CellBlock {
    first: Few<usize>,
    spans: Few<usize>,
}

/// The list of each cell.
pub fn fill_lists(layout: &CellLayout) -> Vec<[f64; LIST_LEN]> {
    let foldings = all_foldings(layout);
    let mut stack = memory::collect((0..foldings.len()).map(|index| Near { distance: 0.0, index }));
    let lists = memory::zeros(layout.cell_count());
    let mut filler = Filler { layout, foldings, lists };
    filler.fill(CellBlock { first: [0; _], spans: layout.divisions }, &mut stack, 0);
    filler.lists
}

/// Every folding that is admissible for some sample.
fn all_foldings(layout: &CellLayout) -> Vec<Folding> {
    let mut foldings = Vec::new();
    for reference_fold in layout.reference_folds() {
        let base = reference_fold as f64 * layout.moduli[layout.reference];
        // Each modulus in turn extends every partial folding by each of its folds.
        let mut partial = vec![Folding { shifts: [0.0; _], bits: 0 }];
        for j in 0..layout.count {
            let mut extended = Vec::new();
            for fold in layout.folds_beside(reference_fold, j) {
                for mut folding in partial.iter().copied() {
                    folding.shifts[j] = fold as f64 * layout.moduli[j] - base;
                    folding.bits |= fold_bits(j, fold as f64 - layout.least_folds[j]);
                    extended.push(folding);
                }
            }
            partial = extended;
        }
        memory::extend(&mut foldings, partial.into_iter());
    }
    foldings
}

struct Filler<'a> {
    layout: &'a CellLayout,
    foldings: Vec<Folding>,
    lists: Vec<[f64; LIST_LEN]>,
}

impl Filler<'_> {
    /// Fills the lists of `block`. From `first` on, `stack` has every folding that one of them
    /// needs. The stack is left as it was, but for the order and the distances of those.
    fn fill(&mut self, block: CellBlock, stack: &mut Vec<Near>, first: usize) {
        let near = &mut stack[first..];
        checkpoint(FOLDING_WORK * near.len());
        self.measure(block, near);
        // The folding after the last of a list gives that one its floor.
        let last = LIST_LEN.min(near.len() - 1);
        near.select_nth_unstable_by_key(last, |near| near.distance.to_bits());
        let radius = self.radius(block);

        let Some(halves) = self.halves(block) else {
            return self.write_list(block, &mut near[..=last], radius);
        };
        // A step to another point of the block changes each distance by up to the radius.
        let farthest = near[last].distance + 2.0 * radius;
        let end = stack.len();
        for i in first..end {
            if stack[i].distance <= farthest {
                let kept = stack[i];
                memory::push(stack, kept);
            }
        }
        for half in halves {
            self.fill(half, stack, end);
        }
        stack.truncate(end);
    }

    /// Sets the distance of each folding from the centre of `block`.
    fn measure(&self, block: CellBlock, foldings: &mut [Near]) {
        let mut centre = Few::<f64>::default();
        for (j, difference) in centre[..self.layout.count].iter_mut().enumerate() {
            let cells = block.first[j] as f64 + block.spans[j] as f64 / 2.0;
            *difference = cells * self.layout.cell_side(j);
        }
        for near in foldings {
            let shifts = &self.foldings[near.index].shifts;
            near.distance = self.layout.distance(&std::array::from_fn(|j| centre[j] + shifts[j]));
        }
    }

    fn radius(&self, block: CellBlock) -> f64 {
        let count = self.layout.count;
        let mut radius = 0f64;
        // Opposite corners are equally far, so the last axis keeps one sign.
        for signs in 0..1 << (count - 1) {
            let mut corner = Few::<f64>::default();
            for (j, offset) in corner[..count].iter_mut().enumerate() {
                let share = if signs >> j & 1 == 0 { 0.5 } else { -0.5 };
                *offset = share * block.spans[j] as f64 * self.layout.cell_side(j);
            }
            radius = radius.max(self.layout.distance(&corner));
        }
        radius
    }

    /// The two halves of `block` along the axis with the most cells, unless it is one cell.
    fn halves(&self, block: CellBlock) -> Option<[CellBlock; 2]> {
        let axis = (0..self.layout.count).max_by_key(|&j| block.spans[j])?;
        if block.spans[axis] == 1 {
            return None;
        }
        let mut lower = block;
        lower.spans[axis] /= 2;
        let mut upper = lower;
        upper.first[axis] += lower.spans[axis];
        Some([lower, upper])
    }

    /// Writes the list of one `cell`, which has this `radius`, from its `nearest` foldings.
    fn write_list(&mut self, cell: CellBlock, nearest: &mut [Near], radius: f64) {
        // The bits of floats that are not negative sort as the floats do.
        nearest.sort_unstable_by_key(|near| near.distance.to_bits());
        let layout = self.layout;
        let index: usize = (0..layout.count).map(|j| cell.first[j] * layout.stride(j)).sum();
        let margin = radius + layout.distance_margin();
        for (rank, slot) in self.lists[index].iter_mut().enumerate() {
            // If there are too few foldings, the last is repeated.
            let folding = self.foldings[nearest[rank.min(nearest.len() - 1)].index];
            let next_distance = nearest.get(rank + 1).map_or(f64::INFINITY, |next| next.distance);
            *slot = entry(folding.bits, next_distance - margin);
        }
    }
}
