//! The batches of one frame.

use super::alpha_order::AlphaLayer;
use super::batches::{Entry, Offsets};
use super::data::{Batch, Material};
use super::instance_data::{Buffers, WorldTransform};
use super::lights::ParticleLights;
use super::look::{Kind, Look};
use super::prefetch::prefetch_jobs;
use super::rings::MOST_SEGMENTS;
use super::self_shadow::SelfShadow;
use super::triangle_builder::TriangleBuilder;
use super::triangle_writer::TriangleWriter;
use super::{Billboard, DrawTime, Drawable, InstanceView, LookChunk, LookPass, View};
use crate::idle::IdleTimer;
use crate::machine::uniform;
use crate::simd::finite_number;
use crate::storage::PrefetchCursor;
use crate::{Blend, Lights, PointLight};

/// A list that never needed more bytes than this keeps them.
const SMALL: usize = 1 << 18;

/// What to draw in one frame, in the order to draw it. Keep one from frame to frame, and filling
/// it allocates nothing. Memory that 600 frames in a row have hardly used is given back.
///
/// The opaque batches come first, and of those the ones with no depth test last. The others follow by
/// rising layer: within each, the ones that multiply, then the alpha and premultiplied ones from far
/// to near, then the additive ones, and last the subtractive ones.
#[derive(Clone, Debug, Default)]
pub struct DrawList {
    entries: Vec<Entry>,
    /// The batch that is being written.
    open: Option<Entry>,
    buffers: Buffers,
    lights: Lights,
    jobs: Vec<Job>,
    alpha: AlphaLayer,
    /// The shared values of instances at their drawn moments, and where those of each place begin.
    shared: Vec<f64>,
    first_shared: Vec<Option<usize>>,
    /// The lights that shade one instance.
    shading: Lights,
    triangles: TriangleBuilder,
    particle_lights: ParticleLights,
    self_shadow: Option<Box<SelfShadow>>,
    /// The lights that particles give, until they join the others.
    glows: Vec<PointLight>,
    /// The bytes that the last frame needed.
    used: usize,
    idle: IdleTimer,
}

/// One renderer of one instance. The fields are in the order that jobs are sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Job {
    group: u32,
    is_blended: bool,
    is_opaque_overlay: bool,
    layer: i32,
    blend_rank: u8,
    /// These three bring the jobs of one batch together. The softness is the bits of an f32.
    material_hash: u64,
    compact_rank: u32,
    softness: u32,
    /// For a sorted blend, how many renderers come before it in its graph; otherwise 0.
    place_in_graph: u32,
    instance: usize,
    system: usize,
    renderer: usize,
}

impl DrawList {
    /// The batches, each of which is one draw call. None is empty.
    pub fn batches(&self) -> impl Iterator<Item = Batch<'_>> {
        self.batches_of(&self.entries)
    }

    fn batches_of<'a>(&'a self, entries: &'a [Entry]) -> impl Iterator<Item = Batch<'a>> + Clone {
        entries.iter().filter(|entry| !entry.is_empty()).map(|entry| entry.batch(&self.buffers))
    }

    /// For each group, the opaque batches, and then those of each layer.
    pub(crate) fn layers(&self) -> impl Iterator<Item = impl Iterator<Item = Batch<'_>> + Clone> {
        let layer = |Entry { material, .. }: &Entry| {
            (material.group, (material.blend != Blend::Opaque).then_some(material.layer))
        };
        self.entries
            .chunk_by(move |a, b| layer(a) == layer(b))
            .map(|entries| self.batches_of(entries))
    }

    /// The lights of the effects, for the game to light its scene with. The view's are not among them.
    pub fn lights(&self) -> &Lights {
        &self.lights
    }

    /// Draws the instances at some places. Those out of view give only their lights, and those in no
    /// group nothing.
    pub(crate) fn fill<'a, D: Drawable + 'a>(
        &mut self,
        view: &View,
        places: usize,
        instance_at: impl Fn(usize) -> Option<&'a D>,
        group_of: impl Fn(usize) -> Option<u32>,
    ) {
        let view_at = |place| instance_at(place).map(D::view);
        let shown =
            (0..places).filter_map(|place| Some((place, group_of(place)?, view_at(place)?)));
        self.clear();
        let mut any_glows = false;
        self.first_shared.resize(places, None);
        for (place, group, instance) in shown.clone() {
            let known = self.jobs.len();
            self.add_jobs(place, group, &instance, view);
            if self.jobs.len() > known || instance.has_glow() || !instance.plan.lights.is_empty() {
                self.add_standing_lights(place, &instance, view);
            }
            any_glows |= instance.has_glow();
        }
        if any_glows {
            self.add_glows(shown.map(|(place, _, instance)| (place, instance)), view);
        }
        self.jobs.sort_unstable();
        for index in 0..self.jobs.len() {
            let following = prefetch_jobs(|ahead| {
                let job = self.jobs.get(index + ahead)?;
                Some((instance_at(job.instance)?, job.system))
            });
            if let Some(instance) = &view_at(self.jobs[index].instance) {
                self.run(self.jobs[index], instance, view, following);
            }
        }
        self.finish_batch(None, view);
        self.used += self.buffers.bytes_used() + size_of_val(&self.jobs[..]);
    }

    /// Leaves only the lights of one instance in it.
    pub(crate) fn fill_lights(&mut self, view: &View, instance: InstanceView<'_>) {
        self.clear();
        self.first_shared.push(None);
        self.add_standing_lights(0, &instance, view);
        self.add_glows([(0, instance)].into_iter(), view);
    }

    fn clear(&mut self) {
        if self.idle.expires(self.used, SMALL) {
            *self = Self::default();
        }
        self.used = 0;
        self.entries.clear();
        self.buffers.clear();
        self.lights.clear();
        self.jobs.clear();
        self.shared.clear();
        self.first_shared.clear();
    }

    /// It also computes the instance's shared values, for all that follows.
    #[inline]
    fn add_standing_lights(&mut self, place: usize, instance: &InstanceView<'_>, view: &View) {
        let first = instance.add_shared_at(DrawTime::of(instance, view.latest), &mut self.shared);
        self.first_shared[place] = first;
        if !instance.plan.lights.is_empty() {
            instance.add_lights(instance.shared_in(&self.shared, first), &mut self.lights);
        }
    }

    /// Adds the lights of `emit_light` nodes, once all standing ones are there.
    fn add_glows<'a>(
        &mut self,
        instances: impl Iterator<Item = (usize, InstanceView<'a>)>,
        view: &View,
    ) {
        for (place, instance) in instances.filter(|(_, instance)| instance.has_glow()) {
            let (moment, position) =
                (DrawTime::of(&instance, view.latest), instance.playback.placed.position.as_vec3());
            self.shading.gather([&self.lights, &view.lights], position);
            let shared = instance.shared_in(&self.shared, self.first_shared[place]);
            instance.add_glows(
                moment,
                shared,
                &self.shading,
                &mut self.particle_lights,
                &mut self.glows,
            );
            self.used = self.used.max(self.particle_lights.bytes_used());
        }
        self.lights.points.append(&mut self.glows);
    }

    fn add_jobs(&mut self, place: usize, group: u32, instance: &InstanceView<'_>, view: &View) {
        let mut earlier = 0;
        for (system, (declared, looks)) in
            instance.plan.systems.iter().zip(instance.looks).enumerate()
        {
            let places_in_graph = earlier..;
            earlier += looks.len() as u32;
            if looks.is_empty() || !view.shows(instance, system) {
                continue;
            }
            let scale = instance.drawn_pose(system).scale;
            let renderers = declared.renderers.iter().zip(looks).zip(places_in_graph).enumerate();
            for (index, ((renderer, look), place_in_graph)) in renderers {
                let softness = uniform(renderer.softness, instance.shared) * scale;
                let count = instance.systems[system].particles.len();
                // Only triangles can make do with fewer segments.
                let is_too_many = match look.compact_kind {
                    Some(Kind::Rings { segments }) => {
                        count.saturating_mul(segments as usize) > MOST_SEGMENTS
                    }
                    _ => false,
                };
                self.jobs.extend(look.kind_in(view.compact && !is_too_many).map(|kind| Job {
                    group,
                    is_blended: renderer.blend != Blend::Opaque,
                    is_opaque_overlay: renderer.blend == Blend::Opaque && renderer.ignores_depth,
                    layer: renderer.layer,
                    blend_rank: match renderer.blend {
                        Blend::Opaque | Blend::Multiply => 0,
                        Blend::Alpha | Blend::Premultiplied => 1,
                        Blend::Subtractive => 3,
                        _ => 2,
                    },
                    material_hash: look.material_hash,
                    compact_rank: kind.compact_rank(),
                    softness: (finite_number(softness as f32).max(0.0) + 0.0).to_bits(),
                    place_in_graph: if renderer.blend.is_sorted() { place_in_graph } else { 0 },
                    instance: place,
                    system,
                    renderer: index,
                }));
            }
        }
    }

    fn run(
        &mut self,
        job: Job,
        instance: &InstanceView<'_>,
        view: &View,
        following: Option<PrefetchCursor>,
    ) {
        let look = &instance.looks[job.system][job.renderer];
        let (moment, shared) =
            (DrawTime::of(instance, view.latest), std::mem::take(&mut self.shared));
        let pass = LookPass::new(
            instance,
            job.system,
            moment,
            instance.shared_in(&shared, self.first_shared[job.instance]),
        );
        if let Some(start) = self.begin_batch(job, look, &pass, view) {
            self.write(job, start, LookPass { following, ..pass }, view);
        }
        self.shared = shared;
    }

    fn write(&mut self, job: Job, start: Offsets, pass: LookPass<'_>, view: &View) {
        let instance = pass.instance;
        let (renderer, look) = (
            &instance.plan.systems[job.system].renderers[job.renderer],
            &instance.looks[job.system][job.renderer],
        );
        let (pose, is_sorted) = (instance.drawn_pose(job.system), renderer.blend.is_sorted());
        if is_sorted {
            self.alpha.begin_renderer(job.place_in_graph, job.instance, pose.position.as_vec3());
        }
        if look.is_lit {
            self.shading.gather([&self.lights, &view.lights], pose.position.as_vec3());
        }
        let mut pass = LookPass { lights: &self.shading, ..pass };
        let strength =
            renderer.self_shadow.map_or(0.0, |strength| uniform(strength, pass.shared) as f32);
        if let Some(occluders) = look.occluders.as_ref().filter(|_| look.is_lit && strength > 0.0) {
            let memory = self.self_shadow.get_or_insert_default();
            self.used = self.used.max(memory.bytes_used());
            pass.shadow = memory.grid(&pass, occluders, strength);
        }
        let is_compact = job.compact_rank > 0;
        if matches!(look.kind_in(is_compact), Some(Kind::Triangles { .. } | Kind::Trails { .. })) {
            let out = TriangleWriter {
                buffers: &mut self.buffers,
                start,
                is_compact,
                pieces: is_sorted.then_some(&mut self.alpha.open_pieces),
            };
            self.triangles.build(&pass, renderer, look, view, out);
            self.used = self.used.max(self.triangles.bytes_used());
            if is_sorted {
                self.alpha.add_piece_ids();
            }
            return;
        }
        let (transform, numbers) =
            (WorldTransform::new(pose), look.slots.as_ref().and_then(|slots| slots.writer(&pass)));
        pass.for_each_chunk(Some(look), false, |chunk @ LookChunk { machine, .. }| {
            self.buffers.write(chunk, look, &transform);
            numbers.iter().for_each(|numbers| numbers.write(machine, &mut self.buffers.numbers));
            if look.depends_on_view() {
                self.buffers.face_camera(machine, look, &Billboard::new(view));
            }
            if let Some(ring) = &look.ring {
                ring.write_shapes(machine, &mut self.buffers, is_sorted.then_some(view));
            }
            if is_sorted {
                self.alpha.add_ids(
                    machine
                        .chunk
                        .row(machine.context.id_row)
                        .numbers(machine.count)
                        .map(f32::to_bits),
                );
            }
        });
    }

    /// Goes on with the open batch if it is alike. Gives where the batch starts.
    fn begin_batch(
        &mut self,
        job: Job,
        look: &Look,
        pass: &LookPass<'_>,
        view: &View,
    ) -> Option<Offsets> {
        let (kind, softness) = (look.kind_in(job.compact_rank > 0)?, f32::from_bits(job.softness));
        let uniforms = || look.slots.iter().flat_map(|slots| slots.uniforms(pass));
        let is_alike = |open: &Entry| {
            open.material.is_like(&look.material)
                && (open.material.group, open.material.softness, &open.kind)
                    == (job.group, softness, kind)
                && (open.uniforms.is_empty()
                    || uniforms().eq(self.buffers.uniforms[open.uniforms.clone()].iter().copied()))
        };
        if !self.open.as_ref().is_some_and(is_alike) {
            let material = Material { softness, group: job.group, ..look.material.clone() };
            self.finish_batch(Some(&material), view);
            let (start, first) = (Offsets::end_of(&self.buffers), self.buffers.uniforms.len());
            uniforms().for_each(|number| self.buffers.uniforms.grow(1)[0] = number);
            let uniforms = first..self.buffers.uniforms.len();
            self.open = Some(Entry { material, kind: kind.clone(), start, end: start, uniforms });
        }
        self.open.as_ref().map(|entry| entry.start)
    }

    fn finish_batch(&mut self, next: Option<&Material>, view: &View) {
        let Some(mut entry) = self.open.take() else { return };
        entry.end = Offsets::end_of(&self.buffers);
        if !entry.material.blend.is_sorted() {
            return self.entries.push(entry);
        }
        let layer = |material: &Material| (material.group, material.layer);
        let is_last = !next
            .is_some_and(|next| next.blend.is_sorted() && layer(next) == layer(&entry.material));
        self.alpha.finish_batch(entry, is_last, view, &mut self.buffers, &mut self.entries);
    }
}
