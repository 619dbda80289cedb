//! One vector times a fixed matrix.

use std::array::from_fn;

use bytemuck::{cast, cast_slice};

use crate::field::Field;
use crate::simd::isa::{Backend, Part, Simd};
use crate::simd::memory::Buffer;

/// The columns that are summed together: the widest vector.
const STRIP: usize = 64;

pub struct SmallMatrix {
    field: Field,
    height: usize,
    width: usize,
    entries: Entries,
}

enum Entries {
    /// For elements that are bytes of bits. An entry's nibbles look up their multiples.
    Nibbles {
        /// By strip, then row: the low nibbles, and then the high ones.
        strips: Buffer,
        multiples: Box<[[Part; 2]; 256]>,
    },
    /// Each column, bottom up.
    Columns(Vec<Vec<u64>>),
}

/// For each element of a field of up to 256, its multiples of every low nibble and every high one.
pub fn multiples(field: Field) -> Box<[[Part; 2]; 256]> {
    let mut tables = Box::new([[Part::default(); 2]; 256]);
    for (element, pair) in (0..field.order()).zip(tables.iter_mut()) {
        *pair = [1, 16].map(|unit| {
            cast::<[u8; 16], _>(from_fn(|i| {
                field.mul(element, i as u64 * unit % field.order()) as u8
            }))
        });
    }
    tables
}

impl SmallMatrix {
    /// From one row or more.
    pub fn new(field: Field, rows: Vec<Vec<u64>>) -> Self {
        let (height, width) = (rows.len(), rows[0].len());
        if field.characteristic() != 2 || field.order() > 256 {
            let column = |j: usize| rows.iter().rev().map(|row| row[j]).collect();
            return Self {
                field,
                height,
                width,
                entries: Entries::Columns((0..width).map(column).collect()),
            };
        }
        let mut strips = Buffer::default();
        let bytes = strips.at_least(2 * height * width.next_multiple_of(STRIP));
        for (i, row) in rows.iter().enumerate() {
            for (j, &entry) in row.iter().enumerate() {
                let at = (j / STRIP * height + i) * 2 * STRIP + j % STRIP;
                (bytes[at], bytes[at + STRIP]) = (entry as u8 & 15, entry as u8 >> 4);
            }
        }
        let multiples = multiples(field);
        Self { field, height, width, entries: Entries::Nibbles { strips, multiples } }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The sum of the first rows, each times its entry of `vector`.
    pub fn times(&self, vector: &[u64]) -> Vec<u64> {
        if let Entries::Columns(columns) = &self.entries {
            let dot = |column: &Vec<u64>| {
                self.field.convolve(vector, &column[self.height - vector.len()..])
            };
            return columns.iter().map(dot).collect();
        }
        let mut sums = vec![0; self.width];
        self.add_terms(&mut sums, vector.iter().copied().enumerate());
        sums
    }

    /// Adds each `(row, scale)` of `terms` to `sums`.
    pub fn add_rows(&self, sums: &mut [u64], terms: &[(usize, u64)]) {
        self.add_terms(sums, terms.iter().copied());
    }

    fn add_terms(&self, sums: &mut [u64], terms: impl Iterator<Item = (usize, u64)> + Clone) {
        let field = self.field;
        match &self.entries {
            Entries::Columns(columns) => {
                for (sum, column) in sums.iter_mut().zip(columns) {
                    *sum = terms.clone().fold(*sum, |sum, (row, scale)| {
                        field.add(sum, field.mul(scale, column[self.height - 1 - row]))
                    });
                }
            }
            Entries::Nibbles { strips, multiples } => dispatch!(Backend::current(), |simd| {
                for (sums, strip) in
                    sums.chunks_mut(STRIP).zip(strips.bytes().chunks_exact(2 * STRIP * self.height))
                {
                    add_strip(simd, sums, cast_slice(strip), multiples, terms.clone());
                }
            }),
        }
    }
}

#[inline(always)]
fn add_strip<S: Simd>(
    s: S,
    sums: &mut [u64],
    strip: &[S::V],
    multiples: &[[Part; 2]; 256],
    terms: impl Iterator<Item = (usize, u64)>,
) {
    let (count, mut vectors) = (STRIP / S::BYTES, [s.zero(); 4]);
    for (row, scale) in terms {
        let ([low, high], row) =
            (multiples[usize::from(scale as u8)], &strip[2 * count * row..][..2 * count]);
        for i in 0..count {
            let term = s.xor(
                s.lookup(s.join([low; 4]), row[i]),
                s.lookup(s.join([high; 4]), row[count + i]),
            );
            vectors[i] = s.xor(vectors[i], term);
        }
    }
    for (sum, &byte) in sums.iter_mut().zip(cast_slice::<_, u8>(&vectors[..count])) {
        *sum ^= u64::from(byte);
    }
}
