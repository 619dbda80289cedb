//! A linear map applied across rows, for any field whose characteristic is below 256.
//!
//! A *plane* holds one byte of every row, so a vector is full however short the rows are. A map that
//! is linear over GF(p^m) is linear over GF(p), and acts here on the digits of elements.

mod digits;
mod dot;
mod lookup;
mod matrix;
mod pairs;
mod pass;
mod product;
mod sums;
mod tiled;
mod transpose;

pub use matrix::PlaneMatrix;
pub use pass::{PLANE_ROWS, rows_together};
pub use product::PlaneProduct;
pub use tiled::LOOKUP_PRIME;
pub use transpose::to_rows;
