//! Kernels that apply a linear map to blocks of rows. They cut an output into *strips* of columns.

mod bits;
mod map;
mod prime;
mod workspace;

pub use bits::BitTables;
pub use map::{ColumnRun, Matrix};
pub use prime::PrimeMatrix;
pub use workspace::Workspace;
