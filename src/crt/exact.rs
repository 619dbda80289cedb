//! The exact Chinese remainder theorem, for moduli that need not be coprime.

use super::moduli::check_moduli;
use crate::limits::check_degree;
use crate::poly::{Poly, div_rem, gcd, gcd_and_cofactor};
use crate::{Error, Result};

/// A balanced tree that joins congruences two at a time, with its inverses worked out.
pub struct Interpolator<P> {
    lcm: P,
    join: Option<Box<Join<P>>>,
}

struct Join<P> {
    halves: [Interpolator<P>; 2],
    /// The gcd of the two halves' lcms, and what the second adds to the first.
    common: P,
    extra: P,
    /// Times the first half's lcm, this is `common` modulo the second's.
    cofactor: P,
}

impl<P: Poly> Interpolator<P> {
    /// For one modulus or more.
    pub fn new(moduli: &[&P]) -> Result<Self> {
        if let [only] = moduli {
            return Ok(Self { lcm: (*only).clone(), join: None });
        }
        let (left, right) = moduli.split_at(moduli.len() / 2);
        let halves = [Self::new(left)?, Self::new(right)?];
        let (common, cofactor) = gcd_and_cofactor(&halves[0].lcm, &halves[1].lcm);
        let extra = div_rem(&halves[1].lcm, &common).0;
        check_degree((halves[0].lcm.degree() + extra.degree()).saturating_sub(1) as u128)?;
        let lcm = halves[0].lcm.mul(&extra);
        Ok(Self { lcm, join: Some(Box::new(Join { halves, common, extra, cofactor })) })
    }

    /// The lcm of the moduli, up to a constant.
    pub fn lcm(&self) -> &P {
        &self.lcm
    }

    /// The polynomial below the lcm that has these residues, if any has.
    pub fn solve(&self, residues: &[&P]) -> Option<P> {
        let mut conflicts = Vec::new();
        let solution = self.solve_linearly(residues, &mut conflicts);
        conflicts.iter().all(|&conflict| conflict == 0).then_some(solution)
    }

    /// The same as a linear map, which appends `conflicts` that are all zero if there is one.
    pub fn solve_linearly(&self, residues: &[&P], conflicts: &mut Vec<u64>) -> P {
        let Some(join) = &self.join else { return div_rem(residues[0], &self.lcm).1 };
        let (left, right) = residues.split_at(residues.len() / 2);
        let first = join.halves[0].solve_linearly(left, conflicts);
        let (gap, conflict) =
            div_rem(&join.halves[1].solve_linearly(right, conflicts).minus(&first), &join.common);
        conflicts.extend((0..join.common.degree()).map(|i| conflict.coeff(i)));
        let steps = div_rem(&gap.mul(&join.cofactor), &join.extra).1;
        steps.mul(&join.halves[0].lcm).plus(&first)
    }
}

/// The polynomial of least degree that is congruent to each residue.
pub fn chinese_remainder<P: Poly>(residues: &[P], moduli: &[P]) -> Result<P> {
    check_moduli(moduli, 1)?;
    if residues.len() != moduli.len() {
        return Err(Error::ResidueCount { expected: moduli.len(), found: residues.len() });
    }
    let interpolator = Interpolator::new(&moduli.iter().collect::<Vec<_>>())?;
    interpolator.solve(&residues.iter().collect::<Vec<_>>()).ok_or_else(|| {
        let disagree = |&(i, j): &(usize, usize)| {
            !div_rem(&residues[i].clone().minus(&residues[j]), &gcd(&moduli[i], &moduli[j]))
                .1
                .is_zero()
        };
        let mut pairs = (0..moduli.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let (first, second) =
            pairs.find(disagree).expect("congruences that agree in pairs have a solution");
        Error::NoSolution { first, second }
    })
}
