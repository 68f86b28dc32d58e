//! Points the viewport's camera at the effect.

use super::lens::Lens;
use super::sight::{Sight, centers, extent};
use super::{Timeline, Viewport};
use crate::app::theme;
use crate::extent::Aabb;
use egui::{Pos2, Rect, vec2};
use emberwire_runtime::Camera;
use glam::Vec3;

impl Viewport {
    fn aspect(&self) -> f32 {
        self.aspect.max(0.01)
    }

    /// Takes the first camera of another effect.
    pub fn start_with(&mut self, camera: Camera) {
        (self.camera, self.sight) = (camera, Sight::default());
    }

    /// Looks at all the live particles.
    pub fn frame(&mut self, timeline: &Timeline) {
        let Some(extent) = extent(timeline, self.camera) else { return };
        if let Some(camera) = extent.framed_by(self.camera, self.aspect()) {
            (self.camera, self.sight) = (camera, Sight::default());
        } else if let Some(Aabb { min, max }) = centers(timeline) {
            self.frame_box(Aabb { min: min - 0.1, max: max + 0.1 });
        }
    }

    pub(super) fn frame_box(&mut self, bounds: Aabb) {
        (self.camera, self.sight) =
            (bounds.framed_by(self.camera, self.aspect()), Sight::default());
    }

    /// The first view of an effect that has none of its own. The effect may still be growing, so
    /// the camera comes closer only to a mesh that is cut off, or would be a speck.
    pub fn frame_first(&mut self, timeline: &Timeline) {
        let before = self.camera;
        let Some(extent) = extent(timeline, before) else { return };
        self.frame(timeline);
        if self.camera.distance >= before.distance {
            return;
        }
        let screen = Rect::from_min_size(Pos2::ZERO, vec2(self.aspect(), 1.0));
        let lens = Lens::new(&before, screen);
        let is_seen = |corner: Vec3| lens.project(corner).is_some_and(|at| screen.contains(at));
        let is_in_view = (extent.bounds().or_else(|| centers(timeline)))
            .is_some_and(|bounds| bounds.corners().into_iter().all(is_seen));
        let is_speck = self.camera.distance < before.distance / 10.0;
        if !extent.has_meshes() || (is_in_view && !is_speck) {
            (self.camera.distance, self.camera.fov) = (before.distance, before.fov);
            self.camera.orthographic = before.orthographic;
            if is_in_view {
                self.camera.target = before.target;
            }
            self.camera.ground = before.ground && (self.camera.ground || !extent.has_meshes());
        }
    }

    /// The view with few digits, to be saved. A close view keeps more of them.
    pub fn rounded_camera(&self) -> Camera {
        let mut camera = self.camera;
        let decimals = (2.0 - camera.distance.log10().floor()).clamp(2.0, 8.0);
        let Camera { target: [x, y, z], distance, yaw, pitch, orthographic, .. } = &mut camera;
        for number in [x, y, z, distance].into_iter().chain(orthographic) {
            *number = theme::rounded((*number).into(), decimals as _) as f32;
        }
        for angle in [yaw, pitch] {
            *angle = theme::rounded((*angle).into(), 2) as f32;
        }
        camera
    }
}
