//! Turns sprites to a camera: for their pivots, and for a renderer that makes their corners itself.
//! `sprites.vert` does the same.

use super::View;
use super::data::{Particle, SpriteDetail};
use emberwire_nodes::plan::Facing;
use glam::{Vec2, Vec3};

/// The camera that sprites turn to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Billboard {
    /// `None` for an orthographic camera.
    eye: Option<Vec3>,
    right: Vec3,
    up: Vec3,
    backward: Vec3,
}

impl Billboard {
    /// The texture coordinates of the [`corners`](Self::corners), from the top left of a frame.
    pub const UVS: [[f32; 2]; 4] = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];

    /// For the camera of a view.
    pub fn new(view: &View) -> Self {
        let backward = -Vec3::from(view.forward).normalize_or(Vec3::NEG_Z);
        let right = Vec3::from(view.up).cross(backward).normalize_or(Vec3::X);
        let eye = view.orthographic.is_none().then_some(view.eye.into());
        Self { eye, right, up: backward.cross(right), backward }
    }

    /// A sprite's top left, bottom left, top right and bottom right corner, in the world and
    /// without its motion blur.
    pub fn corners(
        &self,
        facing: Facing,
        particle: &Particle,
        detail: Option<&SpriteDetail>,
    ) -> [[f32; 3]; 4] {
        let plain = SpriteDetail { height: particle.size, ..SpriteDetail::default() };
        let (center, detail) = (Vec3::from(particle.position), detail.unwrap_or(&plain));
        let [right, up] = self.axes(facing, center, detail.direction.into());
        let turn = Vec2::from_angle(detail.angle);
        Self::UVS.map(|[u, v]| {
            let offset =
                turn.rotate(Vec2::new((u - 0.5) * particle.size, (0.5 - v) * detail.height));
            (center + right * offset.x + up * offset.y).into()
        })
    }

    /// A sprite's right and up, before its angle.
    pub(super) fn axes(&self, facing: Facing, center: Vec3, direction: Vec3) -> [Vec3; 2] {
        let outward = self.eye.map_or(self.backward, |eye| (eye - center).normalize_or_zero());
        let unit = |vector: Vec3| (vector.length_squared() > 1e-8).then(|| vector.normalize());
        let about = |normal: Vec3, right: Vec3| [right, normal.cross(right)];
        let turned = match facing {
            Facing::Along => unit(direction.cross(outward)).map(|right| [right, direction]),
            Facing::Across if direction != Vec3::ZERO => {
                Some(about(direction, unit(Vec3::Y.cross(direction)).unwrap_or(Vec3::X)))
            }
            Facing::Camera if outward.dot(self.up).abs() < 0.9999 => {
                unit(self.up.cross(outward)).map(|right| about(outward, right))
            }
            _ => None,
        };
        turned.unwrap_or([self.right, self.up])
    }
}
