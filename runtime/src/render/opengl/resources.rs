//! The GL objects that all draw calls share.

use super::RenderError;
use super::camera::CameraState;
use super::device::{Buffer, Device, Sampled};
use super::lighting::Lighting;
use super::shaders::Shaders;
use super::uploads::{MeshBuffers, TextureImages, TextureUse, Uploads};
use crate::{Mesh, Texture};
use three_d::Context;

/// The attributes of a [`Particle`](crate::Particle).
pub(super) const PARTICLE: &[i32] = &[4, 4];

pub(super) struct GpuResources {
    pub(super) device: Device,
    pub(super) shaders: Shaders,
    pub(super) textures: Uploads<Texture, TextureUse, TextureImages>,
    pub(super) meshes: Uploads<Mesh, (), MeshBuffers>,
    /// Filled anew for every batch.
    pub(super) streams: [Buffer; 2],
    pub(super) indices: Buffer,
}

/// One view of the scene.
pub(super) struct Pass<'a> {
    pub(super) camera: &'a CameraState,
    pub(super) lighting: &'a Lighting,
    /// The depth of the solids, once they are all drawn.
    pub(super) depth: Option<Sampled<'a>>,
    pub(super) overdraw: bool,
}

impl GpuResources {
    pub(super) fn new(context: &Context) -> Result<Self, RenderError> {
        let device = Device::new(context)?;
        Ok(Self {
            shaders: Shaders::default(),
            textures: Uploads::default(),
            meshes: Uploads::default(),
            streams: [Buffer::for_vertices(&device)?, Buffer::for_vertices(&device)?],
            indices: Buffer::for_indices(&device)?,
            device,
        })
    }

    /// Frees the copies of what no effect holds, and the buffers that the last frame did not fill.
    pub(super) fn begin_frame(&mut self) {
        self.textures.drop_unused();
        self.meshes.drop_unused();
        self.streams.iter_mut().chain([&mut self.indices]).for_each(Buffer::free_if_unused);
    }
}
