//! The lattice of all `(k; k * m_L mod m_1, k * m_L mod m_2, ...)`, where m_L is the reference
//! modulus. `docs/theory-lattice.md` has the definitions and the proofs.
//!
//! A message `k * m_L + r_L` has the residue differences `r_j - r_L = k * m_L mod m_j`. So a short
//! vector is a message that errors can hide, and decoding is finding the nearest vector.
//!
//! A vector's first column is its *fold*, the folding polynomial k. The other columns are its
//! *entries*, and a *layer* is the terms of one degree in all the entries.
//!
//! `basis` builds B_0. `reduction` chooses how to bring it to the weak Popov form B: `termwise` is
//! the sweep of result 8 as written, and `layerwise`, `halving` and `euclid` are faster ways to the
//! same basis. `normal_form` answers results 6 and 7 from B.

mod basis;
mod duals;
mod euclid;
mod halving;
mod layerwise;
mod normal_form;
mod reduction;
mod row;
mod termwise;
#[cfg(test)]
mod tests;

pub use basis::{PolyBasis, ShiftedModulus, check_size};
pub use normal_form::ShortSizes;
