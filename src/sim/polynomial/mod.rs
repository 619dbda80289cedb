//! Trials of a polynomial code, a block of rows at a time.
//!
//! `send` draws and encodes messages and corrupts their residues, `decode` decodes those, and
//! `judge` counts the outcomes. `experiment` takes each block through the three.
//!
//! Each group of modules uses only those declared before it.

mod block;

mod decode;
mod send;

mod judge;

mod experiment;

#[cfg(test)]
mod tests;

pub use experiment::run_polynomial_trials;
