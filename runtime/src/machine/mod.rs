//! Runs a plan's programs: each operation over a whole chunk of particles, while that is in the
//! fastest cache.
//!
//! - `rows`: the memory that operations work on.
//! - `code`: a program as it is run, translated at load.
//! - `run`: the dispatch, and the arithmetic. `tables` and `light` hold the larger kernels.
//! - `shared`: the values that are the same for all particles, in f64.

mod code;
mod light;
mod rows;
mod run;
mod shared;
mod tables;

pub use code::{Code, Slot, Translator};
pub use light::Lighting;
pub use rows::*;
pub use run::{Context, Machine};
pub use shared::{Entry, Inputs, SharedCode, uniform, uniforms};
