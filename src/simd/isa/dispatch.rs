//! The macros that run a kernel on the instruction set that was chosen at run time.
//!
//! Each token has a type of its own, and a closure cannot be generic. So these macros repeat the
//! kernel's call in one arm of a `match` for each token.
//!
//! A *token* is a value of no size that proves that the CPU has an instruction set.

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

/// Runs `$body` with `$token` bound to the multiplier's token, compiled for its instruction set.
///
/// Everything that `$body` calls must be `#[inline(always)]` to be compiled that way too.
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

/// One arm of a dispatch: binds `$name` to `$token`, and runs `$body` with its features enabled.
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
