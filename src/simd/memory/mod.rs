//! What kernels read and write: buffers, blocks of rows, their format, and a caller's arrays.

mod block;
mod buffer;
mod convert;
mod format;
mod item;
mod lane;
mod prefetch;
mod raw;
mod strided;

pub use block::{Block, BlockMut, Cursor, ROW_MULTIPLE, padded_len};
pub use buffer::Buffer;
pub use format::RowFormat;
pub use item::{Item, Kind, Number};
pub use lane::Lane;
pub(crate) use lane::with_lane;
pub use prefetch::Prefetch;
pub(super) use prefetch::request_at;
pub use raw::{leading_ones, load, read, store, write};
pub use strided::{Shape, Strided, span};
