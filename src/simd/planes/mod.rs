//! Kernels that work across the rows of a block.
//!
//! A *row* is one polynomial of a batch, and a *block* is some rows that are processed together.
//! *Plane* j holds byte j of every row, so a vector is full however short the rows are. A kernel
//! transposes its inputs to planes, treats each plane as the plain method would treat one
//! coefficient, and transposes the results back to rows.
//!
//! [`PlaneMatrix`] applies a linear map in this way, if the field's characteristic is below 256.
//! [`PlaneProduct`] multiplies two rows over an odd prime below 256. [`Column`] and [`ColumnField`]
//! let any algorithm run across rows, over any field, as [`ColumnProduct`] does. [`StripeMatrix`]
//! serves data that lies as planes already.

mod arithmetic;
mod column_product;
mod columns;
mod digits;
mod dot;
mod layout;
mod lookup;
mod matrix;
mod pairs;
mod pass;
mod product;
mod rowset;
mod stripes;
mod sums;
mod tiled;
mod transpose;

pub use arithmetic::{ColumnField, MAX_DOT_TERMS};
pub use column_product::ColumnProduct;
pub use columns::{
    Column, Columns, constant_column, nonzero_rows, read_columns, rows_that_differ, select,
    write_columns,
};
pub use matrix::PlaneMatrix;
pub use pass::rows_together;
pub use product::PlaneProduct;
pub use rowset::{GROUP_ROWS, RowSet};
pub use stripes::StripeMatrix;
pub use tiled::{LOOKUP_PRIME, TermMethod};
pub use transpose::to_rows;
