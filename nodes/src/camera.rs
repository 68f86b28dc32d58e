//! The view that is saved with an effect.

use glam::Vec3;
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
    /// The height of the view in meters, if the lines of sight are parallel. `fov` is then unused.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orthographic: Option<f32>,
    /// Whether the effect is shown over a ground.
    #[serde(skip_serializing_if = "is_on")]
    pub ground: bool,
}

fn is_on(switch: &bool) -> bool {
    *switch
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            target: [0.0, 1.0, 0.0],
            distance: 6.0,
            yaw: 30.0,
            pitch: 15.0,
            fov: 45.0,
            orthographic: None,
            ground: true,
        }
    }
}

impl Camera {
    /// Where the camera stands.
    pub fn eye(&self) -> [f32; 3] {
        (Vec3::from(self.target) + self.backward() * self.distance).into()
    }

    /// This camera, aimed at the middle of a box and just far enough away to show all of it in a
    /// picture that is `aspect` times as wide as it is high. An orthographic one gets the height
    /// that does so.
    #[must_use]
    pub fn framing(&self, min: [f32; 3], max: [f32; 3], aspect: f32) -> Self {
        let (min, max) = (Vec3::from(min), Vec3::from(max));
        let backward = self.backward();
        let right = Vec3::Y.cross(backward).normalize_or(Vec3::X);
        let up = backward.cross(right);
        let offsets = (0..8).map(|corner: u32| {
            (max - min)
                * Vec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -0.5 } else { 0.5 }))
        });
        let extent = |offset: Vec3| offset.dot(up).abs().max(offset.dot(right).abs() / aspect);
        // A tenth of the picture is left as a margin.
        let slope = 0.9 * (self.fov.to_radians() / 2.0).tan();
        let distances = offsets.clone().map(|offset| offset.dot(backward) + extent(offset) / slope);
        Self {
            target: min.midpoint(max).into(),
            distance: distances.fold(0.05, f32::max),
            orthographic: self
                .orthographic
                .map(|_| offsets.map(extent).fold(0.02, f32::max) / 0.45),
            ..*self
        }
    }

    fn backward(&self) -> Vec3 {
        let (yaw, pitch) = (self.yaw.to_radians(), self.pitch.to_radians());
        glam::vec3(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos())
    }
}
