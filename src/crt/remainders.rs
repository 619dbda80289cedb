//! The residues modulo many moduli, down a balanced tree of their products.

use crate::poly::{Divisor, Poly};

pub struct RemainderTree<P> {
    product: Divisor<P>,
    halves: Vec<RemainderTree<P>>,
}

impl<P: Poly> RemainderTree<P> {
    /// For one modulus or more.
    pub fn new(moduli: &[&P]) -> Self {
        let (product, halves) = match moduli {
            &[only] => (only.clone(), Vec::new()),
            _ => {
                let halves: Vec<_> =
                    moduli.chunks(moduli.len().div_ceil(2)).map(Self::new).collect();
                (halves[0].product.poly().mul(halves[1].product.poly()), halves)
            }
        };
        let dividend = 2 * product.size();
        Self { product: Divisor::new(product, dividend), halves }
    }

    /// Appends the residues of `f`, in the order of the moduli.
    pub fn reduce(&self, f: &P, residues: &mut Vec<P>) {
        let rest = self.product.rem(f.clone());
        match self.halves.as_slice() {
            [] => residues.push(rest),
            halves => halves.iter().for_each(|half| half.reduce(&rest, residues)),
        }
    }
}
