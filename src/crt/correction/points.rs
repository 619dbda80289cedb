//! Linear moduli, whose residues are values at points: a Reed-Solomon code, decoded by syndromes.
//!
//! With v_j the barycentric weights, the syndromes Σ r_j v_j a_j^i vanish on every message. They are
//! the series of Σ e_j v_j / (x - a_j), whose denominator Berlekamp and Massey's algorithm finds.

use itertools::Itertools;

use crate::field::Field;
use crate::linear::CompileOnDemand;
use crate::poly::{Poly, product};
use crate::simd::SmallMatrix;
use crate::work::checkpoint;

pub struct Points {
    field: Field,
    points: Vec<u64>,
    /// The inverse of each weight.
    scales: Vec<u64>,
    /// From values to syndromes; from a locator to its values; from values to the message.
    syndromes: SmallMatrix,
    powers: SmallMatrix,
    interpolation: SmallMatrix,
    /// [`Self::interpolate`] for batches.
    pub matrix: CompileOnDemand,
}

impl Points {
    /// For distinct linear moduli, at least as many as a message has coefficients.
    pub fn new<P: Poly>(moduli: &[P], range: usize) -> Self {
        let (field, monic) = (moduli[0].field(), moduli.iter().map(P::monic).collect_vec());
        let points = monic.iter().map(|modulus| field.neg(modulus.coeff(0))).collect_vec();
        let (whole, spare) = (product(field, &monic), moduli.len() - range);
        let slope = whole.derivative();
        let scales = points.iter().map(|&point| slope.evaluate(point)).collect_vec();
        let geometric = |first: u64, ratio: u64| {
            std::iter::successors(Some(first), move |&term| Some(field.mul(term, ratio)))
        };
        let weights =
            || points.iter().zip(&scales).map(|(&point, &scale)| (point, field.inv(scale)));
        let lagrange = |(modulus, (_, weight)): (&P, _)| {
            let basis = crate::poly::quotient(&whole, modulus).scaled(weight);
            (0..range).map(|i| basis.coeff(i)).collect()
        };
        let power = |i: usize| points.iter().map(|&point| field.pow(point, i as u64)).collect();
        Self {
            field,
            syndromes: SmallMatrix::new(
                field,
                weights()
                    .map(|(point, weight)| geometric(weight, point).take(spare).collect())
                    .collect(),
            ),
            powers: SmallMatrix::new(field, (0..=spare).map(power).collect()),
            interpolation: SmallMatrix::new(
                field,
                monic.iter().zip(weights()).map(lagrange).collect(),
            ),
            matrix: CompileOnDemand::default(),
            points,
            scales,
        }
    }

    /// The interpolant's low coefficients and the syndromes, which are both linear in the values.
    pub fn interpolate(&self, values: &[u64]) -> [Vec<u64>; 2] {
        checkpoint(values.len() * values.len() / 4);
        [self.interpolation.times(values), self.syndromes.times(values)]
    }

    /// The message's coefficients and the wrong positions, if there are at most `radius` of them and
    /// the syndromes can tell.
    pub fn decode(&self, word: &[Option<u64>], radius: usize) -> Option<(Vec<u64>, Vec<usize>)> {
        let [mut message, syndromes] =
            self.interpolate(&word.iter().map(|value| value.unwrap_or(0)).collect_vec());
        let lost = word.iter().positions(Option::is_none).collect_vec();
        self.mend(&mut message, &syndromes, &lost, radius).map(|wrong| (message, wrong))
    }

    /// The same from what [`Self::interpolate`] gave, with any values in the `lost` places.
    pub fn mend(
        &self,
        message: &mut [u64],
        syndromes: &[u64],
        lost: &[usize],
        radius: usize,
    ) -> Option<Vec<usize>> {
        checkpoint(self.points.len() * syndromes.len());
        let (field, connection) = (self.field, self.connection(syndromes, lost)?);
        let count = connection.len() - 1;
        if count - lost.len() > radius || 2 * count - lost.len() > syndromes.len() {
            return None;
        }
        // The locator is the connection reversed, so that a point at 0 is found like any other.
        let mut locator = connection.iter().rev().copied().collect_vec();
        let mut roots = Vec::with_capacity(count);
        roots.extend(self.powers.times(&locator).iter().positions(|&value| value == 0));
        if roots.len() != count {
            return None;
        }
        let numerator = (0..count)
            .rev()
            .map(|i| field.convolve(&connection[..=i], &syndromes[..=i]))
            .collect_vec();
        for (power, coeff) in (0..).zip(&mut locator) {
            *coeff = field.mul(*coeff, field.prime().reduce(power));
        }
        let (above, below) = (self.powers.times(&numerator), self.powers.times(&locator[1..]));
        let change = |&j: &usize| {
            (j, field.neg(field.mul(field.mul(above[j], field.inv(below[j])), self.scales[j])))
        };
        self.interpolation.add_rows(message, &roots.iter().map(change).collect_vec());
        Some(roots.into_iter().filter(|j| lost.binary_search(j).is_err()).collect())
    }

    pub fn spare(&self) -> usize {
        self.syndromes.width()
    }

    /// The shortest recurrence of the syndromes that has the lost points among its roots.
    fn connection(&self, syndromes: &[u64], lost: &[usize]) -> Option<Vec<u64>> {
        let (field, mut length) = (self.field, lost.len());
        let mut current = vec![0; syndromes.len().checked_sub(length)? + length + 1];
        current[0] = 1;
        for (done, &j) in lost.iter().enumerate() {
            for i in (0..=done).rev() {
                current[i + 1] = field.sub(current[i + 1], field.mul(current[i], self.points[j]));
            }
        }
        let (mut before, mut saved) = (current[..=length].to_vec(), Vec::new());
        let (mut inverse, mut shift) = (1, 1);
        for step in lost.len()..syndromes.len() {
            let gap = field.convolve(&current[..=length], &syndromes[step - length..=step]);
            let grows = gap != 0 && 2 * length <= step + lost.len();
            if grows {
                saved.clear();
                saved.extend(&current[..=length]);
            }
            field.add_multiple(&mut current[shift..], field.neg(field.mul(gap, inverse)), &before);
            shift += 1;
            if grows {
                std::mem::swap(&mut before, &mut saved);
                (length, inverse, shift) = (step + 1 + lost.len() - length, field.inv(gap), 1);
            }
        }
        current.truncate(length + 1);
        Some(current)
    }
}
