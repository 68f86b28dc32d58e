//! The memory of a system's particles, as a structure of arrays.
//!
//! `particles` holds chunks of 256. A chunk is a run of `rows`, one for each number of a particle,
//! in the order that its `layout` gives. A `mask` picks particles out of a chunk.

mod layout;
mod mask;
mod particles;
mod prefetch;
mod rows;

pub use layout::{Attribute, Layout, SolverRows, row};
pub use mask::{ChunkMask, SetBits};
pub use particles::Storage;
pub use prefetch::PrefetchCursor;
pub use rows::{BLOCKS, CHUNK, Cells, Row, Rows, VectorCells};
