//! The one place that chooses how a matrix is applied: the kernel, its size, its cost, and the
//! number of rows that the kernel is fastest on. It also chooses the kernel for products of
//! residues. A kernel is used only where `cost.rs` says that it beats working on each row as
//! polynomials.
//!
//! A kernel runs either *along* each row, with neighbouring coefficients in one vector, or *across*
//! the rows, with the same coefficient of many rows in one vector. Going across costs two
//! transposes, and pays where rows are short or elements are small. A *tiny* prime is at most
//! [`LOOKUP_PRIME`], and a *wide* prime has more than 8 bits.
//!
//! The thresholds here come from timing both choices in turns, at sizes on either side.
//!
//! This folder's `mod.rs` defines *row*, *map*, *lane*, *block*, *padded* and *plane*.

use super::{Signature, cost};
use crate::field::Field;
use crate::simd::{
    Backend, ColumnField, GROUP_ROWS, LOOKUP_PRIME, MAX_DOT_TERMS, PlaneMatrix, PlaneProduct,
    PrimeMatrix, ROW_MULTIPLE, RowFormat, TermMethod, rows_together,
};
use crate::work::Threshold;

/// A block of fewer rows than this leaves most of a vector across them empty.
const FEWEST_ROWS_ACROSS: Threshold = Threshold::new("FEWEST_ROWS_ACROSS", 24);
/// Arrays of up to this mean width leave most of a vector along them empty.
const SHORT_ROW_COLUMNS: Threshold = Threshold::new("SHORT_ROW_COLUMNS", 7);

/// Over GF(2), the tables along rows are eight times as large as the tables across rows. If the
/// tables across rows are larger than this, it is faster to pack unpacked rows and go across.
const UNPACKED_ALONG_BYTES: Threshold = Threshold::new("UNPACKED_ALONG_BYTES", 32 << 10);
/// If the tables across rows are larger than this, the tables along rows would take too much
/// memory. So even a few rows go across, and so do all rows on a CPU that cannot look up bytes.
const MAX_ALONG_BYTES: usize = 1 << 20;

/// No matrix is built past this size, however much time it would save.
const MAX_MATRIX_BYTES: usize = 64 << 20;

/// A large matrix comes from memory once for each block. So a block has [`ROW_MULTIPLE`] rows for
/// this many bytes of the matrix, which is about a first-level cache, up to [`MAX_MULTIPLES`]
/// times.
const BYTES_PER_MULTIPLE: usize = 64 << 10;
const MAX_MULTIPLES: usize = 8;

/// The kernels that can apply a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Along each row, by tables of sums. It serves GF(2).
    BitTables,
    /// Along each row, by products. It serves every odd prime.
    PrimeRows,
    /// Across the rows. Some method serves every field whose characteristic is below 256.
    Planes(TermMethod),
}

/// Which kernel a block of rows takes. A block *fills planes* if it has enough rows and the CPU can
/// look up bytes.
#[derive(Clone, Copy, Debug)]
enum Rule {
    Always(Kernel),
    /// A block that fills planes goes across, and any other goes along.
    AcrossIfFilled {
        across: TermMethod,
        along: Kernel,
    },
    /// A block that fills planes goes across only if its rows are packed already.
    AcrossIfFilledAndPacked {
        across: TermMethod,
        along: Kernel,
    },
}

/// How one matrix is applied.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    layout: MatrixLayout,
    /// Roughly the nanoseconds that one row takes by the matrix, and as polynomials.
    by_matrix: f64,
    by_polynomials: f64,
}

impl Plan {
    /// The plan for a map that depends on `column_count` of its input columns.
    pub fn new(signature: &Signature, column_count: usize) -> Self {
        let output_width: usize = signature.outputs.iter().sum();
        Self {
            layout: MatrixLayout::new(signature, column_count),
            by_matrix: cost::matrix(signature.field, column_count.saturating_mul(output_width)),
            by_polynomials: cost::polynomial_map(
                signature.field,
                &signature.inputs,
                &signature.outputs,
            ),
        }
    }

    /// The size of the matrix, as laid out for the kernel that large batches take.
    pub fn bytes(&self) -> usize {
        self.layout.bytes
    }

    /// The kernel is fastest on blocks that have a multiple of this many rows.
    pub fn row_multiple(&self) -> usize {
        self.layout.row_multiple
    }

    /// Whether the matrix is small enough, and beats polynomials on a large batch.
    pub fn is_worthwhile(&self) -> bool {
        self.bytes() <= MAX_MATRIX_BYTES && self.by_matrix <= self.by_polynomials
    }

    /// Whether the matrix, once it is built, beats polynomials on a batch of `row_count` rows. A
    /// kernel takes as long for a few rows as for all that it works on together.
    pub fn beats_polynomials(&self, row_count: usize) -> bool {
        let together = match self.layout.rule {
            Rule::Always(Kernel::Planes(_)) => GROUP_ROWS,
            _ => ROW_MULTIPLE,
        };
        rounded_up(row_count, together) * self.by_matrix <= row_count as f64 * self.by_polynomials
    }

    /// Roughly the nanoseconds that one row takes.
    pub fn row_cost(&self) -> usize {
        self.by_matrix as usize
    }

    /// The kernel for a block of `row_count` rows.
    pub fn kernel(&self, format: RowFormat, backend: Backend, row_count: usize) -> Kernel {
        let fills_planes = row_count >= FEWEST_ROWS_ACROSS.get() && backend.looks_up_bytes();
        match self.layout.rule {
            Rule::Always(kernel) => kernel,
            Rule::AcrossIfFilled { across, .. } if fills_planes => Kernel::Planes(across),
            Rule::AcrossIfFilledAndPacked { across, .. } if fills_planes && format.packed => {
                Kernel::Planes(across)
            }
            Rule::AcrossIfFilled { along, .. } | Rule::AcrossIfFilledAndPacked { along, .. } => {
                along
            }
        }
    }
}

/// `row_count`, rounded up to a `multiple`. It is a float, so it cannot overflow.
fn rounded_up(row_count: usize, multiple: usize) -> f64 {
    row_count.div_ceil(multiple) as f64 * multiple as f64
}

/// The kernels that suit a matrix, and what they need. The fields are those that [`Plan`] shows.
#[derive(Clone, Copy, Debug)]
struct MatrixLayout {
    rule: Rule,
    bytes: usize,
    row_multiple: usize,
}

impl MatrixLayout {
    fn new(signature: &Signature, column_count: usize) -> Self {
        let field = signature.field;
        let is_extension = field.extension().is_some();
        match field.characteristic() {
            2 if is_extension => Self::for_binary_extension(signature, column_count),
            2 => Self::for_bits(signature, column_count),
            _ if is_extension => Self::for_odd_extension(signature, column_count),
            ..=LOOKUP_PRIME => Self::for_tiny_prime(signature, column_count),
            p if p < 1 << 8 => Self::for_byte_prime(signature, column_count),
            _ => Self::for_wide_prime(signature, column_count),
        }
    }

    /// Over GF(2), the larger the tables are, the more kinds of block go across the rows.
    fn for_bits(signature: &Signature, column_count: usize) -> Self {
        let across = TermMethod::OwnNibbleTables;
        let along = Kernel::BitTables;
        let bytes = bytes_across(signature, across, column_count);
        let rule = if bytes > MAX_ALONG_BYTES {
            Rule::Always(Kernel::Planes(across))
        } else if bytes > UNPACKED_ALONG_BYTES.get() {
            Rule::AcrossIfFilled { across, along }
        } else {
            Rule::AcrossIfFilledAndPacked { across, along }
        };
        Self { rule, bytes, row_multiple: rows_together(bytes) }
    }

    /// No kernel goes along the rows of an extension field. Where an element is one byte, a few
    /// tables serve the whole matrix.
    fn for_binary_extension(signature: &Signature, column_count: usize) -> Self {
        let is_one_byte = signature.field.order() <= 1 << 8;
        let across =
            if is_one_byte { TermMethod::SharedNibbleTables } else { TermMethod::OwnNibbleTables };
        let bytes = bytes_across(signature, across, column_count);
        Self {
            rule: Rule::Always(Kernel::Planes(across)),
            bytes,
            row_multiple: rows_together(bytes),
        }
    }

    /// The digits of a tiny prime are looked up, if the CPU can look up bytes. Otherwise the digits
    /// are multiplied.
    fn for_odd_extension(signature: &Signature, column_count: usize) -> Self {
        let is_tiny = signature.field.characteristic() <= LOOKUP_PRIME;
        let across = if is_tiny && Backend::current().looks_up_bytes() {
            TermMethod::SharedDigitTables
        } else {
            TermMethod::DotProducts
        };
        Self {
            rule: Rule::Always(Kernel::Planes(across)),
            bytes: bytes_across(signature, across, column_count),
            row_multiple: GROUP_ROWS,
        }
    }

    /// The multiples of an element of a tiny prime field fit one look-up, which beats a product.
    fn for_tiny_prime(signature: &Signature, column_count: usize) -> Self {
        let across = TermMethod::SharedDigitTables;
        let bytes = if Backend::current().looks_up_bytes() {
            bytes_across(signature, across, column_count)
        } else {
            bytes_along(signature, column_count)
        };
        Self {
            rule: Rule::AcrossIfFilled { across, along: Kernel::PrimeRows },
            bytes,
            row_multiple: GROUP_ROWS,
        }
    }

    /// Both directions multiply here, so only rows that are too short to fill a vector go across.
    fn for_byte_prime(signature: &Signature, column_count: usize) -> Self {
        let array_count = signature.inputs.len() + signature.outputs.len();
        let rule = if signature.total_width() <= SHORT_ROW_COLUMNS.get() * array_count {
            Rule::AcrossIfFilled { across: TermMethod::DotProducts, along: Kernel::PrimeRows }
        } else {
            Rule::Always(Kernel::PrimeRows)
        };
        Self { rule, bytes: bytes_along(signature, column_count), row_multiple: GROUP_ROWS }
    }

    /// No kernel goes across rows whose elements need more than a byte for a digit.
    fn for_wide_prime(signature: &Signature, column_count: usize) -> Self {
        let bytes = bytes_along(signature, column_count);
        Self {
            rule: Rule::Always(Kernel::PrimeRows),
            bytes,
            row_multiple: ROW_MULTIPLE * (bytes / BYTES_PER_MULTIPLE).clamp(1, MAX_MULTIPLES),
        }
    }
}

/// The kernels that multiply residues across rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProductKernel {
    /// Two products in each instruction. It serves the odd primes below 256.
    Pairs,
    /// Dot products of columns, each of which is the same coefficient of many rows. It serves every
    /// field in which those products run in vectors.
    Columns,
}

/// How the residues of a batch are multiplied across rows.
#[derive(Clone, Copy, Debug)]
pub struct ProductPlan {
    pub kernel: ProductKernel,
    /// Roughly the nanoseconds that one row takes.
    pub row_cost: usize,
}

impl ProductPlan {
    /// The plan for `row_count` products modulo a polynomial of this `degree`. It is `None` if they
    /// are faster as polynomials.
    pub fn new(field: Field, degree: usize, row_count: usize) -> Option<Self> {
        let kernel = if PlaneProduct::serves(field, degree) {
            ProductKernel::Pairs
        } else if ColumnField::has_vectors(field) && degree <= MAX_DOT_TERMS {
            ProductKernel::Columns
        } else {
            return None;
        };
        let row_cost = cost::product_across(field, degree);
        let across = cost::product_set_up(degree) + rounded_up(row_count, GROUP_ROWS) * row_cost;
        let by_polynomials = row_count as f64 * cost::polynomial_product(field, degree);
        (across <= by_polynomials).then_some(Self { kernel, row_cost: row_cost as usize })
    }
}

/// The size of the matrix, as laid out for a kernel across rows.
fn bytes_across(signature: &Signature, method: TermMethod, column_count: usize) -> usize {
    PlaneMatrix::size(signature.field, method, column_count, &signature.outputs)
}

/// The size of the matrix, as laid out for the kernel along rows over an odd prime.
fn bytes_along(signature: &Signature, column_count: usize) -> usize {
    let prime = signature.field.prime();
    signature.outputs.iter().map(|&width| PrimeMatrix::size(prime, column_count, width)).sum()
}

#[cfg(test)]
impl Kernel {
    /// Every kernel that serves `field`, whether or not a plan would choose it.
    pub fn all_for(field: Field) -> Vec<Self> {
        let mut kernels = Vec::new();
        if field.extension().is_none() {
            kernels.push(if field.is_binary() { Self::BitTables } else { Self::PrimeRows });
        }
        for method in [
            TermMethod::OwnNibbleTables,
            TermMethod::SharedNibbleTables,
            TermMethod::SharedDigitTables,
            TermMethod::DotProducts,
        ] {
            if method.serves(field) {
                kernels.push(Self::Planes(method));
            }
        }
        kernels
    }
}
