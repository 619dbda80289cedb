//! What kernels read and write: buffers, blocks of rows, their format, and a caller's arrays.

mod block;
mod convert;
mod format;
mod prefetch;
mod raw;
mod strided;

pub use block::{Block, BlockMut, Buffer, Cursor, ROW_GROUP, padded_len};
pub(crate) use format::with_lane;
pub use format::{Lane, RowFormat};
pub use prefetch::Prefetch;
pub use raw::{leading_ones, load, read, store, write};
pub use strided::{Item, Kind, Number, Shape, Strided, span};
