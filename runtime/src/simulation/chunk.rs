//! All that a step does to one chunk of particles.

use super::code::SystemCode;
use super::events::EventList;
use super::floor::Floor;
use super::system::Step;
use crate::collision::Obstacle;
use crate::machine::{Machine, register};
use crate::simd::*;
use crate::storage::{Ahead, Marks, VectorCells, row};

pub struct Chunk<'a> {
    pub machine: Machine<'a>,
    pub code: &'a SystemCode,
    pub step: &'a Step<'a>,
    pub obstacles: &'a [Obstacle],
    /// The blocks before the first that holds a newborn.
    pub old_blocks: usize,
    /// The chunk to fetch meanwhile.
    pub ahead: Ahead,
}

impl Chunk<'_> {
    /// The share of the step that a particle lives through.
    #[inline]
    pub(super) fn span_steps(&self, index: usize) -> f32 {
        if index / LANES < self.old_blocks {
            1.0
        } else {
            self.machine.registers.row(register::SPAN_STEPS).get(index)
        }
    }

    /// The same for a block.
    #[inline(always)]
    pub(super) fn block_steps<S: Simd>(&self, simd: S, block: usize) -> f32x8<S> {
        if block < self.old_blocks {
            splat(simd, 1.0)
        } else {
            self.machine.registers.row(register::SPAN_STEPS).load(simd, block)
        }
    }

    /// Forces, motion and collisions.
    #[inline]
    pub(super) fn travel(&self, floor: Option<&Floor>, dead: &mut Marks, lists: &mut [EventList]) {
        let (machine, code, level) = (&self.machine, self.code, self.machine.context.level);
        if code.always_detours {
            let positions = machine.chunk.vector(row::POSITION);
            with_simd!(level, simd => self.note_detours(simd, &Marks::ALL, positions));
        }
        if let Some(notes) = code.layout.notes {
            notes.before_forces(machine);
        }
        machine.run(&code.step);
        if !code.events.is_empty() {
            machine.registers.row(register::REACHED).fill(machine.count, 1.0);
        }
        let near = self.advance(dead);
        if !code.always_detours {
            let starts = machine.registers.vector(register::START);
            with_simd!(level, simd => self.note_detours(simd, &near, starts));
        }
        if let Some(notes) = code.layout.notes {
            notes.after_motion(machine, &code.interactions);
        }
        match floor {
            Some(floor) => with_simd!(level, simd => self.meet_floor(simd, floor, &near, dead)),
            None => near.for_each(machine.count, |index| self.collide(index, dead, lists)),
        }
    }

    /// Keeps the start of each particle that may not come straight along its velocity.
    #[inline(always)]
    fn note_detours<S: Simd>(&self, simd: S, detours: &Marks, starts: VectorCells<'_>) {
        let (chunk, layout) = (self.machine.chunk, &self.code.layout);
        chunk.row(layout.detours).set_marks(*detours);
        let previous = chunk.vector(layout.previous);
        for block in detours.blocks(self.machine.blocks()) {
            previous.store(block, starts.load(simd, block));
        }
    }

    /// Death and events.
    #[inline]
    pub(super) fn conclude(&self, dead: &mut Marks, lists: &mut [EventList]) {
        let (machine, code) = (&self.machine, self.code);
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
        if !code.events.is_empty() {
            self.fire(dead, lists);
        }
    }
}
