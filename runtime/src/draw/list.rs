//! The batches of one frame.

use super::data::{Batch, Geometry, Lights, Material, PointLight};
use super::fill::{Buffers, Placing};
use super::look::{Kind, Look};
use super::ribbons::Surface;
use super::sort::Sorter;
use super::strands::Strands;
use super::{Moment, Sitter, Sitting, View};
use crate::machine::{Ahead, uniform};
use crate::{Blend, Instance};
use glam::Vec3;
use std::sync::Arc;

/// What to draw in one frame, in the order to draw it. Keep one from frame to frame, and filling
/// it allocates nothing.
///
/// Layers come from low to high. Within a layer come the opaque batches, then the alpha ones from
/// the farthest instance to the nearest, then the additive ones, and last the subtractive ones.
#[derive(Clone, Debug, Default)]
pub struct DrawList {
    entries: Vec<Entry>,
    buffers: Buffers,
    lights: Lights,
    jobs: Vec<Job>,
    sorter: Sorter,
    /// The shared values of one instance at its drawn moment, and the lights that shade it.
    shared: Vec<f64>,
    shading: Lights,
    strands: Strands,
    /// The lights that particles give, until they join the others.
    glows: Vec<PointLight>,
}

/// A batch, as its ends in the buffers.
#[derive(Clone, Debug)]
struct Entry {
    material: Material,
    kind: Kind,
    start: Ends,
    end: Ends,
}

#[derive(Clone, Copy, Debug)]
struct Ends {
    particles: usize,
    tails: usize,
    details: usize,
    poses: usize,
    vertices: usize,
    indices: usize,
}

impl Ends {
    fn of(buffers: &Buffers) -> Self {
        let Buffers { particles, tails, details, poses, vertices, indices } = buffers;
        Self {
            particles: particles.len(),
            tails: tails.len(),
            details: details.len(),
            poses: poses.len(),
            vertices: vertices.len(),
            indices: indices.len(),
        }
    }
}

/// One renderer of one instance. The fields are in the order that jobs are sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Job {
    layer: i32,
    blend_rank: u8,
    /// For alpha, the instance's nearness. Otherwise it brings equal materials together.
    group: u64,
    instance: usize,
    system: usize,
    renderer: usize,
}

impl Instance {
    /// Replaces what a list holds with this instance's particles and lights.
    pub fn draw(&self, view: &View, list: &mut DrawList) {
        list.fill(view, 1, |_| Some(self));
    }

    /// Its shared values at a drawn moment, in `spare` if they differ from the last step's.
    fn shared_at<'a>(&'a self, moment: Moment, spare: &'a mut Vec<f64>) -> &'a [f64] {
        let effect = &self.effect.0;
        if !effect.shared.reads_time() || moment.back == 0.0 {
            return &self.shared.end;
        }
        spare.clone_from(&self.shared.end);
        effect.shared.retime(
            &effect.plan,
            None,
            self.playback.key(),
            self.graph_time(-f64::from(moment.back)),
            spare,
        );
        spare
    }
}

impl DrawList {
    /// The batches, each of which is one draw call. None is empty.
    pub fn batches(&self) -> impl Iterator<Item = Batch<'_>> {
        self.entries.iter().filter_map(|Entry { material, kind, start, end }| {
            let buffers = &self.buffers;
            let (particles, indices) = (
                &buffers.particles[start.particles..end.particles],
                &buffers.indices[start.indices..end.indices],
            );
            let geometry = match *kind {
                Kind::Points => Geometry::Points { particles },
                Kind::Lines { dots } => Geometry::Lines {
                    heads: particles,
                    tails: &buffers.tails[start.tails..end.tails],
                    dots,
                },
                Kind::Sprites { facing, flipbook, .. } => Geometry::Sprites {
                    particles,
                    details: &buffers.details[start.details..end.details],
                    facing,
                    flipbook,
                },
                Kind::Triangles => Geometry::Triangles {
                    vertices: &buffers.vertices[start.vertices..end.vertices],
                    indices,
                },
                Kind::Meshes { ref mesh, lit } => Geometry::Meshes {
                    mesh,
                    particles,
                    poses: &buffers.poses[start.poses..end.poses],
                    lit,
                },
            };
            (!(particles.is_empty() && indices.is_empty())).then_some(Batch { material, geometry })
        })
    }

    /// The lights of the effects, for the game to light its scene with. The view's are not among them.
    pub fn lights(&self) -> &Lights {
        &self.lights
    }

    /// Draws the instances at some places. Those out of view give only their lights.
    pub(crate) fn fill<'a>(
        &mut self,
        view: &View,
        places: usize,
        instance_at: impl Fn(usize) -> Option<&'a Instance>,
    ) {
        self.entries.clear();
        self.buffers.clear();
        self.lights.clear();
        self.jobs.clear();
        let mut any_glows = false;
        for (place, instance) in (0..places).filter_map(|place| Some((place, instance_at(place)?)))
        {
            if !instance.effect.0.plan.lights.is_empty() {
                let shared =
                    instance.shared_at(Moment::of(instance, view.latest), &mut self.shared);
                instance.add_lights(shared, &mut self.lights);
            }
            any_glows |= instance.has_glow();
            self.add_jobs(place, instance, view);
        }
        for instance in (0..if any_glows { places } else { 0 })
            .filter_map(&instance_at)
            .filter(|instance| instance.has_glow())
        {
            let (moment, place) =
                (Moment::of(instance, view.latest), instance.transform().position);
            self.shading.gather([&self.lights, &view.lights], place);
            let shared = instance.shared_at(moment, &mut self.shared);
            instance.add_glows(moment, shared, &self.shading, &mut self.strands, &mut self.glows);
        }
        self.lights.points.append(&mut self.glows);
        self.jobs.sort_unstable();
        for index in 0..self.jobs.len() {
            let following = Instance::prefetch_for_drawing(|ahead| {
                let job = self.jobs.get(index + ahead)?;
                Some((instance_at(job.instance)?, job.system))
            });
            if let Some(instance) = instance_at(self.jobs[index].instance) {
                self.run(self.jobs[index], instance, view, following);
            }
        }
        self.finish_batch(view);
    }

    fn add_jobs(&mut self, place: usize, instance: &Instance, view: &View) {
        let effect = &instance.effect.0;
        for (system, declared) in
            effect.plan.systems.iter().enumerate().filter(|&(system, declared)| {
                !declared.renderers.is_empty() && view.shows(instance, system)
            })
        {
            for (index, (renderer, look)) in declared
                .renderers
                .iter()
                .zip(&effect.looks[system])
                .enumerate()
                .filter(|(_, (_, look))| look.kind.is_some())
            {
                let (blend_rank, group) = match renderer.blend {
                    Blend::Opaque => (0, look.material_hash),
                    Blend::Alpha => {
                        let depth = (instance.playback.placed.position.as_vec3()
                            - Vec3::from(view.eye))
                        .dot(view.forward.into());
                        (1, super::sort::key(depth).into())
                    }
                    Blend::Subtractive => (3, look.material_hash),
                    _ => (2, look.material_hash),
                };
                self.jobs.push(Job {
                    layer: renderer.layer,
                    blend_rank,
                    group,
                    instance: place,
                    system,
                    renderer: index,
                });
            }
        }
    }

    fn run(&mut self, job: Job, instance: &Instance, view: &View, following: Option<Ahead>) {
        let effect = &instance.effect.0;
        let (renderer, look) = (
            &effect.plan.systems[job.system].renderers[job.renderer],
            &effect.looks[job.system][job.renderer],
        );
        let pose = instance.drawn_pose(job.system);
        let softness = crate::simd::finite_number(
            (uniform(renderer.softness, &instance.shared.end) * pose.scale) as f32,
        )
        .max(0.0);
        self.begin_batch(look, renderer.blend, renderer.layer, softness, view);

        if look.is_lit {
            self.shading.gather([&self.lights, &view.lights], pose.position.as_vec3());
        }
        let moment = Moment::of(instance, view.latest);
        let sitting = Sitting {
            instance,
            system: job.system,
            moment,
            shared: instance.shared_at(moment, &mut self.shared),
            lights: &self.shading,
            following,
        };
        if matches!(look.kind, Some(Kind::Triangles)) {
            let first = self.entries.last().map_or(0, |entry| entry.start.vertices);
            let Buffers { vertices, indices, .. } = &mut self.buffers;
            let surface = Surface { vertices, indices, first };
            return self.strands.weave(&sitting, renderer, look, view, surface);
        }
        let (placing, owner) = (Placing::new(pose), self.sorter.ties.len() as u64);
        sitting.for_each_chunk(Some(look), false, |sitter @ Sitter { machine, .. }| {
            self.buffers.write(sitter, look, &placing);
            if renderer.blend == Blend::Alpha {
                self.sorter.ties.extend(
                    (0..machine.count).map(|index| owner << 32 | u64::from(machine.id(index))),
                );
            }
        });
    }

    /// Goes on with the last batch if it is alike.
    fn begin_batch(&mut self, look: &Look, blend: Blend, layer: i32, softness: f32, view: &View) {
        let Some(kind) = &look.kind else { return };
        let is_alike = |Entry { material, kind: last_kind, .. }: &Entry| {
            (material.blend, material.layer, material.softness) == (blend, layer, softness)
                && material.texture.as_ref().map(Arc::as_ptr)
                    == look.texture.as_ref().map(Arc::as_ptr)
                && last_kind == kind
        };
        if !self.entries.last().is_some_and(is_alike) {
            self.finish_batch(view);
            let (material, start) = (
                Material { blend, layer, texture: look.texture.clone(), softness },
                Ends::of(&self.buffers),
            );
            self.entries.push(Entry { material, kind: kind.clone(), start, end: start });
        }
    }

    fn finish_batch(&mut self, view: &View) {
        let Some(entry) = self.entries.last_mut() else { return };
        entry.end = Ends::of(&self.buffers);
        if !self.sorter.ties.is_empty() {
            let (buffers, start) = (&mut self.buffers, entry.start);
            self.sorter.sort(&buffers.particles[start.particles..], view.eye, view.forward);
            self.sorter.arrange(&mut buffers.particles[start.particles..]);
            self.sorter.arrange(&mut buffers.tails[start.tails..]);
            self.sorter.arrange(&mut buffers.details[start.details..]);
            self.sorter.arrange(&mut buffers.poses[start.poses..]);
            self.sorter.ties.clear();
        }
    }
}
