//! Linear maps from rows to rows: compiled or evaluated directly, and applied to whole arrays.
//!
//! Each group of modules uses only those declared before it.

// What a map is, and the matrix that stands for one.
mod map;

mod plan;
mod probe;

mod compiled;
mod product;

// Decoding one block.
mod decoded;

mod decoding;

// A caller's arrays.
mod input;

mod output;

mod batch;

#[cfg(test)]
mod tests;

pub use batch::{Batch, Losses, RowFault, Verdicts};
pub use compiled::{CompileOnDemand, Compiled};
pub use decoded::{CorrectRows, DecodedBlock, ResidueFlags};
pub use decoding::{BlockDecoder, RowDecoder};
pub use input::{InputArray, Problem};
pub use map::{RowByRow, RowMap, Signature};
pub use output::OutputArray;
pub use product::ShortProduct;
