//! What the published methods guarantee, to compare with the optimal levels.

use std::collections::BTreeMap;

use super::moduli::check_moduli;
use super::{Bounds, Levels};
use crate::poly::{Poly, gcd, lcm};
use crate::{Error, Result};

/// A cascade tries every split of the moduli, and 16 of them have 32,767.
const MAX_CASCADE_MODULI: usize = 16;

/// The degree of the gcd of each pair of moduli.
struct Overlaps(Vec<Vec<usize>>);

impl Overlaps {
    fn new<P: Poly>(moduli: &[P]) -> Self {
        let row = |i: usize| (0..i).map(|j| gcd(&moduli[i], &moduli[j]).degree()).collect();
        Self((0..moduli.len()).map(row).collect())
    }

    /// The noisy coefficients that Proposition 1 allows in `group`. One modulus sets no limit.
    fn allowance(&self, group: &[usize]) -> usize {
        let weakest = |&i: &usize| {
            let others = group.iter().filter(|&&j| j != i);
            others.map(|&j| self.0[i.max(j)][i.min(j)]).min().unwrap_or(usize::MAX)
        };
        group.iter().map(weakest).max().unwrap_or(usize::MAX)
    }
}

/// The largest error degree that Proposition 1 allows at the full range.
pub fn pairwise_gcd_bound<P: Poly>(moduli: &[P]) -> Result<i64> {
    check_moduli(moduli, 2)?;
    Ok(Overlaps::new(moduli).allowance(&(0..moduli.len()).collect::<Vec<_>>()) as i64 - 1)
}

/// The best bounds, from the full range down, of solving two groups by Proposition 1 and joining
/// their lcms by Theorem 1.
pub fn cascade_bounds<P: Poly>(moduli: &[P]) -> Result<Vec<Bounds>> {
    check_moduli(moduli, 2)?;
    if moduli.len() > MAX_CASCADE_MODULI {
        return Err(Error::TooManySplits { found: moduli.len(), limit: MAX_CASCADE_MODULI });
    }
    let mut search = Cascade {
        moduli,
        overlaps: Overlaps::new(moduli),
        groups: [vec![0], vec![]],
        best: BTreeMap::new(),
    };
    search.split(1, [&moduli[0], &P::one(moduli[0].field())]);
    let mut corners: Vec<Bounds> = Vec::new();
    for (&range, &noisy) in search.best.iter().rev() {
        if corners.last().is_none_or(|last| last.noisy < noisy) {
            corners.push(Bounds { noisy, range });
        }
    }
    Ok(corners)
}

struct Cascade<'a, P> {
    moduli: &'a [P],
    overlaps: Overlaps,
    groups: [Vec<usize>; 2],
    /// The most noisy coefficients found so far for each range.
    best: BTreeMap<usize, usize>,
}

impl<P: Poly> Cascade<'_, P> {
    /// Tries both groups for each modulus from `next` on, given the groups' `lcms` so far.
    fn split(&mut self, next: usize, lcms: [&P; 2]) {
        if let Some(modulus) = self.moduli.get(next) {
            for side in 0..2 {
                let (grown, mut lcms) = (lcm(lcms[side], modulus), lcms);
                lcms[side] = &grown;
                self.groups[side].push(next);
                self.split(next + 1, lcms);
                self.groups[side].pop();
            }
        } else if !self.groups[1].is_empty() {
            let allowed = self
                .overlaps
                .allowance(&self.groups[0])
                .min(self.overlaps.allowance(&self.groups[1]));
            for corner in Levels::new(&lcms).corners() {
                let noisy = self.best.entry(corner.range).or_default();
                *noisy = corner.noisy.min(allowed).max(*noisy);
            }
        }
    }
}
