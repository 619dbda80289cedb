//! Division with remainder.

use super::Poly;

/// The quotient and remainder of `a` by `b`, which must not be zero.
pub fn div_rem<P: Poly>(a: &P, b: &P) -> (P, P) {
    long_division(a.clone(), b)
}

/// The classical algorithm: one multiple of `b` for each term of the quotient.
pub(super) fn long_division<P: Poly>(mut rest: P, b: &P) -> (P, P) {
    let field = b.field();
    let mut quotient = vec![0; (rest.size() + 1).saturating_sub(b.size())];
    let inverse = if quotient.is_empty() { 0 } else { field.inv(b.lead()) };
    while rest.size() >= b.size() {
        let shift = rest.size() - b.size();
        quotient[shift] = field.mul(rest.lead(), inverse);
        rest.add_scaled(field.neg(quotient[shift]), shift, b);
    }
    (P::from_coeffs(field, quotient), rest)
}

/// A non-zero polynomial that many others are divided by.
#[derive(Clone, Debug)]
pub struct Divisor<P> {
    poly: P,
}

impl<P: Poly> Divisor<P> {
    /// Prepares for dividends of up to `_size` coefficients.
    pub fn new(poly: P, _size: usize) -> Self {
        Self { poly }
    }

    pub fn poly(&self) -> &P {
        &self.poly
    }

    pub fn rem(&self, a: P) -> P {
        long_division(a, &self.poly).1
    }
}
