//! Runs a plan's programs: each operation over a whole chunk of particles, while that is in the
//! fastest cache.
//!
//! - `bytecode`: a program as it is run, translated at load. `peephole` shortens look programs.
//! - `interpreter`: the dispatch, and the arithmetic. `lookups`, `lighting` and `frames` hold larger
//!   kernels.
//! - `registers`: the rows for intermediate results.
//! - `shared_values`: what is the same for all particles, in f64.

mod bytecode;
mod frames;
mod interpreter;
mod lighting;
mod lookups;
mod peephole;
mod registers;
mod shadow_grid;
mod shared_values;

pub use bytecode::{Code, DrawInputs, Slot, Translator};
pub use frames::{FrameTable, ParentFrame};
pub use interpreter::{Context, Machine};
pub use lighting::Lighting;
pub use peephole::{Ramp, step_seconds};
pub use registers::{Source, register, with_rows};
pub use shadow_grid::{GRID_NODES, GRID_SIDE, GRID_STRIDES, GridCells, ShadowGrid};
pub use shared_values::{Entry, Inputs, SharedCode, uniform, uniforms};
