//! Products modulo x^t·(x^n - c), on rows of 32-bit lanes, over a prime with transforms of its own.
//!
//! The plain method multiplies and then divides. Here the product is found modulo x^n - c and
//! modulo x^t, for a small t, and the two are joined. Modulo x^n - c there are two ways.
//!
//! - If c is θ^n and n is a power of two, the substitution of θx for x turns the modulus into
//!   x^n - 1. That *twist* multiplies coefficient i by θ^i, and a transform of n values then
//!   suffices.
//! - Otherwise a transform holds the whole product, and c times its upper half is added to its
//!   lower half.
//!
//! In the code, t is `shift`, n is `stride` and c is `constant`. `primes.rs` says which primes have
//! transforms of their own.

use bytemuck::cast_slice_mut;

use super::DensePoly;
use super::primes::has_own_roots;
use super::transforms::whole_transform_len;
use super::twiddles::twiddles;
use crate::field::{Field, Prime};
use crate::poly::{Poly, roots};
use crate::simd::{Backend, Buffer, Lane, MIN_TRANSFORM, Transform};
use crate::work::{Threshold, checkpoint, memory};

/// The greatest t, since the product modulo x^t takes about t^2 scalar steps. It comes from timing
/// this product against the plain one.
const MAX_BINOMIAL_SHIFT: Threshold = Threshold::new("MAX_BINOMIAL_SHIFT", 48);
/// The least n. Shorter residues are multiplied as fast by a kernel across rows. It comes from
/// timing both.
const LEAST_BINOMIAL_STRIDE: Threshold = Threshold::new("LEAST_BINOMIAL_STRIDE", 64);

/// A modulus x^t·(x^n - c), where c is not zero.
pub struct BinomialModulus {
    prime: Prime,
    shift: usize,
    stride: usize,
    constant: u64,
    /// The number of values in a transform.
    len: usize,
    twist: Option<Twist>,
}

/// The powers of θ and of its inverse. Each is multiplied by 2^32, which
/// [`Transform::add_product`] divides out.
struct Twist {
    forward: Vec<u32>,
    backward: Vec<u32>,
}

impl BinomialModulus {
    /// Recognises `modulus` as a constant times x^t·(x^n - c). It is `None` for any other shape,
    /// for a t or an n past the limits above, and if the field lacks the transforms.
    pub fn of<P: Poly>(modulus: &P) -> Option<Self> {
        let field = modulus.field();
        let prime = field.prime();
        let shift = modulus.highest_term_below(modulus.degree())?;
        let stride = modulus.degree() - shift;
        // A prime with transforms of its own is below 2^30, so this leaves only lanes of 32 bits.
        let has_wide_lanes = field.extension().is_none() && prime.p() > 1 << 16;
        let fits_a_transform = shift < stride && stride >= MIN_TRANSFORM;
        let is_faster = shift <= MAX_BINOMIAL_SHIFT.get() && stride >= LEAST_BINOMIAL_STRIDE.get();
        if !has_wide_lanes || !fits_a_transform || !is_faster {
            return None;
        }
        if modulus.highest_term_below(shift).is_some() {
            return None;
        }
        let constant = prime.neg(prime.mul(modulus.coeff(shift), prime.inv(modulus.lead())));

        let twist = Twist::new(field, stride, constant);
        let len = if twist.is_some() { stride } else { whole_transform_len(2 * stride)? };
        has_own_roots(prime, len).then_some(Self { prime, shift, stride, constant, len, twist })
    }

    /// Makes `product` the residue of the product of two residues. All three have a reduced lane
    /// for each coefficient.
    pub fn multiply(
        &self,
        factors: [&[u32]; 2],
        product: &mut [u32],
        backend: Backend,
        scratch: &mut Buffer,
    ) {
        let transform = Transform { backend, twiddles: &twiddles(self.prime, self.len) };
        // The space holds the transforms of both factors and of their product. The spare values
        // after those let the upper half of the product be scaled in whole vectors.
        let space = scratch.at_least((3 * self.len + MIN_TRANSFORM) * size_of::<u32>());
        let (left, space) = cast_slice_mut(space).split_at_mut(self.len);
        let (right, space) = space.split_at_mut(self.len);
        self.forward(transform, factors[0], left);
        self.forward(transform, factors[1], right);

        let values = &mut space[..self.len];
        values.fill(0);
        transform.add_product(values, left, right);
        transform.inverse(values, 1);

        let folded = &mut product[..self.stride];
        if let Some(twist) = &self.twist {
            folded.fill(0);
            transform.add_product(folded, values, &twist.backward);
            transform.scale(folded, 1);
        } else {
            let (lower, upper) = space.split_at_mut(self.stride);
            transform
                .scale(&mut upper[..self.stride.next_multiple_of(MIN_TRANSFORM)], self.constant);
            let p = self.prime.p() as u32;
            for (slot, (low, &high)) in folded.iter_mut().zip(lower.iter().zip(&*upper)) {
                *slot = low.add_modulo(high, p);
            }
        }
        self.join_low_part(factors, product);
    }

    /// Fills `values` with the transform of a `residue` modulo x^n - c, twisted if there is a
    /// twist.
    fn forward(&self, transform: Transform<'_>, residue: &[u32], values: &mut [u32]) {
        let prime = self.prime;
        let (lower, upper) = residue.split_at(self.stride);
        if let Some(twist) = &self.twist {
            values.fill(0);
            transform.add_product(values, lower, &twist.forward);
        } else {
            values[..self.stride].copy_from_slice(lower);
            values[self.stride..].fill(0);
        }
        // The values are below 2p. With one more reduced term they stay below 4p, as the transform
        // needs.
        for (i, &coefficient) in upper.iter().enumerate() {
            let mut term = prime.mul(self.constant, coefficient.into());
            if let Some(twist) = &self.twist {
                term = prime.shift_out_word(u128::from(term * u64::from(twist.forward[i])) << 32);
            }
            values[i] += term as u32;
        }
        transform.forward_in_place(values);
    }

    /// Takes a `product` that is right modulo x^n - c, and makes it right modulo x^t too.
    ///
    /// Adding m x^i (x^n - c) takes c m from coefficient i, and puts m at coefficient n + i. For
    /// each i below t, m is chosen so that coefficient i becomes that of the plain product.
    fn join_low_part(&self, factors: [&[u32]; 2], product: &mut [u32]) {
        if self.shift == 0 {
            return;
        }
        let prime = self.prime;
        let [a, b] =
            factors.map(|row| memory::collect(row[..self.shift].iter().map(|&x| u64::from(x))));
        let inverse = prime.inv(self.constant);
        for i in 0..self.shift {
            let right = prime.convolve(&a[..=i], &b[..=i]);
            let multiple = prime.mul(prime.sub(product[i].into(), right), inverse);
            product[i] = right as u32;
            product[self.stride + i] = multiple as u32;
        }
    }
}

impl Twist {
    /// The twist for x^`stride` - `constant`, if there is one.
    fn new(field: Field, stride: usize, constant: u64) -> Option<Self> {
        let prime = field.prime();
        if !stride.is_power_of_two() || !has_own_roots(prime, stride) {
            return None;
        }
        // The constant is an n-th power exactly if its order divides (p - 1) / n.
        if prime.pow(constant, (prime.p() - 1) / stride as u64) != 1 {
            return None;
        }
        // θ is found by taking a square root log2(n) times. Either root will do: since -1 is an
        // n/2-th power, both square roots of an n-th power are n/2-th powers.
        let mut root = constant;
        for _ in 0..stride.ilog2() {
            root = roots(&DensePoly::from_coeffs(field, vec![prime.neg(root), 0, 1])).ok()?[0];
        }
        let forward = scaled_powers(prime, root, stride);
        Some(Self { forward, backward: scaled_powers(prime, prime.inv(root), stride) })
    }
}

/// The first `count` powers of `base`, each times 2^32.
fn scaled_powers(prime: Prime, base: u64, count: usize) -> Vec<u32> {
    checkpoint(count);
    let mut powers = memory::with_capacity(count);
    let mut power = prime.reduce(1 << 32);
    for _ in 0..count {
        powers.push(power as u32);
        power = prime.mul(power, base);
    }
    powers
}
