//! A caller's arrays, and their conversion to and from reduced lanes, a block at a time.
//!
//! A block that is already in that form, and has room for a kernel's spill, is used in place.

use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::{cast_slice, cast_slice_mut};

use crate::field::Field;
use crate::simd::{
    Backend, Block, BlockMut, Buffer, Item, Kind, Lane, RowFormat, Strided, padded_len, to_rows,
    with_lane,
};

/// What is wrong with a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    /// It has a non-zero coefficient past the map's width.
    TooLong,
    /// It has an item outside an extension field, where there is nothing to reduce it by.
    NoElement,
}

/// Rows of integers or bools to read, with the columns on the last axis.
pub struct Array<'a> {
    pub(super) view: Strided<'a>,
    /// Whether the caller asks if an item had to be reduced. Over GF(2), that takes a look.
    watched: bool,
    was_reduced: AtomicBool,
}

impl<'a> Array<'a> {
    pub fn new(view: Strided<'a>) -> Self {
        Self { view, watched: false, was_reduced: AtomicBool::new(false) }
    }

    pub fn watched(self, watched: bool) -> Self {
        Self { watched, ..self }
    }

    /// Whether an item of a watched array has been found outside the field.
    pub fn was_reduced(&self) -> bool {
        self.was_reduced.load(Ordering::Relaxed)
    }

    pub(super) fn stride(&self) -> usize {
        self.view.columns() * self.view.item().bytes
    }

    /// Whether `items` serve as they are.
    fn are_reduced(&self, items: &[u8], field: Field, backend: Backend) -> bool {
        let (item, only_low_bits) = (self.view.item(), field.is_binary());
        let fills_the_type = item.kind == Kind::Unsigned && item.highest() < field.order();
        if items.is_empty() || fills_the_type || (only_low_bits && !self.watched) {
            return true;
        }
        let highest = (field.order() - 1).min(item.highest());
        let reduced =
            with_lane!(item.bytes, A => backend.all_at_most::<A>(cast_slice(items), highest));
        if self.watched && !reduced {
            self.was_reduced.store(true, Ordering::Relaxed);
        }
        reduced || only_low_bits
    }
}

/// Writes `items` of any value as reduced lanes. Over an extension, one that is no element becomes
/// any that is.
fn reduce(items: &[u8], item: Item, field: Field, lanes: &mut [u8]) {
    with_lane!(item.bytes, A => with_lane!(RowFormat::lanes(field).lane_bytes(), B => {
        let spare = 64 - A::BITS;
        for (lane, value) in cast_slice_mut::<u8, B>(lanes).iter_mut().zip(cast_slice::<u8, A>(items)) {
            *lane = B::from_word(if field.extension().is_some() {
                value.to_word().min(field.order() - 1)
            } else if item.kind == Kind::Signed {
                field.prime().reduce_signed((value.to_word() << spare) as i64 >> spare)
            } else {
                field.prime().reduce(value.to_word())
            });
        }
    }));
}

/// Copies integers of one width to integers of another.
fn resize(from: &[u8], from_bytes: usize, to: &mut [u8], to_bytes: usize, backend: Backend) {
    if !from.is_empty() && !to.is_empty() {
        with_lane!(from_bytes, A => with_lane!(to_bytes, B => {
            backend.resize::<A, B>(cast_slice(from), cast_slice_mut(to));
        }));
    }
}

/// Reads blocks of one input of `width` coefficients.
pub(super) struct Reader {
    format: RowFormat,
    width: usize,
    gathered: Buffer,
    lanes: Buffer,
    widened: Buffer,
    /// The bits of a block that lie past the width.
    spare_bits: Vec<u8>,
}

impl Reader {
    pub fn new(format: RowFormat, width: usize) -> Self {
        let [gathered, lanes, widened] = Default::default();
        Self { format, width, gathered, lanes, widened, spare_bits: Vec::new() }
    }

    /// `rows` rows of `array` from `first` on, or else the first unfit one that `matters`.
    pub fn read<'a>(
        &'a mut self,
        array: &Array<'a>,
        first: usize,
        rows: usize,
        backend: Backend,
        matters: impl Fn(usize) -> bool,
    ) -> Result<Block<'a>, (usize, Problem)> {
        let (format, width, item) = (self.format, self.width, array.view.item());
        let (len, stride) = (rows * array.stride(), array.view.columns() * format.lane_bytes());
        let items = match array.view.as_plain() {
            Some(all) => &all[first * array.stride()..],
            None => {
                let mut block = self.gathered.rows_mut(rows, array.stride());
                match array.view.as_planes().filter(|_| item.kind != Kind::Bool) {
                    Some((planes, pitch)) => {
                        to_rows(backend, &planes[first..], pitch, &mut block, 0..rows)
                    }
                    None => {
                        array.view.gather(first * array.view.columns(), &mut block.bytes[..len])
                    }
                }
                block.bytes
            }
        };
        let reduced = array.are_reduced(&items[..len], format.field, backend);
        let is_unfit = |&row: &usize| {
            matters(row)
                && !array.are_reduced(
                    &items[row * array.stride()..][..array.stride()],
                    format.field,
                    backend,
                )
        };
        if !reduced
            && format.field.extension().is_some()
            && let Some(row) = (0..rows).find(is_unfit)
        {
            return Err((row, Problem::NoElement));
        }
        let mut block = Block { bytes: items, stride };
        if !reduced || item.bytes != format.lane_bytes() || items.len() < padded_len(rows, stride) {
            let lanes = &mut self.lanes.rows_mut(rows, stride).bytes[..rows * stride];
            if reduced {
                resize(&items[..len], item.bytes, lanes, format.lane_bytes(), backend);
            } else {
                reduce(&items[..len], item, format.field, lanes);
            }
            block = self.lanes.rows(stride);
        }

        let needed = format.row_bytes(width);
        let has_room_for_more =
            stride > needed || (stride == needed && format.packed && width % 8 > 0);
        // One pass over the whole block nearly always shows that no row needs a look.
        if has_room_for_more && self.spare_bits.len() < rows * stride {
            self.spare_bits = format.spare_bits(width, stride).repeat(rows);
        }
        if has_room_for_more
            && backend.any_shared_bit(&block.bytes[..rows * stride], &self.spare_bits)
            && let Some(row) = (0..rows).find(|&row| {
                backend.any_shared_bit(block.row(row), &self.spare_bits) && matters(row)
            })
        {
            return Err((row, Problem::TooLong));
        }
        if stride < needed {
            // The columns that are never written stay zero.
            let mut widened = self.widened.rows_mut(rows, needed);
            (0..rows).for_each(|row| widened.row(row)[..stride].copy_from_slice(block.row(row)));
            block = self.widened.rows(needed);
        }
        Ok(block)
    }
}

/// Rows to write: aligned native integers, in C order without gaps.
pub struct ArrayMut<'a> {
    pub bytes: &'a mut [u8],
    pub item_bytes: usize,
    pub columns: usize,
}

impl<'a> ArrayMut<'a> {
    pub(super) fn stride(&self) -> usize {
        self.columns * self.item_bytes
    }

    /// Takes the first `rows` rows away.
    pub(super) fn split_off(&mut self, rows: usize) -> Self {
        let len = rows * self.stride();
        Self { bytes: self.bytes.split_off_mut(..len).expect("the rows are there"), ..*self }
    }

    fn takes_lanes_in_place(&self, format: RowFormat, rows: usize) -> bool {
        self.item_bytes == format.lane_bytes()
            && self.bytes.len() >= padded_len(rows, self.stride())
    }

    /// Where a map should put the first `rows` rows: here, or else in `staging`.
    pub(super) fn target<'b>(
        &'b mut self,
        format: RowFormat,
        rows: usize,
        staging: &'b mut Buffer,
    ) -> BlockMut<'b> {
        let stride = self.columns * format.lane_bytes();
        if self.takes_lanes_in_place(format, rows) {
            BlockMut { bytes: self.bytes, stride }
        } else {
            staging.rows_mut(rows, stride)
        }
    }

    /// Fetches the rows from `staging`, if that is where [`ArrayMut::target`] sent them.
    pub(super) fn finish(
        &mut self,
        format: RowFormat,
        rows: usize,
        staging: &Buffer,
        backend: Backend,
    ) {
        if !self.takes_lanes_in_place(format, rows) {
            let len = rows * self.stride();
            resize(
                staging.bytes(),
                format.lane_bytes(),
                &mut self.bytes[..len],
                self.item_bytes,
                backend,
            );
        }
    }
}
