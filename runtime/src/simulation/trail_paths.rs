//! The remembered paths of one trail renderer.

use super::trail_history::HistoryBuffers;
use super::{EventList, LookSampler, Step, SystemState};
use crate::compact_sort;
use crate::simd::finite_number;
use crate::simd::memory::{LINE, prefetch};
use crate::storage::{Layout, row};
use crate::transform::Pose;
use emberwire_nodes::limits::MATERIAL_NUMBERS;
use emberwire_nodes::plan::event_slot;
use glam::Vec3;
use std::collections::VecDeque;
use std::ops::Range;

/// In a list of each path's particle, this marks a path whose particle is gone.
pub const NO_OWNER: u32 = u32::MAX;

pub(super) struct TrailCode {
    pub renderer: String,
    /// The steps that a trail shows, and those from one remembered point to the next.
    pub duration: f32,
    pub stride: u64,
    /// Beyond the renderer's points, one ends the tail and one lies after the drawn moment.
    pub room: usize,
    pub most_paths: usize,
    /// 0 if the texture does not repeat.
    pub tile_length: f32,
    /// Gives the direction of the width, if that does not turn to the camera.
    pub side: Option<LookSampler>,
    /// If trails linger: the system's event that carries the size, the color and the side at death.
    pub deaths: Option<usize>,
    /// How many numbers of a material those deaths carry.
    pub numbers: usize,
}

impl TrailCode {
    pub fn is_due(&self, step: &Step<'_>) -> bool {
        (step.count + 1).is_multiple_of(self.stride)
    }
}

/// The paths of one renderer's particles, in the space that those are held in. A path is in no
/// parent's frame, so it shows how the frame moved too.
#[derive(Clone, Debug, Default)]
pub struct Trails {
    pub renderer: String,
    /// By rising id.
    pub paths: Vec<Path>,
    /// How many of them have an end.
    pub lingering: usize,
    pub spare: Spare,
}

#[derive(Clone, Debug, Default)]
pub struct Path {
    pub id: u32,
    /// The low bits of the step count when its particle was last known to live.
    pub seen: u32,
    /// Newest first.
    pub points: VecDeque<TrailPoint>,
    pub detail: Option<Box<PathDetail>>,
}

/// A place, and the low bits of the step count when the particle was there.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct TrailPoint {
    pub position: Vec3,
    pub step: u32,
}

/// What only some trails remember.
#[derive(Clone, Debug, Default)]
pub struct PathDetail {
    /// The newest point's place within a repeat of the texture, counted toward the head.
    pub tiles: f32,
    /// The direction of the width at the newest points.
    pub sides: VecDeque<Vec3>,
    pub end: Option<TrailEnd>,
}

/// A particle at its death, while its trail lingers.
#[derive(Clone, Copy, Debug)]
pub struct TrailEnd {
    pub position: Vec3,
    pub side: Vec3,
    pub size: f32,
    /// Under white light.
    pub color: [f32; 4],
    /// Those of its renderer's material.
    pub numbers: [f32; MATERIAL_NUMBERS],
    /// The low bits of the step count after it died, and how many steps before that it did.
    pub step: u32,
    pub early: f32,
}

/// The memory of dead particles' paths, which is no part of the state.
#[derive(Debug, Default)]
pub struct Spare(Vec<Path>);

impl Clone for Spare {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// The part of the past that a trail shows: `duration` steps, up to `back` steps before `steps`.
#[derive(Clone, Copy)]
pub struct TraceTime {
    pub steps: u64,
    pub back: f32,
    pub duration: f32,
}

impl TraceTime {
    /// How many steps before the drawn moment a step ended.
    #[inline(always)]
    pub fn age(&self, step: u32) -> f32 {
        (self.steps as u32).wrapping_sub(step) as f32 - self.back
    }
}

/// Finds many paths by id faster than a search for each does.
#[derive(Clone, Debug, Default)]
pub struct PathIndex {
    first_id: u32,
    /// For each id from there on. It is empty where the ids are too far apart.
    places: Vec<u32>,
}

impl PathIndex {
    pub fn fill(&mut self, paths: &[Path]) {
        self.places.clear();
        let [first, .., last] = paths else { return };
        let span = (last.id - first.id) as usize;
        if span < 8 * paths.len() {
            self.first_id = first.id;
            self.places.reserve(8 * paths.len());
            self.places.resize(span + 1, u32::MAX);
            paths
                .iter()
                .zip(0..)
                .for_each(|(path, place)| self.places[(path.id - first.id) as usize] = place);
        }
    }

    /// Among the paths that it was filled with.
    #[inline]
    pub fn find(&self, paths: &[Path], id: u32) -> Option<usize> {
        if self.places.is_empty() {
            return paths.binary_search_by_key(&id, |path| path.id).ok();
        }
        self.places
            .get(id.wrapping_sub(self.first_id) as usize)
            .map(|&place| place as usize)
            .filter(|&place| place < paths.len())
    }
}

impl Trails {
    pub(super) fn clear(&mut self) {
        self.spare.0.append(&mut self.paths);
        self.lingering = 0;
    }

    /// Gives an end to the paths of a step's dead, and takes it from those that have run out.
    #[inline]
    pub(super) fn linger(&mut self, code: &TrailCode, step: &Step<'_>, deaths: Option<&EventList>) {
        let Some(deaths) = deaths else { return self.keep_lingering(|_| false) };
        for head in &deaths.heads {
            let Ok(index) = self.paths.binary_search_by_key(&head.parent, |path| path.id) else {
                continue;
            };
            let look = |at: usize| finite_number(deaths.slots(head)[event_slot::COMMON + at]);
            self.paths[index].detail.get_or_insert_default().end = Some(TrailEnd {
                position: deaths.vector(head, event_slot::POSITION).map(finite_number),
                size: look(0).max(0.0),
                color: [1, 2, 3, 4].map(|channel| look(channel).max(0.0)),
                side: [5, 6, 7].map(look).into(),
                numbers: std::array::from_fn(|index| {
                    if index < code.numbers { look(8 + index) } else { 0.0 }
                }),
                step: step.stamp(),
                early: 1.0 - head.moment,
            });
            self.lingering += 1;
        }
        // Drawing is up to a step behind.
        self.keep_lingering(|end| {
            step.stamp().wrapping_sub(end.step) as f32 + end.early < code.duration + 1.0
        });
    }

    #[inline]
    pub(super) fn keep_lingering(&mut self, is_kept: impl Fn(&TrailEnd) -> bool) {
        if self.lingering > 0 {
            let details = self.paths.iter_mut().filter_map(|path| path.detail.as_mut());
            self.lingering = details
                .map(|detail| {
                    detail.end.take_if(|end| !is_kept(end));
                    usize::from(detail.end.is_some())
                })
                .sum();
        }
    }

    /// The buffers' `sides` has an entry for each particle, or is empty.
    pub(super) fn record(
        &mut self,
        code: &TrailCode,
        state: &SystemState,
        layout: &Layout,
        step: &Step<'_>,
        born: Range<u64>,
        HistoryBuffers { sides, index: by_id, owners, .. }: &mut HistoryBuffers,
    ) {
        let (particles, is_due, now) = (&state.particles, code.is_due(step), step.stamp());
        // Points can be so far apart in time that the dead must be forgotten between them.
        let visits_all = is_due || self.paths.len() > 2 * (particles.len() + self.lingering) + 1024;
        if !visits_all && born.is_empty() {
            return;
        }
        let known = self.paths.len();
        by_id.fill(if visits_all { &self.paths } else { &[] });
        owners.clear();
        owners.resize(if visits_all { known } else { 0 }, NO_OWNER);
        particles.for_each_id(layout, |particle, id| {
            let is_newborn = u64::from(id.wrapping_sub(born.start as u32)) < born.end - born.start;
            if !visits_all && !is_newborn {
                return;
            }
            match by_id.find(&self.paths[..known], id) {
                Some(index) => {
                    owners.get_mut(index).into_iter().for_each(|owner| *owner = particle as u32)
                }
                None if self.paths.len() >= code.most_paths => {}
                None => {
                    let mut path = Path { seen: now, ..self.new_path(id, code) };
                    if is_newborn {
                        let position = birthplace(state, layout, particle, step);
                        path.push(
                            TrailPoint { position, step: now.wrapping_sub(1) },
                            sides.get(particle).copied(),
                            code,
                        );
                    }
                    self.paths.push(path);
                    owners.extend(visits_all.then_some(particle as u32));
                }
            }
        });
        for (index, &owner) in owners.iter().enumerate().filter(|&(_, &owner)| owner != NO_OWNER) {
            self.paths[index].seen = now;
            if is_due {
                self.paths.get(index + 8).into_iter().for_each(Path::prefetch);
                let position = state.position_of(layout, owner as usize);
                self.paths[index].push(
                    TrailPoint { position, step: now },
                    sides.get(owner as usize).copied(),
                    code,
                );
            }
        }
        // The new paths have the highest ids, unless those have wrapped round or had no room before.
        let is_after_known = self.paths[known..]
            .iter()
            .all(|new| self.paths[..known].last().is_none_or(|last| last.id < new.id));
        compact_sort::by_key(&mut self.paths[if is_after_known { known } else { 0 }..], |path| {
            path.id
        });
        if visits_all {
            let is_over = |path: &mut Path| path.seen != now && path.end().is_none();
            self.spare.0.extend(self.paths.extract_if(.., is_over));
        }
    }

    fn new_path(&mut self, id: u32, code: &TrailCode) -> Path {
        let has_detail = code.side.is_some() || code.deaths.is_some() || code.tile_length > 0.0;
        if self.spare.0.is_empty() {
            // The spare room lets a count that wavers settle without another allocation.
            let more = self.paths.len() / 2 + 16;
            self.paths.reserve(more);
            self.spare.0.reserve(self.paths.len() + more);
            self.spare.0.resize_with(more, || {
                let sides = VecDeque::with_capacity(code.side.as_ref().map_or(0, |_| code.room));
                let detail =
                    has_detail.then(|| Box::new(PathDetail { sides, ..PathDetail::default() }));
                Path { points: VecDeque::with_capacity(code.room), detail, ..Path::default() }
            });
        }
        let mut path = Path { id, ..self.spare.0.pop().unwrap_or_default() };
        path.points.clear();
        path.detail.take_if(|_| !has_detail);
        if has_detail {
            let detail = path.detail.get_or_insert_default();
            (detail.tiles, detail.end) = (0.0, None);
            detail.sides.clear();
        }
        path
    }
}

fn birthplace(state: &SystemState, layout: &Layout, particle: usize, step: &Step<'_>) -> Vec3 {
    let (particles, lived) = (&state.particles, state.particles.get(row::AGE, particle).min(1.0));
    let vector = |first: usize| particles.vector(first, particle);
    let own = match particles.has_previous(layout, particle) {
        true => vector(layout.previous),
        false => vector(row::POSITION) - vector(row::VELOCITY) * (lived * step.seconds as f32),
    };
    state.frame_of(layout, particle, 1.0 - lived).map_or(own, |frame| frame.point(own))
}

impl Path {
    /// Paths are read in a row, but the points of each lie anywhere in memory.
    #[inline(always)]
    pub fn prefetch(&self) {
        let (newer, older) = self.points.as_slices();
        let first = if older.is_empty() { newer } else { older };
        prefetch(first.as_ptr(), (self.points.len() * size_of::<TrailPoint>() / LINE + 2).min(8));
    }

    #[inline]
    pub fn end(&self) -> Option<&TrailEnd> {
        self.detail.as_ref()?.end.as_ref()
    }

    #[inline]
    fn push(&mut self, point: TrailPoint, side: Option<Vec3>, code: &TrailCode) {
        if side.is_some() || code.tile_length > 0.0 || self.detail.is_some() {
            let detail = self.detail.get_or_insert_default();
            detail.sides.truncate(side.map_or(0, |_| code.room - 1));
            side.into_iter().for_each(|side| detail.sides.push_front(side));
            if let Some(last) = self.points.front().filter(|_| code.tile_length > 0.0) {
                let tiles = finite_number(
                    detail.tiles + point.position.distance(last.position) / code.tile_length,
                );
                detail.tiles = tiles - tiles.floor();
            }
        }
        self.points.truncate(code.room - 1);
        self.points.push_front(point);
    }

    pub(super) fn rebase(&mut self, change: &Pose) {
        let moved =
            |point: &mut Vec3| *point = change.point(point.as_dvec3()).as_vec3().map(finite_number);
        self.points.iter_mut().for_each(|point| moved(&mut point.position));
        let Some(PathDetail { sides, end, .. }) = self.detail.as_deref_mut() else { return };
        end.iter_mut().for_each(|end| moved(&mut end.position));
        for side in sides.iter_mut().chain(end.iter_mut().map(|end| &mut end.side)) {
            *side = (change.rotation * side.as_dvec3()).as_vec3();
        }
    }

    pub(super) fn steps_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        let end = self.detail.iter_mut().flat_map(|detail| &mut detail.end);
        self.points.iter_mut().map(|point| &mut point.step).chain(end.map(|end| &mut end.step))
    }

    /// The direction of the width at a point, or at the oldest that has one.
    #[inline]
    pub fn side(&self, index: usize) -> Option<Vec3> {
        let sides = &self.detail.as_ref()?.sides;
        sides.get(index).or(sides.back()).copied()
    }

    /// The head's place along a texture that repeats at this length, counted toward the head.
    pub fn tiles_at(&self, head: Vec3, time: TraceTime, tile_length: f32) -> f32 {
        let (mut meters, mut newer) = (0.0, None);
        for point in &self.points {
            meters -=
                newer.replace(point.position).map_or(0.0, |newer| point.position.distance(newer));
            if time.age(point.step) > 0.0 {
                meters += point.position.distance(head);
                break;
            }
        }
        self.detail.as_ref().map_or(0.0, |detail| detail.tiles) + meters / tile_length
    }
}
