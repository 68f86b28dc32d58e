//! Drawing with Emberwire's own shaders: in any engine, or with the feature `three-d` in a ready-made
//! renderer.
//!
//! An engine asks a draw list for its [`DrawCall`]s. Each names a [`Shader`], which it can have in any
//! [`Language`], and all that must be bound. A [`TriangleList`] is for an engine that has only shaders of its own.
//!
//! `Renderer` needs OpenGL 3.3, or OpenGL ES 3.0 with half-float targets. Its `render` makes a whole
//! picture as the editor does. Its `draw` only adds particles to a picture that a game is making
//! itself.

mod draw_call;
mod error;
mod image;
#[cfg(feature = "three-d")]
mod opengl;
mod shader;
mod stage;
mod texels;
mod triangles;
mod uniforms;

pub use crate::draw::Billboard;
pub use draw_call::{Capabilities, DrawCall};
pub use error::RenderError;
pub use image::{Image, ImageData, ImageKey, TexelFormat};
pub use shader::{Language, Shader, ShaderSource, VertexAttribute, VertexLayout, mesh_vertices};
pub use stage::{Anaglyph, Line, Stage};
pub use triangles::{PlainVertex, TriangleBatch, TriangleList};
pub use uniforms::FrameUniforms;
#[cfg(feature = "three-d")]
pub use {
    opengl::{MatrixCamera, Renderer, view, viewer},
    three_d,
};
