//! The instruction sets: a file for each, the traits that they meet, and the choice among them.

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
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Backend::Neon(token) => vectorized!(token, |$simd| $body),
        }
    };
}

/// Like `dispatch!`, for a [`Multiplier`].
macro_rules! with_multiplier {
    ($multiplier:expr, |$token:pat_param| $body:expr) => {
        match $multiplier {
            $crate::simd::Multiplier::Portable($token) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Multiplier::Pclmul(token) => vectorized!(token, |$token| $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Multiplier::Vpclmul256(token) => vectorized!(token, |$token| $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Multiplier::Vpclmul512(token) => vectorized!(token, |$token| $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Multiplier::Pmull(token) => vectorized!(token, |$token| $body),
        }
    };
}

/// One arm of a dispatch.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! vectorized {
    ($token:ident, |$name:pat_param| $body:expr) => {{
        let $name = $token;
        $token.vectorize(
            #[inline(always)]
            || $body,
        )
    }};
}

/// Defines a type whose values prove that the CPU has `$features`.
///
/// The crate `pulp` offers the same, but it and its dependencies were a sixth of the whole build.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! token {
    ($(#[$doc:meta])* $name:ident, $detect:ident: $($feature:tt),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            #[inline]
            pub fn detect() -> Option<Self> {
                static PRESENT: $crate::work::Lazy<bool> = $crate::work::Lazy::new();
                PRESENT.get_or_build(|| $(std::arch::$detect!($feature))&&+).then_some(Self(()))
            }

            /// Runs `task`, which must be `#[inline(always)]`, compiled for these features.
            #[inline(always)]
            pub fn vectorize<R>(self, task: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                #[inline]
                fn enabled<R>(task: impl FnOnce() -> R) -> R {
                    task()
                }
                // SAFETY: `self` proves the features.
                unsafe { enabled(task) }
            }
        }
    };
}

/// Defines the methods of a token, whose bodies call intrinsics that the token proves.
///
/// `name(a, b) = intrinsic` is a method on vectors that is this one instruction.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsics {
    ($($name:ident($($arg:ident),+) = $intrinsic:expr;)+) => {
        intrinsics! {$(
            fn $name($($arg: Self::V),+) -> Self::V {
                bytemuck::cast($intrinsic($(bytemuck::cast($arg)),+))
            }
        )+}
    };
    ($(fn $name:ident($($arg:ident: $type:ty),*) -> $result:ty $body:block)+) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) -> $result {
            // SAFETY: `self` proves the instructions, and none of them touches memory.
            unsafe { $body }
        }
    )+};
}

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
