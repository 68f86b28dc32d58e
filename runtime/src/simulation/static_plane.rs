//! The commonest collision, eight particles at a time: with one static plane, where a hit fires no
//! event. It follows the rules of `collision::move_and_collide`, in f32.

use super::SystemCode;
use super::chunk_step::Chunk;
use crate::collision::broad_phase::BoundingVolume;
use crate::collision::{MOST_CORRECTION, Obstacle, REST_SPEED, SKIN, SKIN_PER_METER};
use crate::machine::register;
use crate::simd::*;
use crate::storage::{ChunkMask, row};
use emberwire_nodes::plan::Response;

#[derive(Clone, Copy)]
pub(super) struct StaticPlane {
    pub normal: [f32; 3],
    /// normal · point: of the plane, and of the top of its bounding volume.
    level: f32,
    pub broad_level: f32,
    extent: f32,
    pub response: Response,
    collider: usize,
}

/// The radii and coefficients of a block's particles.
#[derive(Clone, Copy)]
pub(super) struct BlockMaterial<S: Simd> {
    pub radius: f32x8<S>,
    pub restitution: f32x8<S>,
    pub friction: f32x8<S>,
}

/// Where a block ends its step.
pub(super) struct BlockOutcome<S: Simd> {
    pub position: Vector<S>,
    pub velocity: Vector<S>,
    pub dead: u8,
}

/// A block's move if nothing is in the way.
pub(super) struct FreeMove<S: Simd> {
    pub start: Vector<S>,
    pub end: Vector<S>,
    /// Before this step's forces, and with them.
    pub start_velocity: Vector<S>,
    pub velocity: Vector<S>,
    /// The share of the step that it lives through.
    pub steps: f32x8<S>,
}

impl StaticPlane {
    /// `None` unless a system's collisions are of this kind.
    #[inline]
    pub fn of(code: &SystemCode, obstacles: &[Obstacle]) -> Option<Self> {
        let [obstacle @ Obstacle { volume: BoundingVolume::Below { normal, level }, .. }] =
            obstacles
        else {
            return None;
        };
        (code.has_silent_contacts && !obstacle.is_moving()).then(|| Self {
            normal: *normal,
            level: obstacle.level() as f32,
            broad_level: *level,
            extent: obstacle.extent as f32,
            response: obstacle.response,
            collider: obstacle.collider,
        })
    }
}

impl Chunk<'_> {
    /// Repeats, with the plane, the move that `integrate` made for the particles that are `near`.
    #[inline(always)]
    pub(super) fn collide_with_plane<S: Simd>(
        &self,
        simd: S,
        plane: &StaticPlane,
        near: &ChunkMask,
        dead: &mut ChunkMask,
    ) {
        let (machine, material) = (&self.machine, &self.code.colliders[plane.collider]);
        let (moved, registers) = (machine.chunk.opaque_alias(), machine.registers);
        let (positions, velocities) =
            (machine.chunk.vector(row::POSITION), machine.chunk.vector(row::VELOCITY));
        let colliders =
            machine.vector_source(&[material.radius, material.restitution, material.friction]);
        for block in near.blocks(machine.blocks()) {
            let free = FreeMove {
                start: registers.vector(register::START).load(simd, block),
                end: moved.vector(row::POSITION).load(simd, block),
                start_velocity: registers.vector(register::START_VELOCITY).load(simd, block),
                velocity: moved.vector(row::VELOCITY).load(simd, block),
                steps: self.block_steps(simd, block),
            };
            let Vector { x: radius, y: restitution, z: friction } = colliders.load(simd, block);
            let is_near = mask(simd, near.lanes(block));
            let outcome = plane.meet(
                free,
                is_near,
                BlockMaterial { radius, restitution, friction },
                self.step.seconds as f32,
            );
            positions.store(block, outcome.position);
            velocities.store(block, outcome.velocity);
            dead.mark_lanes(block, outcome.dead);
        }
    }
}

#[inline(always)]
fn largest<S: Simd>(vector: Vector<S>) -> f32x8<S> {
    max(max(vector.x.abs(), vector.y.abs()), vector.z.abs())
}

impl StaticPlane {
    /// The lanes that are not near keep their move. `seconds` is the length of a step.
    #[inline(always)]
    pub fn meet<S: Simd>(
        &self,
        free: FreeMove<S>,
        is_near: mask32x8<S>,
        material: BlockMaterial<S>,
        seconds: f32,
    ) -> BlockOutcome<S> {
        let FreeMove { start, end, start_velocity, velocity, steps } = free;
        let simd = steps.simd;
        let (zero, one, normal) =
            (splat(simd, 0.0), splat(simd, 1.0), Vector::splat(simd, self.normal));
        let (span, approach) = (steps * seconds, -velocity.dot(normal));
        let skin = (largest(start) + largest(velocity) * span + self.extent)
            * SKIN_PER_METER as f32
            + SKIN as f32;
        let culls = self.response == Response::Cull;
        let radius = if culls { skin * -2.0 } else { max(material.radius, zero) };
        let (gap, fall) = (start.dot(normal) - self.level - radius - skin, approach * span);
        let slack = skin * 0.125;
        let (is_apart, is_within) = (gap.simd_gt(slack), gap.simd_lt(-slack));
        let touches =
            ((gap - fall).simd_lt(-slack) | (fall.simd_gt(slack * 1e-3) & !is_apart)) & is_near;
        if self.response != Response::Bounce {
            let dies = if culls { min(gap, gap - fall).simd_lt(-slack) & is_near } else { touches };
            return BlockOutcome { position: end, velocity, dead: bits(dies) };
        }
        let left = is_apart.select(one - gap / fall, one) * steps;
        let (start_approach, friction) =
            (-start_velocity.dot(normal), clamp(material.friction, 0.0, 1.0));
        let (is_approaching, along) = (approach.simd_gt(zero), velocity + normal * approach);
        let bounces = is_approaching & start_approach.simd_gt(REST_SPEED as f32);

        let impact = max(approach + (approach - start_approach) * (one - left * 2.0), zero);
        let mut leaving =
            along * (one - friction) + normal * (max(material.restitution, zero) * impact);
        let mut mean = leaving;
        if (touches & !bounces).any_true() {
            let (speed, braking) = (along.dot(along).sqrt(), friction * approach);
            let sliding = (along * speed.simd_gt(braking).select(one - braking / speed, zero))
                .when(is_approaching, velocity);
            let change = start_velocity + normal * start_approach - sliding;
            let (size, most) =
                (change.dot(change).sqrt(), min(braking, speed) * MOST_CORRECTION as f32);
            let averaged = sliding + change * (size.simd_gt(most).select(most / size, one) * 0.5);
            mean =
                leaving.when(bounces, averaged.when(is_approaching & gap.simd_le(skin), sliding));
            leaving = leaving.when(bounces, sliding);
        }
        let push = normal * is_within.select(-gap, zero);
        let position = start + velocity * (span - left * seconds) + mean * (left * seconds) + push;
        BlockOutcome {
            position: position.finite().when(touches, end),
            velocity: leaving.finite().when(touches, velocity),
            dead: 0,
        }
    }
}
