//! Linear maps from rows to rows: compiled or evaluated directly, and applied to whole arrays.

mod array;
mod batch;
mod compiled;
mod map;
mod plan;
mod probe;
mod product;
mod suspects;
#[cfg(test)]
mod tests;

pub use array::{Array, ArrayMut, Problem};
pub use batch::{Batch, Mending, RowFault};
pub use compiled::{CompileOnDemand, Compiled};
pub use map::{RowByRow, RowMap, Signature};
pub use product::ShortProduct;
pub use suspects::{Mend, Suspects};
