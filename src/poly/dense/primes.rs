//! The primes that a product is transformed over, and the way back from them to GF(p).

use smallvec::SmallVec;

use crate::field::Prime;
use crate::simd::Backend;
use crate::work::checkpoint;

/// The longest transform. It divides q - 1 for each of the `PRIMES`.
pub const MAX_TRANSFORM: usize = 1 << 23;
/// Their product is above 2^177, which covers 2^48 terms of any field.
const PRIMES: [u64; 6] =
    [998_244_353, 897_581_057, 880_803_841, 754_974_721, 645_922_817, 595_591_169];
/// The places after the point in a rough sum of fractions.
const POINT: u32 = 58;

/// How many primes a sum of `terms` products needs in transforms of `len` values. It is 0 if p
/// itself will do.
#[inline]
fn helpers_needed(field: Prime, terms: usize, len: usize) -> usize {
    let largest = field.p() - 1;
    if field.p() < 1 << 30 && largest.trailing_zeros() >= len.ilog2() {
        return 0;
    }
    // The primes' product must be twice the largest sum; a little more covers the rounding here.
    let mut uncovered = 2.01 * terms as f64 * largest as f64 * largest as f64;
    1 + PRIMES
        .iter()
        .take_while(|&&q| {
            uncovered /= q as f64;
            uncovered >= 1.0
        })
        .count()
}

/// Primes whose residues determine a sum of products over GF(p).
pub struct Primes {
    field: Prime,
    primes: SmallVec<[Prime; 6]>,
}

impl Primes {
    #[inline]
    pub fn count(field: Prime, terms: usize, len: usize) -> usize {
        helpers_needed(field, terms, len).max(1)
    }

    pub fn new(field: Prime, terms: usize, len: usize) -> Self {
        let primes = match helpers_needed(field, terms, len) {
            0 => smallvec::smallvec![field],
            count => PRIMES[..count].iter().map(|&q| Prime::new(q)).collect(),
        };
        Self { field, primes }
    }

    /// The product of all primes but `skipped`, in `field`.
    fn cofactor(&self, skipped: Option<Prime>, field: Prime) -> u64 {
        let others = self.primes.iter().filter(|&&prime| Some(prime) != skipped);
        others.fold(1, |product, prime| field.mul(product, field.reduce(prime.p())))
    }

    /// Each prime, and what its residues are to be multiplied by.
    pub fn scaled(&self) -> impl ExactSizeIterator<Item = (Prime, u64)> {
        self.primes.iter().map(|&prime| (prime, prime.inv(self.cofactor(Some(prime), prime))))
    }

    /// The first `count` sums, from one run of scaled residues y for each prime q.
    ///
    /// With Q the primes' product, a sum is Σ y·Q/q - k·Q. It is below Q/2, so k is the whole part
    /// of Σ y/q + 1/4, even when that is worked out roughly.
    pub fn combine(&self, residues: &[u32], count: usize) -> Vec<u64> {
        checkpoint(8 * residues.len());
        match self.primes.len() {
            1 if self.primes[0] == self.field => {
                residues[..count].iter().map(|&y| y.into()).collect()
            }
            1 if self.is_narrow() => self.combine_narrow::<1>(residues, count),
            2 if self.is_narrow() => self.combine_narrow::<2>(residues, count),
            3 if self.is_narrow() => self.combine_narrow::<3>(residues, count),
            1 => residues[..count].iter().map(|&y| self.field.reduce(y.into())).collect(),
            2 => self.combine_from::<2>(residues, count),
            3 => self.combine_from::<3>(residues, count),
            4 => self.combine_from::<4>(residues, count),
            5 => self.combine_from::<5>(residues, count),
            _ => self.combine_from::<6>(residues, count),
        }
    }

    fn is_narrow(&self) -> bool {
        (3..1 << 31).contains(&self.field.p())
    }

    /// The same in 32-bit halves, which compilers vectorise, with one Montgomery reduction.
    fn combine_narrow<const N: usize>(&self, residues: &[u32], count: usize) -> Vec<u64> {
        let (field, mut sums) = (self.field, vec![0; count]);
        let lifted = |weight: u64| field.reduce(weight << 32) as u32;
        let runs: [_; N] = std::array::from_fn(|i| &residues[i * residues.len() / N..][..count]);
        let weights: [_; N] =
            std::array::from_fn(|i| lifted(self.cofactor(Some(self.primes[i]), field)));
        let (whole, p, inverse) = (
            lifted(field.neg(self.cofactor(None, field))),
            field.p() as u32,
            field.word_inverse() as u32,
        );
        Backend::current().vectorize(
            #[inline(always)]
            || {
                for at in 0..count {
                    let (mut total, mut turns) = (0, 1 << (POINT - 2));
                    for i in 0..N {
                        total += u64::from(runs[i][at]) * u64::from(weights[i]);
                        turns += u64::from(runs[i][at]) * ((1 << POINT) / PRIMES[i]);
                    }
                    total += (turns >> POINT) * u64::from(whole);
                    let multiple = u64::from((total as u32).wrapping_mul(inverse)) * u64::from(p);
                    let signed = (total.wrapping_sub(multiple) >> 32) as u32;
                    sums[at] = signed.min(signed.wrapping_add(p)).into();
                }
            },
        );
        sums
    }

    fn combine_from<const N: usize>(&self, residues: &[u32], count: usize) -> Vec<u64> {
        let field = self.field;
        let runs: [_; N] = std::array::from_fn(|i| &residues[i * residues.len() / N..][..count]);
        let weights: [_; N] = std::array::from_fn(|i| self.cofactor(Some(self.primes[i]), field));
        let whole = field.neg(self.cofactor(None, field));
        let sum = |at: usize| {
            let (mut total, mut turns) = (0, 1 << (POINT - 2));
            for i in 0..N {
                total += u128::from(runs[i][at]) * u128::from(weights[i]);
                turns += u64::from(runs[i][at]) * ((1 << POINT) / PRIMES[i]);
            }
            field.reduce_product(total + u128::from(turns >> POINT) * u128::from(whole))
        };
        (0..count).map(sum).collect()
    }
}
