//! The map that shows whether some residues of a row are grossly wrong, once its result is known.

use itertools::Itertools;

use crate::crt::system::System;
use crate::limits::MAX_CACHE_BYTES;
use crate::linear::{CompileOnDemand, RowByRow, RowMap, Signature};
use crate::poly::{Poly, div_rem};
use crate::work::Cache;

/// The matrices of one code, each built on demand, by the positions of the residues that it tests.
pub struct FaultMaps(Cache<Vec<usize>, CompileOnDemand>);

impl Default for FaultMaps {
    fn default() -> Self {
        Self(Cache::new(MAX_CACHE_BYTES))
    }
}

impl FaultMaps {
    /// Calls `task` with a map from a result and the residues at `positions` to the *fault* of
    /// each: its difference from the result's residue, above the largest bound on errors. The map
    /// is a matrix if `row_count` more rows make that worth its cost.
    ///
    /// All messages within the radius agree above that bound, so each of them must blame a residue
    /// whose fault is not zero. A residue with no coefficient there has no fault, and then the task
    /// is not called.
    pub fn with_map<P: Poly>(
        &self,
        system: &System<P>,
        positions: &[usize],
        row_count: usize,
        task: impl FnOnce(&dyn RowMap),
    ) {
        let noisy = system.bounds().noisy;
        let degrees = positions.iter().map(|&j| system.degrees()[j]).collect_vec();
        if degrees.iter().any(|&degree| degree <= noisy) {
            return;
        }
        let outputs = degrees.iter().map(|degree| degree - noisy).collect();
        let inputs = [system.range()].into_iter().chain(degrees).collect_vec();
        let column_count = inputs.iter().sum();
        let signature = Signature::new(system.field(), inputs, outputs);

        let matrix = self.0.get_or_build(&positions.to_vec(), || {
            let entry_bytes = size_of::<CompileOnDemand>() + 2 * size_of_val(positions);
            let bytes = entry_bytes + CompileOnDemand::bytes(&signature, column_count);
            (CompileOnDemand::default(), bytes)
        });
        let moduli = system.moduli();
        let plain = RowByRow::new(signature, |inputs: &[P]| {
            let (result, residues) = inputs.split_first().expect("the result is an input");
            let mut faults = Vec::with_capacity(residues.len());
            for (residue, &position) in residues.iter().zip(positions) {
                let (_, expected) = div_rem(result, moduli[position]);
                faults.push(expected.minus(residue).high(noisy));
            }
            faults
        });
        match matrix.get(&plain, column_count, row_count) {
            Some(compiled) => task(compiled),
            None => task(&plain),
        }
    }
}

/// For each of the `suspects`, whether a row in which it has no fault has the result that the
/// `kept` residues give. It must then be nearly right, and must not bring an error of its own as
/// the reference.
pub fn are_dispensable<P: Poly>(
    system: &System<P>,
    kept: &[usize],
    suspects: &[usize],
) -> Vec<bool> {
    // With unequal bounds, a residue without a fault can still be wrong below the largest bound.
    if !system.has_equal_bounds() {
        return vec![false; suspects.len()];
    }
    let has_small_errors = system.bounds().noisy > 0;
    let reference = system.reference_among(kept);
    let is_better_reference =
        |j: usize| system.reference_among(&[j.min(reference), j.max(reference)]) == j;
    suspects.iter().map(|&j| !(has_small_errors && is_better_reference(j))).collect()
}
