//! Floats that round a number, or turn it into an integer, by one addition. Every instruction set
//! can add in vectors, but not every one can round or convert in them.

/// 2^52. The floats from here to 2^53 are the integers, and their low bits count up from zero.
pub const INTEGERS_FROM: f64 = (1_u64 << 52) as f64;

/// The middle of those floats, which serves negative numbers too. Adding it to a number within 2^51
/// of 0 rounds that number to an integer. The bits of the sum are then the bits of this constant
/// plus that integer.
pub const ROUNDER: f64 = 1.5 * INTEGERS_FROM;
