//! All that a step does to one chunk of particles.

use super::events::EventList;
use super::static_plane::StaticPlane;
use super::system::Step;
use super::system_code::SystemCode;
use crate::collision::Obstacle;
use crate::machine::{Machine, register};
use crate::simd::*;
use crate::storage::{ChunkMask, PrefetchCursor, VectorCells, row};

pub struct Chunk<'a> {
    pub machine: Machine<'a>,
    pub code: &'a SystemCode,
    pub step: &'a Step<'a>,
    pub obstacles: &'a [Obstacle],
    /// The blocks before the first that holds a newborn.
    pub old_blocks: usize,
    /// The chunk to fetch meanwhile.
    pub ahead: PrefetchCursor,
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
    pub(super) fn move_particles(
        &self,
        plane: Option<&StaticPlane>,
        dead: &mut ChunkMask,
        lists: &mut [EventList],
    ) {
        let (machine, code, level) = (&self.machine, self.code, self.machine.context.level);
        if code.always_stores_previous {
            let positions = machine.chunk.vector(row::POSITION);
            with_simd!(level, simd => self.store_previous(simd, &ChunkMask::ALL, positions));
        }
        if let Some(solver_rows) = code.layout.solver_rows {
            solver_rows.before_forces(machine);
        }
        machine.run(&code.step);
        if !code.events.is_empty() {
            machine.registers.row(register::REACHED).fill(machine.count, 1.0);
        }
        let near = self.integrate(dead);
        if !code.always_stores_previous {
            let starts = machine.registers.vector(register::START);
            with_simd!(level, simd => self.store_previous(simd, &near, starts));
        }
        if let Some(solver_rows) = code.layout.solver_rows {
            solver_rows.after_motion(machine, &code.interactions);
        }
        match plane {
            Some(plane) => {
                with_simd!(level, simd => self.collide_with_plane(simd, plane, &near, dead))
            }
            None => near.for_each(machine.count, |index| self.collide(index, dead, lists)),
        }
    }

    /// Stores the previous position of the particles in a mask, which may not move straight along
    /// their velocity.
    #[inline(always)]
    fn store_previous<S: Simd>(&self, simd: S, has_previous: &ChunkMask, starts: VectorCells<'_>) {
        let (chunk, layout) = (self.machine.chunk, &self.code.layout);
        chunk.row(layout.has_previous).set_mask(*has_previous);
        let previous = chunk.vector(layout.previous);
        for block in has_previous.blocks(self.machine.blocks()) {
            previous.store(block, starts.load(simd, block));
        }
    }

    /// Death and events.
    #[inline]
    pub(super) fn finish_step(&self, dead: &mut ChunkMask, lists: &mut [EventList]) {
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
