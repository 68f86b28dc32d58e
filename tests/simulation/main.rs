//! Tests of the libraries, with no GL.

mod chains;
mod damaged_text;
mod expressions;
mod game;
mod glow;
mod interactions;
mod strips;
