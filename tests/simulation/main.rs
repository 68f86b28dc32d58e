//! Tests of the libraries, with no GL.

mod chains;
mod glow;
mod strips;
