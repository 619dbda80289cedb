//! Matrices of polynomials, and their plain product.

use super::Poly;

/// The entries of a matrix, row by row.
pub type Entries<P> = smallvec::SmallVec<[P; 4]>;

/// [`Poly::matrix_product`], one product at a time.
#[inline]
pub fn schoolbook_matrix_product<P: Poly>(left: &[&P], right: &[&P], inner: usize) -> Entries<P> {
    let (columns, mut entries) = (right.len() / inner, Entries::new());
    for row in left.chunks_exact(inner) {
        for column in 0..columns {
            let mut sum = P::zero(row[0].field());
            row.iter()
                .enumerate()
                .for_each(|(i, a)| sum.add_product(a, right[i * columns + column]));
            entries.push(sum);
        }
    }
    entries
}
