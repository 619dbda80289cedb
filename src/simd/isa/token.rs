//! The macros that define a token and its methods.
//!
//! A *token* is a value of no size that proves that the CPU has an instruction set.

/// Defines a token: a type whose values prove that the CPU has each `$feature`.
///
/// `$detect` is the macro of `std::arch` that asks the CPU for a feature.
///
/// The crate `pulp` offers such types, but it and its dependencies would be a sixth of the build.
macro_rules! token {
    ($(#[$doc:meta])* $name:ident, $detect:ident: $($feature:tt),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            /// The token, if the CPU has its features. There is no other way to make one.
            #[inline]
            pub fn detect() -> Option<Self> {
                static PRESENT: $crate::work::Lazy<bool> = $crate::work::Lazy::new();
                let is_present = PRESENT.get_or_build(|| $(std::arch::$detect!($feature))&&+);
                is_present.then_some(Self(()))
            }

            /// Runs `task`, which must be `#[inline(always)]`, compiled for these features.
            #[inline(always)]
            pub fn vectorize<R>(self, task: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                #[inline]
                fn with_features<R>(task: impl FnOnce() -> R) -> R {
                    task()
                }
                // SAFETY: `self` proves the features.
                unsafe { with_features(task) }
            }
        }
    };
}

/// Defines the methods of a token, whose bodies call intrinsics that the token proves.
///
/// One use of the macro holds methods in one of two forms:
/// - `name(a, b) = intrinsic;` is a method on vectors that is this one instruction. Its arguments
///   and its result are cast to and from the intrinsic's types.
/// - `fn name(a: A) -> R { .. }` is a method written in full, but without `self` or `unsafe`. Its
///   body must not touch memory through a pointer.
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
