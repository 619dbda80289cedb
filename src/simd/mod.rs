//! Vector kernels, and the choice of instruction set that runs them.
//!
//! A kernel is written once, over [`Simd`], and is reached through a safe method of [`Backend`]
//! that checks its bounds. Each instruction set is one file that implements the trait.

#![allow(unsafe_code)]

/// Runs `$body` with `$simd` bound to the back end's token, compiled for its instruction set.
///
/// Everything that `$body` calls must be `#[inline(always)]` to be compiled that way too.
macro_rules! dispatch {
    ($backend:expr, |$simd:pat_param| $body:expr) => {
        match $backend {
            $crate::simd::Backend::Portable($simd) => $body,
            #[cfg(test)]
            $crate::simd::Backend::WidePortable($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx2(token) => vectorized!(token, |$simd| $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx512(token) => vectorized!(token, |$simd| $body),
        }
    };
}

/// One arm of a dispatch.
#[cfg(target_arch = "x86_64")]
macro_rules! vectorized {
    ($token:ident, |$name:pat_param| $body:expr) => {{
        let $name = $token;
        $token.vectorize(
            #[inline(always)]
            || $body,
        )
    }};
}

/// Defines vector operations that are each one instruction of the named feature.
#[cfg(target_arch = "x86_64")]
macro_rules! one_instruction {
    ($($name:ident($($arg:ident),+) = $feature:ident.$intrinsic:ident $(::<$n:literal>)?;)+) => {$(
        #[inline(always)]
        fn $name(self, $($arg: Self::V),+) -> Self::V {
            bytemuck::cast(self.$feature.$intrinsic $(::<$n>)? ($(bytemuck::cast($arg)),+))
        }
    )+};
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod bit_rows;
mod block;
mod carryless;
mod convert;
mod convolution;
mod ntt;
#[cfg(target_arch = "x86_64")]
mod pclmul;
mod portable;
mod prime_rows;
mod schemes;
mod vector;

pub use backend::Backend;
pub use bit_rows::BitTables;
pub use block::{Block, BlockMut, Buffer, Panel, ROW_GROUP, Run, Workspace, padded_len};
pub use carryless::{Multiplier, SCHOOLBOOK_WORDS};
pub use convert::Lane;
pub(crate) use convert::with_lane;
pub use convolution::{add_convolution, add_linear_multiple};
pub use ntt::{MIN_TRANSFORM, Transform, Twiddles};
pub use prime_rows::PrimeMatrix;
use vector::Simd;
