//! The one place that chooses how a matrix is applied: the kernel, its size, its cost, and the
//! number of rows that it likes to be given together.
//!
//! A kernel runs either *along* each row, with neighbouring coefficients in one vector, or *across*
//! the rows, with the same coefficient of many rows in one vector. Going across costs two
//! transposes, and pays where rows are short or elements are small.
//!
//! The thresholds here come from timing both choices in turns, at sizes on either side.

use super::Signature;
#[cfg(test)]
use crate::field::Field;
use crate::simd::{
    Backend, LOOKUP_PRIME, PLANE_ROWS, PlaneMatrix, PrimeMatrix, ROW_GROUP, RowFormat,
    rows_together,
};
use crate::work::Threshold;

/// A block of fewer rows than this leaves most of a vector across them empty.
const FEWEST_ROWS_ACROSS: Threshold = Threshold::new("FEWEST_ROWS_ACROSS", 24);
/// Arrays of up to this mean width leave most of a vector along them empty.
const SHORT_ROW_COLUMNS: Threshold = Threshold::new("SHORT_ROW_COLUMNS", 7);

/// Over GF(2), the tables along rows are eight times as large as those across them. Past this size
/// of the smaller ones, it is faster to pack unpacked rows and go across.
const UNPACKED_ALONG_BYTES: Threshold = Threshold::new("UNPACKED_ALONG_BYTES", 32 << 10);
/// Past this size of the tables across rows, those along rows would take too much memory. So even a
/// few rows go across, and so do all rows on a CPU that cannot look up bytes.
const MAX_ALONG_BYTES: usize = 1 << 20;

// Past each of the next sizes of a matrix, working on each row as polynomials is about as fast.

/// The limit for GF(2).
const BINARY_MATRIX_BYTES: Threshold = Threshold::new("BINARY_MATRIX_BYTES", 48 << 20);
/// The limit in characteristic 2 on a CPU that cannot look up bytes. The matrix is slow there, so
/// carry-less products overtake it much sooner.
const NO_LOOKUP_MATRIX_BYTES: Threshold = Threshold::new("NO_LOOKUP_MATRIX_BYTES", 1 << 20);
/// The limit for primes of 9 to 16 bits. A product of polynomials needs transforms modulo two
/// primes here, while the entries of the matrix still have only 16 bits.
const PRIME_16_MATRIX_BYTES: Threshold = Threshold::new("PRIME_16_MATRIX_BYTES", 48 << 20);
/// The limit for primes of 17 to 32 bits.
const PRIME_32_MATRIX_BYTES: Threshold = Threshold::new("PRIME_32_MATRIX_BYTES", 8 << 20);
/// The limit for every other field.
const OTHER_MATRIX_BYTES: Threshold = Threshold::new("OTHER_MATRIX_BYTES", 16 << 20);

// The next speeds are rough: the bytes of a matrix that one row gets through in a nanosecond. They
// only decide how large a thread's job is, and how often Ctrl-C is looked for.

/// Each nibble of a row has its own tables, which many rows share while they are in registers.
const OWN_TABLES_SPEED: usize = 1024;
/// Each entry of the matrix names one of a few shared tables.
const SHARED_TABLES_SPEED: usize = 64;
/// Each entry of the matrix is multiplied.
const PRODUCTS_SPEED: usize = 128;
/// The nanoseconds that a row takes even if its matrix is empty.
const LEAST_ROW_NANOSECONDS: usize = 2;

/// A large matrix comes from memory once for each block. So a block has one group of rows for this
/// many bytes of the matrix, which is about a first-level cache, up to [`MAX_GROUPS`].
const BYTES_PER_GROUP: usize = 64 << 10;
const MAX_GROUPS: usize = 8;

/// The kernels that can apply a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Along each row, by tables of sums. It serves GF(2).
    BitTables,
    /// Along each row, by products. It serves every odd prime.
    PrimeRows,
    /// Across the rows. It serves every field whose characteristic is below 256.
    Planes,
}

/// Which kernel a block of rows takes. A block *fills planes* if it has enough rows and the CPU can
/// look up bytes.
#[derive(Clone, Copy, Debug)]
enum Rule {
    Always(Kernel),
    /// A block that fills planes goes across, and any other takes this kernel.
    AcrossIfFilled(Kernel),
    /// A block that fills planes goes across only if its rows are packed already.
    AcrossIfFilledAndPacked(Kernel),
}

/// How one matrix is applied.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    rule: Rule,
    /// The size of the kernel that large batches take.
    pub bytes: usize,
    max_bytes: Threshold,
    bytes_per_nanosecond: usize,
    /// Blocks are best a multiple of this many rows.
    pub row_group: usize,
}

impl Plan {
    /// The plan for a map that depends on `columns` of its input columns.
    pub fn new(signature: &Signature, columns: usize) -> Self {
        let field = signature.field;
        let is_extension = field.extension().is_some();
        match field.characteristic() {
            2 if is_extension => Self::for_binary_extension(signature, columns),
            2 => Self::for_bits(signature, columns),
            _ if is_extension => Self::for_odd_extension(signature, columns),
            ..=LOOKUP_PRIME => Self::for_tiny_prime(signature, columns),
            p if p < 1 << 8 => Self::for_byte_prime(signature, columns),
            p if p < 1 << 16 => Self::for_wide_prime(signature, columns, PRIME_16_MATRIX_BYTES),
            p if p < 1 << 32 => Self::for_wide_prime(signature, columns, PRIME_32_MATRIX_BYTES),
            _ => Self::for_wide_prime(signature, columns, OTHER_MATRIX_BYTES),
        }
    }

    /// Over GF(2), the larger the tables are, the sooner they go across.
    fn for_bits(signature: &Signature, columns: usize) -> Self {
        let bytes = bytes_across(signature, columns);
        let rule = if bytes > MAX_ALONG_BYTES {
            Rule::Always(Kernel::Planes)
        } else if bytes > UNPACKED_ALONG_BYTES.get() {
            Rule::AcrossIfFilled(Kernel::BitTables)
        } else {
            Rule::AcrossIfFilledAndPacked(Kernel::BitTables)
        };
        Self {
            rule,
            bytes,
            max_bytes: if_bytes_are_looked_up(BINARY_MATRIX_BYTES),
            bytes_per_nanosecond: OWN_TABLES_SPEED,
            row_group: rows_together(bytes),
        }
    }

    /// No kernel goes along the rows of an extension field.
    fn for_binary_extension(signature: &Signature, columns: usize) -> Self {
        let bytes = bytes_across(signature, columns);
        let is_one_byte = signature.field.order() <= 1 << 8;
        Self {
            rule: Rule::Always(Kernel::Planes),
            bytes,
            max_bytes: if_bytes_are_looked_up(OTHER_MATRIX_BYTES),
            bytes_per_nanosecond: if is_one_byte { SHARED_TABLES_SPEED } else { OWN_TABLES_SPEED },
            row_group: rows_together(bytes),
        }
    }

    fn for_odd_extension(signature: &Signature, columns: usize) -> Self {
        let is_tiny = signature.field.characteristic() <= LOOKUP_PRIME;
        Self {
            rule: Rule::Always(Kernel::Planes),
            bytes: bytes_across(signature, columns),
            max_bytes: OTHER_MATRIX_BYTES,
            bytes_per_nanosecond: if is_tiny { SHARED_TABLES_SPEED } else { PRODUCTS_SPEED },
            row_group: PLANE_ROWS,
        }
    }

    /// The multiples of an element of a tiny prime field fit one look-up, which beats a product.
    fn for_tiny_prime(signature: &Signature, columns: usize) -> Self {
        Self {
            rule: Rule::AcrossIfFilled(Kernel::PrimeRows),
            bytes: bytes_across(signature, columns),
            max_bytes: OTHER_MATRIX_BYTES,
            bytes_per_nanosecond: SHARED_TABLES_SPEED,
            row_group: PLANE_ROWS,
        }
    }

    /// Both directions multiply here, so only rows that are too short to fill a vector go across.
    fn for_byte_prime(signature: &Signature, columns: usize) -> Self {
        let arrays = signature.inputs.len() + signature.outputs.len();
        let rule = if signature.total_width() <= SHORT_ROW_COLUMNS.get() * arrays {
            Rule::AcrossIfFilled(Kernel::PrimeRows)
        } else {
            Rule::Always(Kernel::PrimeRows)
        };
        Self {
            rule,
            bytes: bytes_along(signature, columns),
            max_bytes: OTHER_MATRIX_BYTES,
            bytes_per_nanosecond: PRODUCTS_SPEED,
            row_group: PLANE_ROWS,
        }
    }

    /// No kernel goes across rows whose elements need more than a byte for a digit.
    fn for_wide_prime(signature: &Signature, columns: usize, max_bytes: Threshold) -> Self {
        let bytes = bytes_along(signature, columns);
        Self {
            rule: Rule::Always(Kernel::PrimeRows),
            bytes,
            max_bytes,
            bytes_per_nanosecond: PRODUCTS_SPEED,
            row_group: ROW_GROUP * (bytes / BYTES_PER_GROUP).clamp(1, MAX_GROUPS),
        }
    }

    /// Whether the matrix is small enough to beat working on each row as polynomials.
    pub fn is_worthwhile(&self) -> bool {
        self.bytes <= self.max_bytes.get()
    }

    /// Roughly the nanoseconds that one row takes.
    pub fn row_cost(&self) -> usize {
        LEAST_ROW_NANOSECONDS + self.bytes / self.bytes_per_nanosecond
    }

    /// The kernel for a block of `rows` rows.
    pub fn kernel(&self, format: RowFormat, backend: Backend, rows: usize) -> Kernel {
        let fills_planes = rows >= FEWEST_ROWS_ACROSS.get() && backend.looks_up_bytes();
        match self.rule {
            Rule::AcrossIfFilled(_) if fills_planes => Kernel::Planes,
            Rule::AcrossIfFilledAndPacked(_) if fills_planes && format.packed => Kernel::Planes,
            Rule::Always(kernel)
            | Rule::AcrossIfFilled(kernel)
            | Rule::AcrossIfFilledAndPacked(kernel) => kernel,
        }
    }
}

/// The size of the kernel across rows.
fn bytes_across(signature: &Signature, columns: usize) -> usize {
    PlaneMatrix::size(signature.field, columns, &signature.outputs)
}

/// The size of the kernel along rows, over an odd prime.
fn bytes_along(signature: &Signature, columns: usize) -> usize {
    let prime = signature.field.prime();
    signature.outputs.iter().map(|&width| PrimeMatrix::size(prime, columns, width)).sum()
}

/// The limit on a matrix in characteristic 2: `limit`, unless the CPU cannot look up bytes.
fn if_bytes_are_looked_up(limit: Threshold) -> Threshold {
    if Backend::current().looks_up_bytes() { limit } else { NO_LOOKUP_MATRIX_BYTES }
}

#[cfg(test)]
impl Kernel {
    /// Every kernel that serves `field`, whether or not a plan would choose it.
    pub fn all_for(field: Field) -> Vec<Self> {
        match field.characteristic() {
            _ if field.extension().is_some() => vec![Self::Planes],
            2 => vec![Self::BitTables, Self::Planes],
            ..256 => vec![Self::PrimeRows, Self::Planes],
            _ => vec![Self::PrimeRows],
        }
    }
}
