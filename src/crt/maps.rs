//! A code's encoder and decoder as maps on rows, each in the form that suits the batch.

use super::Code;
use super::decoder::redundancy;
use crate::Result;
use crate::linear::{CompileOnDemand, RowByRow, RowMap, Signature};
use crate::poly::Poly;

impl<P: Poly> Code<P> {
    /// Calls `task` with a map, fit for `rows` rows, from messages of `width` coefficients to
    /// their residues.
    pub fn with_encoder<R>(
        &self,
        width: usize,
        rows: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> R {
        let signature = Signature {
            field: self.field(),
            inputs: vec![width],
            outputs: self.degrees().to_vec(),
            base: 0,
        };
        let columns = width.saturating_sub(self.degrees().iter().copied().min().unwrap_or(0));
        let wider = (width != self.bounds().range).then(|| {
            let bytes = size_of::<CompileOnDemand>()
                + CompileOnDemand::bytes(&signature, columns).unwrap_or(0);
            self.wider_encoders.get_or_build(&width, || (CompileOnDemand::default(), bytes))
        });
        let plain = RowByRow::new(signature, |word: &[P]| self.residues(&word[0]));
        let matrix = wider.as_deref().unwrap_or(&self.encoder);
        match matrix.get(&plain, columns, rows) {
            Some(compiled) => task(compiled),
            None => task(&plain),
        }
    }

    /// Calls `task` with a map, fit for `rows` rows, from the residues at the positions `present`
    /// to two outputs: the reconstruction, and checks that are zero on a consistent word.
    pub fn with_decoder<R>(
        &self,
        present: &[usize],
        rows: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> Result<R> {
        let (field, bounds, receiver) = (self.field(), self.bounds(), self.receiver(present)?);
        let decoder = &receiver.decoder;
        let inputs: Vec<usize> =
            self.moduli_at(present).iter().map(|modulus| modulus.degree()).collect();
        let checks = redundancy(inputs.iter().copied(), bounds).expect("the bounds are feasible");
        // The reference counts only where it reaches past another modulus or past the range.
        let shared = inputs.iter().fold(bounds.range, |least, &degree| least.min(degree));
        let columns = bounds.range + checks - shared.max(bounds.noisy);

        let signature = |checks| Signature {
            field,
            inputs: inputs.clone(),
            outputs: vec![bounds.range, checks],
            base: decoder.reference(),
        };
        let linear = RowByRow::new(signature(checks), |word: &[P]| {
            <[P; 2]>::from(decoder.decode_linearly(word)).into()
        });
        Ok(match receiver.matrix.get(&linear, columns, rows) {
            Some(compiled) => task(compiled),
            None => task(&RowByRow::new(signature(1), |word: &[P]| match decoder.decode(word) {
                Some(message) => vec![message, P::zero(field)],
                None => vec![P::zero(field), P::one(field)],
            })),
        })
    }
}
