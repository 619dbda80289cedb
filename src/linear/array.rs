//! A caller's arrays, and their conversion to and from the row format, a block at a time.
//!
//! A block that is already in the row format, and has room for a kernel's spill, is used in place.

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

    /// Whether the items are GF(2) coefficients, which the row format packs.
    fn needs_packing(self, field: Field) -> bool {
        field == Field::BINARY && !self.packed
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
    /// Writes the items in the first `len` bytes as reduced lanes. For GF(2), only the low bit counts.
    fn reduce_into(self, len: usize, field: Field, backend: Backend, lanes: &mut [u8]) {
        let items = &self.bytes[..len];
        with_lane!(self.layout.item_bytes, A => with_lane!(field.lane_bytes(), B => {
            let (items, lanes): (&[A], &mut [B]) = (cast_slice(items), cast_slice_mut(lanes));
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
            || with_lane!(item_bytes, A => backend.all_at_most::<A>(cast_slice(&self.bytes[..len]), highest))
    }
}

/// Reads blocks of one input of `width` coefficients.
pub(super) struct Reader {
    field: Field,
    width: usize,
    lanes: Buffer,
    widened: Buffer,
    bits: Buffer,
}

impl Reader {
    pub fn new(field: Field, width: usize) -> Self {
        Self {
            field,
            width,
            lanes: Buffer::default(),
            widened: Buffer::default(),
            bits: Buffer::default(),
        }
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
            let mask = if layout.needs_packing(field) { 1 } else { 0xFF };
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
        if layout.needs_packing(field) {
            backend.pack_rows(block, self.bits.rows_mut(rows, width.div_ceil(8)), rows, width);
            block = self.bits.rows(width.div_ceil(8));
        }
        Ok(block)
    }
}

/// Writes blocks of one output of `width` coefficients.
pub(super) struct Writer {
    field: Field,
    width: usize,
    staged: Buffer,
    unpacked: Buffer,
}

impl Writer {
    pub fn new(field: Field, width: usize) -> Self {
        Self { field, width, staged: Buffer::default(), unpacked: Buffer::default() }
    }

    /// Whether a kernel can write lanes straight into `array`.
    fn has_room(&self, array: &ArrayMut<'_>, rows: usize) -> bool {
        array.layout.item_bytes == self.field.lane_bytes()
            && array.bytes.len() >= padded_len(rows, array.layout.stride())
    }

    fn is_direct(&self, array: &ArrayMut<'_>, rows: usize) -> bool {
        self.has_room(array, rows) && !array.layout.needs_packing(self.field)
    }

    /// Where a map should put the next `rows` rows of `array`.
    pub fn target<'a>(&'a mut self, array: &'a mut ArrayMut<'_>, rows: usize) -> BlockMut<'a> {
        let stride = self.field.row_bytes(self.width);
        match self.is_direct(array, rows) {
            true => BlockMut { bytes: array.bytes, stride },
            false => self.staged.rows_mut(rows, stride),
        }
    }

    /// Brings what the map put in [`Writer::target`] to the first `rows` rows of `array`.
    pub fn finish(&mut self, array: &mut ArrayMut<'_>, rows: usize, backend: Backend) {
        let (field, width, layout) = (self.field, self.width, array.layout);
        if self.is_direct(array, rows) {
            return;
        }
        let mut block = self.staged.rows(field.row_bytes(width));
        if layout.needs_packing(field) {
            if self.has_room(array, rows) {
                return backend.unpack_rows(
                    block,
                    BlockMut { bytes: array.bytes, stride: width },
                    rows,
                    width,
                );
            }
            backend.unpack_rows(block, self.unpacked.rows_mut(rows, width), rows, width);
            block = self.unpacked.rows(width);
        }
        let items = &mut array.bytes[..rows * layout.stride()];
        with_lane!(field.lane_bytes(), A => with_lane!(layout.item_bytes, B => {
            backend.resize::<A, B>(cast_slice(&block.bytes[..rows * block.stride]), cast_slice_mut(items));
        }));
    }
}
