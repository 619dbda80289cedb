//! Monte Carlo trials of a code, and the exact probability that they estimate.
//!
//! A trial depends only on its number, the seed and the channel, and every tally is of integers. So
//! the counts do not depend on how a run is divided.
//!
//! Each group of modules uses only those declared before it.

mod alphabet;
mod channel;
mod tally;

mod fate;
mod trials;

mod exact;
mod polynomial;
mod real;

pub use channel::{Channel, DecoderChoice, Distribution, DrawnSizes, Noise, Rates};
pub use exact::success_rank;
pub use polynomial::run_polynomial_trials;
pub use real::run_real_trials;
pub use tally::{ExactSum, OutcomeCounts, PolynomialTally, RealTally};
pub use trials::Trials;
