//! Turns a system's particles into triangles: trails, ribbons, sheets and rings.

use super::bundle::Bundle;
use super::instance_data::{Buffers, WorldTransform};
use super::miters::Miters;
use super::numbers::NumberWriter;
use super::ribbons::RibbonBuffers;
use super::rings::RingWriter;
use super::spline::Smoother;
use super::trails::TrailBuffers;
use super::triangle_writer::TriangleWriter;
use super::{Billboard, Look, LookChunk, LookPass, View};
use emberwire_nodes::plan::{Form, Renderer};
use glam::Vec3A;

/// Holds the memory that is reused from one renderer to the next.
#[derive(Clone, Debug, Default)]
pub struct TriangleBuilder {
    pub(super) buffers: Buffers,
    /// By the particles' places in memory. Empty if strips turn to the camera.
    pub(super) sides: Vec<Vec3A>,
    pub(super) bundle: Bundle,
    pub(super) smoother: Smoother,
    pub(super) miters: Miters,
    pub(super) trails: TrailBuffers,
    pub(super) ribbons: RibbonBuffers,
}

impl TriangleBuilder {
    /// The bytes that the last renderer needed.
    pub fn bytes_used(&self) -> usize {
        self.buffers.bytes_used()
    }

    pub(super) fn build(
        &mut self,
        pass: &LookPass<'_>,
        renderer: &Renderer,
        look: &Look,
        view: &View,
        mut out: TriangleWriter<'_>,
    ) {
        let start = out.counts();
        match renderer.form {
            Form::Trails { .. } => self.trails(pass, renderer, look, view, &mut out),
            Form::Ribbon { .. } => self.ribbons(pass, renderer, look, view, &mut out),
            _ => return self.rings(pass, look, view, &mut out),
        }
        if look.material.program().is_some_and(|program| program.reads_normal) {
            out.add_normals(start);
        }
    }

    fn rings(
        &mut self,
        pass: &LookPass<'_>,
        look: &Look,
        view: &View,
        out: &mut TriangleWriter<'_>,
    ) {
        let Some(slots) = &look.ring else { return };
        let count = pass.instance.systems[pass.system].particles.len();
        let mut writer = RingWriter::new(slots, count, &look.material, view);
        let numbers = look.slots.as_ref().and_then(|slots| slots.writer(pass));
        let (transform, buffers) =
            (WorldTransform::new(pass.instance.drawn_pose(pass.system)), &mut self.buffers);
        pass.for_each_chunk(Some(look), false, |chunk| {
            buffers.clear();
            buffers.write(chunk, look, &transform);
            numbers.iter().for_each(|numbers| numbers.write(&chunk.machine, &mut buffers.numbers));
            if look.depends_on_view() {
                buffers.face_camera(&chunk.machine, look, &Billboard::new(view));
            }
            writer.write(&chunk.machine, buffers, out);
        });
    }

    /// Leaves all particles in the buffers, and their sides in `sides`.
    pub(super) fn gather(&mut self, pass: &LookPass<'_>, look: &Look) -> Option<NumberWriter> {
        let (Self { buffers, sides, .. }, pose) = (self, pass.instance.drawn_pose(pass.system));
        let (transform, turn) = (WorldTransform::new(pose), pose.rotation.as_quat());
        let numbers = look.slots.as_ref().and_then(|slots| slots.writer(pass));
        buffers.clear();
        sides.clear();
        pass.for_each_chunk(Some(look), false, |chunk @ LookChunk { machine, .. }| {
            buffers.write(chunk, look, &transform);
            numbers.iter().for_each(|numbers| numbers.write(machine, &mut buffers.numbers));
            if let Some(own) = look.side.map(|side| machine.vector_source(&side)) {
                sides.extend((0..machine.count).map(|index| turn * Vec3A::from(own.get(index))));
            }
        });
        numbers
    }
}
