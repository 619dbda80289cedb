//! Reconstruction without a lattice, where errors stay below the factor that all moduli share.
//!
//! The residues' quotients by that factor are then exact, and their remainders repeat one another.

use std::borrow::Borrow;

use itertools::Itertools;

use super::Shape;
use crate::Result;
use crate::crt::exact::Interpolator;
use crate::poly::{Poly, div_rem, quotient};

pub struct Quotients<P> {
    shape: Shape,
    noisy: Vec<usize>,
    common: P,
    cofactors: Interpolator<P>,
}

impl<P: Poly> Quotients<P> {
    /// The decoder, unless the range is past the lcm. It must be past `common`.
    pub fn new(moduli: &[&P], noisy: &[usize], shape: Shape, common: P) -> Result<Option<Self>> {
        let cofactors = moduli.iter().map(|&modulus| quotient(modulus, &common)).collect_vec();
        let cofactors = Interpolator::new(&cofactors.iter().collect_vec())?;
        let fits = shape.range <= common.degree() + cofactors.lcm().degree();
        Ok(fits.then(|| Self { shape, noisy: noisy.to_vec(), common, cofactors }))
    }

    pub fn lcm(&self) -> P {
        self.common.mul(self.cofactors.lcm()).monic()
    }

    pub fn decode_linearly(&self, word: &[impl Borrow<P>]) -> (P, P) {
        let (Shape { range, position, .. }, shared) = (self.shape, self.common.degree());
        let (quotients, remainders): (Vec<P>, Vec<P>) =
            word.iter().map(|residue| div_rem(residue.borrow(), &self.common)).unzip();
        let mut checks = Vec::new();
        let high = self.cofactors.solve_linearly(&quotients.iter().collect_vec(), &mut checks);
        checks.extend((range - shared..self.cofactors.lcm().degree()).map(|i| high.coeff(i)));
        for (_, (remainder, &noisy)) in
            remainders.iter().zip(&self.noisy).enumerate().filter(|&(j, _)| j != position)
        {
            let gap = remainder.clone().minus(&remainders[position]);
            checks.extend((noisy..shared).map(|i| gap.coeff(i)));
        }
        let message = high.low(range - shared).mul(&self.common).plus(&remainders[position]);
        (message, P::from_coeffs(self.common.field(), checks))
    }
}
