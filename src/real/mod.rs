//! The robust Chinese remainder theorem for real and integer moduli.
//!
//! A *fold* is an integer quotient k_j by one modulus m_j. A *folding* has a fold for every
//! modulus, and stands for the vector y with the entries k_j m_j. The foldings form a lattice. Both
//! the table of best ranges and the decoders are searches of it. `docs/theory-real.md` has the
//! proofs, and the numbered results that comments here refer to.
//!
//! The files of this folder share these words:
//!
//! - A *sample* has one residue r_j for each modulus. A residue that is NaN is *lost*. A *tile*
//!   holds one quantity of up to `TILE` samples, and a *lane* is one `f64` of a vector. A *frame*
//!   is all the samples of one call, such as the pixels of an image.
//! - A *prior* is an interval in which the caller knows a sample's value x to lie. The *window* is
//!   the interval in which a decoder looks for x: the range, or as much of it as the prior allows.
//!   A *grain* is the rounding error of floats as large as the range's.
//! - Under a folding, the *errors* are r_j + y_j - x, and the *squares* are Σ weight_j * error_j².
//!   The *cost* is the squares, or else the largest |error_j| / τ_j, where τ_j is the error's
//!   *bound*. To *judge* a folding is to work out its value and its cost.
//! - A *sigma* is the standard deviation of an error. Given sigmas, a decoder finds the most likely
//!   value. The *guaranteed decoder* has none, and finds a value that keeps every error within its
//!   bound.
//! - A folding is *admissible* if no error exceeds half its modulus and, where errors may not wrap,
//!   some value in the window has exactly its folds.
//! - The *position* of a folding is max y_j, and its *spread* is max y_j - min y_j. It *hides* the
//!   *gap* w if |w - y_j| < 2τ_j for all j: two values w apart can then give the same residues.
//! - A *record* is a folding of less spread than all at lower positions. A *level* is a row of the
//!   table of best bounds and ranges, which the records give.
//! - The *axis* is the line of vectors whose entries are all equal.
//! - Two values an lcm apart are *twins*.
//! - The *precision limit* is a range of `MAX_PRECISION` times the least bound.
//!
//! Each file uses only those in the groups declared before it.

mod bounds;
mod periods;
mod places;
mod unfolding;

mod column;
mod metric;
mod sigmas;
mod window;

mod given;
mod lattice;
mod sample;

mod cells;
mod guess;

mod hidden;
mod plan;
mod shortlist;

mod fitted;
mod quick;
mod walk;

mod search;
mod table;

mod choice;
mod design;
mod range;
mod separation;

mod code;

mod criterion;

mod lanes;
mod searcher;

mod decoder;

mod correct;

mod worker;

mod arrays;

#[cfg(test)]
mod tests;

pub use arrays::Measurements;
pub use bounds::{ErrorModel, RealBounds};
pub use choice::Asked;
pub use code::RealCode;
pub use column::SampleColumn;
pub use correct::{DEFAULT_RADIUS, FaultModel, RealCorrector};
pub use decoder::RealDecoder;
pub use design::PeriodDesign;
pub use given::{GivenSample, GivenTiles};
pub use periods::{EXACT_BITS, MAX_RATIO_BITS, Periods, Reals, residue};
pub use places::TILE;
pub use range::{RealRange, check_within};
pub use sigmas::{Sigmas, check_sigma, loses_residue};
pub use table::RealLevel;
