//! Matrix products modulo x^len - 1, with each entry transformed once.

use super::DensePoly;
use super::primes::Primes;
use super::twiddles::twiddles;
use crate::poly::{Entries, Poly};
use crate::simd::{Backend, Buffer, Transform};
use crate::work::Lazy;

/// The transforms of a right factor that is used again and again. They are kept for the length, the
/// number of primes and the back end of its first product.
#[derive(Clone, Debug, Default)]
pub struct Spectra(Lazy<((usize, usize, &'static str), Buffer)>);

pub fn longest(entries: &[&DensePoly]) -> usize {
    entries.iter().map(|entry| entry.size()).max().unwrap_or(0)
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
pub fn cyclic(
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
