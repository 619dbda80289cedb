//! Monte Carlo trials of a code, and the exact probability that they estimate.
//!
//! A trial depends only on its number, the seed and the setting, and every tally is of integers. So
//! the counts do not depend on how a run is divided.

mod alphabet;
mod channel;
mod fate;
mod run;
mod tally;

mod exact;
mod polynomial;
mod real;
#[cfg(test)]
mod tests;

pub use channel::{Channel, DecoderChoice, Distribution, DrawnSizes, Noise, Rates};
pub use exact::success_rank;
pub use polynomial::run_trials;
pub use real::run_real_trials;
pub use run::Run;
pub use tally::{ExactSum, OutcomeCounts, PolynomialTally, RealTally};
