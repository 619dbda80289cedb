//! Moving bytes between rows and planes.
//!
//! Sixteen rows of `W` bytes fill one part of each of `W` vectors. A round of zips rotates the bits
//! of a byte's index by one, so four rounds bring the column to the top, and log W bring it back.

#![allow(unsafe_code)]

use std::ops::Range;

use bytemuck::cast;

use crate::simd::isa::{Backend, Part, Simd};
use crate::simd::memory::{Block, BlockMut, padded_len, read, write};

/// Runs `$body` with `$width` as the least power of two, from 2 to 16, that holds `$stride` bytes.
macro_rules! with_width {
    ($stride:expr, $width:ident => $body:expr) => {
        with_width!($stride, $width => $body; 0..=2 => 2, 3..=4 => 4, 5..=8 => 8, _ => 16)
    };
    ($stride:expr, $width:ident => $body:expr; $($strides:pat => $value:literal),+) => {
        match $stride {$(
            $strides => {
                const $width: usize = $value;
                $body
            }
        )+}
    };
}

/// `for $i in 0..$count`, up to 16, written out. The compiler keeps so long a loop over vectors as a
/// loop, and then they pass through memory.
macro_rules! unrolled {
    ($i:ident in $count:expr => $body:block) => {
        unrolled!($i in $count => $body 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($i:ident in $count:expr => $body:block $($index:literal)+) => {$(
        if const { $index < $count } {
            let $i: usize = $index;
            $body
        }
    )+};
}

#[inline(always)]
fn round<S: Simd, const W: usize>(simd: S, vectors: [S::V; W]) -> [S::V; W] {
    let mut next = vectors;
    unrolled!(i in W / 2 => {
        [next[2 * i], next[2 * i + 1]] = simd.zip8(vectors[i], vectors[i + W / 2]);
    });
    next
}

/// For each stride up to 8, the look-ups that move rows to a power of two apart, and back.
static RESPACINGS: [[[u8; 16]; 2]; 9] = {
    let (mut all, mut at) = ([[[0; 16]; 2]; 9], 16);
    while at < 9 * 16 {
        let (stride, i) = (at / 16, at % 16);
        let width = usize::next_power_of_two(stride);
        all[stride][0][i] = (i / width * stride + i % width) as u8 % 16;
        all[stride][1][i] = (i / stride * width + i % stride) as u8 % 16;
        at += 1;
    }
    all
};

/// Copies `columns`, in bytes, of the `rows` of `block` to the first planes, `pitch` bytes apart.
pub fn to_planes(
    backend: Backend,
    block: Block<'_>,
    rows: Range<usize>,
    columns: Range<usize>,
    planes: &mut [u8],
    pitch: usize,
) {
    let (stride, whole) =
        (block.stride, rows.len() / backend.vector_bytes() * backend.vector_bytes());
    assert!(columns.end <= stride && padded_len(rows.end, stride) <= block.bytes.len());
    assert!(rows.len() <= pitch && columns.len() * pitch <= planes.len());
    let source = &block.bytes[rows.start * stride..];
    if columns.is_empty() {
        return;
    }
    if stride == 1 {
        return planes[..rows.len()].copy_from_slice(&source[..rows.len()]);
    }
    for first in columns.clone().step_by(16).filter(|_| whole > 0) {
        // A wide row is read from the first column that is wanted, and a narrow one whole.
        let start = if stride > 8 { first } else { 0 };
        let wanted = first - start..(columns.end - start).min(16);
        let (source, target) =
            (source[start..].as_ptr(), planes[(first - columns.start) * pitch..].as_mut_ptr());
        // SAFETY: the block is padded, and each wanted column has a plane that holds the rows.
        with_width!(stride, W => dispatch!(backend, |simd| unsafe {
            gather::<_, W>(simd, source, stride, whole, wanted.clone(), target, pitch)
        }));
    }
    for row in whole..rows.len() {
        let bytes = &source[row * stride..][columns.clone()];
        planes[row..].iter_mut().step_by(pitch).zip(bytes).for_each(|(slot, byte)| *slot = *byte);
    }
}

/// # Safety
/// 16 bytes must be readable at each of `rows` rows, and `rows` bytes writable in each plane.
#[inline(always)]
unsafe fn gather<S: Simd, const W: usize>(
    simd: S,
    source: *const u8,
    stride: usize,
    rows: usize,
    wanted: Range<usize>,
    target: *mut u8,
    pitch: usize,
) {
    let (spread, step) = (simd.join([cast(RESPACINGS[stride.min(8)][0]); 4]), 16 / W * stride);
    for first in (0..rows).step_by(S::BYTES) {
        let mut vectors = [simd.zero(); W];
        unrolled!(i in W => {
            // SAFETY: each part starts at one of the rows.
            let vector = unsafe { read_parts(simd, source.add(first * stride + i * step), stride) };
            vectors[i] = if W > 2 && W < 16 { simd.lookup(vector, spread) } else { vector };
        });
        let vectors = round(simd, round(simd, round(simd, round(simd, vectors))));
        unrolled!(column in W => {
            if wanted.contains(&column) {
                let place = (column - wanted.start) * pitch + first;
                // SAFETY: a wanted column has a plane.
                unsafe { write(target.add(place), vectors[column]) };
            }
        });
    }
}

/// # Safety
/// 16 bytes must be readable at `source`, and every 16 rows after it, for each part of a vector.
#[inline(always)]
unsafe fn read_parts<S: Simd>(simd: S, source: *const u8, stride: usize) -> S::V {
    let mut parts = [Part::default(); 4];
    unrolled!(j in S::BYTES / 16 => {
        // SAFETY: the caller vouches for the place.
        parts[j % 4] = unsafe { read(source.add(16 * j * stride)) };
    });
    simd.join(parts)
}

/// Fills the `rows` of `block` from the first planes. It may spill into the rows after them.
pub fn to_rows(
    backend: Backend,
    planes: &[u8],
    pitch: usize,
    block: &mut BlockMut<'_>,
    rows: Range<usize>,
) {
    let (stride, whole) =
        (block.stride, rows.len() / backend.vector_bytes() * backend.vector_bytes());
    assert!(padded_len(rows.end, stride) <= block.bytes.len());
    assert!(stride == 0 || (stride - 1) * pitch + rows.len() <= planes.len());
    let target = &mut block.bytes[rows.start * stride..];
    if stride == 1 {
        return target[..rows.len()].copy_from_slice(&planes[..rows.len()]);
    }
    // The last sixteen columns of a wide row overlap those before them.
    for first in (0..stride)
        .step_by(16)
        .map(|first| first.min(stride.saturating_sub(16)))
        .filter(|_| whole > 0)
    {
        let (source, target) = (planes[first * pitch..].as_ptr(), target[first..].as_mut_ptr());
        // SAFETY: the block is padded, and each of its columns has a plane that holds the rows.
        with_width!(stride, W => dispatch!(backend, |simd| unsafe { scatter::<_, W>(simd, source, pitch, whole, target, stride) }));
    }
    for row in (whole..rows.len()).filter(|_| stride > 0) {
        let bytes = &mut target[row * stride..][..stride];
        bytes
            .iter_mut()
            .zip(planes[row..].iter().step_by(pitch))
            .for_each(|(slot, byte)| *slot = *byte);
    }
}

/// # Safety
/// `stride` planes, or 16, must hold `rows` bytes, and 16 bytes be writable at each of the rows.
#[inline(always)]
unsafe fn scatter<S: Simd, const W: usize>(
    simd: S,
    source: *const u8,
    pitch: usize,
    rows: usize,
    target: *mut u8,
    stride: usize,
) {
    let (close_up, step) = (simd.join([cast(RESPACINGS[stride.min(8)][1]); 4]), 16 / W * stride);
    for first in (0..rows).step_by(S::BYTES) {
        let mut vectors = [simd.zero(); W];
        unrolled!(column in W => {
            // SAFETY: this is one of the planes.
            vectors[column] = unsafe { read(source.add(column.min(stride - 1) * pitch + first)) };
        });
        unrolled!(_round in W.ilog2() => { vectors = round(simd, vectors) });
        if W > 2 && W < 16 {
            unrolled!(i in W => { vectors[i] = simd.lookup(vectors[i], close_up) });
        }
        // Each store spills into the next rows, so they go in order.
        unrolled!(j in S::BYTES / 16 => {
            // SAFETY: the part goes to sixteen of the rows.
            unsafe { write_part(simd, &vectors, j, target.add((first + 16 * j) * stride), step) };
        });
    }
}

/// # Safety
/// 16 bytes must be writable at `W` places from `target`, `step` apart.
#[inline(always)]
unsafe fn write_part<S: Simd, const W: usize>(
    simd: S,
    vectors: &[S::V; W],
    part: usize,
    target: *mut u8,
    step: usize,
) {
    unrolled!(i in W => {
        // SAFETY: the caller vouches for the place.
        unsafe { write(target.add(i * step), simd.part(vectors[i], part)) };
    });
}
