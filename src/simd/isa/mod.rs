//! The instruction sets: a file for each, the traits that they meet, and the choice among them.

#[macro_use]
mod dispatch;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[macro_use]
mod token;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod multiplier;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod pclmul;
mod portable;
mod vector;

pub use backend::Backend;
pub use multiplier::Multiplier;
pub use vector::{Carryless, Part, Simd};
