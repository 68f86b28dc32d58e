//! What trails and ribbons need to know of the past. It is part of a system's state.
//!
//! Paths are found by particle id and not by place in memory, so no path can pass to another
//! particle.

use super::event_code::{EventCode, EventTranslator};
use super::ribbon_tiles::{RibbonOrder, TileCode};
use super::trail_paths::{Path, PathIndex, TrailCode, Trails};
use super::{EventList, LookSampler, Step, SystemCode, SystemState};
use crate::machine::Translator;
use crate::transform::Pose;
use emberwire_nodes::plan::{Form, Operand};
use glam::Vec3;

/// The points that an effect's trail renderers share evenly; one has half at most. Particles
/// beyond that have no trail.
const MOST_POINTS: usize = 32_000_000;

/// What a system's renderers ask it to remember.
#[derive(Default)]
pub struct HistoryCode {
    trails: Vec<TrailCode>,
    tiles: Vec<TileCode>,
    has_ribbon: bool,
}

impl HistoryCode {
    /// Adds the deaths that trails linger after to the system's `events`.
    pub(super) fn new(translator: &EventTranslator<'_>, events: &mut Vec<EventCode>) -> Self {
        let EventTranslator { plan, system, layout, .. } = *translator;
        let sharing = std::cell::LazyCell::new(|| {
            let renderers = plan.systems.iter().flat_map(|system| &system.renderers);
            renderers.filter(|renderer| matches!(renderer.form, Form::Trails { .. })).count().max(2)
        });
        let mut code = Self::default();
        for renderer in &system.renderers {
            match renderer.form {
                Form::Trails { seconds, points, strip, lingers, .. } => {
                    let (duration, room) =
                        (seconds * plan.steps_per_second as f32, points as usize + 2);
                    let stride = duration / (points - 1) as f32;
                    let numbers =
                        renderer.material.as_ref().map_or(&[][..], |material| &material.numbers);
                    let deaths = lingers.then(|| {
                        let side = strip.side.unwrap_or([Operand::ZERO; 3]);
                        events.push(translator.deaths(
                            &renderer.look,
                            &[&[renderer.size][..], &renderer.color, &side, numbers].concat(),
                        ));
                        events.len() - 1
                    });
                    code.trails.push(TrailCode {
                        renderer: renderer.name.clone(),
                        duration,
                        stride: ((stride - 1e-3).ceil() as u64).max(1),
                        room,
                        most_paths: MOST_POINTS / *sharing / room,
                        tile_length: strip.tile_length,
                        side: strip.side.map(|side| {
                            LookSampler::new(
                                Translator::new(layout.kept).pruned(),
                                &renderer.look,
                                &side,
                            )
                        }),
                        deaths,
                        numbers: numbers.len(),
                    });
                }
                Form::Ribbon { columns: None, strip, is_split, tiles, .. } => {
                    code.has_ribbon = true;
                    code.tiles.extend(tiles.map(|row| TileCode {
                        row: row as usize,
                        length: strip.tile_length,
                        is_split,
                    }));
                }
                _ => {}
            }
        }
        code
    }
}

/// The memory that recording works in.
#[derive(Default)]
pub struct HistoryBuffers {
    pub(super) sides: Vec<Vec3>,
    pub(super) index: PathIndex,
    /// The place of each path's particle.
    pub(super) owners: Vec<u32>,
    order: Vec<RibbonOrder>,
}

#[derive(Clone, Debug, Default)]
pub struct History {
    /// In the order of the code's.
    pub trails: Vec<Trails>,
    /// The ids at which a ribbon begins anew, oldest first.
    pub breaks: Vec<u32>,
}

impl History {
    /// All remembered places.
    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        let paths = self.trails.iter().flat_map(|trails| &trails.paths);
        paths.flat_map(|path| {
            path.points.iter().map(|point| point.position).chain(path.end().map(|end| end.position))
        })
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

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.breaks.is_empty() && self.trails.iter().all(|trails| trails.paths.is_empty())
    }

    pub fn clear(&mut self) {
        self.breaks.clear();
        self.trails.iter_mut().for_each(Trails::clear);
    }

    /// Frees what it keeps for future trails.
    pub fn shrink_to_fit(&mut self) {
        for trails in &mut self.trails {
            trails.paths.shrink_to_fit();
            trails.spare = Default::default();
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

    /// Follows the particles into another space.
    pub fn rebase(&mut self, change: &Pose) {
        self.paths_mut().for_each(|path| path.rebase(change));
    }

    /// Follows a change of the step rate by `ratio`, which took the step count from `old` to `new`.
    pub fn retime(&mut self, old: u64, new: u64, ratio: f64) {
        for step in self.paths_mut().flat_map(Path::steps_mut) {
            let age = f64::from((old as u32).wrapping_sub(*step)) * ratio;
            *step = (new as u32).wrapping_sub(age.round() as u32);
        }
    }

    fn paths_mut(&mut self) -> impl Iterator<Item = &mut Path> {
        self.trails.iter_mut().flat_map(|trails| &mut trails.paths)
    }

    /// Whether the trail of a dead particle is still to be seen.
    #[inline]
    pub fn lingers(&self) -> bool {
        self.trails.iter().any(|trails| trails.lingering > 0)
    }

    pub fn end_lingering(&mut self) {
        self.trails.iter_mut().for_each(|trails| trails.keep_lingering(|_| false));
    }
}

impl SystemState {
    /// Notes the end of a step, in which the births from `born_before` on took place. `lists` are the
    /// system's own.
    #[inline]
    pub(super) fn record_history(
        &mut self,
        code: &SystemCode,
        step: &Step<'_>,
        born_before: u64,
        lists: &[EventList],
        buffers: &mut HistoryBuffers,
    ) {
        for (index, wanted) in code.history.trails.iter().enumerate() {
            let mut trails = std::mem::take(&mut self.history.trails[index]);
            trails.linger(wanted, step, wanted.deaths.map(|event| &lists[event]));
            buffers.sides.clear();
            if let Some(sampler) =
                wanted.side.as_ref().filter(|_| wanted.is_due(step) || self.born != born_before)
            {
                sampler.run_after_step(self, code, step, |machine| {
                    let sides = machine.vector_source(&sampler.results);
                    buffers.sides.extend((0..machine.count).map(|particle| sides.get(particle)));
                });
            }
            trails.record(wanted, self, &code.layout, step, born_before..self.born, buffers);
            self.history.trails[index] = trails;
        }
        if !self.history.breaks.is_empty() {
            let births_since = |id: u32| (self.born as u32).wrapping_sub(id);
            let oldest =
                self.particles.column(code.layout.id).map(|id| births_since(id.to_bits())).max();
            self.history.breaks.retain(|&id| Some(births_since(id)) < oldest);
        }
        for tiles in &code.history.tiles {
            self.measure_tiles(tiles, &code.layout, &mut buffers.order);
        }
    }
}
