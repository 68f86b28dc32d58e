//! All that a step does to one chunk of particles.

use super::block_contacts::Waiting;
use super::contacts::{Mover, Obstacles};
use super::events::EventList;
use super::integrate::WholeStep;
use super::system::Step;
use super::system_code::SystemCode;
use crate::collision::Obstacle;
use crate::machine::{Machine, Slot, register};
use crate::simd::*;
use crate::storage::{CHUNK, ChunkMask, PrefetchCursor, Rows, row};
use glam::Vec3;

/// The chunks that are stepped before their dead are removed. Their contacts may be seen to together.
pub const BATCH: usize = 8;

#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub machine: Machine<'a>,
    pub code: &'a SystemCode,
    pub step: &'a Step<'a>,
    pub obstacles: &'a [Obstacle],
    pub whole: WholeStep,
    /// The rows of its batch, and which chunk of that it is.
    pub batch: Rows<'a>,
    pub nth: usize,
    /// The batch's newborns, which come last: how many particles come before them, and the share of the
    /// step that each lives through.
    pub old: usize,
    pub spans: &'a [f32],
    /// Its blocks before the first that holds a newborn.
    pub old_blocks: usize,
    /// Its own address, and that of the chunk to fetch meanwhile.
    pub own: PrefetchCursor,
    pub ahead: PrefetchCursor,
}

/// What a step does to a batch beyond its rows.
pub struct BatchOutcome<'a> {
    pub dead: [ChunkMask; BATCH],
    /// One for each of the system's events.
    pub lists: &'a mut [EventList],
}

impl<'a> Chunk<'a> {
    /// The share of the step that a particle lives through.
    #[inline]
    pub(super) fn span_steps(&self, index: usize) -> f32 {
        self.spans.get((self.nth * CHUNK + index).wrapping_sub(self.old)).copied().unwrap_or(1.0)
    }

    /// The rows of the chunk that holds a place of the batch.
    #[inline(always)]
    pub(super) fn rows_at(&self, place: usize) -> Rows<'a> {
        self.batch.part(place / CHUNK * self.code.layout.stride, self.code.layout.stride)
    }

    /// That chunk, to take single particles through their contacts. The registers are still this one's.
    #[inline(always)]
    pub(super) fn at(&self, place: usize) -> Self {
        Self {
            machine: Machine { chunk: self.rows_at(place), ..self.machine },
            nth: place / CHUNK,
            ..*self
        }
    }

    /// A slot's numbers at some places of the batch.
    #[inline(never)]
    pub(super) fn gather(&self, slot: Slot, places: [u16; LANES]) -> [f32; LANES] {
        places.map(usize::from).map(|place| self.at(place).machine.source(slot).get(place))
    }

    /// Gives a particle another position and velocity than its straight move from `start` did.
    #[inline(always)]
    pub(super) fn redirect(
        &self,
        rows: Rows<'_>,
        index: usize,
        start: Vec3,
        [position, velocity]: [Vec3; 2],
    ) {
        let common = rows.part(0, row::COMMON);
        common.vector(row::POSITION).set(index, position);
        common.vector(row::VELOCITY).set(index, velocity);
        if !self.code.always_stores_previous {
            let previous = rows.part(self.code.layout.has_previous, 4);
            previous.row(0).mark_lanes(index / LANES, 1 << (index % LANES));
            previous.vector(1).set(index, start);
        }
    }

    /// Forces, motion and collisions.
    #[inline]
    pub(super) fn move_particles(&self, waiting: &mut Waiting, outcome: &mut BatchOutcome<'_>) {
        let (machine @ Machine { chunk, registers, .. }, code) = (&self.machine, self.code);
        if self.old_blocks < machine.blocks() || code.reads_span {
            self.fill_spans();
        }
        let has_previous =
            if code.always_stores_previous { ChunkMask::ALL } else { ChunkMask::default() };
        chunk.row(code.layout.has_previous).set_mask(has_previous);
        if code.always_stores_previous {
            for (from, to) in
                chunk.vector(row::POSITION).0.into_iter().zip(chunk.vector(code.layout.previous).0)
            {
                (0..machine.blocks()).for_each(|block| to.set_block(block, from.block(block)));
            }
        }
        if let Some(solver_rows) = code.layout.solver_rows {
            solver_rows.before_forces(machine);
        }
        machine.broadcast(&code.step);
        machine.run(&code.step);
        if code.samples_paths {
            registers.row(register::REACHED).fill(machine.count, 1.0);
        }
        let mut near = ChunkMask::default();
        self.integrate(&mut outcome.dead[self.nth % BATCH], &mut near);
        if let Some(solver_rows) = code.layout.solver_rows {
            solver_rows.after_motion(machine, &code.interactions);
        }
        if code.motion.travel.is_some() {
            let (starts, start_velocities) =
                (registers.vector(register::START), registers.vector(register::START_VELOCITY));
            near.for_each(machine.count, |index| {
                let mover = Mover {
                    index,
                    start: starts.get(index),
                    start_velocity: start_velocities.get(index),
                };
                self.follow(&mover, Obstacles::All, outcome);
            });
        } else if !self.obstacles.is_empty() {
            self.collide(&near.first(machine.count), waiting, outcome);
        }
    }

    /// Fills the registers of the spans, as far as they are read.
    #[inline]
    fn fill_spans(&self) {
        let (machine, seconds) = (&self.machine, self.step.seconds as f32);
        let (spans, steps) =
            (machine.registers.row(register::SPAN), machine.registers.row(register::SPAN_STEPS));
        let mixed = self.old_blocks * LANES..machine.blocks() * LANES;
        mixed.clone().for_each(|index| steps.set(index, self.span_steps(index)));
        if self.code.reads_span {
            spans.fill(machine.count, seconds);
            mixed.for_each(|index| spans.set(index, steps.get(index) * seconds));
        }
    }

    /// Death and events.
    #[inline]
    pub(super) fn finish_step(&self, outcome: &mut BatchOutcome<'_>) {
        let (machine, code, dead) = (&self.machine, self.code, &mut outcome.dead[self.nth % BATCH]);
        machine.run(&code.after);
        if code.kill.is_some() || code.layout.deadline.is_some() {
            with_simd!(machine.context.level, simd => {
                for block in 0..machine.blocks() {
                    if let Some(kill) = code.kill {
                        dead.mark_lanes(block, bits(machine.source(kill).load(simd, block).abs().simd_gt(0.0)));
                    }
                    if let Some(deadline) = code.layout.deadline {
                        let age = machine.chunk.row(row::AGE).load(simd, block) * self.step.age_unit();
                        dead.mark_lanes(block, bits(age.simd_ge(machine.chunk.row(deadline).load(simd, block))));
                    }
                }
            });
        }
        if code.samples_paths {
            self.fire(dead, outcome.lists);
        }
    }
}
