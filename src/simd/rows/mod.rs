//! Kernels that apply a linear map along each row of a block.
//!
//! [`BitTables`] serves GF(2), and [`PrimeMatrix`] every other prime field. Both cut an output into
//! *strips*: neighbouring columns, few enough that their sums stay in registers. A kernel runs one
//! strip down the whole block before it starts another.
//!
//! A *row* is one polynomial of a batch, and a *block* is some rows that are processed together.
//! `map.rs` defines the map.

mod bits;
mod map;
mod prime;
mod workspace;

pub use bits::BitTables;
pub use map::{ColumnRun, Matrix};
pub use prime::PrimeMatrix;
pub use workspace::Workspace;
