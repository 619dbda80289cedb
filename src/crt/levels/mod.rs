//! The table of levels: the best range for each size of error, and the choice of bounds within it.
//!
//! The best range falls as errors grow, in a staircase whose corners are the levels (result 2 of
//! `docs/theory.md`). `corners` computes them, and `likely` guesses bounds without them.
//!
//! *Bounds* are a pair: a message has `range` coefficients, and an error can touch the `noisy`
//! lowest coefficients of a residue. The others are *clean*. Bounds are *feasible* if they let
//! every message be reconstructed above its noisy coefficients. The *full range* is the degree of
//! the lcm. The *reference* is the last modulus of the highest degree, and a *cofactor* is a
//! modulus divided by the gcd of them all.

mod bounds;
mod corners;
mod likely;
mod table;

pub use bounds::{Bounds, Choice, infeasible, message_coefficients, noisy_coefficients};
pub use likely::{LikelyBounds, likely_bounds};
pub use table::Levels;
