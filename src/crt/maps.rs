//! A code's encoder, decoder and products as maps on rows, each in the form that suits the batch.

use super::Code;
use super::code::Receiver;
use super::decoder::Decoder;
use crate::Result;
use crate::linear::{CompileOnDemand, RowByRow, RowMap, ShortProduct, Signature};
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
        let wider = (width != self.range()).then(|| {
            let bytes = size_of::<CompileOnDemand>()
                + CompileOnDemand::bytes(&signature, columns);
            self.wider_encoders.get_or_build(&width, || (CompileOnDemand::default(), bytes))
        });
        let plain = RowByRow::new(signature, |word: &[P]| self.residues(&word[0]));
        let matrix = wider.as_deref().unwrap_or(&self.encoder);
        match matrix.get(&plain, columns, rows) {
            Some(compiled) => task(compiled),
            None => task(&plain),
        }
    }

    /// The decoder as a linear map, and how many input columns it depends on.
    fn decoder_shape(&self, present: &[usize], decoder: &Decoder<P>) -> (Signature, usize) {
        let (range, checks) = (self.range(), decoder.redundancy());
        let inputs: Vec<usize> = present.iter().map(|&i| self.degrees()[i]).collect();
        let base =
            (0..inputs.len()).max_by_key(|&i| (inputs[i], i == decoder.reference())).unwrap_or(0);
        // The base counts only where it reaches past another modulus or past the range.
        let shared = inputs.iter().fold(range, |least, &degree| least.min(degree));
        let columns = if self.has_equal_bounds() {
            range + checks - shared.max(self.noisy()[0])
        } else {
            inputs.iter().sum()
        };
        (Signature { field: self.field(), inputs, outputs: vec![range, checks], base }, columns)
    }

    /// The most bytes that a receiver comes to take.
    pub(super) fn receiver_bytes(&self, present: &[usize], decoder: &Decoder<P>) -> usize {
        let (signature, columns) = self.decoder_shape(present, decoder);
        let lattice =
            3 * present.len() * (signature.inputs.iter().sum::<usize>() * P::COEFF_BITS / 8 + 200);
        lattice + CompileOnDemand::bytes(&signature, columns)
    }

    /// Calls `task` with a map, fit for `rows` rows, from the residues at the positions `present`
    /// to two outputs: the reconstruction, and checks that are zero on a consistent word.
    pub fn with_decoder<R>(
        &self,
        present: &[usize],
        rows: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> Result<R> {
        self.try_decoder(present, rows, task).ok_or_else(|| self.too_few(present))
    }

    /// The same, or `None` if those residues do not suffice.
    pub fn try_decoder<R>(
        &self,
        present: &[usize],
        rows: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> Option<R> {
        let (mut task, mut result) = (Some(task), None);
        // Through a pointer, the maps are compiled once and not for each caller.
        self.lend_decoder(present, rows, &mut |map| result = task.take().map(|task| task(map)));
        result
    }

    fn lend_decoder(&self, present: &[usize], rows: usize, task: &mut dyn FnMut(&dyn RowMap)) {
        let (field, receiver) = (self.field(), self.receiver(present));
        let Some(Receiver { decoder, matrix }) = &*receiver else { return };
        let (signature, columns) = self.decoder_shape(present, decoder);
        let linear = RowByRow::new(signature, |word: &[P]| {
            <[P; 2]>::from(decoder.decode_linearly(word)).into()
        });
        if let Some(compiled) = matrix.get(&linear, columns, rows) {
            return task(compiled);
        }
        let signature = Signature { outputs: vec![self.range(), 1], ..linear.signature().clone() };
        task(&RowByRow::new(signature, |word: &[P]| match decoder.decode(word) {
            Some(message) => vec![message, P::zero(field)],
            None => vec![P::zero(field), P::one(field)],
        }));
    }

    /// Calls `task` with a map from two residues at `position` to their product's residue.
    pub fn with_multiplier<R>(&self, position: usize, task: impl FnOnce(&dyn RowMap) -> R) -> R {
        let (modulus, degree) = (&self.moduli[position], self.degrees()[position]);
        let signature = Signature {
            field: self.field(),
            inputs: vec![degree; 2],
            outputs: vec![degree],
            base: 0,
        };
        match ShortProduct::new(signature.clone(), modulus) {
            Some(across_rows) => task(&across_rows),
            None => task(&RowByRow::new(signature, |pair: &[P]| {
                vec![modulus.rem(pair[0].mul(&pair[1]))]
            })),
        }
    }
}
