//! The view that is saved with an effect.

use serde::{Deserialize, Serialize};

/// An orbit camera. Its eye is at `target` + `distance` · (sin yaw · cos pitch, sin pitch,
/// cos yaw · cos pitch).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Camera {
    /// The point looked at.
    pub target: [f32; 3],
    /// Meters from the target.
    pub distance: f32,
    /// Degrees about the vertical.
    pub yaw: f32,
    /// Degrees above the horizon.
    pub pitch: f32,
    /// The vertical field of view in degrees.
    pub fov: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { target: [0.0, 1.0, 0.0], distance: 6.0, yaw: 30.0, pitch: 15.0, fov: 45.0 }
    }
}

impl Camera {
    /// Where the camera stands.
    pub fn eye(&self) -> [f32; 3] {
        let (yaw, pitch) = (self.yaw.to_radians(), self.pitch.to_radians());
        let away = glam::vec3(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos());
        (glam::Vec3::from(self.target) + away * self.distance).into()
    }
}
