//! How long work runs: on first use, over threads, and so that it can be stopped.

mod interrupt;
mod lazy;
mod threads;

pub use interrupt::{checkpoint, watch};
pub use lazy::Lazy;
pub use threads::{share, thread_count};
