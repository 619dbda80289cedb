//! A linear map as a matrix, which is built once enough rows have come to pay for it.
//!
//! This folder's `mod.rs` defines *row*, *map*, *lane*, *block*, *padded* and *plane*.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::plan::{Kernel, Plan};
use super::probe::ProbedMatrix;
use super::{RowByRow, RowMap, Signature};
use crate::poly::Poly;
use crate::simd::{
    BitTables, Block, BlockMut, PlaneMatrix, PrimeMatrix, RowFormat, TermMethod, Workspace,
};
use crate::work::{Lazy, Threshold, checkpoint};

/// A map with this few input columns compiles in microseconds, so even one row gets the matrix.
const ALWAYS_COMPILED_COLUMNS: Threshold = Threshold::new("ALWAYS_COMPILED_COLUMNS", 64);
/// Compiling evaluates the map once for each input column, and then lays the results out for a
/// kernel. So it costs about as much as this many rows for each column.
const ROWS_TO_REPAY_A_COLUMN: usize = 2;

/// A matrix, with the kernels that have been needed so far.
pub struct Compiled {
    signature: Signature,
    matrix: ProbedMatrix,
    plan: Plan,
    bit_tables: Lazy<BitTables>,
    prime_rows: Lazy<PrimeMatrix>,
    /// A plan has at most one method across rows, so a single `PlaneMatrix` is enough.
    planes: Lazy<PlaneMatrix>,
}

impl Compiled {
    pub fn new<P: Poly>(linear: &RowByRow<'_, P>) -> Self {
        let matrix = ProbedMatrix::new(linear);
        Self {
            signature: linear.signature.clone(),
            plan: Plan::new(&linear.signature, matrix.column_count()),
            matrix,
            bit_tables: Lazy::new(),
            prime_rows: Lazy::new(),
            planes: Lazy::new(),
        }
    }

    /// Whether a batch of `row_count` rows is faster by this matrix than as polynomials.
    pub fn beats_polynomials(&self, row_count: usize) -> bool {
        self.plan.beats_polynomials(row_count)
    }

    fn bit_tables(&self) -> &BitTables {
        let ProbedMatrix { runs, outputs } = &self.matrix;
        self.bit_tables.get_or_build(|| BitTables::new(self.signature.base, runs, outputs))
    }

    fn prime_rows(&self) -> &PrimeMatrix {
        let ProbedMatrix { runs, outputs } = &self.matrix;
        let Signature { field, base, .. } = self.signature;
        self.prime_rows
            .get_or_build(|| PrimeMatrix::new(field.prime(), base, runs.clone(), outputs))
    }

    fn planes(&self, method: TermMethod) -> &PlaneMatrix {
        let ProbedMatrix { runs, outputs } = &self.matrix;
        let Signature { field, base, ref inputs, .. } = self.signature;
        self.planes
            .get_or_build(|| PlaneMatrix::new(field, method, inputs.len(), base, runs, outputs))
    }

    /// Does what [`RowMap::apply`] does, by a `kernel` that serves the field.
    pub(super) fn apply_by(
        &self,
        kernel: Kernel,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        debug_assert_eq!(inputs.len(), self.signature.inputs.len());
        debug_assert_eq!(outputs.len(), self.signature.outputs.len());
        match kernel {
            Kernel::BitTables => {
                self.bit_tables().apply(inputs, outputs, row_count, format, workspace)
            }
            Kernel::PrimeRows => self.prime_rows().apply(inputs, outputs, row_count, workspace),
            Kernel::Planes(method) if format.spreads_bits() => {
                self.planes(method).apply_to_bits(inputs, outputs, row_count, workspace);
            }
            Kernel::Planes(method) => {
                self.planes(method).apply(inputs, outputs, row_count, workspace)
            }
        }
    }
}

impl RowMap for Compiled {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn row_cost(&self) -> usize {
        self.plan.row_cost()
    }

    fn row_multiple(&self) -> usize {
        self.plan.row_multiple()
    }

    fn is_matrix(&self) -> bool {
        true
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        checkpoint(row_count * self.row_cost());
        let kernel = self.plan.kernel(format, workspace.backend, row_count);
        self.apply_by(kernel, inputs, outputs, row_count, format, workspace);
    }
}

/// Holds the matrix of one map, once that is built. It counts the rows of all calls, so that many
/// small batches together also cause the matrix to be built.
#[derive(Default)]
pub struct CompileOnDemand {
    compiled: Lazy<Compiled>,
    rows_seen: AtomicUsize,
}

impl CompileOnDemand {
    /// The most bytes that a map's matrix will take, if the map depends on `column_count` input
    /// columns. A matrix that is too large to be built takes none.
    pub fn bytes(signature: &Signature, column_count: usize) -> usize {
        let plan = Plan::new(signature, column_count);
        if plan.is_worthwhile() { plan.bytes() } else { 0 }
    }

    /// The matrix of `linear`, or `None` if the next `row_count` rows are better mapped one by one.
    /// The call adds those rows to the count, and may build the matrix.
    ///
    /// The map depends on `column_count` input columns, which decides the matrix's size.
    pub fn get<P: Poly>(
        &self,
        linear: &RowByRow<'_, P>,
        column_count: usize,
        row_count: usize,
    ) -> Option<&Compiled> {
        let total_input_width: usize = linear.signature.inputs.iter().sum();
        let rows_to_repay = ROWS_TO_REPAY_A_COLUMN * total_input_width;
        // No call adds more than is needed, so the count cannot overflow.
        let rows_before = self.rows_seen.fetch_add(row_count.min(rows_to_repay), Ordering::Relaxed);
        let is_repaid = rows_before.saturating_add(row_count) >= rows_to_repay;
        if !is_repaid && total_input_width > ALWAYS_COMPILED_COLUMNS.get() {
            return None;
        }
        if !Plan::new(&linear.signature, column_count).is_worthwhile() {
            return None;
        }
        Some(self.compiled.get_or_build(|| Compiled::new(linear)))
    }
}
