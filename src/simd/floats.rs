//! Arithmetic that is written once, for one `f64` and for a vector of them.
//!
//! A *lane* is one `f64` of a vector, and a plain `f64` is a vector of one lane. Every operation
//! but [`Floats::rough_mul_add`] rounds exactly once, so a lane gets the same bits on every back
//! end. A function on [`Floats`] must be `#[inline(always)]`, to be compiled for its instruction
//! set.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use super::isa::{Backend, MAX_VECTOR_BYTES, Simd};
use super::memory::{load, store};
use super::rounding::ROUNDER;

/// The lanes of the widest vector.
pub const MAX_LANES: usize = MAX_VECTOR_BYTES / size_of::<f64>();

/// The least number whose sum with [`ROUNDER`] is sure to be an integer: -2^51.
const LEAST_ROUNDED: f64 = -ROUNDER / 3.0;
/// The bits of an `f64` below its exponent.
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// All the bits of an `f64` but its sign.
const MAGNITUDE_BITS: u64 = u64::MAX >> 1;

/// A truth value for each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// A word whose bit i tells whether lane i is true.
    fn bits(self) -> u64;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

/// The four operations of arithmetic, with a right operand of the type `R`.
pub trait Arithmetic<R>:
    Sized
    + Add<R, Output = Self>
    + Sub<R, Output = Self>
    + Mul<R, Output = Self>
    + Div<R, Output = Self>
{
}

/// An `f64` in each lane.
///
/// A vector carries the proof that the CPU has its instructions. So the methods that make one take
/// another as `self`, and ignore its lanes.
pub trait Floats: Copy + Arithmetic<Self> + Arithmetic<f64> {
    type Mask: Mask;
    const LANES: usize;

    /// `value` in every lane.
    fn splat(self, value: f64) -> Self;
    /// The vector of the first `LANES` of `values`, which must have at least that many.
    fn load(self, values: &[f64]) -> Self;
    /// Overwrites the first `LANES` of `values`, which must have at least that many.
    fn store(self, values: &mut [f64]);

    /// The minimum, which is unspecified if either is NaN.
    fn min(self, other: Self) -> Self;
    /// The maximum, which is unspecified if either is NaN.
    fn max(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    /// `self * factor + addend`. Whether the product is rounded first depends on the back end.
    fn rough_mul_add(self, factor: Self, addend: Self) -> Self;
    /// Each float with its bit pattern changed to `(bits & kept) ^ flipped`.
    fn with_bits(self, kept: u64, flipped: u64) -> Self;

    /// Whether `self < other`. This is false if either is NaN.
    fn is_below(self, other: Self) -> Self::Mask;
    /// Whether `self <= other`. This is false if either is NaN.
    fn is_at_most(self, other: Self) -> Self::Mask;
    /// `chosen` where `mask` is true, and `other` elsewhere.
    fn select(mask: Self::Mask, chosen: Self, other: Self) -> Self;

    /// `truth` in every lane.
    #[inline(always)]
    fn mask(self, truth: bool) -> Self::Mask {
        self.splat(0.0).is_below(self.splat(f64::from(truth)))
    }

    /// The vector whose lane `i` is `lane_at(i)`.
    #[inline(always)]
    fn gather(self, lane_at: impl Fn(usize) -> f64) -> Self {
        let mut lanes = [0.0; MAX_LANES];
        for (i, lane) in lanes[..Self::LANES].iter_mut().enumerate() {
            *lane = lane_at(i);
        }
        self.load(&lanes)
    }

    /// The lanes, followed by zeros.
    #[inline(always)]
    fn lanes(self) -> [f64; MAX_LANES] {
        let mut lanes = [0.0; MAX_LANES];
        self.store(&mut lanes);
        lanes
    }

    /// The lanes, which must be whole numbers below 2^32, as indexes.
    #[inline(always)]
    fn indexes(self) -> [usize; MAX_LANES] {
        // After `ROUNDER` is added, the lowest 32 bits of a float are that whole number.
        (self + ROUNDER).lanes().map(|sum| sum.to_bits() as u32 as usize)
    }

    /// The whole number in the `width` bits from bit `shift` up, which must lie below the exponent.
    #[inline(always)]
    fn bit_field(self, shift: u32, width: u32) -> Self {
        // With the exponent of this power of two, the field's lowest bit is worth 1.
        let power = (1u64 << (FRACTION_BITS - shift)) as f64;
        self.with_bits(((1 << width) - 1) << shift, power.to_bits()) - power
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.with_bits(MAGNITUDE_BITS, 0)
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    /// The nearest integer, for a number within 2^51 of 0. For any other number, the result need
    /// not even be an integer.
    #[inline(always)]
    fn rounded(self) -> Self {
        self + ROUNDER - ROUNDER
    }

    /// The nearest integer, for a number within 2^51 of 0. For any other finite number, the result
    /// is still an integer, but it need not be near.
    #[inline(always)]
    fn some_integer_near(self) -> Self {
        self.max(self.splat(LEAST_ROUNDED)).rounded()
    }

    #[inline(always)]
    fn is_number(self) -> Self::Mask {
        self.is_at_most(self)
    }

    /// Whether `low <= self <= high`.
    #[inline(always)]
    fn is_between(self, low: Self, high: Self) -> Self::Mask {
        low.is_at_most(self) & self.is_at_most(high)
    }
}

/// Work on floats that can be compiled for any instruction set. A closure cannot be generic, so
/// this stands in for one.
pub trait FloatTask {
    type Output;

    /// Does the work with vectors like `zero`. It must be `#[inline(always)]`.
    fn run<F: Floats>(self, zero: F) -> Self::Output;
}

impl Backend {
    /// Runs `task` on this back end's vectors.
    #[inline]
    pub fn run_on_floats<T: FloatTask>(self, task: T) -> T::Output {
        dispatch!(self, |simd| task.run(FloatVector { simd, lanes: simd.zero() }))
    }

    /// The lanes of this back end's vectors.
    pub fn float_lanes(self) -> usize {
        dispatch!(self, |simd| size_of_val(&simd.zero()) / size_of::<f64>())
    }
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u64 {
        u64::from(self)
    }
}

impl Arithmetic<f64> for f64 {}

impl Floats for f64 {
    type Mask = bool;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        values[0]
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn rough_mul_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }

    #[inline(always)]
    fn with_bits(self, kept: u64, flipped: u64) -> Self {
        f64::from_bits(self.to_bits() & kept ^ flipped)
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn is_at_most(self, other: Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn select(mask: bool, chosen: Self, other: Self) -> Self {
        if mask { chosen } else { other }
    }
}

/// The floats in one register.
#[derive(Clone, Copy)]
struct FloatVector<S: Simd> {
    simd: S,
    lanes: S::V,
}

/// All ones in each lane that is true, and zero in the others.
#[derive(Clone, Copy)]
struct MaskVector<S: Simd> {
    simd: S,
    lanes: S::V,
}

/// Defines operators on two vectors, each by one operation of [`Simd`].
macro_rules! operators {
    ($vector:ident: $($operator:ident::$method:ident = $operation:ident),+) => {$(
        impl<S: Simd> $operator for $vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { lanes: self.simd.$operation(self.lanes, other.lanes), ..self }
            }
        }
    )+};
}

/// Defines operators whose right operand is one number for all lanes.
macro_rules! operators_with_a_number {
    ($($operator:ident::$method:ident),+) => {$(
        impl<S: Simd> $operator<f64> for FloatVector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, number: f64) -> Self {
                self.$method(self.splat(number))
            }
        }
    )+};
}

operators!(FloatVector: Add::add = add_f64, Sub::sub = sub_f64);
operators!(FloatVector: Mul::mul = mul_f64, Div::div = div_f64);
operators!(MaskVector: BitAnd::bitand = and, BitOr::bitor = or);
operators_with_a_number!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<S: Simd> Not for MaskVector<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        let ones = self.simd.splat64(u64::MAX);
        Self { lanes: self.simd.xor(self.lanes, ones), ..self }
    }
}

impl<S: Simd> Mask for MaskVector<S> {
    #[inline(always)]
    fn bits(self) -> u64 {
        self.simd.sign_bits64(self.lanes)
    }
}

impl<S: Simd> Arithmetic<Self> for FloatVector<S> {}
impl<S: Simd> Arithmetic<f64> for FloatVector<S> {}

impl<S: Simd> Floats for FloatVector<S> {
    type Mask = MaskVector<S>;
    const LANES: usize = S::BYTES / size_of::<f64>();

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self { lanes: self.simd.splat_f64(value), ..self }
    }

    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self { lanes: load(values), ..self }
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        store(values, self.lanes);
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self { lanes: self.simd.min_f64(self.lanes, other.lanes), ..self }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self { lanes: self.simd.max_f64(self.lanes, other.lanes), ..self }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self { lanes: self.simd.sqrt_f64(self.lanes), ..self }
    }

    #[inline(always)]
    fn rough_mul_add(self, factor: Self, addend: Self) -> Self {
        Self { lanes: self.simd.mul_add_f64(self.lanes, factor.lanes, addend.lanes), ..self }
    }

    #[inline(always)]
    fn with_bits(self, kept: u64, flipped: u64) -> Self {
        let simd = self.simd;
        let cleared = simd.and(self.lanes, simd.splat64(kept));
        Self { simd, lanes: simd.xor(cleared, simd.splat64(flipped)) }
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> Self::Mask {
        MaskVector { simd: self.simd, lanes: self.simd.less_f64(self.lanes, other.lanes) }
    }

    #[inline(always)]
    fn is_at_most(self, other: Self) -> Self::Mask {
        MaskVector { simd: self.simd, lanes: self.simd.at_most_f64(self.lanes, other.lanes) }
    }

    #[inline(always)]
    fn select(mask: Self::Mask, chosen: Self, other: Self) -> Self {
        Self { lanes: mask.simd.select64(mask.lanes, chosen.lanes, other.lanes), ..chosen }
    }
}
