//! The product of two rows modulo a fixed polynomial, across rows, over an odd prime below 256.
//!
//! For a modulus of degree d, the plain method is the schoolbook product c = a b, and then a
//! replacement of each upper term c_(d+i) x^(d+i) by c_(d+i) times the remainder of x^(d+i).
//!
//! This kernel does the same to a vector of rows at once. It takes two products in each step, and
//! reduces modulo p only twice: the upper coefficients of c, and then the result.
//!
//! | value | range |
//! |---|---|
//! | a coefficient of a, of b, or of a remainder of x^(d+i) | 0..p |
//! | a coefficient of c | below d p^2 |
//! | a coefficient of the result, before it is reduced | below 2 d p^2 |
//!
//! A *row* is one polynomial of a batch, and plane j holds coefficient j of every row. A *position*
//! is the number of a vector along a plane. A *pair* is two coefficients in the halves of a 32-bit
//! lane (`pairs.rs`). `prefetch.tick()` prefetches a few cache lines of the next block, and affects
//! no result.

use bytemuck::cast_slice_mut;

use super::pairs::{MAX_QUOTIENT, QUARTERS, Widened, add_products, add_weighted, reduce, widen};
use super::pass::{PlaneReader, PlaneWriter};
use super::rowset::GROUP_ROWS;
use super::transpose;
use crate::field::{Field, Prime};
use crate::simd::isa::{MAX_VECTOR_BYTES, Simd};
use crate::simd::memory::{Block, BlockMut, Prefetch};
use crate::simd::rows::Workspace;

/// Multiplication modulo one polynomial, ready to be applied across rows.
pub struct PlaneProduct {
    p: u8,
    /// The degree of the modulus.
    degree: usize,
    /// For each coefficient j of the result, and each pair of upper terms of the product,
    /// coefficient j of both of their remainders, in 16 bits each.
    weights: Vec<u32>,
}

impl PlaneProduct {
    /// Whether this kernel can multiply over `field` modulo a polynomial of this degree.
    pub fn serves(field: Field, degree: usize) -> bool {
        let is_small_odd_prime = field.extension().is_none() && (3..256).contains(&field.order());
        is_small_odd_prime && 2 * degree * field.order() as usize <= MAX_QUOTIENT
    }

    /// `power(i, j)` is coefficient j of x^(degree + i), reduced, for i and j below the degree.
    pub fn new(prime: Prime, degree: usize, power: impl Fn(usize, usize) -> u64) -> Self {
        debug_assert!(Self::serves(prime.into(), degree));
        let upper_pair_count = degree / 2;
        let mut weights = Vec::with_capacity(degree * upper_pair_count);
        for j in 0..degree {
            for pair in 0..upper_pair_count {
                let even = power(2 * pair, j) as u32;
                let odd = power(2 * pair + 1, j) as u32;
                weights.push(even | (odd << 16));
            }
        }
        Self { p: prime.p() as u8, degree, weights }
    }

    /// Multiplies `row_count` rows of reduced coefficients.
    pub fn apply(
        &self,
        factors: [Block<'_>; 2],
        product: &mut BlockMut<'_>,
        row_count: usize,
        workspace: &mut Workspace,
    ) {
        let Workspace { backend, next: prefetch, scratch, .. } = workspace;
        let backend = *backend;
        let degree = self.degree;

        // Each factor and the result have `degree` planes, and `multiply` keeps 2 degree + 1 pairs.
        let polynomial_bytes = degree * GROUP_ROWS;
        let pair_bytes = (2 * degree + 1) * QUARTERS * MAX_VECTOR_BYTES;
        let space = scratch.at_least(3 * polynomial_bytes + pair_bytes);
        let (inputs, space) = space.split_at_mut(2 * polynomial_bytes);
        let (outputs, space) = space.split_at_mut(polynomial_bytes);
        let pairs = &mut space[..pair_bytes];

        prefetch.spread_over(row_count.div_ceil(backend.vector_bytes()) * degree);
        for first in (0..row_count).step_by(GROUP_ROWS) {
            let part = first..row_count.min(first + GROUP_ROWS);
            let input_planes = inputs.chunks_exact_mut(polynomial_bytes);
            for (factor, planes) in factors.into_iter().zip(input_planes) {
                transpose::to_planes(backend, factor, part.clone(), 0..degree, planes, GROUP_ROWS);
            }
            dispatch!(backend, |simd| self.multiply(
                simd,
                inputs,
                outputs,
                pairs,
                part.len(),
                prefetch
            ));
            transpose::to_rows(backend, outputs, GROUP_ROWS, product, part);
        }
    }

    /// Computes the first `row_count` rows of the result's planes. `inputs` holds the planes of a
    /// and then the planes of b. `pairs` is scratch space, which is overwritten.
    #[inline(always)]
    fn multiply<S: Simd>(
        &self,
        simd: S,
        inputs: &[u8],
        outputs: &mut [u8],
        pairs: &mut [u8],
        row_count: usize,
        prefetch: &mut Prefetch,
    ) {
        let degree = self.degree;
        let inputs = PlaneReader::<S::V>::new(inputs, GROUP_ROWS);
        let mut outputs = PlaneWriter::<S::V>::new(outputs, GROUP_ROWS);
        let pairs: &mut [Widened<S>] = cast_slice_mut(pairs);
        let (left, pairs) = pairs.split_at_mut(degree.div_ceil(2));
        let (right, pairs) = pairs.split_at_mut(degree + 1);
        let upper = &mut pairs[..degree / 2];

        for position in 0..row_count.div_ceil(S::BYTES) {
            self.write_left_pairs(simd, inputs, position, left);
            self.write_right_pairs(simd, inputs, position, right);

            // Pair i of `upper` is (c_(d+2i), c_(d+2i+1)), reduced.
            for (i, pair) in upper.iter_mut().enumerate() {
                let k = degree + 2 * i;
                let even = reduce(simd, product_coefficient(simd, left, right, k), self.p);
                let odd = reduce(simd, product_coefficient(simd, left, right, k + 1), self.p);
                *pair = widen(simd, even, odd);
            }

            for k in 0..degree {
                prefetch.tick();
                let mut sums = product_coefficient(simd, left, right, k);
                let weights = &self.weights[k * upper.len()..][..upper.len()];
                for (pair, &weight) in upper.iter().zip(weights) {
                    add_weighted(simd, &mut sums, pair, weight);
                }
                outputs.set(k, position, reduce(simd, sums, self.p));
            }
        }
    }

    /// Sets pair i of `left` to (a_2i, a_(2i+1)), where a is zero past its last coefficient.
    #[inline(always)]
    fn write_left_pairs<S: Simd>(
        &self,
        simd: S,
        inputs: PlaneReader<'_, S::V>,
        position: usize,
        left: &mut [Widened<S>],
    ) {
        for (i, pair) in left.iter_mut().enumerate() {
            let even = inputs.get(2 * i, position);
            let has_odd = 2 * i + 1 < self.degree;
            let odd = if has_odd { inputs.get(2 * i + 1, position) } else { simd.zero() };
            *pair = widen(simd, even, odd);
        }
    }

    /// Sets pair k of `right` to (b_k, b_(k-1)), where b is zero on both sides of its coefficients.
    #[inline(always)]
    fn write_right_pairs<S: Simd>(
        &self,
        simd: S,
        inputs: PlaneReader<'_, S::V>,
        position: usize,
        right: &mut [Widened<S>],
    ) {
        let degree = self.degree;
        let mut previous = simd.zero();
        for (k, pair) in right.iter_mut().enumerate() {
            let current = if k < degree { inputs.get(degree + k, position) } else { simd.zero() };
            *pair = widen(simd, current, previous);
            previous = current;
        }
    }
}

/// The coefficient c_k of the product, not reduced. It is the sum over i of the dot product of
/// (a_2i, a_(2i+1)) and (b_(k-2i), b_(k-2i-1)).
#[inline(always)]
fn product_coefficient<S: Simd>(
    simd: S,
    left: &[Widened<S>],
    right: &[Widened<S>],
    k: usize,
) -> Widened<S> {
    // These bounds keep i within `left`, and k - 2i within `right`.
    let first = (k + 1).saturating_sub(right.len()).div_ceil(2);
    let end = left.len().min(k / 2 + 1);
    let mut sums = [simd.zero(); QUARTERS];
    for i in first..end {
        add_products(simd, &mut sums, &left[i], &right[k - 2 * i]);
    }
    sums
}
