//! Finds the polylines of trails and ribbons, and the grids of sheets.

use super::data::Particle;
use super::gather::gather;
use super::instance_data::Buffers;
use super::strip::{Polyline, Strip};
use super::trail_profile::Stop;
use super::triangle_writer::TriangleWriter;
use super::{Look, LookPass, View};
use emberwire_nodes::plan::{Form, Renderer};
use glam::Vec3;

/// The most cross-sections that one renderer's trails get for the stops of their curves.
const MOST_STOPS: usize = 1 << 23;

/// Holds the memory that is reused from one renderer to the next.
#[derive(Clone, Debug, Default)]
pub struct RibbonBuilder {
    buffers: Buffers,
    /// With their ids.
    heads: Vec<(u32, Particle)>,
    line: Polyline,
}

impl RibbonBuilder {
    /// The bytes that the last renderer needed.
    pub fn bytes_used(&self) -> usize {
        self.buffers.bytes_used()
    }

    /// Adds the triangles of a trail or a ribbon renderer.
    pub(super) fn build(
        &mut self,
        pass: &LookPass<'_>,
        renderer: &Renderer,
        look: &Look,
        view: &View,
        mut out: TriangleWriter<'_>,
    ) {
        let Self { buffers, heads, line } = self;
        heads.clear();
        heads.extend(gather(buffers, pass, look).map(|head| (head.id, head.drawn)));
        let (instance, eye) = (pass.instance, Vec3::from(view.eye));
        let (plan, state) = (instance.plan, &instance.systems[pass.system]);
        match renderer.form {
            Form::Trails { seconds, .. } => {
                let Some(trails) = state.history.trails(&renderer.name) else { return };
                let pose = instance.drawn_pose(pass.system);
                let (to_world, from_world) = (pose.affine().matrix(), pose.inverse());
                let (moment, duration) = (
                    (instance.playback.steps, pass.moment.back),
                    seconds * plan.steps_per_second as f32,
                );
                let (stops, cuts_at_stops) =
                    (&look.stops[..], heads.len() * (look.stops.len() - 2) <= MOST_STOPS);
                for &(id, head) in heads.iter().filter(|(_, head)| head.size > 0.0) {
                    let start = from_world.point(Vec3::from(head.position).as_dvec3()).as_vec3();
                    line.clear();
                    line.push(head.position.into(), head.size, head.color.into());
                    trails.trace(id, start, moment, duration, |place| {
                        line.push(
                            to_world.transform_point3a(place.into()),
                            head.size,
                            head.color.into(),
                        );
                    });
                    let first = out.counts();
                    Strip { line, stops, cuts_at_stops, eye: eye.into() }.write(&mut out);
                    out.end_piece(first, head.position.into(), id);
                }
            }
            Form::Ribbon { columns: Some(columns) } => {
                heads.sort_unstable_by_key(|(id, _)| *id);
                out.sheet(heads, columns);
            }
            _ => {
                // Counting back from the next id keeps the order when ids wrap.
                let seniority = |id: u32| (state.born as u32).wrapping_sub(id);
                let breaks = &state.history.breaks;
                let piece =
                    |id: u32| breaks.partition_point(|&first| seniority(first) >= seniority(id));
                heads.sort_unstable_by_key(|(id, _)| seniority(*id));
                for run in heads.chunk_by(|a, b| piece(a.0) == piece(b.0)) {
                    line.clear();
                    for (_, point) in run {
                        line.push(point.position.into(), point.size, point.color.into());
                    }
                    let first = out.counts();
                    Strip { line, stops: &Stop::PLAIN, cuts_at_stops: false, eye: eye.into() }
                        .write(&mut out);
                    out.end_quads(first);
                }
            }
        }
    }
}
