//! The robust Chinese remainder theorem for real and integer moduli.
//!
//! A *folding* is an integer k_j for each modulus m_j. `docs/theory-real.md` has the proofs.

mod bounds;
mod periods;

mod column;
mod metric;
mod window;

mod lattice;
mod sample;

mod hidden;
mod plan;

mod search;
mod table;

mod choice;
mod range;

mod code;

mod decoder;

mod arrays;

#[cfg(test)]
mod tests;

pub use arrays::Measurements;
pub use bounds::RealBounds;
pub use choice::Asked;
pub use code::RealCode;
pub use column::Column;
pub use decoder::{Decoder, Sigmas};
pub use periods::{EXACT_BITS, MAX_RATIO_BITS, Periods, residue};
pub use range::RealRange;
