//! The folding polynomial in two matrix products, and its checks: result 9 of `docs/theory-lattice.md`.

use crate::crt::lattice::Basis;
use crate::poly::{Entries, Poly, Spectra, quotient, shares_transforms};

pub struct Rounding<P> {
    noisy: usize,
    /// The places after the point that `inverse` has: as many as a difference has clean terms.
    places: usize,
    /// The inverse of the basis in fixed point, with a row for each other modulus.
    inverse: Vec<P>,
    folds: Vec<P>,
    /// The transforms of those two.
    kept: [Spectra; 2],
    is_short: bool,
}

impl<P: Poly> Rounding<P> {
    /// From a reduced basis, with duals, for one or more `others` of degree above `noisy`.
    pub fn new(basis: &Basis<P>, others: &[P], noisy: usize) -> Self {
        let highest = others.iter().map(|modulus| modulus.degree()).max().unwrap_or(noisy);
        let mut inverse = Vec::new();
        for (column, modulus) in others.iter().enumerate() {
            inverse
                .extend(basis.duals(column).map(|dual| quotient(&dual.shifted(highest), modulus)));
        }
        Self {
            is_short: !shares_transforms(others[0].field(), highest - noisy),
            noisy,
            places: highest - noisy,
            inverse,
            folds: basis.folds().cloned().collect(),
            kept: Default::default(),
        }
    }

    /// The fold of the vector nearest to `(0; differences)`, if any is near. It is linear in them.
    #[inline]
    pub fn fold(&self, differences: &[P]) -> P {
        if self.is_short {
            return self.fold_entry_by_entry(differences);
        }
        let coordinates = high_parts_times(differences, self.noisy, &self.inverse, &self.kept[0]);
        high_parts_times(&coordinates, self.places, &self.folds, &self.kept[1]).remove(0)
    }

    /// The same where no transform could be shared, and lists of entries would be the cost.
    #[inline]
    fn fold_entry_by_entry(&self, differences: &[P]) -> P {
        let (field, rows) = (self.folds[0].field(), self.folds.len());
        let mut fold = P::zero(field);
        for (i, own) in self.folds.iter().enumerate() {
            let mut coordinate = P::zero(field);
            for (j, difference) in differences.iter().enumerate() {
                coordinate.add_product(&difference.high(self.noisy), &self.inverse[j * rows + i]);
            }
            fold.add_product(&coordinate.high(self.places), own);
        }
        fold
    }
}

/// The row `entries div x^cut` times `matrix`.
#[inline]
fn high_parts_times<P: Poly>(
    entries: &[P],
    cut: usize,
    matrix: &[P],
    kept: &Spectra,
) -> Entries<P> {
    let row: Entries<P> = entries.iter().map(|entry| entry.high(cut)).collect();
    let (left, right): (Entries<&P>, Entries<&P>) = (row.iter().collect(), matrix.iter().collect());
    P::fixed_product(&left, &right, row.len(), kept)
}

/// Tells whether a polynomial's residue is small, from a few places of their quotient as a series.
pub struct ResidueCheck<P> {
    /// `1 / modulus` in fixed point.
    reciprocal: P,
    /// Where the residue's terms from x^noisy up show in a product with it, and how many can.
    start: usize,
    len: usize,
}

impl<P: Poly> ResidueCheck<P> {
    /// For polynomials of up to `size` coefficients, whose residues are known to have at most
    /// `excess` more than `noisy`.
    pub fn new(modulus: &P, size: usize, noisy: usize, excess: usize) -> Self {
        let clean = modulus.degree() - noisy;
        let reciprocal = quotient(&P::monomial(modulus.field(), size + clean), modulus);
        Self { reciprocal, start: size, len: excess.min(clean) }
    }

    pub fn passes(&self, f: &P) -> bool {
        f.product_window(&self.reciprocal, self.start, self.len).is_zero()
    }
}
