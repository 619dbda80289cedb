//! The macros that define a token and its methods.

/// Defines a type whose values prove that the CPU has `$features`.
///
/// The crate `pulp` offers the same, but it and its dependencies were a sixth of the whole build.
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
