//! The roots of unity that a transform multiplies by.

use crate::field::Prime;
use crate::work::checkpoint;

/// Shoup's companion of `factor`, with which a product needs no division.
#[inline]
pub fn companion(factor: u64, field: Prime) -> u32 {
    ((factor << 32) / field.p()) as u32
}

/// The root of unity w for each block of a level. Every level uses a prefix of the same list.
pub struct Twiddles {
    pub(super) field: Prime,
    pub(super) roots: Vec<u32>,
    pub(super) companions: Vec<u32>,
}

impl Twiddles {
    /// For transforms of up to `len` values, a power of two that divides q - 1.
    pub fn new(field: Prime, len: usize) -> Self {
        let order = field.p() - 1;
        assert!(field.p() < 1 << 30 && len.is_power_of_two() && order.is_multiple_of(len as u64));
        let non_square = (2..).find(|&g| field.pow(g, order / 2) != 1).expect("q is an odd prime");
        let mut roots = vec![1];
        while roots.len() < len / 2 {
            checkpoint(8 * roots.len());
            let step = field.pow(non_square, order / (4 * roots.len() as u64));
            for i in 0..roots.len() {
                roots.push(field.mul(roots[i].into(), step) as u32);
            }
        }
        let companions = roots.iter().map(|&root| companion(root.into(), field)).collect();
        Self { field, roots, companions }
    }

    pub fn field(&self) -> Prime {
        self.field
    }

    pub fn max_len(&self) -> usize {
        2 * self.roots.len()
    }
}
