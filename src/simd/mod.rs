//! Vector kernels, and the choice of instruction set that runs them.
//!
//! A kernel is written once, over `isa::Simd`, and is reached through a safe function that checks
//! its bounds. Each module below uses only the modules that are declared before it.

#[macro_use]
mod isa;

mod memory;
mod rounding;

mod products;

mod rows;

mod planes;

mod floats;

pub use floats::{FloatTask, Floats, MAX_LANES, Mask};
pub use isa::{Backend, Multiplier};
pub(crate) use memory::with_lane;
pub use memory::{
    Block, BlockMut, Buffer, Item, Kind, Lane, Number, ROW_MULTIPLE, RowFormat, Shape, Strided,
    padded_len, span,
};
pub use planes::{
    Column, ColumnField, ColumnProduct, Columns, GROUP_ROWS, LOOKUP_PRIME, MAX_DOT_TERMS,
    PlaneMatrix, PlaneProduct, RowSet, StripeMatrix, TermMethod, constant_column, nonzero_rows,
    read_columns, rows_that_differ, rows_together, select, to_rows, write_columns,
};
pub use products::{
    MIN_TRANSFORM, SCHOOLBOOK_WORDS, SmallMatrix, Transform, Twiddles, add_combination,
    add_convolution, add_linear_multiple,
};
pub use rows::{BitTables, ColumnRun, Matrix, PrimeMatrix, Workspace};
