//! Errors of any size in a few residues, on top of small errors in all: `docs/theory-correction.md`.
//!
//! [`Corrector`] serves single words and batches. It finds the code's `structure` once, and that
//! says which decoder runs. Each group of modules uses only those declared before it.

mod explanation;
mod gao;
mod reed_solomon;
mod vote;

mod common_factor;
mod search;

mod distance;

mod structure;

mod corrector;

mod batch;

#[cfg(test)]
mod tests;

pub use batch::{BatchRequest, PastLimit};
pub use corrector::Corrector;
pub use explanation::Corrected;
