//! The commonest collision, eight particles at a time: with one plane that stands still, where
//! nothing is told of a hit. It follows the rules of `collision::travel`, in f32.

use super::chunk::Chunk;
use super::row;
use crate::collision::broad::Zone;
use crate::collision::{MOST_CORRECTION, Obstacle, REST_SPEED, SKIN, SKIN_PER_METER};
use crate::machine::{BLOCKS, Marks, register};
use crate::simd::*;
use emberwire_nodes::plan::Response;

#[inline(always)]
fn largest<S: Simd>(vector: Vector<S>) -> f32x8<S> {
    max(max(vector.x.abs(), vector.y.abs()), vector.z.abs())
}

impl Chunk<'_> {
    /// Does the collisions of the particles that are `near`, unless it is not of that kind.
    #[inline]
    pub(super) fn meet_floor(&self, near: &Marks, dead: &mut Marks) -> bool {
        let [floor @ Obstacle { zone: Zone::Below { normal, .. }, .. }] =
            self.machine.context.obstacles
        else {
            return false;
        };
        let applies = self.code.has_silent_contacts && !floor.is_moving();
        if applies && near.0 != Marks::default().0 {
            with_simd!(self.machine.context.level, simd => self.respond(simd, floor, *normal, near, dead));
        }
        applies
    }

    #[inline(always)]
    fn respond<S: Simd>(
        &self,
        simd: S,
        floor: &Obstacle,
        normal: [f32; 3],
        near: &Marks,
        dead: &mut Marks,
    ) {
        let (machine, layout, surface) =
            (&self.machine, &self.code.layout, &self.code.surfaces[floor.collider]);
        let (chunk, registers) = (machine.chunk, machine.registers);
        let (positions, velocities, previous) = (
            chunk.vector(row::POSITION),
            chunk.vector(row::VELOCITY),
            chunk.vector(layout.previous),
        );
        let (starts, start_velocities) =
            (registers.vector(register::START), registers.vector(register::START_VELOCITY));
        let (radii, restitutions, frictions) = (
            machine.source(surface.radius),
            machine.source(surface.restitution),
            machine.source(surface.friction),
        );
        let (normal, level, extent) =
            (Vector::splat(simd, normal), floor.level() as f32, floor.extent as f32);
        let (zero, one, seconds) = (splat(simd, 0.0), splat(simd, 1.0), self.step.seconds as f32);
        let mut rest = near.blocks() & u32::MAX >> (32 - machine.blocks());
        while rest != 0 {
            let block = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            let steps = if block < self.old_blocks {
                one
            } else {
                registers.row(register::SPAN_STEPS).load(simd, block)
            };
            let (start, velocity, calm) = (
                starts.load(simd, block),
                velocities.load(simd, block),
                start_velocities.load(simd, block),
            );
            let (span, approach) = (steps * seconds, -velocity.dot(normal));
            let skin = (largest(start) + largest(velocity) * span + extent) * SKIN_PER_METER as f32
                + SKIN as f32;
            let radius = if floor.response == Response::Cull {
                skin * -2.0
            } else {
                max(radii.load(simd, block), zero)
            };
            let (gap, fall) = (start.dot(normal) - level - radius - skin, approach * span);
            let slack = skin * 0.125;
            let is_apart = gap.simd_gt(slack);
            let touches = ((gap - fall).simd_lt(-slack) | (fall.simd_gt(slack * 1e-3) & !is_apart))
                & mask32x8::from_bitmask(simd, near.0[block % BLOCKS].into());
            if floor.response != Response::Bounce {
                dead.0[block % BLOCKS] |= bits(touches);
                continue;
            }
            let left = is_apart.select(one - gap / fall, one) * steps;
            let (calm_approach, friction) =
                (-calm.dot(normal), clamp(frictions.load(simd, block), 0.0, 1.0));
            let (is_approaching, along) = (approach.simd_gt(zero), velocity + normal * approach);
            let bounces = is_approaching & calm_approach.simd_gt(REST_SPEED as f32);

            let impact = max(approach + (approach - calm_approach) * (one - left * 2.0), zero);
            let mut leaving = along * (one - friction)
                + normal * (max(restitutions.load(simd, block), zero) * impact);
            let mut mean = leaving;
            if (touches & !bounces).any_true() {
                let (speed, braking) = (along.dot(along).sqrt(), friction * approach);
                let sliding = (along * speed.simd_gt(braking).select(one - braking / speed, zero))
                    .when(is_approaching, velocity);
                let change = calm + normal * calm_approach - sliding;
                let (size, most) =
                    (change.dot(change).sqrt(), min(braking, speed) * MOST_CORRECTION as f32);
                let averaged =
                    sliding + change * (size.simd_gt(most).select(most / size, one) * 0.5);
                mean = leaving
                    .when(bounces, averaged.when(is_approaching & gap.simd_le(skin), sliding));
                leaving = leaving.when(bounces, sliding);
            }
            let push = normal * gap.simd_lt(-slack).select(-gap, zero);
            let position =
                start + velocity * (span - left * seconds) + mean * (left * seconds) + push;
            positions.store(block, position.when(touches, positions.load(simd, block)).finite());
            velocities.store(block, leaving.when(touches, velocity).finite());
            if !self.code.places_particles {
                let stamp: f32x8<S> = u32x8::splat(simd, self.step.stamp()).bitcast();
                chunk.row(layout.stamp).store(
                    block,
                    touches.select(
                        stamp,
                        u32x8::splat(simd, self.step.stamp().wrapping_sub(1)).bitcast(),
                    ),
                );
                previous.store(block, start);
            }
        }
    }
}
