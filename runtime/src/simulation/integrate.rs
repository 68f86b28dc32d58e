//! Integrates forces and motion by semi-implicit Euler, and ages the particles.

use super::Step;
use super::chunk_step::Chunk;
use crate::collision::Obstacle;
use crate::machine::{Source, register};
use crate::simd::*;
use crate::storage::{ChunkMask, Rows, row};
use emberwire_nodes::plan::Response;

/// In every so many steps, adding this and taking it away again turns a dwindling velocity into 0,
/// so that it does not stay subnormal, which many processors are slow at.
const FLUSH: f32 = 1e-20;
const FLUSH_STEPS: u64 = 64;

/// What a span does to a velocity.
#[derive(Clone, Copy)]
pub(super) struct Damping<S: Simd> {
    /// The share of it that is left.
    pub kept: f32x8<S>,
    /// The seconds for which an acceleration adds to it.
    pub gain: f32x8<S>,
}

impl<S: Simd> Damping<S> {
    /// With e^x taken as 1 + x + x²/2, no drag reverses a velocity and the terminal one is exact.
    #[inline(always)]
    pub fn new(drag: f32x8<S>, span: f32x8<S>) -> Self {
        let x = clamp(drag * span, 0.0, 1e15);
        let half = x * 0.5 + 1.0;
        let kept = (x * half + 1.0).recip();
        Self { kept, gain: span * half * kept }
    }
}

#[inline(always)]
pub(super) fn flush_velocities<S: Simd>(simd: S, step: &Step<'_>, chunk: Rows<'_>, blocks: usize) {
    if step.count.is_multiple_of(FLUSH_STEPS) {
        let (velocities, flush) = (chunk.vector(row::VELOCITY), Vector::splat(simd, [FLUSH; 3]));
        for block in 0..blocks {
            velocities.store(block, (velocities.load(simd, block) + flush) - flush);
        }
    }
}

impl Chunk<'_> {
    /// Moves the particles as if nothing were in the way, and marks those whose life is over. It
    /// gives those that may have hit something, and leaves where they started in the registers.
    pub(super) fn integrate(&self, dead: &mut ChunkMask) -> ChunkMask {
        let (machine, mut near) = (&self.machine, ChunkMask::default());
        with_simd!(machine.context.level, simd => self.integrate_blocks(simd, dead));
        let (starts, ends) =
            (machine.registers.vector(register::START), machine.chunk.vector(row::POSITION));
        for Obstacle { volume, collider, response, .. } in self.obstacles {
            let radii = machine.source(self.code.colliders[*collider].radius);
            volume.mark(machine, 0, [starts, ends], radii, &mut near);
            // What is born in a kill zone dies, even if it would be out by the step's end.
            if *response == Response::Cull {
                volume.mark(machine, self.old_blocks, [starts, starts], radii, &mut near);
            }
        }
        if let Some(stuck) = self.code.layout.stuck {
            with_simd!(machine.context.level, simd => self.hold_stuck(simd, stuck, &mut near));
        }
        near
    }

    #[inline(always)]
    fn integrate_blocks<S: Simd>(&self, simd: S, dead: &mut ChunkMask) {
        let (machine, motion) = (&self.machine, &self.code.motion);
        let (chunk, registers) = (machine.chunk, machine.registers);
        flush_velocities(simd, self.step, chunk, machine.blocks());
        let (positions, velocities) = (chunk.vector(row::POSITION), chunk.vector(row::VELOCITY));
        let (ages, lifetimes) = (chunk.row(row::AGE), chunk.row(row::LIFETIME));
        let (starts, start_velocities) =
            (registers.vector(register::START), registers.vector(register::START_VELOCITY));
        let (spans, span_steps) =
            (registers.row(register::SPAN), registers.row(register::SPAN_STEPS));
        let (accelerations, drags) =
            (machine.vector_source(&motion.acceleration), machine.source(motion.drag));
        let (max_speeds, paces) = (
            motion.max_speed.map(|slot| machine.source(slot)),
            motion.travel.map(|slot| machine.source(slot)),
        );
        let whole_step = Damping::new(drags.load(simd, 0), splat(simd, self.step.seconds as f32));
        let alike_until = if matches!(drags, Source::Uniform(_)) { self.old_blocks } else { 0 };
        let keeps_start = !(self.code.colliders.is_empty()
            && self.code.events.is_empty()
            && self.code.layout.stuck.is_none());
        let (age_unit, ahead) = (self.step.age_unit(), self.ahead);
        for block in 0..machine.blocks() {
            ahead.fetch(block);
            let (start, start_velocity, span) = (
                positions.load(simd, block),
                velocities.load(simd, block),
                spans.load(simd, block),
            );
            let damping = if block < alike_until {
                whole_step
            } else {
                Damping::new(drags.load(simd, block), span)
            };
            let mut velocity = start_velocity * damping.kept
                + accelerations.load(simd, block).finite() * damping.gain;
            if let Some(max_speeds) = max_speeds {
                let (speed, limit) = (
                    velocity.dot(velocity).sqrt(),
                    max(max_speeds.load(simd, block), splat(simd, 0.0)),
                );
                velocity = velocity * speed.simd_gt(limit).select(limit / speed, splat(simd, 1.0));
            }
            let position = match paces {
                Some(paces) => {
                    (start + velocity * (span * finite(paces.load(simd, block)))).finite()
                }
                None => start + velocity * span,
            };
            let age = ages.load(simd, block) + span_steps.load(simd, block);
            positions.store(block, position);
            velocities.store(block, velocity);
            ages.store(block, age);
            dead.mark_lanes(block, bits((age * age_unit).simd_ge(lifetimes.load(simd, block))));
            if keeps_start {
                starts.store(block, start);
                start_velocities.store(block, start_velocity);
            }
        }
    }

    /// Takes back the move of the particles that stick. They matter to collisions only where
    /// something moves.
    #[inline(always)]
    fn hold_stuck<S: Simd>(&self, simd: S, stuck: usize, near: &mut ChunkMask) {
        let (machine, obstacles) = (&self.machine, self.obstacles);
        let (positions, velocities) =
            (machine.chunk.vector(row::POSITION), machine.chunk.vector(row::VELOCITY));
        let moved = machine.chunk.opaque_alias();
        let (ends, moving) = (moved.vector(row::POSITION), moved.vector(row::VELOCITY));
        let (starts, any_moves) = (
            machine.registers.vector(register::START),
            obstacles.iter().any(|obstacle| obstacle.is_moving()),
        );
        for block in 0..machine.blocks() {
            let is_stuck = machine.chunk.row(stuck).load(simd, block).simd_gt(0.0);
            positions.store(block, starts.load(simd, block).when(is_stuck, ends.load(simd, block)));
            velocities.store(
                block,
                Vector::splat(simd, [0.0; 3]).when(is_stuck, moving.load(simd, block)),
            );
            match any_moves {
                true => near.mark_lanes(block, bits(is_stuck)),
                false => near.clear_lanes(block, bits(is_stuck)),
            }
        }
    }
}
