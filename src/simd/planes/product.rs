//! The product of two rows modulo a fixed polynomial, across rows, over an odd prime below 256.

use bytemuck::{cast_slice, cast_slice_mut};

use super::pairs::{reduce, widen};
use super::{PLANE_ROWS, transpose};
use crate::field::{Field, Prime};
use crate::simd::isa::Simd;
use crate::simd::memory::{Block, BlockMut, Prefetch};
use crate::simd::rows::Workspace;

/// Past this degree, a product of polynomials is as fast.
const MAX_DEGREE: usize = 512;

pub struct PlaneProduct {
    p: u8,
    degree: usize,
    /// For each coefficient of the result, the weights of the product's upper terms, in pairs.
    weights: Vec<u32>,
}

impl PlaneProduct {
    pub fn suits(field: Field, degree: usize) -> bool {
        field.extension().is_none() && (3..256).contains(&field.order()) && degree <= MAX_DEGREE
    }

    /// `power(i, j)` is coefficient j of x^(degree + i), reduced, for i and j below the degree.
    pub fn new(prime: Prime, degree: usize, power: impl Fn(usize, usize) -> u64) -> Self {
        let pair = |(j, i): (usize, usize)| (power(2 * i, j) | power(2 * i + 1, j) << 16) as u32;
        Self {
            p: prime.p() as u8,
            degree,
            weights: itertools::iproduct!(0..degree, 0..degree / 2).map(pair).collect(),
        }
    }

    pub fn apply(
        &self,
        factors: [Block<'_>; 2],
        product: &mut BlockMut<'_>,
        rows: usize,
        workspace: &mut Workspace,
    ) {
        let (Workspace { backend, next, scratch, .. }, degree) = (workspace, self.degree);
        let (planes, pairs) = scratch
            .at_least(3 * degree * PLANE_ROWS + 256 * (2 * degree + 2))
            .split_at_mut(3 * degree * PLANE_ROWS);
        let (inputs, outputs) = planes.split_at_mut(2 * degree * PLANE_ROWS);
        next.spread_over(rows.div_ceil(backend.vector_bytes()) * degree);
        for first in (0..rows).step_by(PLANE_ROWS) {
            let part = first..rows.min(first + PLANE_ROWS);
            for (factor, planes) in
                factors.into_iter().zip(inputs.chunks_exact_mut(degree * PLANE_ROWS))
            {
                transpose::to_planes(*backend, factor, part.clone(), 0..degree, planes, PLANE_ROWS);
            }
            let pairs = &mut pairs[..256 * (2 * degree + 2)];
            dispatch!(*backend, |simd| self.multiply(
                simd,
                cast_slice(inputs),
                cast_slice_mut(outputs),
                cast_slice_mut(pairs),
                part.len(),
                next
            ));
            transpose::to_rows(*backend, outputs, PLANE_ROWS, product, part);
        }
    }

    #[inline(always)]
    fn multiply<S: Simd>(
        &self,
        s: S,
        inputs: &[S::V],
        outputs: &mut [S::V],
        pairs: &mut [[S::V; 4]],
        rows: usize,
        next: &mut Prefetch,
    ) {
        let (degree, pitch) = (self.degree, PLANE_ROWS / S::BYTES);
        let (left, rest) = pairs.split_at_mut(degree.div_ceil(2));
        let (right, upper) = rest.split_at_mut(degree + 1);
        for at in 0..rows.div_ceil(S::BYTES) {
            // Term k of the product is the sum of (a_2i, a_(2i+1)) times (b_(k-2i), b_(k-2i-1)).
            for (i, pair) in left.iter_mut().enumerate() {
                let odd =
                    if 2 * i + 1 < degree { inputs[(2 * i + 1) * pitch + at] } else { s.zero() };
                *pair = widen(s, [inputs[2 * i * pitch + at], odd]);
            }
            let mut before = s.zero();
            for (k, pair) in right.iter_mut().enumerate() {
                let own = if k < degree { inputs[(degree + k) * pitch + at] } else { s.zero() };
                (*pair, before) = (widen(s, [own, before]), own);
            }
            for (i, pair) in upper[..degree / 2].iter_mut().enumerate() {
                let even = reduce(s, term(s, left, right, degree + 2 * i), self.p);
                *pair =
                    widen(s, [even, reduce(s, term(s, left, right, degree + 2 * i + 1), self.p)]);
            }
            for k in 0..degree {
                next.tick();
                let mut sum = term(s, left, right, k);
                for (pair, &weight) in
                    upper.iter().zip(&self.weights[k * (degree / 2)..][..degree / 2])
                {
                    for quarter in 0..4 {
                        sum[quarter] =
                            s.add32(sum[quarter], s.dot16(pair[quarter], s.splat32(weight)));
                    }
                }
                outputs[k * pitch + at] = reduce(s, sum, self.p);
            }
        }
    }
}

#[inline(always)]
fn term<S: Simd>(s: S, left: &[[S::V; 4]], right: &[[S::V; 4]], k: usize) -> [S::V; 4] {
    let mut sum = [s.zero(); 4];
    for i in (k + 1).saturating_sub(right.len()).div_ceil(2)..left.len().min(k / 2 + 1) {
        let (a, b) = (&left[i], &right[k - 2 * i]);
        for quarter in 0..4 {
            sum[quarter] = s.add32(sum[quarter], s.dot16(a[quarter], b[quarter]));
        }
    }
    sum
}
