//! Raising to a power of the field's order modulo a polynomial, many times over.
//!
//! That is a ring homomorphism which fixes the field, so it is also putting its image of x in place
//! of x. Brent and Kung's composition does that faster where the exponent is long.

use super::power::power;
use super::{Divisor, Poly};

/// The most bytes in one table of polynomials.
const TABLE_BYTES: usize = 128 << 20;

/// How many polynomials below `modulus` fit in a table.
pub fn table_room<P: Poly>(modulus: &P) -> usize {
    (TABLE_BYTES * 8 / P::COEFF_BITS / modulus.size()).max(1)
}

pub struct Frobenius<'a, P> {
    modulus: &'a Divisor<P>,
    /// The exponent is the order to this power.
    steps: usize,
    /// The first powers of the image of x, or none if squaring is quicker.
    powers: Vec<P>,
}

impl<'a, P: Poly> Frobenius<'a, P> {
    /// The map of `steps` steps, which takes x to `image`, to be applied about `uses` times.
    pub fn new(modulus: &'a Divisor<P>, steps: usize, image: &P, uses: usize) -> Self {
        let (size, order) = (modulus.poly().size(), image.field().order());
        let len = (size * uses).isqrt().clamp(1, size.min(table_room(modulus.poly())));
        // All in modular products. The sums of a composition take about one for 64 coefficients.
        let by_squaring = steps * (order.ilog2() + order.count_ones() - 1) as usize;
        let by_composing = size / len + len / uses.max(1) + size / 64;
        let mut powers = Vec::new();
        if by_composing < by_squaring {
            let next = |power: &P| Some(modulus.rem(power.mul(image)));
            powers.extend(std::iter::successors(Some(P::one(image.field())), next).take(len + 1));
        }
        Self { modulus, steps, powers }
    }

    pub fn apply(&self, f: &P) -> P {
        let Some((stride, powers)) = self.powers.split_last() else {
            return (0..self.steps).fold(f.clone(), |f, _| to_the_order(&f, self.modulus));
        };
        (0..f.size()).step_by(powers.len()).rfold(P::zero(f.field()), |higher, first| {
            let mut sum = self.modulus.rem(higher.mul(stride));
            (first..).zip(powers).for_each(|(i, power)| sum.add_scaled(f.coeff(i), 0, power));
            sum
        })
    }
}

/// `f` to the power of the field's order.
pub fn to_the_order<P: Poly>(f: &P, modulus: &Divisor<P>) -> P {
    power(f, &f.field().order().to_le_bytes(), |value| modulus.rem(value))
}
