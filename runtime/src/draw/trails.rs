//! Turns the remembered paths of particles into the strips of their trails.

use super::bundle::{Bundle, Numbers, Places, Point};
use super::spline::{MOST_SECTIONS, Smoother};
use super::strip::StripStyle;
use super::triangle_builder::TriangleBuilder;
use super::triangle_writer::TriangleWriter;
use super::{Look, LookPass, View};
use crate::Lights;
use crate::simd::memory::{gather, prefetch};
use crate::simd::*;
use crate::simulation::{NO_OWNER, Path, PathIndex, TraceTime};
use crate::transform::Pose;
use emberwire_nodes::plan::{Form, Renderer};
use glam::{Vec3, Vec3A, Vec4};

/// The memory that trails are traced in.
#[derive(Clone, Debug, Default)]
pub struct TrailBuffers {
    paths: PathIndex,
    /// The place in memory of each path's particle.
    owners: Vec<u32>,
    /// Those of a bundle's paths, in rows from the newest.
    points: Vec<[[f32; 4]; LANES]>,
}

/// What all trails of one renderer share.
struct Tracer<'a> {
    time: TraceTime,
    pose: &'a Pose,
    to_world: Affine,
    level: Level,
    has_sides: bool,
    /// If they shade it.
    lights: Option<&'a Lights>,
}

impl TriangleBuilder {
    pub(super) fn trails(
        &mut self,
        pass: &LookPass<'_>,
        renderer: &Renderer,
        look: &Look,
        view: &View,
        out: &mut TriangleWriter<'_>,
    ) {
        let Form::Trails { seconds, points: most_points, strip, lingers, has_round_cap, .. } =
            renderer.form
        else {
            return;
        };
        let (instance, pose) = (pass.instance, pass.instance.drawn_pose(pass.system));
        let (state, layout) = (&instance.systems[pass.system], &instance.codes[pass.system].layout);
        let Some(trails) = state.history.trails(&renderer.name) else { return };
        let numbers = self.gather(pass, look);
        let Self {
            buffers,
            sides,
            bundle,
            smoother,
            miters,
            trails: TrailBuffers { paths, owners, points },
            ..
        } = self;
        let count = state.particles.len() + trails.lingering;
        let (stops, cuts_at_stops) = (&look.stops, count * (look.stops.len() - 2) <= MOST_SECTIONS);
        let style = StripStyle {
            stops,
            cuts_at_stops,
            has_round_cap,
            ..StripStyle::plain(pass, &strip, view)
        };
        let parts = Smoother::parts(strip.smooth, count * most_points as usize);
        let time = TraceTime {
            steps: instance.playback.steps,
            back: pass.moment.back,
            duration: seconds * instance.plan.steps_per_second as f32,
        };
        let lights = look.is_lit.then_some(pass.lights);
        let tracer = Tracer {
            time,
            pose,
            to_world: pose.affine(),
            level: instance.level,
            has_sides: strip.side.is_some(),
            lights,
        };

        paths.fill(&trails.paths);
        owners.clear();
        owners.resize(trails.paths.len(), NO_OWNER);
        state.particles.for_each_id(layout, |particle, id| {
            paths
                .find(&trails.paths, id)
                .into_iter()
                .for_each(|path| owners[path] = particle as u32);
        });
        let (particles, own_numbers) = (&buffers.particles[..], &buffers.numbers[..]);
        for (nth, (paths, own)) in trails.paths.chunks(LANES).zip(owners.chunks(LANES)).enumerate()
        {
            let (mut ages, mut head_tiles) = ([0.0; LANES], [0.0; LANES]);
            bundle.clear();
            for (lane, (path, &owner)) in paths.iter().zip(own).enumerate() {
                if let Some((coming, &owner)) = trails
                    .paths
                    .get((nth + 1) * LANES + lane)
                    .zip(owners.get((nth + 1) * LANES + lane))
                {
                    coming.prefetch();
                    prefetch(particles.as_ptr().wrapping_add(owner as usize), 1);
                }
                let head = match particles.get(owner as usize) {
                    Some(drawn) if drawn.size > 0.0 => Some(Point {
                        position: drawn.position.into(),
                        color: drawn.color.into(),
                        side: sides.get(owner as usize).copied(),
                        width: drawn.size,
                        distance: 0.0,
                    }),
                    None if lingers => tracer.lingering_head(path, &mut ages[lane]),
                    _ => None,
                };
                let Some(head) = head else { continue };
                bundle.set(0, lane, head);
                if strip.tile_length > 0.0 {
                    head_tiles[lane] = path.tiles_at(
                        pose.inverse().point(head.position.as_dvec3()).as_vec3(),
                        time,
                        strip.tile_length,
                    );
                }
            }
            tracer.trace(paths, ages, points, bundle);
            bundle.measure(instance.level);
            style.write(
                smoother.smooth(bundle, parts),
                miters,
                head_tiles,
                out,
                |lane, before, out| {
                    if let Some(numbers) = &numbers {
                        let (owner, stride) = (own[lane] as usize, numbers.stride);
                        match paths[lane].end().filter(|_| own[lane] == NO_OWNER) {
                            None => {
                                out.repeat_numbers(before, &own_numbers[owner * stride..][..stride])
                            }
                            Some(end) => out.repeat_numbers(
                                before,
                                &numbers.remembered(&end.numbers)[..stride],
                            ),
                        }
                    }
                    if out.pieces.is_some() {
                        out.end_piece(before, bundle.get(0, lane).position.into(), paths[lane].id);
                    }
                },
            );
        }
    }
}

impl Tracer<'_> {
    /// `None` unless the path's particle has died, and its trail is still to be seen. It sets `since` to
    /// the steps since that death.
    fn lingering_head(&self, path: &Path, since: &mut f32) -> Option<Point> {
        let end = path.end().filter(|end| end.size > 0.0)?;
        let (mut position, age) = (end.position, self.time.age(end.step) + end.early);
        // At the drawn moment it may still have been on its way there.
        if let Some(before) =
            path.points.iter().find(|point| age < 0.0 && self.time.age(point.step) > 0.0)
        {
            position = position.lerp(before.position, age / (age - self.time.age(before.step)));
        }
        let position = self.to_world.matrix().transform_point3(position);
        *since = age.max(0.0);
        Some(Point {
            position: position.into(),
            color: Vec4::from(end.color)
                * self.lights.map_or(Vec3::ONE, |lights| lights.at(position)).extend(1.0),
            side: self.has_sides.then(|| self.pose.rotation.as_quat() * Vec3A::from(end.side)),
            width: end.size * self.pose.scale as f32,
            distance: 0.0,
        })
    }

    /// Adds to a bundle that has only heads, of these ages in steps, the places back to each tail.
    fn trace(
        &self,
        paths: &[Path],
        head_ages: Numbers,
        points: &mut Vec<[[f32; 4]; LANES]>,
        bundle: &mut Bundle,
    ) {
        let Some(&heads) = bundle.places.first() else { return };
        let (mut counts, TraceTime { steps, back, duration }) = ([0; LANES], self.time);
        let rows = paths.iter().map(|path| path.points.len()).max().unwrap_or(0);
        points.resize(rows.max(points.len()), Default::default());
        for (lane, path) in paths.iter().enumerate().take(LANES) {
            counts[lane] = path.points.len() as i32;
            let (newer, older) = path.points.as_slices();
            let (first, rest) = points.split_at_mut(newer.len());
            for (rows, own) in [(first, newer), (rest, older)] {
                rows.iter_mut()
                    .zip(own)
                    .for_each(|(row, &point)| row[lane] = bytemuck::cast(point));
            }
        }
        with_simd!(self.level, simd => {
            let (counts, has_head) = (i32x8::load_array(simd, counts), mask(simd, heads.lanes));
            let (mut later, mut later_age) = (Vector::load(simd, heads.positions), f32x8::load_array(simd, head_ages));
            let mut side = Vector::load(simd, bundle.sides.first().copied().unwrap_or_default());
            for (index, row) in points[..rows].iter().enumerate() {
                let [x, y, z, step] = gather(simd, #[inline(always)] |lane| row[lane]);
                let age = (i32x8::splat(simd, steps as i32) - step.bitcast::<i32x8<_>>()).to_float::<f32x8<_>>() - back;
                let lanes = has_head & counts.simd_gt(index as i32) & age.simd_gt(0.0) & later_age.simd_lt(duration);
                if !lanes.any_true() {
                    continue;
                }
                let (mut place, mut share) = (self.to_world.point(Vector { x, y, z }), splat(simd, 1.0));
                let is_tail = age.simd_ge(duration);
                if is_tail.any_true() {
                    share = is_tail.select((-later_age + duration) / (age - later_age), share);
                    place = (later + (place - later) * share).when(is_tail, place);
                }
                if self.has_sides {
                    let (mut earlier, turn) = (side.to_arrays(), self.pose.rotation.as_quat());
                    for (lane, path) in paths.iter().enumerate() {
                        let Some(own) = path.side(index).map(|side| turn * Vec3A::from(side)) else { continue };
                        (0..3).for_each(|axis| earlier[axis][lane] = own[axis]);
                    }
                    side = (side + (Vector::load(simd, earlier) - side) * share).normalize_or(side).when(lanes, side);
                    bundle.sides.push(side.to_arrays());
                }
                bundle.places.push(Places { positions: place.to_arrays(), lanes: bits(lanes), ..Places::default() });
                (later, later_age) = (place.when(lanes, later), lanes.select(age, later_age));
            }
        });
    }
}
