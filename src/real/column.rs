//! One quantity of every sample, read from a caller's array as floats.
//!
//! `real/mod.rs` defines sample and tile.

use super::periods::residue;
use super::places::TILE;
use crate::simd::Strided;
use crate::work::checkpoint;

/// A rough count of the word operations in encoding one value.
const ENCODE_WORK: usize = 8;

/// The values to encode, or the residues or sigmas of one modulus.
pub struct SampleColumn<'a> {
    pub values: Strided<'a>,
    /// An entry is masked where this is not 0.
    pub mask: Option<Strided<'a>>,
    /// What a masked entry stands for.
    pub masked: f64,
    /// What the values are multiplied by.
    pub scale: f64,
}

impl SampleColumn<'_> {
    /// Fills `target`, which is at most a tile, with the entries from `first` on.
    pub(super) fn read(&self, first: usize, target: &mut [f64]) {
        debug_assert!(target.len() <= TILE);
        self.values.gather_floats(first, self.scale, target);
        let Some(mask) = &self.mask else { return };
        let mut flags = [0; TILE];
        let flags = &mut flags[..target.len()];
        mask.gather(first, flags);
        for (value, &flag) in target.iter_mut().zip(&*flags) {
            // Every value is stored, so that the loop has no branch.
            *value = if flag == 0 { *value } else { self.masked };
        }
    }

    /// The entry at `index`.
    pub fn entry(&self, index: usize) -> f64 {
        let mut value = [0.0];
        self.read(index, &mut value);
        value[0]
    }

    /// Fills `target` with the values modulo `modulus`, in a unit in which the modulus is
    /// `full_scale`. Each result lies from 0 to that, which it does not reach.
    pub fn encode(&self, modulus: f64, full_scale: f64, target: &mut [f64]) {
        let scale = full_scale / modulus;
        for (index, tile) in target.chunks_mut(TILE).enumerate() {
            checkpoint(ENCODE_WORK * TILE);
            self.read(index * TILE, tile);
            for value in tile {
                // Scaling can round a residue just below the modulus up to the full scale.
                let scaled = residue(*value, modulus) * scale;
                *value = if scaled.abs() >= full_scale.abs() { 0.0 } else { scaled };
            }
        }
    }
}
