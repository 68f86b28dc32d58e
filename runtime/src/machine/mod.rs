//! Runs a plan's programs: each operation over a whole chunk of particles, while that is in the
//! fastest cache.
//!
//! - `rows`: the memory that operations work on. `marks` picks particles out of it.
//! - `code`: a program as it is run, translated at load. `meanings` finds what drawing can fuse.
//! - `run`: the dispatch, and the arithmetic. `tables` and `light` hold the larger kernels.
//! - `shared`: the values that are the same for all particles, in f64.

mod code;
mod light;
mod meanings;
mod registers;
mod run;
mod shared;
mod tables;

pub use code::{Code, Needs, Slot, Translator};
pub use light::Lighting;
pub use meanings::{Ramp, step_seconds};
pub use registers::{Source, register, with_rows};
pub use run::{Context, Machine};
pub use shared::{Entry, Inputs, SharedCode, uniform, uniforms};
