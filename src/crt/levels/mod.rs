//! The table of levels: the best range for each size of error, and the choice of bounds within it.
//!
//! The best range falls as errors grow, in a staircase whose corners are the levels (result 2 of
//! `docs/theory.md`). `corners` computes them, and `likely` guesses bounds without them.

mod bounds;
mod corners;
mod likely;
mod table;

pub use bounds::{Bounds, Choice, infeasible, message_coefficients, noisy_coefficients};
pub use likely::{LikelyBounds, likely_bounds};
pub use table::Levels;
