//! The renderers that need all of a system's particles at once: trails, ribbons and glows.

use super::data::{Particle, PointLight};
use super::fill::{Buffers, Placing};
use super::glow::{self, Ember};
use super::profile::Stop;
use super::strip::{Polyline, Strip};
use super::triangles::TriangleWriter;
use super::{Look, Sitting, View};
use crate::machine::uniform;
use crate::simulation::row;
use emberwire_nodes::plan::{Form, Renderer};
use glam::Vec3;

/// The most cross-sections that one renderer's trails get for the stops of their curves.
const MOST_STOPS: usize = 1 << 23;

/// The memory that they work in.
#[derive(Clone, Debug, Default)]
pub struct Strands {
    buffers: Buffers,
    /// With their ids.
    heads: Vec<(u32, Particle)>,
    line: Polyline,
    embers: Vec<Ember>,
}

impl Strands {
    /// What the last renderer needed.
    pub fn bytes_used(&self) -> usize {
        self.buffers.bytes_used()
    }

    /// Each particle that is born by the drawn moment, with its id and the share of its life.
    fn particles<'a>(
        buffers: &'a mut Buffers,
        sitting: &'a Sitting<'a>,
        look: &Look,
    ) -> impl Iterator<Item = (u32, Particle, f32)> + use<'a> {
        let (instance, system) = (sitting.instance, sitting.system);
        let placing = Placing::new(instance.drawn_pose(system));
        buffers.clear();
        sitting.for_each_chunk(Some(look), false, |sitter| buffers.write(sitter, look, &placing));
        let (stored, rate) =
            (&instance.systems[system].particles, instance.effect.steps_per_second());
        let ids = stored.column(instance.effect.0.systems[system].layout.id);
        let ages = stored.column(row::AGE).map(|age| age - sitting.moment.back);
        let lives = ages.zip(stored.column(row::LIFETIME));
        ids.zip(buffers.particles.iter()).zip(lives).filter(|(_, (age, _))| *age >= -1e-4).map(
            move |((id, particle), (age, lifetime))| {
                (id.to_bits(), *particle, age / (lifetime * rate as f32).max(1e-6))
            },
        )
    }

    /// Adds the triangles of a trail or a ribbon renderer.
    pub(super) fn weave(
        &mut self,
        sitting: &Sitting<'_>,
        renderer: &Renderer,
        look: &Look,
        view: &View,
        mut out: TriangleWriter<'_>,
    ) {
        let Self { buffers, heads, line, .. } = self;
        heads.clear();
        heads.extend(Self::particles(buffers, sitting, look).map(|(id, head, _)| (id, head)));
        let (instance, eye) = (sitting.instance, Vec3::from(view.eye));
        let (plan, state) = (&instance.effect.0.plan, &instance.systems[sitting.system]);
        match renderer.form {
            Form::Trails { seconds, .. } => {
                let Some(trails) = state.history.trails(&renderer.name) else { return };
                let pose = instance.drawn_pose(sitting.system);
                let (to_world, from_world) = (pose.affine().matrix(), pose.inverse());
                let (moment, duration) = (
                    (instance.steps(), sitting.moment.back),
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
                    for (_, knot) in run {
                        line.push(knot.position.into(), knot.size, knot.color.into());
                    }
                    let first = out.counts();
                    Strip { line, stops: &Stop::PLAIN, cuts_at_stops: false, eye: eye.into() }
                        .write(&mut out);
                    out.end_quads(first);
                }
            }
        }
    }

    /// Adds the lights of an `emit_light`.
    pub(super) fn glow(
        &mut self,
        sitting: &Sitting<'_>,
        renderer: &Renderer,
        look: &Look,
        lights: &mut Vec<PointLight>,
    ) {
        let Form::Glow { count, intensity, by_age } = renderer.form else { return };
        let particles = Self::particles(&mut self.buffers, sitting, look);
        self.embers.clear();
        self.embers.extend(particles.map(|(id, particle, life)| Ember::new(&particle, id, life)));
        // A scaled effect is lit as before: sizes count cubed, but distances only squared.
        let scale = sitting.instance.drawn_pose(sitting.system).scale;
        let intensity = (uniform(intensity, sitting.shared).max(0.0) / scale) as f32;
        glow::sum_into_lights(&mut self.embers, count, by_age, intensity, lights);
    }
}
