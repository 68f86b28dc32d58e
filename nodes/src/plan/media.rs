//! The meshes and textures that a plan carries.

use serde::{Deserialize, Serialize};
use std::any::Any;
use std::sync::{Arc, OnceLock};

/// Triangles, counter-clockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Mesh {
    /// The place of each vertex.
    #[serde(with = "super::file::packed")]
    pub positions: Vec<[f32; 3]>,
    /// The unit normal of each vertex.
    #[serde(with = "super::file::packed")]
    pub normals: Vec<[f32; 3]>,
    /// The texture coordinates of each vertex, from the top left.
    #[serde(with = "super::file::packed")]
    pub uvs: Vec<[f32; 2]>,
    /// The color of each vertex, linear with straight alpha. Empty if the mesh has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "super::file::packed")]
    pub colors: Vec<[f32; 4]>,
    /// The three vertices of each triangle.
    #[serde(with = "super::file::packed")]
    pub triangles: Vec<[u32; 3]>,
    #[doc(hidden)]
    #[serde(skip)]
    pub derived: Derived,
}

impl Mesh {
    /// What the mesh counts against the limit of a plan's media.
    pub(crate) fn byte_count(&self) -> usize {
        size_of_val(&self.positions[..])
            + size_of_val(&self.normals[..])
            + size_of_val(&self.uvs[..])
            + size_of_val(&self.colors[..])
            + size_of_val(&self.triangles[..])
    }
}

/// What the runtime builds from a mesh. It lives with the mesh, so that plans which share the
/// mesh build it once.
#[derive(Debug, Default)]
pub struct Derived(pub OnceLock<Arc<dyn Any + Send + Sync>>);

/// A copy of a mesh may be changed, and so starts with nothing.
impl Clone for Derived {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for Derived {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// An image in sRGB with straight alpha.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Texture {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// Red, green, blue and alpha, in rows from the top.
    #[serde(with = "super::file::packed")]
    pub pixels: Vec<[u8; 4]>,
    /// The same pixels in linear light with straight alpha, finite and not negative, if the image
    /// has light above white. `pixels` then holds them clipped. Empty for an ordinary image.
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "super::file::packed")]
    pub hdr_pixels: Vec<[f32; 4]>,
}

impl Texture {
    #[doc(hidden)]
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Self {
        Self { width, height, pixels, hdr_pixels: Vec::new() }
    }

    /// What the texture counts against the limit of a plan's media.
    pub(crate) fn byte_count(&self) -> usize {
        size_of_val(&self.pixels[..]) + size_of_val(&self.hdr_pixels[..])
    }
}
