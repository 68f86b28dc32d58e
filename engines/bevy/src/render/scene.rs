//! A camera's copies of the scene's depth and color, which effects read while they draw into it.

use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;

/// One texel until an effect first needs it.
pub struct SceneCopy {
    pub texture: Texture,
    pub view: TextureView,
}

impl SceneCopy {
    pub fn new(device: &RenderDevice, format: TextureFormat, size: UVec2) -> Self {
        let written_as = match format.is_depth_stencil_format() {
            true => TextureUsages::RENDER_ATTACHMENT,
            false => TextureUsages::COPY_DST,
        };
        let texture = device.create_texture(&TextureDescriptor {
            label: Some("emberwire_scene_copy"),
            size: Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format,
            usage: TextureUsages::TEXTURE_BINDING | written_as,
            view_formats: &[],
        });
        Self { view: texture.create_view(&default()), texture }
    }

    /// True if it took a new texture.
    pub fn fit(&mut self, device: &RenderDevice, format: TextureFormat, size: UVec2) -> bool {
        let texture = &self.texture;
        let is_new =
            (texture.format(), texture.width(), texture.height()) != (format, size.x, size.y);
        if is_new {
            *self = Self::new(device, format, size);
        }
        is_new
    }
}

/// What copies a camera's depth in this frame.
pub struct DepthCopy {
    pub pipeline: CachedRenderPipelineId,
    pub is_multisampled: bool,
}
