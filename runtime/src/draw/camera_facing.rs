//! The part of a sprite's or a mesh's pose that depends on the view: facing the camera, and the
//! pivot. It is done here, so that a renderer needs to know of neither.

use super::Billboard;
use super::instance_data::Buffers;
use super::look::{Extra, Kind, Look};
use crate::machine::Machine;
use crate::simd::finite_number;
use emberwire_nodes::plan::Facing;
use glam::{Quat, Vec2, Vec3};

impl Look {
    #[inline]
    pub(super) fn depends_on_view(&self) -> bool {
        self.pivot.is_some() || matches!(self.extra, Extra::Pose { faces_camera: true, .. })
    }
}

impl Buffers {
    /// Completes the chunk that was written last.
    pub fn face_camera(&mut self, machine: &Machine<'_>, look: &Look, camera: &Billboard) {
        let pivots = look.pivot.map(|pivot| machine.vector_source(&pivot));
        let first = self.particles.len() - machine.count;
        let particles = self.particles[first..].iter_mut().enumerate();
        let shifted = |position: [f32; 3], pivot: Vec3| {
            (Vec3::from(position) - pivot).map(finite_number).into()
        };
        if let (Some(Kind::Sprites { facing, .. }), Some(pivots)) = (&look.kind, pivots) {
            for ((index, particle), detail) in
                particles.zip(&self.details[self.details.len() - machine.count..])
            {
                let [right, up] =
                    camera.axes(*facing, particle.position.into(), detail.direction.into());
                let pivot =
                    pivots.get(index) * Vec3::new(particle.size, detail.height, particle.size);
                let Vec2 { x, y } = Vec2::from_angle(detail.angle).rotate(pivot.truncate());
                particle.position =
                    shifted(particle.position, right * x + up * y + right.cross(up) * pivot.z);
            }
        } else if let Extra::Pose { faces_camera, .. } = look.extra {
            let first = self.poses.len() - machine.count;
            for ((index, particle), pose) in particles.zip(&mut self.poses[first..]) {
                let mut rotation = Quat::from_array(pose.rotation);
                if faces_camera {
                    let [right, up] =
                        camera.axes(Facing::Camera, particle.position.into(), Vec3::ZERO);
                    rotation = Quat::from_rotation_axes(right, right.cross(up), -up) * rotation;
                    pose.rotation = rotation.into();
                }
                if let Some(pivots) = &pivots {
                    particle.position = shifted(
                        particle.position,
                        rotation * (pivots.get(index) * Vec3::from(pose.scale)),
                    );
                }
            }
        }
    }
}
