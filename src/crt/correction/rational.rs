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

    /// For each degree that the moduli have, the message from those of at most that degree. A run
    /// counts wrong degrees and not wrong residues, but one of them reaches the whole radius.
    pub fn proposals(&self, word: &[Option<P>]) -> Option<impl Iterator<Item = P>> {
        let field = self.moduli[0].field();
        let zero = P::zero(field);
        let filled = word.iter().map(|residue| residue.as_ref().unwrap_or(&zero)).collect_vec();
        let received = self.interpolator.solve(&filled)?;
        let degrees = self.moduli.iter().map(P::degree).sorted_unstable().dedup().collect_vec();
        Some(degrees.into_iter().rev().filter_map(move |highest| {
            let left_out = word
                .iter()
                .zip(&self.moduli)
                .filter(|(residue, m)| residue.is_none() || m.degree() > highest);
            let left_out =
                product(field, &left_out.map(|(_, modulus)| modulus.clone()).collect_vec());
            self.reconstruct(quotient(self.interpolator.lcm(), &left_out), &received)
        }))
    }

    /// The message, if the wrong part of `modulus` has at most half of the degree to spare.
    fn reconstruct(&self, modulus: P, received: &P) -> Option<P> {
        let (field, spare) = (modulus.field(), modulus.degree().checked_sub(self.range)?);
        let (received, cofactors) =
            (div_rem(received, &modulus).1, vec![[P::zero(field), P::one(field)]]);
        let euclid =
            Euclid::new([modulus, received], cofactors).run_to(self.range + spare.div_ceil(2));
        // The cofactor vanishes on the wrong residues, and the remainder is it times the message.
        Some(quotient(&euclid.remainders[1], &euclid.followers[0][1]))
    }
}
