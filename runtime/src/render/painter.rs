//! What all draw calls share.

use super::RenderError;
use super::eye::Eye;
use super::gl::{Buffer, Device, Image, Sampled};
use super::lighting::Lighting;
use super::media::{MeshBuffers, Uploads};
use super::shaders::Shaders;
use crate::{Mesh, Texture};
use three_d::Context;

/// The texture unit of `scene_depth` and of `glow`.
pub(super) const SECOND_UNIT: u32 = 2;
/// The texture unit of `image`.
pub(super) const IMAGE_UNIT: u32 = 1;

/// The attributes of a [`Particle`](crate::Particle).
pub(super) const PARTICLE: &[i32] = &[4, 4];

pub(super) struct Painter {
    pub(super) device: Device,
    pub(super) shaders: Shaders,
    pub(super) textures: Uploads<Texture, Image>,
    pub(super) meshes: Uploads<Mesh, MeshBuffers>,
    /// Filled anew for every batch.
    pub(super) streams: [Buffer; 2],
    pub(super) indices: Buffer,
}

/// One view of the scene.
pub(super) struct Pass<'a> {
    pub(super) eye: &'a Eye,
    pub(super) lighting: &'a Lighting,
    /// The depth of the solids, once they are all drawn.
    pub(super) depth: Option<Sampled<'a>>,
    pub(super) overdraw: bool,
}

impl Painter {
    pub(super) fn new(context: &Context) -> Result<Self, RenderError> {
        let device = Device::new(context)?;
        Ok(Self {
            shaders: Shaders::default(),
            textures: Uploads::default(),
            meshes: Uploads::default(),
            streams: [Buffer::new(&device)?, Buffer::new(&device)?],
            indices: Buffer::new(&device)?,
            device,
        })
    }
}
