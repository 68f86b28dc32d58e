//! How one particle lies at a node of its chain, for an editor to put handles on.

use super::instance_data::{Buffers, WorldTransform};
use super::look::{Extra, Kind};
use super::parent_frames::DrawnFrames;
use super::{Billboard, DrawTime, InstanceView, Look, LookPass, View};
use crate::machine::Translator;
use crate::simulation::LookSampler;
use emberwire_nodes::plan::ParentPose;
use glam::{Affine3A, Mat3, Quat, Vec2, Vec3};

impl InstanceView<'_> {
    /// See [`Instance::node_axes`](crate::Instance::node_axes).
    pub fn node_axes(&self, node: &str, view: &View) -> Option<Affine3A> {
        let (moment, spare) = (DrawTime::of(self, view.latest), &mut Vec::new());
        let shared = self.shared_at(moment, spare);
        self.plan.systems.iter().enumerate().find_map(|(system, declared)| {
            let pass = LookPass::new(self, system, moment, shared);
            let renderer = declared.renderers.iter().position(|renderer| renderer.name == node);
            match declared.poses_before.iter().find(|(id, _)| id == node) {
                Some((_, pose)) => pass.posed_axes(pose),
                None => pass.drawn_axes(&self.looks[system][renderer?], view),
            }
        })
    }
}

impl LookPass<'_> {
    fn posed_axes(&self, pose: &ParentPose) -> Option<Affine3A> {
        let (instance, code) = (self.instance, &self.instance.codes[self.system]);
        let translator = Translator::new(code.layout.kept).for_drawing(instance.plan);
        let sampler = LookSampler::new(
            translator,
            &pose.program,
            &[&pose.position[..], &pose.rotation].concat(),
        );
        let frames = DrawnFrames::of(self);
        let mut first = None;
        self.run(
            &sampler.code,
            None,
            frames.table(instance, self.system).as_ref(),
            true,
            |chunk| {
                first.get_or_insert_with(|| {
                    std::array::from_fn(|at| chunk.machine.source(sampler.results[at]).get(0))
                });
            },
        );
        let [x, y, z, rotation @ ..]: [f32; 7] = first?;
        let own =
            Affine3A::from_rotation_translation(Quat::from_array(rotation), Vec3::new(x, y, z));
        Some(instance.drawn_pose(self.system).affine().matrix() * own)
    }

    fn drawn_axes(&self, look: &Look, view: &View) -> Option<Affine3A> {
        let (mut buffers, camera) = (Buffers::default(), Billboard::new(view));
        let transform = WorldTransform::new(self.instance.drawn_pose(self.system));
        self.for_each_chunk(Some(look), false, |chunk| {
            if buffers.particles.is_empty() {
                buffers.write(chunk, look, &transform);
                buffers.face_camera(&chunk.machine, look, &camera);
            }
        });
        let particle = buffers.particles.first()?;
        let axes = match (&look.kind, &look.extra) {
            (_, Extra::Pose { .. }) => {
                let pose = buffers.poses[0];
                Mat3::from_quat(Quat::from_array(pose.rotation))
                    * Mat3::from_diagonal(pose.scale.into())
            }
            (Some(Kind::Sprites { facing, .. }), _) => {
                let detail = buffers.details.first();
                let (direction, angle, height) = detail
                    .map_or(([0.0; 3], 0.0, particle.size), |it| {
                        (it.direction, it.angle, it.height)
                    });
                let ([right, up], turn) = (
                    camera.axes(*facing, particle.position.into(), direction.into()),
                    Vec2::from_angle(angle),
                );
                let (across, upward) = (right * turn.x + up * turn.y, up * turn.x - right * turn.y);
                Mat3::from_cols(
                    across * particle.size,
                    upward * height,
                    right.cross(up) * particle.size,
                )
            }
            _ => return None,
        };
        Some(Affine3A::from_mat3_translation(axes, particle.position.into()))
    }
}
