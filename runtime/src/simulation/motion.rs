//! Forces, motion and ageing, in one pass.

use super::chunk::Chunk;
use super::row;
use crate::collision::broad::Zone;
use crate::machine::{BLOCKS, Marks, Source, fetch_ahead, register};
use crate::simd::*;
use std::ops::Range;

/// In every so many steps, adding this and taking it away again turns a dwindling velocity into 0,
/// so that it does not stay subnormal, which many processors are slow at.
const FLUSH: f32 = 1e-20;
const FLUSH_STEPS: u64 = 64;

/// What a span does to a velocity.
#[derive(Clone, Copy)]
struct Damping<S: Simd> {
    /// The share of it that is left.
    kept: f32x8<S>,
    /// The seconds for which an acceleration adds to it.
    gain: f32x8<S>,
}

impl<S: Simd> Damping<S> {
    /// With e^x taken as 1 + x + x²/2, no drag reverses a velocity and the terminal one is exact.
    #[inline(always)]
    fn new(drag: f32x8<S>, span: f32x8<S>) -> Self {
        let x = clamp(drag * span, 0.0, 1e15);
        let half = x * 0.5 + 1.0;
        let kept = (x * half + 1.0).recip();
        Self { kept, gain: span * half * kept }
    }
}

impl Chunk<'_> {
    /// Moves the particles as if nothing were in the way. It marks those whose life is over, and
    /// those that may have hit something, and leaves where the latter started in the registers.
    pub(super) fn advance(&self, dead: &mut Marks, near: &mut Marks) {
        if self.step.count.is_multiple_of(FLUSH_STEPS) {
            let velocities = self.machine.chunk.vector(row::VELOCITY);
            with_simd!(self.machine.context.level, simd => {
                let flush = Vector::splat(simd, [FLUSH; 3]);
                for block in 0..self.machine.blocks() {
                    velocities.store(block, (velocities.load(simd, block) + flush) - flush);
                }
            });
        }
        if self.code.is_fused {
            return with_simd!(self.machine.context.level, simd => self.fused(simd, dead, near));
        }
        with_simd!(self.machine.context.level, simd => self.general(simd, dead));
        for obstacle in self.machine.context.obstacles {
            obstacle.zone.mark(
                &self.machine,
                self.machine.source(self.code.surfaces[obstacle.collider].radius),
                near,
            );
        }
        if let Some(stuck) = self.code.layout.stuck {
            with_simd!(self.machine.context.level, simd => self.hold_stuck(simd, stuck, near));
        }
    }

    /// For uniform forces and at most one plane.
    #[inline(always)]
    fn fused<S: Simd>(&self, simd: S, dead: &mut Marks, near: &mut Marks) {
        let (machine, motion) = (&self.machine, &self.code.motion);
        let (normal, level) = match machine.context.obstacles.first().map(|floor| floor.zone) {
            Some(Zone::Below { normal, level }) => {
                (normal, level + machine.source(self.code.surfaces[0].radius).get(0).max(0.0))
            }
            _ => ([0.0; 3], -1.0),
        };
        let pass = FusedPass {
            acceleration: machine.vector_source(&motion.acceleration).load(simd, 0),
            drag: machine.source(motion.drag).load(simd, 0),
            normal: Vector::splat(simd, normal),
            level,
        };
        self.fused_blocks(&pass, 0..self.old_blocks, splat(simd, 1.0), dead, near);
        for block in self.old_blocks..machine.blocks() {
            self.fused_blocks(
                &pass,
                block..block + 1,
                machine.registers.row(register::SPAN_STEPS).load(simd, block),
                dead,
                near,
            );
        }
    }

    #[inline(always)]
    fn fused_blocks<S: Simd>(
        &self,
        pass: &FusedPass<S>,
        blocks: Range<usize>,
        steps: f32x8<S>,
        dead: &mut Marks,
        near: &mut Marks,
    ) {
        let (simd, chunk, registers) = (steps.simd, self.machine.chunk, self.machine.registers);
        let (positions, velocities) = (chunk.vector(row::POSITION), chunk.vector(row::VELOCITY));
        let (ages, lifetimes) = (chunk.row(row::AGE), chunk.row(row::LIFETIME));
        let (starts, start_velocities) =
            (registers.vector(register::START), registers.vector(register::START_VELOCITY));
        let (span, age_unit) = (steps * self.step.seconds as f32, self.step.age_unit());
        let damping = Damping::new(pass.drag, span);
        let gained = pass.acceleration * damping.gain;
        let (ahead, stamp_row) = (self.ahead, self.code.layout.stamp);
        for block in blocks {
            fetch_ahead(ahead, block);
            let (start, start_velocity) =
                (positions.load(simd, block), velocities.load(simd, block));
            let velocity = start_velocity * damping.kept + gained;
            let position = start + velocity * span;
            let age = ages.load(simd, block) + steps;
            positions.store(block, position);
            velocities.store(block, velocity);
            ages.store(block, age);
            dead.0[block % BLOCKS] = bits((age * age_unit).simd_ge(lifetimes.load(simd, block)));
            let below = bits(position.dot(pass.normal).simd_lt(pass.level));
            if below != 0 {
                near.0[block % BLOCKS] = below;
                starts.store(block, start);
                start_velocities.store(block, start_velocity);
                for row in stamp_row..stamp_row + 4 {
                    chunk.row(row).prefetch(block);
                }
            }
        }
    }

    #[inline(always)]
    fn general<S: Simd>(&self, simd: S, dead: &mut Marks) {
        let (machine, motion) = (&self.machine, &self.code.motion);
        let (chunk, registers) = (machine.chunk, machine.registers);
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
        let keeps_start = !(self.code.surfaces.is_empty()
            && self.code.events.is_empty()
            && self.code.layout.stuck.is_none());
        let (age_unit, ahead) = (self.step.age_unit(), self.ahead);
        for block in 0..machine.blocks() {
            fetch_ahead(ahead, block);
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
            dead.0[block % BLOCKS] = bits((age * age_unit).simd_ge(lifetimes.load(simd, block)));
            if keeps_start {
                starts.store(block, start);
                start_velocities.store(block, start_velocity);
            }
        }
    }

    /// Takes back the move of the particles that stick. They matter to collisions only where
    /// something moves.
    #[inline(always)]
    fn hold_stuck<S: Simd>(&self, simd: S, stuck: usize, near: &mut Marks) {
        let (machine, obstacles) = (&self.machine, self.machine.context.obstacles);
        let (positions, velocities) =
            (machine.chunk.vector(row::POSITION), machine.chunk.vector(row::VELOCITY));
        let (starts, any_moves) = (
            machine.registers.vector(register::START),
            obstacles.iter().any(|obstacle| obstacle.is_moving()),
        );
        for block in 0..machine.blocks() {
            let is_stuck = machine.chunk.row(stuck).load(simd, block).simd_gt(0.0);
            positions
                .store(block, starts.load(simd, block).when(is_stuck, positions.load(simd, block)));
            velocities.store(
                block,
                Vector::splat(simd, [0.0; 3]).when(is_stuck, velocities.load(simd, block)),
            );
            let marks = &mut near.0[block % BLOCKS];
            *marks = if any_moves { *marks | bits(is_stuck) } else { *marks & !bits(is_stuck) };
        }
    }
}

struct FusedPass<S: Simd> {
    acceleration: Vector<S>,
    drag: f32x8<S>,
    normal: Vector<S>,
    level: f32,
}
