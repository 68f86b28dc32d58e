//! The state of one system, and the order of its step.

use super::event_code::Completion;
use super::spawn::SpawnBuffers;
use super::spawn_cache::SpawnCache;
use super::trail_history::HistoryBuffers;
use super::update_pass::{StepOutput, UpdatePass};
use super::{Emitter, EventList, History, Parents, SystemCode};
use crate::collision::Obstacle;
use crate::interactions::{Interactions, StepInputs};
use crate::machine::{self, Code, Context, Entry, Machine, SharedCode};
use crate::simd::random::Key;
use crate::simd::*;
use crate::storage::{Cells, PrefetchCursor, Rows, Storage, VectorCells, row};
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
            frames: None,
        }
    }

    /// Fills a program's registers that depend on time, for particles at these moments of the step.
    /// `clock` is as [`SharedCode::timed_behind`] gives it.
    #[inline]
    pub(super) fn load_clock(
        &self,
        machine: &Machine<'_>,
        code: &Code,
        clock: Option<&[Entry]>,
        moments: impl Iterator<Item = f64>,
        shared: &mut Vec<f64>,
    ) {
        if code.from_clock.is_empty() {
            return;
        }
        shared.clear();
        shared.extend_from_slice(self.shared);
        let mut last_moment = 0.0;
        for (index, moment) in moments.enumerate() {
            if std::mem::replace(&mut last_moment, moment) != moment {
                self.shared_code.retime(
                    self.plan,
                    clock,
                    self.seed,
                    self.time + moment * self.seconds,
                    shared,
                );
            }
            for preload in &code.from_clock {
                machine.registers.row(preload.register).set(index, shared[preload.from] as f32);
            }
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
    history: HistoryBuffers,
    /// For sorting events.
    keys: Vec<u128>,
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
    pub parents: Option<Box<Parents>>,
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
        match &code.parent {
            Some(parent) => self.parents.get_or_insert_default().reset(parent.link.frame),
            None => self.parents = None,
        }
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
        if self.particles.len() == 0 && self.history.is_empty() {
            return self.particles.trim();
        }

        let Workspace { lists, spawn_buffers, spans, outputs, interactions, history, keys } =
            workspace;
        if let Some(parents) = self
            .parents
            .as_ref()
            .filter(|_| system.parent.is_some_and(|link| link.dies_with_parent))
        {
            parents.end_lives(&mut self.particles, &code.layout, spans, step);
        }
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
        for (list, event) in lists.iter_mut().zip(&code.events) {
            list.sort(keys);
            if !event.is_complete_as_fired() {
                let with = Completion {
                    step,
                    context: step.context(code),
                    layout: &code.layout,
                    parents: self.parents.as_deref(),
                };
                event.complete(list, &with, &mut spawn_buffers.shared);
            }
        }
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
        self.record_history(code, step, born_before, lists, history);
    }

    /// Takes the particles into another space. Only drawing needs their previous positions.
    pub fn rebase(&mut self, code: &SystemCode, level: Level, change: &Pose, with_previous: bool) {
        self.history.rebase(change);
        if let Some(parents) = self.parents.as_mut().filter(|_| code.has_frames()) {
            return parents.rebase(change);
        }
        let (affine, axes) = (change.affine(), code.layout.axes.filter(|_| change.turns()));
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
                    if let Some(axes) = axes {
                        turn_axes(simd, axes.map(|row| rows.row(row)), block, change.rotation.as_quat().into());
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

/// Turns a block's quaternions, and keeps rounding from changing their length.
#[inline(always)]
fn turn_axes<S: Simd>(simd: S, [x, y, z, w]: [Cells<'_>; 4], block: usize, turn: [f32; 4]) {
    let axes = Quaternion::new([
        x.load(simd, block),
        y.load(simd, block),
        z.load(simd, block),
        w.load(simd, block),
    ]);
    let turned = Quaternion::splat(simd, turn).after(axes);
    let length = (turned.axis.dot(turned.axis) + turned.w * turned.w).sqrt();
    for (row, part) in [x, y, z, w].into_iter().zip(turned.to_array()) {
        row.store(block, finite(part / length));
    }
}
