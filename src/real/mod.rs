//! The robust Chinese remainder theorem for real and integer moduli.
//!
//! A *folding* is an integer k_j for each modulus m_j. `docs/theory-real.md` has the proofs.

mod periods;

mod lattice;

mod sample;
mod table;

mod range;
mod search;

mod code;

mod decoder;

mod arrays;

#[cfg(test)]
mod tests;

pub use arrays::{Column, Measurements};
pub use code::RealCode;
pub use decoder::{Decoder, Sigmas};
pub use periods::{EXACT_BITS, MAX_RATIO_BITS, Periods, residue};
pub use range::RealRange;
pub use table::{Asked, RealBounds};
