//! Running the kernel that a matrix was laid out for.

use super::pass::Planes;
use super::tiled::{Sums, Way};
use crate::simd::isa::{Backend, Part};
use crate::simd::memory::Prefetch;

impl Sums {
    /// How often [`Self::apply`] ticks.
    pub fn ticks(&self, backend: Backend, rows: usize) -> usize {
        self.spans.len()
            * rows.div_ceil(backend.vector_bytes() * if self.way == Way::Dot { 1 } else { 2 })
    }

    /// Maps the first `rows` rows of planes that are `pitch` bytes apart.
    pub fn apply(&self, backend: Backend, planes: Planes<'_>, rows: usize, next: &mut Prefetch) {
        let shared = |&weight: &u8| &self.multiples[usize::from(weight)];
        match self.way {
            Way::Bits => dispatch!(backend, |simd| self.look_up::<_, _, 2>(
                simd,
                planes,
                rows,
                next,
                |own: &[Part; 2]| own
            )),
            Way::Bytes => {
                dispatch!(backend, |simd| self.look_up::<_, _, 2>(simd, planes, rows, next, shared))
            }
            Way::Add => {
                dispatch!(backend, |simd| self.look_up::<_, _, 1>(simd, planes, rows, next, shared))
            }
            Way::Dot => dispatch!(backend, |simd| self.dot(simd, planes, rows, next)),
        }
    }
}
