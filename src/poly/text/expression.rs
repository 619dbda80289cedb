//! Parsed text, whose degree is known before anything is multiplied out.

use crate::field::Field;
use crate::poly::{Poly, pow, product};

/// `coeff * x^exponent`, times each of `factors` to its power.
pub struct Term {
    pub coeff: u64,
    pub exponent: usize,
    pub factors: Vec<(Sum, usize)>,
    /// The degree if nothing cancels.
    pub degree: usize,
}

pub struct Sum(pub Vec<Term>);

impl Sum {
    pub fn degree(&self) -> usize {
        self.0.iter().map(|term| term.degree).max().unwrap_or(0)
    }

    pub fn evaluate<P: Poly>(&self, field: Field) -> P {
        let (mut monomials, mut products) = (Vec::new(), P::zero(field));
        self.collect(1, 0, &mut monomials, &mut products);
        P::from_terms(field, &monomials).plus(&products)
    }

    /// Adds `scale * x^shift * self` to the two parts of a result. What needs no multiplying out
    /// stays sparse, so that a long sum takes linear time however it is bracketed.
    fn collect<P: Poly>(
        &self,
        scale: u64,
        shift: usize,
        monomials: &mut Vec<(usize, u64)>,
        products: &mut P,
    ) {
        let field = products.field();
        for term in &self.0 {
            let (scale, shift) = (field.mul(scale, term.coeff), shift + term.exponent);
            match term.factors.as_slice() {
                [] => monomials.push((shift, scale)),
                [(sum, 1)] => sum.collect(scale, shift, monomials, products),
                factors => {
                    let raise = |(sum, power): &(Sum, usize)| {
                        pow(&sum.evaluate(field), &power.to_le_bytes())
                    };
                    let powers: Vec<P> = factors.iter().map(raise).collect();
                    products.add_scaled(scale, shift, &product(field, &powers));
                }
            }
        }
    }
}
