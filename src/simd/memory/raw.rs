//! Moving vectors to and from memory.

#![allow(unsafe_code)]

use bytemuck::Pod;

/// Reads a value from any address.
///
/// # Safety
/// `size_of::<T>()` bytes at `from` must be readable.
#[inline(always)]
pub unsafe fn read<T: Pod>(from: *const u8) -> T {
    // SAFETY: the caller vouches for the range, and any bytes are a valid `Pod`.
    unsafe { from.cast::<T>().read_unaligned() }
}

/// Writes a value to any address.
///
/// # Safety
/// `size_of::<T>()` bytes at `to` must be writable.
#[inline(always)]
pub unsafe fn write<T: Pod>(to: *mut u8, value: T) {
    // SAFETY: the caller vouches for the range.
    unsafe { to.cast::<T>().write_unaligned(value) }
}

/// A value whose first `bytes` bytes, or all if there are fewer, are ones. At most 64 bytes long.
#[inline(always)]
pub fn leading_ones<T: Pod>(bytes: usize) -> T {
    static WINDOW: [[u8; 64]; 2] = [[0xFF; 64], [0; 64]];
    bytemuck::pod_read_unaligned(&WINDOW.as_flattened()[64 - bytes.min(64)..][..size_of::<T>()])
}

/// The vector at the start of `values`.
#[inline(always)]
pub fn load<V: Pod, T: Pod>(values: &[T]) -> V {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..size_of::<V>() / size_of::<T>()]))
}

/// Overwrites the start of `values` with `vector`.
#[inline(always)]
pub fn store<V: Pod, T: Pod>(values: &mut [T], vector: V) {
    let values = &mut values[..size_of::<V>() / size_of::<T>()];
    bytemuck::cast_slice_mut(values).copy_from_slice(bytemuck::bytes_of(&vector));
}
