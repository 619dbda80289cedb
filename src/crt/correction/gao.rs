//! Gao's decoder, for pairwise coprime moduli and no small errors.
//! It is result 13 of `docs/theory-correction.md`, and this folder's `mod.rs` defines the terms.
//!
//! The exact CRT of the word gives a polynomial R that agrees with the message modulo every right
//! modulus. If W is the product of the wrong ones and P that of all, then W·R ≡ W·message (mod P).
//! Both W and W·message are short, so Euclid's algorithm on P and R finds them, stopped halfway.

use itertools::Itertools;

use crate::Result;
use crate::crt::exact::Interpolator;
use crate::poly::{Euclid, Poly, div_rem, product, quotient};

pub struct Gao<P> {
    moduli: Vec<P>,
    /// The number of coefficients of a message.
    range: usize,
    interpolator: Interpolator<P>,
}

impl<P: Poly> Gao<P> {
    pub fn new(moduli: Vec<P>, range: usize) -> Result<Self> {
        let interpolator = Interpolator::new(&moduli.iter().collect_vec())?;
        Ok(Self { moduli, range, interpolator })
    }

    /// Messages of which one is right if the word is within the radius.
    ///
    /// A run weighs a wrong residue by its degree, so it can fall short of the radius. Hence there
    /// is one run for each degree that occurs, on the moduli of at most that degree, the highest
    /// first.
    pub fn proposals(&self, word: &[Option<P>]) -> Option<impl Iterator<Item = P>> {
        // A lost residue may be anything, since its modulus takes part in no run.
        let zero = P::zero(self.moduli[0].field());
        let filled = word.iter().map(|residue| residue.as_ref().unwrap_or(&zero)).collect_vec();
        let received = self.interpolator.solve(&filled)?;
        let degrees = self.moduli.iter().map(P::degree).sorted_unstable().rev().dedup();
        Some(
            degrees
                .filter_map(move |highest| self.run(self.product_up_to(highest, word), &received)),
        )
    }

    /// The product of the moduli whose residues are present and whose degree is at most `highest`.
    fn product_up_to(&self, highest: usize, word: &[Option<P>]) -> P {
        let mut left_out = Vec::new();
        for (residue, modulus) in word.iter().zip(&self.moduli) {
            if residue.is_none() || modulus.degree() > highest {
                left_out.push(modulus.clone());
            }
        }
        // Few are left out as a rule, so dividing by them is cheaper than multiplying the rest.
        let whole = self.interpolator.lcm();
        quotient(whole, &product(whole.field(), &left_out))
    }

    /// The message, if the wrong part of `modulus` has at most half of the degree to spare.
    fn run(&self, modulus: P, received: &P) -> Option<P> {
        let field = modulus.field();
        let spare = modulus.degree().checked_sub(self.range)?;
        let (_, received) = div_rem(received, &modulus);
        let cofactors_of_received = [P::zero(field), P::one(field)];
        let euclid = Euclid::new([modulus, received], vec![cofactors_of_received]);
        let euclid = euclid.run_to(self.range + spare.div_ceil(2));
        // The cofactor vanishes on the wrong residues, and the remainder is it times the message.
        let locator = &euclid.followers[0][1];
        Some(quotient(&euclid.remainders[1], locator))
    }
}
