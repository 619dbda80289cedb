//! Monte Carlo trials of a code, and the exact probability that they estimate.
//!
//! A trial depends only on its number, the seed and the setting, and every tally is of integers. So
//! the counts do not depend on how a run is divided.

mod alphabet;
mod channel;
mod run;

mod exact;
mod polynomial;
mod real;
#[cfg(test)]
mod tests;

pub use channel::Rates;
pub use exact::success_rank;
pub use polynomial::{Draw, run_trials};
pub use real::{Noise, run_real_trials};
pub use run::Run;
