//! Arithmetic modulo a prime below 2^64.

/// GF(p). Elements are the integers `0..p`, and every method expects them reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prime {
    p: u64,
    /// `floor((2^128 - 1) / d) - 2^64`, where `d` is `p` shifted until its top bit is set.
    reciprocal: u64,
    /// `1 / p` modulo 2^64, if p is odd.
    word_inverse: u64,
}

impl Prime {
    /// The field of a number that is known to be prime.
    pub const fn new(p: u64) -> Self {
        // An odd number is its own inverse modulo 8, and each of Newton's steps doubles the bits.
        let (mut word_inverse, mut bits) = (p, 3);
        while bits < 64 {
            let factor = 2u64.wrapping_sub(p.wrapping_mul(word_inverse));
            (word_inverse, bits) = (word_inverse.wrapping_mul(factor), 2 * bits);
        }
        Self { p, reciprocal: (u128::MAX / (p << p.leading_zeros()) as u128) as u64, word_inverse }
    }

    /// `1 / p` modulo 2^64, for an odd p.
    #[inline]
    pub const fn word_inverse(self) -> u64 {
        self.word_inverse
    }

    #[inline]
    pub const fn p(self) -> u64 {
        self.p
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.p - b)
    }

    /// `a - b`, where `b` may also be `p`.
    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        difference.wrapping_add(std::hint::select_unpredictable(borrow, self.p, 0))
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce_product(u128::from(a) * u128::from(b))
    }

    /// `value mod p` for `value < p * 2^64`, by Möller and Granlund's invariant division.
    #[inline]
    pub fn reduce_product(self, value: u128) -> u64 {
        let shift = self.p.leading_zeros() & 63;
        let (divisor, value) = (self.p << shift, value << shift);
        let estimate = (u128::from(self.reciprocal) * (value >> 64)).wrapping_add(value);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let overshot = rest > estimate as u64;
        let rest = rest.wrapping_add(std::hint::select_unpredictable(overshot, divisor, 0));
        (if rest >= divisor { rest - divisor } else { rest }) >> shift
    }

    /// `value / 2^64` modulo an odd p, for `value < p * 2^64`: Montgomery's reduction.
    #[inline]
    pub fn shift_out_word(self, value: u128) -> u64 {
        let multiple =
            u128::from((value as u64).wrapping_mul(self.word_inverse)) * u128::from(self.p);
        self.sub((value >> 64) as u64, (multiple >> 64) as u64)
    }

    /// Any unsigned word modulo p.
    #[inline]
    pub fn reduce(self, value: u64) -> u64 {
        if value < self.p { value } else { self.reduce_product(value.into()) }
    }

    /// Any signed word modulo p.
    #[inline]
    pub fn reduce_signed(self, value: i64) -> u64 {
        let magnitude = self.reduce(value.unsigned_abs());
        if value < 0 { self.neg(magnitude) } else { magnitude }
    }

    /// `carries * 2^128 + sum` modulo p.
    #[inline]
    fn reduce_sum(self, sum: u128, carries: u64) -> u64 {
        let mut high = (sum >> 64) as u64;
        if carries > 0 || high >= self.p {
            high = self.reduce_product(u128::from(self.reduce(carries)) << 64 | u128::from(high));
        }
        self.reduce_product(u128::from(high) << 64 | u128::from(sum as u64))
    }

    /// The dot product of `a` with `b` reversed: one coefficient of a product.
    #[inline]
    pub fn convolve(self, a: &[u64], b: &[u64]) -> u64 {
        let (mut sum, mut carries) = (0u128, 0);
        let mut add = |term: u128| {
            let (next, carry) = sum.overflowing_add(term);
            (sum, carries) = (next, carries + u64::from(carry));
        };
        let (mut a, mut b) = (a, b);
        // Below 2^62, a group of products adds up without a carry.
        while self.p >> 62 == 0
            && let (Some((x, a_rest)), Some((b_rest, y))) =
                (a.split_first_chunk::<8>(), b.split_last_chunk::<8>())
        {
            let mut group = 0;
            for i in 0..8 {
                group += u128::from(x[i]) * u128::from(y[7 - i]);
            }
            add(group);
            (a, b) = (a_rest, b_rest);
        }
        for (&x, &y) in a.iter().zip(b.iter().rev()) {
            add(u128::from(x) * u128::from(y));
        }
        self.reduce_sum(sum, carries)
    }

    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent >> 1);
        }
        power
    }

    /// The inverse of a non-zero element, by Kaliski's binary algorithm.
    #[inline]
    pub fn inv(self, a: u64) -> u64 {
        debug_assert!(a != 0 && a < self.p);
        if a == 1 {
            return 1;
        }
        // Throughout, u * s + v * r = p, and a * s = ±v * 2^shifts and a * r = ∓u * 2^shifts.
        let mut shifts = a.trailing_zeros();
        let (mut u, mut v, mut r, mut s, mut negative) = (self.p, a >> shifts, 0u64, 1, false);
        while u != v {
            let (zeros, swap) = (v.wrapping_sub(u).trailing_zeros(), u > v);
            (r, s) = (std::hint::select_unpredictable(swap, s, r) << zeros, r + s);
            (u, v) = (u.min(v), u.abs_diff(v) >> zeros);
            (shifts, negative) = (shifts + zeros, negative ^ swap);
        }
        let halve = |value: u64, times: u32| self.shift_out_word(u128::from(value) << (64 - times));
        halve(halve(if negative { r } else { s }, shifts / 2), shifts - shifts / 2)
    }

    /// The representative of `a` that is nearest to zero.
    pub fn centered(self, a: u64) -> i64 {
        if a > self.p / 2 { a.wrapping_sub(self.p) as i64 } else { a as i64 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Field, seeded};
    use crate::testing::PRIMES;

    #[test]
    fn arithmetic_matches_wide_integers() {
        for p in PRIMES {
            let (field, wide, mut rng) = (Prime::new(p), u128::from(p), seeded(p));
            let mut values = vec![0, 1, p / 2, p - 1];
            values.extend((0..40).map(|_| Field::from(field).random(&mut rng)));
            for &a in &values {
                for &b in &values {
                    let (x, y) = (u128::from(a), u128::from(b));
                    assert_eq!(u128::from(field.add(a, b)), (x + y) % wide);
                    assert_eq!(u128::from(field.sub(a, b)), (x + wide - y) % wide);
                    assert_eq!(u128::from(field.mul(a, b)), x * y % wide);
                    let many = field.convolve(&[a; 9], &[b; 9]);
                    assert_eq!(u128::from(many), x * y % wide * 9 % wide);
                }
                assert!(a == 0 || field.mul(a, field.inv(a)) == 1);
                assert_eq!(field.reduce_signed(field.centered(a)), a);
            }
            assert_eq!(field.reduce(u64::MAX), u64::MAX % p);
        }
    }
}
