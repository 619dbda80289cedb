//! Turning a linear function of polynomials into a matrix, by evaluating it on a basis.
//!
//! Residues mostly repeat one another, and outputs repeat inputs. So the matrix acts on each
//! input's difference from the base input, and the base is added to the outputs that start with
//! it. Columns that then have no effect are left out: for a decoder, all that errors can touch.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{RowByRow, RowMap, Signature};
use crate::field::Field;
use crate::poly::Poly;
use crate::simd::{
    Backend, BitTables, Block, BlockMut, ColumnRun, LOOKUP_PRIME, Matrix, PLANE_ROWS, PlaneMatrix,
    PrimeMatrix, ROW_GROUP, RowFormat, Workspace, rows_together,
};
use crate::work::{Lazy, checkpoint};

/// A map with this few input columns compiles in microseconds, so even one row gets the matrix.
const ALWAYS_COMPILE_COLUMNS: usize = 64;

/// Over GF(2), tables along rows are eight times as large as those across them. Past this size of
/// the latter, it is faster to pack the rows and go across.
const MAX_UNPACKED_BYTES: usize = 32 << 10;
/// The same where the CPU cannot look up bytes, and only size speaks against going along rows.
const MAX_TABLE_BYTES: usize = 1 << 20;
/// Fewer rows than this leave most of a plane empty.
const FEW_ROWS: usize = 24;
/// Arrays of up to this mean width leave most of a vector along them empty.
const SHORT_ROW: usize = 7;

/// The kernels that can apply a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Along each row, by tables over GF(2), and otherwise by products.
    Rows,
    /// Across the rows.
    Planes,
}

pub struct Compiled {
    signature: Signature,
    runs: Vec<ColumnRun>,
    matrices: Vec<Matrix>,
    bytes: usize,
    /// Each kernel is made when it is first chosen.
    bits: Lazy<BitTables>,
    prime: Lazy<PrimeMatrix>,
    planes: Lazy<PlaneMatrix>,
}

/// The bytes of the kernel that large batches take.
fn matrix_bytes(signature: &Signature, columns: usize) -> usize {
    let Signature { field, ref outputs, .. } = *signature;
    if field.extension().is_some() || field.order() <= LOOKUP_PRIME {
        return PlaneMatrix::size(field, columns, outputs);
    }
    outputs.iter().map(|&width| PrimeMatrix::size(field.prime(), columns, width)).sum()
}

/// Past this size of a matrix, the polynomial form is about as fast.
fn max_matrix_bytes(field: Field) -> usize {
    match field.characteristic() {
        // Without look-ups, carry-less products overtake a matrix much sooner.
        2 if !Backend::current().looks_up_bytes() => MAX_TABLE_BYTES,
        _ if field.extension().is_some() => 16 << 20,
        2 => 48 << 20,
        // A product needs two primes here, while the weights still have only 16 bits.
        0x100..0x1_0000 => 48 << 20,
        0x1_0000..0x1_0000_0000 => 8 << 20,
        _ => 16 << 20,
    }
}

impl Compiled {
    pub fn new<P: Poly>(plain: &RowByRow<'_, P>) -> Self {
        let signature = plain.signature.clone();
        let Signature { field, ref inputs, ref outputs, base } = signature;
        let zero = P::zero(field);
        // The outputs when x^column is in every input that `holds` it and has room for it.
        let probe = |column: usize, holds: &dyn Fn(usize) -> bool| {
            let unit = P::monomial(field, column);
            let pick = |(input, &width)| if holds(input) && column < width { &unit } else { &zero };
            let word: Vec<P> = inputs.iter().enumerate().map(pick).cloned().collect();
            ((plain.function)(&word), unit)
        };
        let starts = probe(0, &|_| true).0;
        let matrix = |(&width, start): (&usize, &P)| {
            let carried = if start.coeff(0) == 1 { width.min(inputs[base]) } else { 0 };
            Matrix { width, carried, entries: Vec::new() }
        };
        let mut matrices: Vec<Matrix> = outputs.iter().zip(&starts).map(matrix).collect();

        let mut runs: Vec<ColumnRun> = Vec::new();
        for input in (0..inputs.len()).filter(|&input| input != base).chain([base]) {
            for column in 0..inputs[input] {
                let (mut images, unit) = probe(column, &|other| input == base || other == input);
                for (image, matrix) in images.iter_mut().zip(&matrices) {
                    if input == base && column < matrix.carried {
                        image.add_scaled(field.neg(1), 0, &unit);
                    }
                }
                if images.iter().all(P::is_zero) {
                    continue;
                }
                match runs.last_mut() {
                    Some(run) if run.input == input && run.columns.end == column => {
                        run.columns.end += 1
                    }
                    _ => runs.push(ColumnRun { input, columns: column..column + 1 }),
                }
                for (image, matrix) in images.iter().zip(&mut matrices) {
                    let start = matrix.entries.len();
                    matrix
                        .entries
                        .resize(start + RowFormat::compact(field).row_bytes(matrix.width), 0);
                    image.write_row(&mut matrix.entries[start..]);
                }
            }
        }

        let bytes = matrix_bytes(&signature, runs.iter().map(|run| run.columns.len()).sum());
        let (bits, prime, planes) = Default::default();
        Self { signature, runs, matrices, bytes, bits, prime, planes }
    }

    fn form(&self, format: RowFormat, backend: Backend, rows: usize) -> Form {
        let Signature { field, ref inputs, ref outputs, .. } = self.signature;
        let across = match field.order() {
            _ if field.extension().is_some() => true,
            2 if self.bytes > MAX_TABLE_BYTES => true,
            _ if rows < FEW_ROWS || !backend.looks_up_bytes() => false,
            2 => format.packed || self.bytes > MAX_UNPACKED_BYTES,
            ..=LOOKUP_PRIME => true,
            order if order < 256 => {
                inputs.iter().chain(outputs).sum::<usize>()
                    <= SHORT_ROW * (inputs.len() + outputs.len())
            }
            _ => false,
        };
        if across { Form::Planes } else { Form::Rows }
    }

    pub(super) fn apply_as(
        &self,
        form: Form,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        let (Self { runs, matrices, .. }, &Signature { field, base, .. }) = (self, &self.signature);
        match form {
            Form::Planes => {
                let planes = self
                    .planes
                    .get_or_build(|| PlaneMatrix::new(field, inputs.len(), base, runs, matrices));
                if format.spreads_bits() {
                    planes.apply_to_bits(inputs, outputs, rows, workspace)
                } else {
                    planes.apply(inputs, outputs, rows, workspace)
                }
            }
            Form::Rows if field.is_binary() => self
                .bits
                .get_or_build(|| BitTables::new(base, runs, matrices))
                .apply(inputs, outputs, rows, format, workspace),
            Form::Rows => self
                .prime
                .get_or_build(|| PrimeMatrix::new(field.prime(), base, runs.clone(), matrices))
                .apply(inputs, outputs, rows, workspace),
        }
    }
}

impl RowMap for Compiled {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn row_cost(&self) -> usize {
        let field = self.signature.field;
        let bytes_per_nanosecond = match field.order() {
            _ if field.characteristic() == 2 && !(4..=256).contains(&field.order()) => 1024,
            _ if field.characteristic() <= LOOKUP_PRIME => 64,
            _ => 128,
        };
        2 + self.bytes / bytes_per_nanosecond
    }

    fn row_group(&self) -> usize {
        match self.signature.field.characteristic() {
            2 => rows_together(self.bytes),
            3..256 => PLANE_ROWS,
            // A large matrix comes from memory once for each block.
            _ => ROW_GROUP * (self.bytes >> 16).clamp(1, 8),
        }
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        checkpoint(rows * self.row_cost());
        self.apply_as(
            self.form(format, workspace.backend, rows),
            inputs,
            outputs,
            rows,
            format,
            workspace,
        );
    }
}

/// The matrix of one map, built once enough rows have come to pay for it.
#[derive(Default)]
pub struct CompileOnDemand {
    compiled: Lazy<Compiled>,
    rows_seen: AtomicUsize,
}

impl CompileOnDemand {
    /// The bytes that the matrix of a map that depends on `columns` columns will take, if any.
    pub fn bytes(signature: &Signature, columns: usize) -> Option<usize> {
        let limit = max_matrix_bytes(signature.field);
        Some(matrix_bytes(signature, columns)).filter(|&bytes| bytes <= limit)
    }

    /// The matrix of `linear`, unless `rows` more rows are better mapped one by one.
    ///
    /// `columns` is how many input columns the map depends on, which decides the matrix's size.
    pub fn get<P: Poly>(
        &self,
        linear: &RowByRow<'_, P>,
        columns: usize,
        rows: usize,
    ) -> Option<&Compiled> {
        // Compiling evaluates the function once for each input column, so twice as many rows repay it.
        let probes: usize = linear.signature.inputs.iter().sum();
        let seen =
            self.rows_seen.fetch_add(rows.min(2 * probes), Ordering::Relaxed).saturating_add(rows);
        let pays = probes <= ALWAYS_COMPILE_COLUMNS || seen >= 2 * probes;
        let fits = Self::bytes(&linear.signature, columns).is_some();
        (pays && fits).then(|| self.compiled.get_or_build(|| Compiled::new(linear)))
    }
}
