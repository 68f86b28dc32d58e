//! Chooses the camera.

use crate::extent::Extent;
use emberwire_runtime::Camera;

/// Changes to the camera. What is absent stays as it was saved, or as framing finds it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Aim {
    /// Frames the effect even if it has a camera.
    pub frame: bool,
    pub target: Option<[f32; 3]>,
    pub distance: Option<f32>,
    pub yaw: Option<f32>,
    pub pitch: Option<f32>,
    pub fov: Option<f32>,
    pub orthographic: Option<f32>,
    pub ground: Option<bool>,
}

impl Aim {
    /// The camera before framing, which keeps its direction.
    pub(super) fn turned(&self, saved: Option<Camera>) -> Camera {
        let mut camera = saved.unwrap_or_default();
        camera.yaw = self.yaw.unwrap_or(camera.yaw);
        camera.pitch = self.pitch.unwrap_or(camera.pitch);
        camera.fov = self.fov.unwrap_or(camera.fov);
        camera.orthographic =
            self.orthographic.or(camera.orthographic.filter(|_| self.fov.is_none()));
        camera
    }

    pub(super) fn camera(&self, saved: Option<Camera>, extent: &Extent, size: [u32; 2]) -> Camera {
        let turned = self.turned(saved);
        let mut camera =
            extent.framed_by(turned, size[0] as f32 / size[1] as f32).unwrap_or(turned);
        if self.fov.is_some() || self.distance.is_some() {
            camera.fov = turned.fov;
        }
        camera.orthographic = self.orthographic.or(camera.orthographic);
        camera.target = self.target.unwrap_or(camera.target);
        camera.distance = self.distance.unwrap_or(camera.distance);
        camera.ground = self.ground.unwrap_or(camera.ground);
        camera
    }
}
