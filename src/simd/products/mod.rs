//! Kernels for products of polynomials.

mod carryless;
mod convolution;
mod matrix;
mod ntt;

pub use carryless::SCHOOLBOOK_WORDS;
pub use convolution::{add_convolution, add_linear_multiple};
pub use matrix::SmallMatrix;
pub use ntt::{MIN_TRANSFORM, Transform, Twiddles};
