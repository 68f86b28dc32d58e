//! Emberwire's editor and command line, as a library for programs that add their own nodes.

mod app;
mod atomic;
mod bake;
mod cli;
mod examples;
mod extent;
mod fault;

#[doc(hidden)]
pub use app::EditorBench;
pub use emberwire_nodes as nodes;

use std::process::ExitCode;

/// Runs the whole program on the process's arguments, with these kinds of node. Call it from
/// `main`, since windows open only on the main thread.
pub fn run(registry: nodes::Registry) -> ExitCode {
    cli::run(registry)
}

/// Compiles the code in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/games.md")]
#[doc = include_str!("../docs/rendering.md")]
struct Manual;
