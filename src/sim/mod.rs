//! Monte Carlo trials of a code, and the exact probability that they estimate.

mod alphabet;
mod exact;
#[cfg(test)]
mod tests;
mod trials;

pub use exact::success_rank;
pub use trials::{Tally, run_trials};

/// How many uniform coefficients a trial draws. An error stays below its modulus.
#[derive(Clone, Copy, Debug)]
pub struct Draw {
    pub message: usize,
    pub error: usize,
}
