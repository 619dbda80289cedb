//! Kernels for products of polynomials.

mod carryless;
mod combination;
mod convolution;
mod matrix;
mod ntt;

pub use carryless::SCHOOLBOOK_WORDS;
pub use combination::add_combination;
pub use convolution::{add_convolution, add_linear_multiple};
pub use matrix::{SmallMatrix, multiples};
pub use ntt::{MIN_TRANSFORM, Transform, Twiddles};
