//! A caller's arrays, and their conversion to and from reduced lanes, a block at a time.
//!
//! A block that is already in that form, and has room for a kernel's spill, is used in place.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::field::Field;
use crate::simd::{Backend, Block, BlockMut, Buffer, Lane, padded_len, with_lane};

/// How the rows of an aligned, C-contiguous array of native integers are stored.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub item_bytes: usize,
    pub signed: bool,
    pub columns: usize,
    /// Whether the items are bytes of eight GF(2) coefficients each.
    pub packed: bool,
}

impl Layout {
    pub fn stride(self) -> usize {
        self.columns * self.item_bytes
    }
}

#[derive(Clone, Copy)]
pub struct Array<'a> {
    pub bytes: &'a [u8],
    pub layout: Layout,
}

pub struct ArrayMut<'a> {
    pub bytes: &'a mut [u8],
    pub layout: Layout,
}

impl Array<'_> {
    /// The items in the first `len` bytes. An array without any may point anywhere.
    fn items<A: Lane>(&self, len: usize) -> &[A] {
        if len == 0 { &[] } else { cast_slice(&self.bytes[..len]) }
    }

    /// Writes the items in the first `len` bytes as reduced lanes. For GF(2), only the low bit counts.
    fn reduce_into(self, len: usize, field: Field, backend: Backend, lanes: &mut [u8]) {
        with_lane!(self.layout.item_bytes, A => with_lane!(field.lane_bytes(), B => {
            let (items, lanes): (&[A], &mut [B]) = (self.items(len), cast_slice_mut(lanes));
            if self.is_reduced(len, field, backend) {
                return backend.resize(items, lanes);
            }
            let spare = 64 - A::BITS;
            for (lane, item) in lanes.iter_mut().zip(items) {
                *lane = B::truncate(match self.layout.signed {
                    true => field.reduce_signed((item.extend() << spare) as i64 >> spare),
                    false => field.reduce(item.extend()),
                });
            }
        }));
    }

    fn is_reduced(self, len: usize, field: Field, backend: Backend) -> bool {
        let Layout { item_bytes, signed, .. } = self.layout;
        let highest = (field.p() - 1).min(u64::MAX >> (64 - 8 * item_bytes + usize::from(signed)));
        field == Field::BINARY
            || with_lane!(item_bytes, A => backend.all_at_most::<A>(self.items(len), highest))
    }
}

/// Reads blocks of one input of `width` coefficients.
pub(super) struct Reader {
    field: Field,
    width: usize,
    lanes: Buffer,
    widened: Buffer,
}

impl Reader {
    pub fn new(field: Field, width: usize) -> Self {
        Self { field, width, lanes: Buffer::default(), widened: Buffer::default() }
    }

    /// The first `rows` rows of `array`, or else the first that has a coefficient past the width.
    pub fn read<'a>(
        &'a mut self,
        array: Array<'a>,
        rows: usize,
        backend: Backend,
    ) -> Result<Block<'a>, usize> {
        let (field, width, layout) = (self.field, self.width, array.layout);
        let (len, stride) = (rows * layout.stride(), layout.columns * field.lane_bytes());
        let in_place = layout.item_bytes == field.lane_bytes()
            && array.bytes.len() >= padded_len(rows, stride)
            && array.is_reduced(len, field, backend);
        let mut block = Block { bytes: array.bytes, stride };
        if !in_place {
            let lanes = &mut self.lanes.rows_mut(rows, stride).bytes[..rows * stride];
            array.reduce_into(len, field, backend, lanes);
            block = self.lanes.rows(stride);
        }

        // Coefficients fill `whole` bytes of a row, and `spare` bits of the next.
        let (whole, spare) =
            if layout.packed { (width / 8, width % 8) } else { (width * field.lane_bytes(), 0) };
        if stride > whole {
            let mask = if field == Field::BINARY && !layout.packed { 1 } else { 0xFF };
            let overflows = |&row: &usize| {
                let row = block.row(row);
                row[whole + 1..].iter().fold(row[whole] >> spare, |any, byte| any | byte) & mask
                    != 0
            };
            if let Some(row) = (0..rows).find(overflows) {
                return Err(row);
            }
        }
        let needed = whole + usize::from(spare > 0);
        if stride < needed {
            // The columns that are never written stay zero.
            let mut widened = self.widened.rows_mut(rows, needed);
            (0..rows).for_each(|row| widened.row(row)[..stride].copy_from_slice(block.row(row)));
            block = self.widened.rows(needed);
        }
        Ok(block)
    }
}

impl ArrayMut<'_> {
    fn takes_lanes_in_place(&self, field: Field, rows: usize) -> bool {
        self.layout.item_bytes == field.lane_bytes()
            && self.bytes.len() >= padded_len(rows, self.layout.stride())
    }

    /// Where a map should put the first `rows` rows: here, or else in `staging`.
    pub(super) fn target<'a>(
        &'a mut self,
        field: Field,
        rows: usize,
        staging: &'a mut Buffer,
    ) -> BlockMut<'a> {
        let stride = self.layout.columns * field.lane_bytes();
        match self.takes_lanes_in_place(field, rows) {
            true => BlockMut { bytes: self.bytes, stride },
            false => staging.rows_mut(rows, stride),
        }
    }

    /// Fetches the rows from `staging`, if that is where [`ArrayMut::target`] sent them.
    pub(super) fn finish(&mut self, field: Field, rows: usize, staging: &Buffer, backend: Backend) {
        if !self.takes_lanes_in_place(field, rows) {
            let items = &mut self.bytes[..rows * self.layout.stride()];
            with_lane!(field.lane_bytes(), A => with_lane!(self.layout.item_bytes, B => {
                backend.resize::<A, B>(cast_slice(staging.bytes()), cast_slice_mut(items));
            }));
        }
    }
}
