//! Gao's decoder, for pairwise coprime moduli: rational reconstruction by Euclid's algorithm.

use itertools::Itertools;

use crate::Result;
use crate::crt::exact::Interpolator;
use crate::poly::{Euclid, Poly, div_rem, product, quotient};

pub struct Rational<P> {
    moduli: Vec<P>,
    range: usize,
    interpolator: Interpolator<P>,
}

impl<P: Poly> Rational<P> {
    pub fn new(moduli: Vec<P>, range: usize) -> Result<Self> {
        let interpolator = Interpolator::new(&moduli.iter().collect_vec())?;
        Ok(Self { moduli, range, interpolator })
    }

    /// Whether [`Self::decode`] undoes any `errors` wrong residues among those `present`. It
    /// counts degrees, so moduli of unequal degrees can leave it short of the code's radius.
    pub fn reaches(&self, present: &[usize], errors: usize) -> bool {
        let degrees = present.iter().map(|&i| self.moduli[i].degree());
        let worst: usize = degrees.clone().k_largest(errors).sum();
        2 * worst + self.range <= degrees.sum()
    }

    /// The message, if the wrong residues' moduli have at most half of the degree to spare.
    pub fn decode(&self, word: &[Option<P>]) -> Option<P> {
        let field = self.moduli[0].field();
        let (zero, one) = (P::zero(field), P::one(field));
        let lost = word.iter().positions(Option::is_none).map(|i| self.moduli[i].clone());
        let modulus = quotient(self.interpolator.lcm(), &product(field, &lost.collect_vec()));
        let filled = word.iter().map(|residue| residue.as_ref().unwrap_or(&zero)).collect_vec();
        let received = div_rem(&self.interpolator.solve(&filled)?, &modulus).1;

        let halfway = (modulus.degree() + self.range).div_ceil(2);
        let euclid = Euclid::new([modulus, received], vec![[zero, one]]).run_to(halfway);
        // The cofactor vanishes on the wrong residues, and the remainder is it times the message.
        Some(quotient(&euclid.remainders[1], &euclid.followers[0][1]))
    }
}
