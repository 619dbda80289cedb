//! Chooses the algorithm for a product of dense polynomials.

use super::{extension, transforms};
use crate::field::Field;

/// The size of the shorter factor below which the schoolbook product always wins.
#[inline]
pub fn product_crossover(field: Field) -> usize {
    match field.extension() {
        Some(_) => extension::kronecker_crossover(field),
        None => transforms::transform_crossover(field.prime()),
    }
}

/// Whether a product of matrices whose entries have `size` coefficients might use transforms.
///
/// The products of a matrix share their transforms, so they are taken to gain from half the size
/// that a lone product needs. That half is a rough estimate.
pub fn shares_transforms(field: Field, size: usize) -> bool {
    !field.is_binary() && 2 * size >= product_crossover(field)
}
