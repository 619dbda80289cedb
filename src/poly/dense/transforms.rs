//! Matrix products by number-theoretic transforms, with each entry transformed once.

use super::primes::{MAX_TRANSFORM, Primes, twiddles};
use super::{DensePoly, is_narrow};
use crate::field::{Field, Prime};
use crate::poly::{Entries, Poly};
use crate::simd::{Backend, Buffer, MIN_TRANSFORM, Transform};
use crate::work::{Lazy, Threshold};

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

/// The transforms of a right factor that is used again and again. They are kept for the length, the
/// number of primes and the back end of its first product.
#[derive(Clone, Debug, Default)]
pub struct Spectra(Lazy<((usize, usize, &'static str), Buffer)>);

fn longest(entries: &[&DensePoly]) -> usize {
    entries.iter().map(|entry| entry.size()).max().unwrap_or(0)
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

/// The transforms of each entry, for one prime after another.
fn transform_all(entries: &[&DensePoly], primes: &Primes, len: usize, backend: Backend) -> Buffer {
    let mut buffer = Buffer::default();
    let values =
        bytemuck::cast_slice_mut(buffer.at_least(4 * len * entries.len() * primes.scaled().len()));
    for ((prime, _), values) in primes.scaled().zip(values.chunks_exact_mut(len * entries.len())) {
        let transform = Transform { backend, twiddles: &twiddles(prime, len) };
        values
            .chunks_exact_mut(len)
            .zip(entries)
            .for_each(|(spectrum, entry)| transform.forward(spectrum, &entry.coeffs));
    }
    buffer
}

/// The product modulo x^len - 1.
fn cyclic(
    left: &[&DensePoly],
    right: &[&DensePoly],
    inner: usize,
    len: usize,
    kept: Option<&Spectra>,
) -> Entries<DensePoly> {
    let (field, backend, (m, n)) =
        (left[0].field, Backend::current(), (longest(left), longest(right)));
    let (rows, columns) = (left.len() / inner, right.len() / inner);
    let primes = Primes::new(field.prime(), inner * m.min(n) * m.max(n).div_ceil(len), len);
    let per_entry = primes.scaled().len() * len;

    let shape = (len, primes.scaled().len(), backend.name());
    let kept = kept
        .map(|kept| kept.0.get_or_build(|| (shape, transform_all(right, &primes, len, backend))));
    let kept: Option<&[u32]> =
        kept.filter(|kept| kept.0 == shape).map(|kept| bytemuck::cast_slice(kept.1.bytes()));

    let factors = (if kept.is_some() { 0 } else { right.len() } + 1) * len;
    let mut space = Buffer::default();
    let space = space.at_least(4 * (factors + rows * columns * per_entry));
    let (factors, sums) = bytemuck::cast_slice_mut::<u8, u32>(space).split_at_mut(factors);
    let (factor, spectra) = factors.split_at_mut(len);
    for (which, (prime, scale)) in primes.scaled().enumerate() {
        let transform = Transform { backend, twiddles: &twiddles(prime, len) };
        for (spectrum, entry) in spectra.chunks_exact_mut(len).zip(right) {
            transform.forward(spectrum, &entry.coeffs);
        }
        let spectra = kept.map_or(&*spectra, |kept| &kept[which * right.len() * len..]);
        for (row, sums) in left.chunks_exact(inner).zip(sums.chunks_exact_mut(columns * per_entry))
        {
            for (entry, spectra) in row.iter().zip(spectra.chunks_exact(columns * len)) {
                transform.forward(factor, &entry.coeffs);
                for (sum, other) in sums.chunks_exact_mut(per_entry).zip(spectra.chunks_exact(len))
                {
                    transform.add_product(&mut sum[which * len..][..len], factor, other);
                }
            }
            for sum in sums.chunks_exact_mut(per_entry) {
                transform.inverse(&mut sum[which * len..][..len], scale);
            }
        }
    }
    let entry = |sum| DensePoly::from_coeffs(field, primes.combine(sum, len.min(m + n)));
    sums.chunks_exact(per_entry).take(rows * columns).map(entry).collect()
}
