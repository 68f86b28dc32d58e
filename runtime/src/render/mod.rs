//! What renderers share, and with the feature `three-d` a ready-made one.
//!
//! `Renderer` needs OpenGL 3.3, or OpenGL ES 3.0 with half-float targets. Its `render` makes a whole
//! picture as the editor does. Its `draw` only adds particles to a picture that a game is making
//! itself.

mod error;
#[cfg(feature = "three-d")]
mod opengl;
mod stage;

pub use crate::draw::Billboard;
pub use error::RenderError;
pub use stage::{Anaglyph, Line, Stage};
#[cfg(feature = "three-d")]
pub use {
    opengl::{Renderer, view, viewer},
    three_d,
};
