//! A caller's array, in any layout and byte order, read by flat index in C order.

use std::ops::Range;

use smallvec::SmallVec;

use super::item::{Item, Kind, Number};
use super::lane::with_lane;

pub type Shape = SmallVec<[usize; 4]>;

/// The bytes that an array uses, counted from its first item.
pub fn span(shape: &[usize], strides: &[isize], item_bytes: usize) -> Range<isize> {
    if shape.contains(&0) {
        return 0..0;
    }
    let reaches = shape.iter().zip(strides).map(|(&len, &stride)| (len as isize - 1) * stride);
    reaches.fold(0..item_bytes as isize, |span, reach| {
        span.start + reach.min(0)..span.end + reach.max(0)
    })
}

#[derive(Clone)]
pub struct Strided<'a> {
    bytes: &'a [u8],
    item: Item,
    /// Where the first item is in `bytes`.
    origin: usize,
    /// The length and the stride of each axis, the fastest first. Axes that run on are merged.
    axes: SmallVec<[(usize, isize); 4]>,
    columns: usize,
}

impl<'a> Strided<'a> {
    /// `bytes` is the array's [`span`].
    pub fn new(bytes: &'a [u8], item: Item, shape: &[usize], strides: &[isize]) -> Self {
        let mut axes: SmallVec<[(usize, isize); 4]> = SmallVec::new();
        for (&len, &stride) in shape.iter().zip(strides).rev().filter(|(len, _)| **len != 1) {
            match axes.last_mut() {
                Some((inner, step)) if *inner as isize * *step == stride => *inner *= len,
                _ => axes.push((len, stride)),
            }
        }
        if axes.is_empty() || shape.contains(&0) {
            axes = smallvec::smallvec![(shape.iter().product(), item.bytes as isize)];
        }
        let origin = span(shape, strides, item.bytes).start.unsigned_abs();
        Self { bytes, item, origin, axes, columns: shape.last().copied().unwrap_or(1) }
    }

    #[cfg(test)]
    pub fn contiguous(bytes: &'a [u8], item: Item, shape: &[usize]) -> Self {
        let axes = smallvec::smallvec![(shape.iter().product(), item.bytes as isize)];
        Self { bytes, item, origin: 0, axes, columns: shape.last().copied().unwrap_or(1) }
    }

    pub fn item(&self) -> Item {
        self.item
    }

    /// The length of the last axis.
    pub fn columns(&self) -> usize {
        self.columns
    }

    #[expect(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.axes.iter().map(|axis| axis.0).product()
    }

    /// All the items, if they are native, aligned, in order and without gaps. A bool is not
    /// native: any byte but 0 stands for 1.
    pub fn as_plain(&self) -> Option<&'a [u8]> {
        let Item { kind, bytes, swapped } = self.item;
        let in_order = matches!(*self.axes, [(_, stride)] if stride == bytes as isize);
        let aligned = self.bytes.as_ptr().addr().is_multiple_of(bytes);
        (in_order && aligned && !swapped && kind != Kind::Bool).then_some(self.bytes)
    }

    /// The bytes, and how far apart the columns are, if each column is a run of single bytes, as in
    /// Fortran order.
    pub fn as_planes(&self) -> Option<(&'a [u8], usize)> {
        match *self.axes {
            [(len, pitch @ 1..), (_, 1)] if len == self.columns && self.item.bytes == 1 => {
                Some((self.bytes, pitch as usize))
            }
            _ => None,
        }
    }

    fn offset(&self, mut index: usize) -> usize {
        let mut offset = self.origin;
        for &(len, stride) in &self.axes[..self.axes.len() - 1] {
            offset = offset.wrapping_add_signed((index % len) as isize * stride);
            index /= len;
        }
        offset.wrapping_add_signed(index as isize * self.axes[self.axes.len() - 1].1)
    }

    /// The items of `range` as evenly spaced runs: the offset, stride and length of each.
    fn runs(&self, range: Range<usize>) -> impl Iterator<Item = (usize, isize, usize)> {
        let ((len, stride), mut at) = (self.axes[0], range.start);
        std::iter::from_fn(move || {
            let (first, count) = (at, (len - at.checked_rem(len)?).min(range.end - at));
            at += count;
            (count > 0).then(|| (self.offset(first), stride, count))
        })
    }

    pub fn number(&self, index: usize) -> Number {
        self.item.decode(&self.bytes[self.offset(index)..])
    }

    /// Passes the items of `range` to `take`, until it refuses one.
    #[inline]
    pub fn try_each<E>(
        &self,
        range: Range<usize>,
        mut take: impl FnMut(Number) -> Result<(), E>,
    ) -> Result<(), E> {
        for (offset, stride, count) in self.runs(range) {
            for i in 0..count as isize {
                take(self.item.decode(&self.bytes[offset.wrapping_add_signed(i * stride)..]))?;
            }
        }
        Ok(())
    }

    /// Fills `target` with the items from `first` on, times `scale`. An integer that `f64` would
    /// round becomes infinite.
    pub fn gather_floats(&self, first: usize, scale: f64, target: &mut [f64]) {
        let mut rest = target;
        for (offset, stride, count) in self.runs(first..first + rest.len()) {
            let (slots, bytes) =
                (rest.split_off_mut(..count).unwrap_or_default(), &self.bytes[offset..]);
            let is_native = self.item.kind == Kind::Float && !self.item.swapped;
            match (self.item.bytes, stride) {
                (8, 8) if is_native => {
                    let pairs = slots.iter_mut().zip(bytes.as_chunks().0);
                    pairs.for_each(|(slot, &item)| *slot = f64::from_ne_bytes(item) * scale);
                }
                (4, 4) if is_native => {
                    let pairs = slots.iter_mut().zip(bytes.as_chunks().0);
                    pairs.for_each(|(slot, &item)| {
                        *slot = f64::from(f32::from_ne_bytes(item)) * scale
                    });
                }
                (_, 0) => slots.fill(self.item.decode(bytes).to_exact_float() * scale),
                _ => {
                    for (i, slot) in (0..).zip(slots) {
                        let bytes = &self.bytes[offset.wrapping_add_signed(i * stride)..];
                        *slot = self.item.decode(bytes).to_exact_float() * scale;
                    }
                }
            }
        }
    }

    /// The same items as an array of `shape`, to which `own`, with its `strides`, broadcasts.
    pub fn broadcast(
        bytes: &'a [u8],
        item: Item,
        own: &[usize],
        strides: &[isize],
        shape: &[usize],
    ) -> Self {
        let kept = own.iter().zip(strides).map(|(&len, &stride)| if len == 1 { 0 } else { stride });
        let strides: SmallVec<[isize; 4]> =
            std::iter::repeat_n(0, shape.len() - own.len()).chain(kept).collect();
        Self::new(bytes, item, shape, &strides)
    }

    /// Fills the aligned `target` with the items from `first` on, in the form of [`Self::as_plain`].
    pub fn gather(&self, first: usize, target: &mut [u8]) {
        with_lane!(self.item.bytes, L => {
            let items: &mut [L] = bytemuck::cast_slice_mut(target);
            let fill = |slots: &mut [L], step: usize, offset: usize, stride: isize| {
                if step == 1 && stride == size_of::<L>() as isize {
                    let bytes: &mut [u8] = bytemuck::cast_slice_mut(slots);
                    return bytes.copy_from_slice(&self.bytes[offset..][..bytes.len()]);
                }
                for (i, slot) in (0..).zip(slots.iter_mut().step_by(step)) {
                    let bytes = &self.bytes[offset.wrapping_add_signed(i * stride)..];
                    *slot = bytemuck::pod_read_unaligned(&bytes[..size_of::<L>()]);
                }
            };
            match *self.axes {
                // Whole rows are read down each column, where that is the nearer way.
                [(len, across), (_, down)] if down.abs() < across.abs() && first.is_multiple_of(len) && items.len().is_multiple_of(len) && !items.is_empty() => {
                    (0..len).for_each(|column| fill(&mut items[column..], len, self.offset(first + column), down));
                }
                _ => {
                    let mut rest = &mut *items;
                    for (offset, stride, count) in self.runs(first..first + rest.len()) {
                        fill(rest.split_off_mut(..count).unwrap_or_default(), 1, offset, stride);
                    }
                }
            }
            if self.item.swapped {
                items.iter_mut().for_each(|item| *item = item.swap_bytes());
            }
        });
        if self.item.kind == Kind::Bool {
            target.iter_mut().for_each(|byte| *byte = u8::from(*byte != 0));
        }
    }
}
