//! The camera, as shaders read it and as Bevy sorts by it.

use super::target::CameraViewItem;
use crate::drawing::{Drawing, Group};
use bevy::prelude::*;
use emberwire_runtime::render::FrameUniforms;

/// The most of a 2D scene's z that a group takes up.
const THICKEST_SLAB: f32 = 1.0;

/// In 2D, z is an order and no distance. A group's particles are pressed into a slab between its
/// nearest entity and the next thing in front, so that they pass through no other layer.
pub struct Slab {
    pub middle: f32,
    half_thickness: f32,
}

impl Slab {
    pub fn of(group: &Group) -> Self {
        let half_thickness = (group.next - group.nearest).min(THICKEST_SLAB) / 2.0;
        Self { middle: group.nearest + half_thickness, half_thickness }
    }
}

/// For the calls of one group. In 3D, they are the same for all.
pub fn uniforms(camera: &CameraViewItem, drawing: &Drawing, group: &Group) -> FrameUniforms {
    let (viewpoint, mut viewport) = (&drawing.viewpoint, camera.view.viewport);
    if let Some(size) = camera.resolution {
        (viewport.z, viewport.w) = (size.x, size.y);
    }
    let mut projection = viewpoint.clip_from_view;
    if let Some(jitter) = camera.jitter {
        jitter.jitter_projection(&mut projection, viewport.zw().as_vec2());
    }
    let is_flat = camera.camera_3d.is_none() && viewpoint.forward().abs_diff_eq(Vec3::NEG_Z, 1e-5);
    if let Some(picture) = viewpoint.orthographic_size().filter(|_| is_flat) {
        // Particles are taken to lie within a picture's diagonal of their entities.
        let reach = picture.length() + (group.nearest - group.farthest) / 2.0;
        let (slab, center) = (Slab::of(group), group.nearest.midpoint(group.farthest));
        projection *= Mat4::from_translation(Vec3::Z * (slab.middle - viewpoint.eye.z))
            * Mat4::from_scale(Vec3::new(1.0, 1.0, slab.half_thickness / reach))
            * Mat4::from_translation(Vec3::Z * (viewpoint.eye.z - center));
    }
    let (projection, lights) = (projection.to_cols_array(), drawing.list.lights());
    FrameUniforms::new(&drawing.view, projection, viewpoint.near(), viewport.into(), lights)
}
