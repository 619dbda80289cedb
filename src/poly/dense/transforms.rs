//! Matrix products by number-theoretic transforms, with each entry transformed once.

use super::cyclic::{Spectra, cyclic, longest};
use super::primes::{MAX_TRANSFORM, Primes};
use super::{DensePoly, is_narrow};
use crate::field::{Field, Prime};
use crate::poly::{Entries, Poly};
use crate::simd::MIN_TRANSFORM;
use crate::work::Threshold;

/// Over a narrow prime, transforms win once the shorter factor has this many coefficients for each
/// prime that they use. It was chosen by timing both products at sizes on either side.
const NARROW_TRANSFORM: Threshold = Threshold::new("NARROW_TRANSFORM", 40);
/// Over a wide prime, transforms win once the shorter factor has this many coefficients for each
/// prime that they use. It was chosen by timing both products at sizes on either side.
const WIDE_TRANSFORM: Threshold = Threshold::new("WIDE_TRANSFORM", 13);

/// The size of the shorter factor from which transforms over a single prime would win.
#[inline]
pub fn transform_crossover(prime: Prime) -> usize {
    if is_narrow(prime) { NARROW_TRANSFORM.get() } else { WIDE_TRANSFORM.get() }
}

/// [`Poly::matrix_product`], unless the schoolbook method is faster.
#[inline]
pub fn matrix_product(
    left: &[&DensePoly],
    right: &[&DensePoly],
    inner: usize,
    kept: Option<&Spectra>,
) -> Option<Entries<DensePoly>> {
    let (field, (m, n)) = (left[0].field, (longest(left), longest(right)));
    // A lone product takes three transforms. In a matrix, the products share them.
    let (rows, columns) = (left.len() / inner, right.len() / inner);
    let transforms = left.len() + right.len() + rows * columns;
    let size = m.min(n) * 3 * rows * inner * columns / transforms;
    pays(field, size, m.min(n) * inner, m + n)
        .then(|| multiply(left, right, inner, MAX_TRANSFORM, kept))
}

/// Whether transforms win where the shorter factor has `size` coefficients, and each of `len` in
/// the result is a sum of `terms` products.
#[inline]
fn pays(field: Field, size: usize, terms: usize, len: usize) -> bool {
    let least = transform_crossover(field.prime());
    size >= least
        && field.extension().is_none()
        && size >= least * Primes::count(field.prime(), terms, len)
}

/// `a + q * b`, if wrapping the product around saves time. The sum must have a lower degree than
/// `b`, so that all that wraps cancels.
#[inline]
pub fn wrapped_remainder(a: &DensePoly, q: &DensePoly, b: &DensePoly) -> Option<DensePoly> {
    let (len, size) = (b.degree().next_power_of_two().max(MIN_TRANSFORM), q.size().min(b.size()));
    let wraps = a.size() > len && q.size() <= 2 * len && len <= MAX_TRANSFORM;
    (wraps && pays(a.field, size, 2 * size, len)).then(|| {
        let parts = (0..a.size()).step_by(len).map(|start| a.slice(start, start + len));
        parts.fold(cyclic(&[q], &[b], 1, len, None).remove(0), |sum, part| sum.plus(&part))
    })
}

/// The product, in transforms of at most `max_len` values.
pub fn multiply(
    left: &[&DensePoly],
    right: &[&DensePoly],
    inner: usize,
    max_len: usize,
    kept: Option<&Spectra>,
) -> Entries<DensePoly> {
    let (m, n) = (longest(left), longest(right));
    let size = (m + n).saturating_sub(1);
    let len = size.next_power_of_two().max(MIN_TRANSFORM);
    let parts = |entries: &[&DensePoly], start, end| -> Vec<DensePoly> {
        entries.iter().map(|entry| entry.slice(start, end)).collect()
    };
    fn borrowed(entries: &[DensePoly]) -> Vec<&DensePoly> {
        entries.iter().collect()
    }

    if len > max_len {
        let half = m.max(n) / 2;
        let [mut lower, upper] = [(0, half), (half, usize::MAX)].map(|(start, end)| {
            if m >= n {
                multiply(&borrowed(&parts(left, start, end)), right, inner, max_len, None)
            } else {
                multiply(left, &borrowed(&parts(right, start, end)), inner, max_len, None)
            }
        });
        lower.iter_mut().zip(&upper).for_each(|(sum, upper)| sum.add_scaled(1, half, upper));
        return lower;
    }

    // A product a little past a power of two wraps around in half the length. Its lowest terms,
    // worked out apart, tell the two ends from each other.
    let excess = size.saturating_sub(len / 2);
    if len == MIN_TRANSFORM || excess > len / 8 {
        return cyclic(left, right, inner, len, kept);
    }
    let mut products = cyclic(left, right, inner, len / 2, kept);
    let (left, right) = (parts(left, 0, excess), parts(right, 0, excess));
    let lowest = DensePoly::matrix_product(&borrowed(&left), &borrowed(&right), inner);
    for (product, lowest) in products.iter_mut().zip(lowest) {
        let field = product.field;
        product.coeffs.resize(size, 0);
        for i in 0..excess {
            product.coeffs[len / 2 + i] = field.sub(product.coeffs[i], lowest.coeff(i));
            product.coeffs[i] = lowest.coeff(i);
        }
        product.trim();
    }
    products
}
