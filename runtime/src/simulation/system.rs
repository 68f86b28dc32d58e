//! The state of one system, and the order of its step.

use super::spawn::SpawnBuffers;
use super::spawn_cache::SpawnCache;
use super::update_pass::{StepOutput, UpdatePass};
use super::{Emitter, EventList, History, SystemCode};
use crate::collision::Obstacle;
use crate::interactions::{Interactions, StepInputs};
use crate::machine::{self, Context, Machine, SharedCode};
use crate::simd::random::Key;
use crate::simd::*;
use crate::storage::{PrefetchCursor, Rows, Storage, VectorCells, row};
use crate::transform::Pose;
use emberwire_nodes::plan::{Plan, System};
use std::time::Duration;

/// What all systems of an instance share in one step.
pub struct Step<'a> {
    pub plan: &'a Plan,
    pub shared_code: &'a SharedCode,
    pub level: Level,
    pub seed: Key,
    /// The steps before this one, and before the emitters last began.
    pub count: u64,
    pub epoch: u64,
    /// The effect's time at the step's start, and the step's length.
    pub time: f64,
    pub seconds: f64,
    /// The shared values at the step's start and end.
    pub shared: &'a [f64],
    pub shared_after: &'a [f64],
    /// From the effect's space at the step's start to that at its end, if it moves.
    pub drift: Option<Pose>,
    /// The meters that the effect moves.
    pub distance: f64,
    pub is_emitting: bool,
    pub emission_scale: f64,
    /// The particles that are stepped after the present system's.
    pub following: Option<PrefetchCursor>,
}

impl<'a> Step<'a> {
    /// The seconds of one step of age, rounded up so that a life of whole steps ends on time.
    #[inline]
    pub fn age_unit(&self) -> f32 {
        (self.seconds * (1.0 + 3e-7)) as f32
    }

    /// The low bits of the step count after this step.
    #[inline]
    pub fn stamp(&self) -> u32 {
        (self.count as u32).wrapping_add(1)
    }

    #[inline]
    pub(super) fn context(&self, code: &SystemCode) -> Context<'a> {
        Context {
            plan: self.plan,
            level: self.level,
            shared: self.shared,
            seed: self.seed,
            step: self.count,
            id_row: code.layout.id,
            nearest_surface: None,
            lighting: None,
        }
    }
}

/// The memory that a step works in.
#[derive(Default)]
pub struct Workspace {
    /// The game's events, and then each system's.
    pub lists: Vec<EventList>,
    pub(super) spawn_buffers: SpawnBuffers,
    pub(super) spans: Vec<f32>,
    outputs: Vec<StepOutput>,
    interactions: Interactions,
}

impl Workspace {
    /// The births of the system that was stepped last.
    #[inline]
    pub fn births(&self) -> usize {
        self.spans.len()
    }
}

#[derive(Clone, Default)]
pub struct SystemState {
    pub particles: Storage,
    pub emitter: Emitter,
    pub spawn_cache: SpawnCache,
    pub born: u64,
    pub dropped: u64,
    pub history: History,
    /// Its colliders as they stand in the current step.
    pub obstacles: Vec<Obstacle>,
    pub step_time: Duration,
}

impl SystemState {
    /// As before the first step. It keeps its memory.
    pub fn reset(&mut self, code: &SystemCode) {
        self.particles.reset(code.layout.stride);
        self.emitter.rewind();
        self.spawn_cache.reset(code);
        self.history.fit(&code.history);
        self.history.clear();
        (self.emitter.events_taken, self.born, self.dropped) = (0, 0, 0);
    }

    /// `room` is the most births that the instance allows.
    pub fn step(
        &mut self,
        system: &System,
        code: &SystemCode,
        step: &Step<'_>,
        room: usize,
        workspace: &mut Workspace,
    ) {
        workspace.spans.clear();
        let born_before = self.born;
        self.spawn(system, code, step, room, workspace);

        let Workspace { lists, spans, outputs, interactions, .. } = workspace;
        let inputs = StepInputs { shared: step.shared, seconds: step.seconds, level: step.level };
        interactions.accelerate(system, &code.interactions, &inputs, &mut self.particles);
        let pass =
            UpdatePass { code, step, obstacles: &self.obstacles, len: self.particles.len(), spans };
        let outputs = pass.run(&mut self.particles, outputs);
        let lists = &mut lists[code.first_list..][..code.events.len()];
        for output in outputs.iter_mut() {
            for ((list, part), event) in lists.iter_mut().zip(&mut output.lists).zip(&code.events) {
                list.take_from(part, event.room);
            }
        }
        lists.iter_mut().for_each(EventList::sort);
        for output in outputs.iter_mut().rev() {
            self.particles.remove_dead(&mut output.dead, &code.layout);
        }
        interactions.constrain(
            system,
            &code.interactions,
            &inputs,
            &self.obstacles,
            &mut self.particles,
        );
        self.particles.trim();
        self.history.record(&self.particles, code, step, born_before..self.born);
    }

    /// Takes the particles into another space. Only drawing needs their previous positions.
    pub fn rebase(&mut self, code: &SystemCode, level: Level, change: &Pose, with_previous: bool) {
        self.history.rebase(change);
        let affine = change.affine();
        with_simd!(level, simd => {
            for (rows, count) in self.particles.chunks_mut() {
                let rows = Rows::new(rows);
                let (positions, velocities, previous) = (rows.vector(row::POSITION), rows.vector(row::VELOCITY), rows.vector(code.layout.previous));
                for block in 0..count.div_ceil(LANES) {
                    positions.store(block, affine.point(positions.load(simd, block)).finite());
                    velocities.store(block, affine.vector(velocities.load(simd, block)).finite());
                    if let Some(heading) = code.layout.heading {
                        let headings = VectorCells(heading.map(|row| rows.row(row)));
                        headings.store(block, affine.vector(headings.load(simd, block)).finite());
                    }
                    if with_previous {
                        previous.store(block, affine.point(previous.load(simd, block)).finite());
                    }
                }
            }
        });
    }

    /// Computes the kept values of all particles again.
    pub fn recompute_kept(&mut self, code: &SystemCode, context: &Context<'_>) {
        machine::with_rows(code.kept.registers, |registers| {
            let registers = Rows::new(registers);
            for (rows, count) in self.particles.chunks_mut() {
                Machine { chunk: Rows::new(rows), registers, count, context }.run(&code.kept);
            }
        });
    }
}
