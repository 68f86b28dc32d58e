//! What a camera's target offers to effects.

use crate::EffectCamera;
use crate::drawing::Drawings;
use bevy::camera::{CameraMainTextureUsages, CompositingSpace, MainPassResolutionOverride};
use bevy::core_pipeline::oit::OrderIndependentTransparencySettings;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use bevy::render::camera::{ExtractedCamera, TemporalJitter};
use bevy::render::render_resource::{TextureFormat, TextureUsages};
use bevy::render::renderer::RenderAdapterInfo;
use bevy::render::settings::{Backends, WgpuLimits};
use bevy::render::view::ExtractedView;
use emberwire_runtime::render::Capabilities;

/// A camera in the render world.
#[derive(QueryData)]
pub struct CameraView {
    pub entity: Entity,
    pub camera: &'static ExtractedCamera,
    pub view: &'static ExtractedView,
    pub msaa: &'static Msaa,
    pub usages: &'static CameraMainTextureUsages,
    /// `None` in 2D.
    pub camera_3d: Option<&'static Camera3d>,
    /// Such a camera's transparent things must stay in Bevy's own pass.
    pub has_oit: Has<OrderIndependentTransparencySettings>,
    pub tonemapping: Option<&'static Tonemapping>,
    pub jitter: Option<&'static TemporalJitter>,
    pub resolution: Option<&'static MainPassResolutionOverride>,
}

/// All that a pipeline depends on, besides its shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TargetKey {
    pub format: TextureFormat,
    pub samples: u32,
    pub is_mirrored: bool,
}

impl CameraViewItem<'_, '_> {
    pub fn main_entity(&self) -> Entity {
        self.view.retained_view_entity.main_entity.id()
    }

    pub fn key(&self) -> TargetKey {
        let (format, is_mirrored) = (self.view.target_format, self.view.invert_culling);
        TargetKey { format, samples: self.msaa.samples(), is_mirrored }
    }

    pub fn capabilities(&self, settings: &EffectCamera, limits: &WgpuLimits) -> Capabilities {
        let depth = self.camera_3d.map(|camera| TextureUsages::from(camera.depth_texture_usages));
        let mut capabilities = Capabilities::default();
        capabilities.compact = true;
        capabilities.scene_depth = settings.soft_edges
            && depth.is_some_and(|usages| usages.contains(TextureUsages::TEXTURE_BINDING));
        capabilities.scene_color =
            settings.distortion && !self.has_oit && self.usages.0.contains(TextureUsages::COPY_SRC);
        capabilities.srgb_target = self.camera.compositing_space == Some(CompositingSpace::Srgb);
        // Without HDR, Bevy has no pass that tone-maps, and leaves it to each shader.
        capabilities.tone_mapping =
            !self.camera.hdr && self.tonemapping.is_some_and(Tonemapping::is_enabled);
        capabilities.largest_texture = limits.max_texture_dimension_2d;
        capabilities
    }
}

/// Lets shaders read the depth of each 3D camera that wants soft edges.
pub fn ask_for_depth(
    mut views: Query<(&ExtractedView, &ExtractedCamera, &mut Camera3d)>,
    all: Query<(&ExtractedCamera, &Msaa), With<Camera3d>>,
    drawings: Res<Drawings>,
    adapter: Res<RenderAdapterInfo>,
) {
    let is_opengl = Backends::from(adapter.backend) == Backends::GL;
    for (view, camera, mut camera_3d) in &mut views {
        let drawing = drawings.0.get(&view.retained_view_entity.main_entity.id());
        // WebGL2 has no multisampled textures, and the cameras of one target share their usages.
        let is_refused = is_opengl
            && all.iter().any(|(other, msaa)| other.target == camera.target && *msaa != Msaa::Off);
        if !is_refused && drawing.is_some_and(|drawing| drawing.settings.soft_edges) {
            let usages = TextureUsages::from(camera_3d.depth_texture_usages);
            camera_3d.depth_texture_usages = (usages | TextureUsages::TEXTURE_BINDING).into();
        }
    }
}
