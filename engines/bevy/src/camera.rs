//! What a camera can say about effects, and a camera in the runtime's terms.

use bevy::prelude::*;
use emberwire_runtime::{Detail, View};

/// How a camera draws effects. One without it has the defaults.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug)]
#[non_exhaustive]
pub struct EffectCamera {
    /// Whether effects may read the scene's depth, for soft edges and `surface.gap`; on at first. That
    /// takes a copy of the depth in each frame that needs it.
    pub soft_edges: bool,
    /// Whether materials may distort the scene; on at first. That takes a copy of the picture for each
    /// layer that does.
    pub distortion: bool,
    /// Whether particles are drawn between their last two steps; on at first. Otherwise they are drawn
    /// as the last step left them.
    pub interpolation: bool,
    /// Turns on the culling of systems that lie outside the picture. It is how far, in meters before an
    /// effect's scale, what is drawn may reach from a particle's center.
    pub culling_margin: Option<f32>,
}

impl Default for EffectCamera {
    fn default() -> Self {
        Self { soft_edges: true, distortion: true, interpolation: true, culling_margin: None }
    }
}

impl EffectCamera {
    /// With other [`soft_edges`](Self::soft_edges).
    #[must_use]
    pub fn with_soft_edges(self, soft_edges: bool) -> Self {
        Self { soft_edges, ..self }
    }

    /// With another [`distortion`](Self::distortion).
    #[must_use]
    pub fn with_distortion(self, distortion: bool) -> Self {
        Self { distortion, ..self }
    }

    /// With another [`interpolation`](Self::interpolation).
    #[must_use]
    pub fn with_interpolation(self, interpolation: bool) -> Self {
        Self { interpolation, ..self }
    }

    /// With a [`culling_margin`](Self::culling_margin).
    #[must_use]
    pub fn with_culling(self, margin: f32) -> Self {
        Self { culling_margin: Some(margin), ..self }
    }
}

/// Scales the births of all effects by how large this camera sees them. Of several such cameras, the
/// active one with the lowest order counts.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug)]
#[non_exhaustive]
pub struct EffectDetail {
    /// The share of the picture's height from which an effect emits in full; 0.5 at first.
    pub full_size: f32,
    /// The least share of its births that an effect keeps; 0.1 at first.
    pub least: f32,
}

impl Default for EffectDetail {
    fn default() -> Self {
        let Detail { full_size, least, .. } = Detail::orthographic(1.0);
        Self { full_size, least }
    }
}

impl EffectDetail {
    /// With a [`full_size`](Self::full_size) and a [`least`](Self::least).
    pub fn new(full_size: f32, least: f32) -> Self {
        Self { full_size, least }
    }
}

/// A camera with its scale moved into its projection, so that view space is in meters.
#[derive(Clone, Copy, Default)]
pub struct Viewpoint {
    pub eye: Vec3,
    pub rotation: Quat,
    pub clip_from_view: Mat4,
}

impl Viewpoint {
    pub fn new(camera: &Camera, transform: &GlobalTransform) -> Self {
        let (scale, rotation, eye) = transform.to_scale_rotation_translation();
        let scaled = camera.clip_from_view() * Mat4::from_scale(scale.recip());
        // Shaders take a perspective w to be the distance.
        let clip_from_view = if scaled.z_axis.w == 0.0 { scaled } else { scaled * scale.z.abs() };
        Self { eye, rotation, clip_from_view }
    }

    pub fn forward(&self) -> Vec3 {
        self.rotation * Vec3::NEG_Z
    }

    /// The picture's width and height in meters, if the lines of sight are parallel.
    pub fn orthographic_size(&self) -> Option<Vec2> {
        let Mat4 { x_axis, y_axis, z_axis, .. } = self.clip_from_view;
        (z_axis.w == 0.0).then(|| 2.0 / Vec2::new(x_axis.x, y_axis.y).abs())
    }

    /// The distance of the near plane. Bevy's depth is 1 there.
    pub fn near(&self) -> f32 {
        -self.clip_from_view.inverse().project_point3(Vec3::Z).z
    }

    pub fn view(&self, settings: &EffectCamera) -> View {
        let mut view = View::new(self.eye, self.forward());
        view.up = (self.rotation * Vec3::Y).into();
        view.orthographic = self.orthographic_size().map(|size| size.y);
        (view.latest, view.compact) = (!settings.interpolation, true);
        let Some(margin) = settings.culling_margin else { return view };
        let view_from_world = Mat4::from_rotation_translation(self.rotation, self.eye).inverse();
        view.with_culling((self.clip_from_view * view_from_world).to_cols_array(), margin)
    }

    pub fn detail(&self, settings: &EffectDetail) -> Detail {
        let fov = 2.0 * ops::atan(self.clip_from_view.y_axis.y.abs().recip());
        let mut detail = Detail::new(self.eye, fov.to_degrees());
        detail.orthographic = self.orthographic_size().map(|size| size.y);
        (detail.full_size, detail.least) = (settings.full_size, settings.least);
        detail
    }
}
