//! The loops of a transform, on vectors.

use super::twiddles::{Twiddles, companion};
use crate::simd::isa::Simd;
use crate::simd::memory::{load, store};

/// Arithmetic modulo q on vectors.
#[derive(Clone, Copy)]
pub struct Modulo<'a, S: Simd> {
    simd: S,
    twiddles: &'a Twiddles,
    q: S::V,
    twice: S::V,
}

impl<'a, S: Simd> Modulo<'a, S> {
    const COUNT: usize = S::BYTES / 4;

    #[inline(always)]
    pub fn new(simd: S, twiddles: &'a Twiddles) -> Self {
        let q = twiddles.field.p() as u32;
        Self { simd, twiddles, q: simd.splat32(q), twice: simd.splat32(2 * q) }
    }

    /// A reduced factor for [`Self::mul`], in every lane.
    #[inline(always)]
    fn factor(self, value: u64) -> [S::V; 3] {
        let companion = self.simd.splat32(companion(value, self.twiddles.field));
        [self.simd.splat32(value as u32), companion, companion]
    }

    /// The `N` roots from number `first` on, repeated across the lanes.
    #[inline(always)]
    fn roots<const N: usize>(self, first: usize) -> [S::V; 3] {
        let companions = repeat::<S, N>(&self.twiddles.companions[first..]);
        let odd = if N == 1 { companions } else { self.simd.shift_down(companions) };
        [repeat::<S, N>(&self.twiddles.roots[first..]), companions, odd]
    }

    /// Any `a` times a factor and its companions for the even and the odd lanes: below 2q.
    #[inline(always)]
    fn mul(self, a: S::V, [factor, even, odd]: [S::V; 3]) -> S::V {
        let s = self.simd;
        let quotient = s.high_halves(s.mul_halves(a, even), s.mul_halves(s.shift_down(a), odd));
        s.sub32(s.mul32(a, factor), s.mul32(quotient, self.q))
    }

    #[inline(always)]
    fn butterfly<const FORWARD: bool>(self, [a, b]: [S::V; 2], root: [S::V; 3]) -> [S::V; 2] {
        let s = self.simd;
        if FORWARD {
            let (a, b) = (s.fold32(a, self.twice), self.mul(b, root));
            [s.add32(a, b), s.sub32(s.add32(a, self.twice), b)]
        } else {
            let difference = s.sub32(s.add32(a, self.twice), b);
            [s.fold32(s.add32(a, b), self.twice), self.mul(difference, root)]
        }
    }

    /// One level, on blocks of `2 * half` values that are numbered from `first`.
    #[inline(always)]
    pub fn level<const FORWARD: bool>(self, values: &mut [u32], half: usize, first: usize) {
        for (index, block) in (first..).zip(values.chunks_exact_mut(2 * half)) {
            let (root, (low, high)) = (self.roots::<1>(index), block.split_at_mut(half));
            for (a, b) in low.chunks_exact_mut(Self::COUNT).zip(high.chunks_exact_mut(Self::COUNT))
            {
                let [x, y] = self.butterfly::<FORWARD>([load(a), load(b)], root);
                store(a, x);
                store(b, y);
            }
        }
    }

    /// The level that has `N` blocks in two vectors. A zip lines their halves up.
    #[inline(always)]
    fn level_within<const FORWARD: bool, const N: usize>(self, values: &mut [u32], first: usize) {
        if N > Self::COUNT {
            return;
        }
        for (index, both) in (first..).zip(values.chunks_exact_mut(2 * Self::COUNT)) {
            let (root, (a, b)) = (self.roots::<N>(N * index), both.split_at_mut(Self::COUNT));
            let [x, y] = if FORWARD {
                self.butterfly::<true>(self.simd.zip32(load(a), load(b)), root)
            } else {
                let [x, y] = self.butterfly::<false>([load(a), load(b)], root);
                self.simd.unzip32(x, y)
            };
            store(a, x);
            store(b, y);
        }
    }

    #[inline(always)]
    pub fn leaf<const FORWARD: bool>(self, values: &mut [u32], index: usize) {
        let pairs = values.len() / (2 * Self::COUNT);
        let (depth, first) = (pairs.ilog2(), index * pairs);
        if !FORWARD {
            self.level_within::<false, 16>(values, first);
            self.level_within::<false, 8>(values, first);
            self.level_within::<false, 4>(values, first);
            self.level_within::<false, 2>(values, first);
        }
        for step in 0..=depth {
            let level = if FORWARD { step } else { depth - step };
            self.level::<FORWARD>(values, values.len() >> (level + 1), index << level);
        }
        if FORWARD {
            self.level_within::<true, 2>(values, first);
            self.level_within::<true, 4>(values, first);
            self.level_within::<true, 8>(values, first);
            self.level_within::<true, 16>(values, first);
        }
    }

    /// Adds any words to values below 2q, and leaves them below 2q.
    #[inline(always)]
    pub fn absorb(self, values: &mut [u32], coeffs: &[u64]) {
        let s = self.simd;
        let (one, carry) = (self.factor(1), self.factor(self.twiddles.field.reduce(1 << 32)));
        let mut last = [0; 16];
        let whole = coeffs.chunks_exact(Self::COUNT);
        last[..whole.remainder().len()].copy_from_slice(whole.remainder());
        for (slot, words) in values.chunks_exact_mut(Self::COUNT).zip(whole.chain([&last[..]])) {
            let [low, high] = s.unzip32(load(words), load(&words[Self::COUNT / 2..]));
            let value = s.fold32(s.add32(self.mul(low, one), self.mul(high, carry)), self.twice);
            store(slot, s.fold32(s.add32(load(slot), value), self.twice));
        }
    }

    /// Montgomery's product. Factors below 2q keep it below q * 2^32, and so its result below 2q.
    #[inline(always)]
    pub fn add_product(self, sum: &mut [u32], a: &[u32], b: &[u32]) {
        let (s, count) = (self.simd, Self::COUNT);
        let inverse = s.splat32(self.twiddles.field.word_inverse() as u32);
        let factors = a.chunks_exact(count).zip(b.chunks_exact(count));
        for (slot, (a, b)) in sum.chunks_exact_mut(count).zip(factors) {
            let (a, b) = (s.fold32(load(a), self.twice), s.fold32(load(b), self.twice));
            let (even, odd) = (s.mul_halves(a, b), s.mul_halves(s.shift_down(a), s.shift_down(b)));
            let even = s.sub64(even, s.mul_halves(s.mul_halves(even, inverse), self.q));
            let odd = s.sub64(odd, s.mul_halves(s.mul_halves(odd, inverse), self.q));
            let product = s.add32(s.high_halves(even, odd), self.q);
            store(slot, s.fold32(s.add32(load(slot), product), self.twice));
        }
    }

    #[inline(always)]
    pub fn scale(self, values: &mut [u32], scale: u64) {
        let factor = self.factor(scale);
        for slot in values.chunks_exact_mut(Self::COUNT) {
            store(slot, self.simd.fold32(self.mul(load(slot), factor), self.q));
        }
    }
}

/// The first `N` of `values`, repeated across a vector.
#[inline(always)]
fn repeat<S: Simd, const N: usize>(values: &[u32]) -> S::V {
    let pattern: [u32; N] = load(values);
    load(&std::array::from_fn::<u32, 16, _>(|i| pattern[i % N]))
}
