//! Reading one quantity of every sample from an array.

use super::periods::residue;
use crate::simd::{Strided, TILE};
use crate::work::checkpoint;

/// One quantity of every sample.
pub struct Column<'a> {
    pub values: Strided<'a>,
    pub mask: Option<Strided<'a>>,
    /// What a masked entry stands for.
    pub masked: f64,
    /// What the values are multiplied by.
    pub scale: f64,
}

impl Column<'_> {
    pub(super) fn read(&self, first: usize, target: &mut [f64]) {
        self.values.gather_floats(first, self.scale, target);
        if let Some(mask) = &self.mask {
            let flags = &mut [0; TILE][..target.len()];
            mask.gather(first, flags);
            for (value, &flag) in target.iter_mut().zip(&*flags) {
                *value = if flag == 0 { *value } else { self.masked };
            }
        }
    }

    pub(super) fn at(&self, index: usize) -> f64 {
        let mut value = [0.0];
        self.read(index, &mut value);
        value[0]
    }

    /// Fills `target` with the values modulo `modulus`, as shares of it times `turn`.
    pub fn encode(&self, modulus: f64, turn: f64, target: &mut [f64]) {
        for (first, part) in (0..).step_by(TILE).zip(target.chunks_mut(TILE)) {
            checkpoint(8 * TILE);
            self.read(first, part);
            for value in part {
                let scaled = residue(*value, modulus) * (turn / modulus);
                *value = if scaled >= turn { 0.0 } else { scaled };
            }
        }
    }
}
