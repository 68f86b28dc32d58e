//! Tests of the built program.

mod cli;
mod files;
mod pixels;
mod program;
