//! What trails and ribbons need to know of the past. It is part of a system's state.
//!
//! Paths are found by particle id and not by place in memory, so no path can pass to another
//! particle.

use super::{Step, SystemCode};
use crate::simd::finite_number;
use crate::storage::{Storage, row};
use crate::transform::Pose;
use emberwire_nodes::plan::{Form, Plan, System};
use glam::Vec3;
use std::collections::VecDeque;

/// The points that an effect's trail renderers share evenly; one has half at most. Particles
/// beyond that have no trail.
const MOST_POINTS: usize = 32_000_000;

/// What a system's renderers ask it to remember.
pub struct HistoryCode {
    trails: Vec<TrailCode>,
    has_ribbon: bool,
}

struct TrailCode {
    renderer: String,
    /// The steps from one remembered point to the next.
    stride: u64,
    /// Beyond the renderer's points, one ends the tail and one lies after the drawn moment.
    room: usize,
    most_paths: usize,
}

impl HistoryCode {
    pub fn new(system: &System, plan: &Plan) -> Self {
        let sharing = std::cell::LazyCell::new(|| {
            let renderers = plan.systems.iter().flat_map(|system| &system.renderers);
            renderers.filter(|renderer| matches!(renderer.form, Form::Trails { .. })).count().max(2)
        });
        let trails = system.renderers.iter().filter_map(|renderer| {
            let Form::Trails { seconds, points, .. } = renderer.form else { return None };
            let stride = seconds * plan.steps_per_second as f32 / (points - 1) as f32;
            let stride = ((stride - 1e-3).ceil() as u64).max(1);
            let room = points as usize + 2;
            let most_paths = MOST_POINTS / *sharing / room;
            Some(TrailCode { renderer: renderer.name.clone(), stride, room, most_paths })
        });
        let mut forms = system.renderers.iter().map(|renderer| &renderer.form);
        let has_ribbon = forms.any(|form| *form == Form::Ribbon { columns: None });
        Self { trails: trails.collect(), has_ribbon }
    }
}

#[derive(Clone, Debug, Default)]
pub struct History {
    /// In the order of the code's.
    pub trails: Vec<Trails>,
    /// The ids at which a ribbon begins anew, oldest first.
    pub breaks: Vec<u32>,
}

/// The paths of one renderer's particles, in the same space as they are.
#[derive(Clone, Debug, Default)]
pub struct Trails {
    pub renderer: String,
    /// By rising id.
    pub paths: Vec<Path>,
    pub spare: Spare,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub id: u32,
    /// The low bits of the step count when its particle was last known to live.
    pub seen: u32,
    /// Newest first.
    pub points: VecDeque<TrailPoint>,
}

/// A place, and the low bits of the step count when the particle was there.
#[derive(Clone, Copy, Debug)]
pub struct TrailPoint {
    pub position: Vec3,
    pub step: u32,
}

/// The memory of dead particles' paths, which is no part of the state.
#[derive(Debug, Default)]
pub struct Spare(Vec<VecDeque<TrailPoint>>);

impl Clone for Spare {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl History {
    /// All remembered places.
    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        let paths = self.trails.iter().flat_map(|trails| &trails.paths);
        paths.flat_map(|path| &path.points).map(|point| point.position)
    }

    /// Keeps the trails of the renderers that the code has, and starts those of its new ones.
    pub fn fit(&mut self, code: &HistoryCode) {
        for (index, TrailCode { renderer, .. }) in code.trails.iter().enumerate() {
            let found = self.trails[index..].iter().position(|old| old.renderer == *renderer);
            match found {
                Some(offset) => self.trails.swap(index, index + offset),
                None => self
                    .trails
                    .insert(index, Trails { renderer: renderer.clone(), ..Trails::default() }),
            }
        }
        self.trails.truncate(code.trails.len());
    }

    pub fn clear(&mut self) {
        self.breaks.clear();
        for Trails { paths, spare, .. } in &mut self.trails {
            spare.0.extend(paths.drain(..).map(|path| path.points));
        }
    }

    /// Frees what it keeps for future trails.
    pub fn shrink_to_fit(&mut self) {
        for trails in &mut self.trails {
            trails.paths.shrink_to_fit();
            trails.spare = Spare::default();
        }
    }

    /// Notes the end of a step, in which the births that `born` counts took place.
    #[inline]
    pub fn record(
        &mut self,
        particles: &Storage,
        code: &SystemCode,
        step: &Step<'_>,
        born: std::ops::Range<u64>,
    ) {
        for (trails, wanted) in self.trails.iter_mut().zip(&code.history.trails) {
            trails.record(wanted, particles, code, step, &born);
        }
        if !self.breaks.is_empty() {
            let births_since = |id: u32| (born.end as u32).wrapping_sub(id);
            let oldest =
                particles.column(code.layout.id).map(|id| births_since(id.to_bits())).max();
            self.breaks.retain(|&id| Some(births_since(id)) < oldest);
        }
    }

    /// Keeps ribbons from joining the particles so far to the later ones.
    pub fn break_ribbons(&mut self, code: &SystemCode, born: u64) {
        if code.history.has_ribbon && born > 0 && self.breaks.last() != Some(&(born as u32)) {
            self.breaks.push(born as u32);
        }
    }

    pub fn trails(&self, renderer: &str) -> Option<&Trails> {
        self.trails.iter().find(|trails| trails.renderer == renderer)
    }

    fn points_mut(&mut self) -> impl Iterator<Item = &mut TrailPoint> {
        self.trails
            .iter_mut()
            .flat_map(|trails| &mut trails.paths)
            .flat_map(|path| &mut path.points)
    }

    /// Follows the particles into another space.
    pub fn rebase(&mut self, change: &Pose) {
        for point in self.points_mut() {
            point.position = change.point(point.position.as_dvec3()).as_vec3().map(finite_number);
        }
    }

    /// Follows a change of the step rate by `ratio`, which took the step count from `old` to `new`.
    pub fn retime(&mut self, old: u64, new: u64, ratio: f64) {
        for point in self.points_mut() {
            let age = f64::from((old as u32).wrapping_sub(point.step)) * ratio;
            point.step = (new as u32).wrapping_sub(age.round() as u32);
        }
    }
}

impl Trails {
    fn record(
        &mut self,
        &TrailCode { stride, room, most_paths, .. }: &TrailCode,
        particles: &Storage,
        code: &SystemCode,
        step: &Step<'_>,
        born: &std::ops::Range<u64>,
    ) {
        let (is_due, now) = ((step.count + 1).is_multiple_of(stride), step.stamp());
        // Points can be so far apart in time that the dead must be forgotten between them.
        let visits_all = is_due || self.paths.len() > 2 * particles.len() + 1024;
        if !visits_all && born.is_empty() {
            return;
        }
        let known = self.paths.len();
        for (particle, id) in particles.column(code.layout.id).map(f32::to_bits).enumerate() {
            let is_newborn = u64::from(id.wrapping_sub(born.start as u32)) < born.end - born.start;
            if !visits_all && !is_newborn {
                continue;
            }
            let get = |row| particles.get(row, particle);
            let vector = |first: usize| Vec3::from_array([0, 1, 2].map(|axis| get(first + axis)));
            let index = match self.paths[..known].binary_search_by_key(&id, |path| path.id) {
                Ok(index) => index,
                Err(_) if self.paths.len() >= most_paths => continue,
                Err(_) => {
                    if self.spare.0.is_empty() {
                        // The spare room lets a count that wavers settle without another allocation.
                        let more = self.paths.len() / 2 + 16;
                        self.paths.reserve(more);
                        self.spare.0.reserve(self.paths.len() + more);
                        self.spare.0.resize_with(more, || VecDeque::with_capacity(room));
                    }
                    let mut points = self.spare.0.pop().unwrap_or_default();
                    points.clear();
                    if is_newborn {
                        let lived = get(row::AGE).min(1.0) * step.seconds as f32;
                        let birthplace = match particles.has_previous(&code.layout, particle) {
                            true => vector(code.layout.previous),
                            false => vector(row::POSITION) - vector(row::VELOCITY) * lived,
                        };
                        points.push_front(TrailPoint {
                            position: birthplace,
                            step: now.wrapping_sub(1),
                        });
                    }
                    self.paths.push(Path { id, seen: now, points });
                    self.paths.len() - 1
                }
            };
            self.paths[index].seen = now;
            if is_due {
                let points = &mut self.paths[index].points;
                points.truncate(room - 1);
                points.push_front(TrailPoint { position: vector(row::POSITION), step: now });
            }
        }
        if visits_all {
            let is_dead = |path: &mut Path| path.seen != now;
            self.spare.0.extend(self.paths.extract_if(.., is_dead).map(|path| path.points));
        }
        if !self.paths.is_sorted_by_key(|path| path.id) {
            self.paths.sort_unstable_by_key(|path| path.id);
        }
    }

    /// Calls `visit` with a particle's earlier places, from the newest back to where it was
    /// `duration` steps before the drawn moment. That moment is `back` steps before `steps`.
    #[inline(always)]
    pub fn trace(
        &self,
        id: u32,
        head: Vec3,
        (steps, back): (u64, f32),
        duration: f32,
        mut visit: impl FnMut(Vec3),
    ) {
        let Ok(index) = self.paths.binary_search_by_key(&id, |path| path.id) else { return };
        let (mut later, mut later_age) = (head, 0.0);
        for point in &self.paths[index].points {
            let age = (steps as u32).wrapping_sub(point.step) as f32 - back;
            if age <= 0.0 {
                continue;
            }
            if age >= duration {
                return visit(
                    later.lerp(point.position, (duration - later_age) / (age - later_age)),
                );
            }
            visit(point.position);
            (later, later_age) = (point.position, age);
        }
    }
}
