//! The robust Chinese remainder theorem for real and integer moduli.
//!
//! A *fold* is an integer quotient k_j by one modulus m_j. A *folding* has a fold for every
//! modulus, and stands for the vector y with the entries k_j m_j. The foldings form a lattice. Both
//! the table of best ranges and the decoders are searches of it. `docs/theory-real.md` has the
//! proofs, and the numbered results that comments here refer to.
//!
//! Each file uses only those in the groups declared before it.

mod bounds;
mod periods;

mod column;
mod metric;
mod sigmas;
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
pub use bounds::{ErrorModel, RealBounds};
pub use choice::Asked;
pub use code::RealCode;
pub use column::Column;
pub use decoder::RealDecoder;
pub use periods::{EXACT_BITS, MAX_RATIO_BITS, Periods, residue};
pub use range::RealRange;
pub use sigmas::{Sigmas, check_sigma};
pub use table::RealLevel;
