//! Tests of the built program.

mod cli;
mod desktop;
mod files;
mod pixels;
mod program;
mod window;
