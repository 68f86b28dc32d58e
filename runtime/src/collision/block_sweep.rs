//! Takes eight particles through one contact with a simple shape, in f32.

use super::obstacle::Obstacle;
use super::response::{Approach, ContactMaterial, REST_SPEED};
use super::simple_shape::{Sweep, Tangent};
use super::trajectory::{SKIN, SKIN_PER_METER};
use crate::simd::*;
use emberwire_nodes::plan::Response;

/// What eight particles are to each collider.
pub trait BlockColliders<S: Simd> {
    /// Not below 0.
    fn radius(&self, obstacle: &Obstacle) -> f32x8<S>;
    fn material(&self, obstacle: &Obstacle) -> ContactMaterial<f32x8<S>>;
}

/// A straight part of eight paths.
#[derive(Clone, Copy)]
pub struct Leg<S: Simd> {
    pub start: Vector<S>,
    pub velocity: Vector<S>,
    pub seconds: f32x8<S>,
    /// The lanes that count.
    pub lanes: mask32x8<S>,
}

/// The first contacts of a leg.
pub struct Contacts<S: Simd> {
    /// The lanes that have one.
    pub lanes: mask32x8<S>,
    /// Those of them that the surface repels.
    pub repelled: mask32x8<S>,
    /// The lanes that come near an obstacle that is not simple.
    pub near_complex: mask32x8<S>,
    /// The lanes for which the sweep cannot tell.
    pub unsure: mask32x8<S>,
    /// Eight times the obstacle's index, plus its face.
    pub face: f32x8<S>,
    /// The share of the leg that is free.
    pub share: f32x8<S>,
    pub normal: Vector<S>,
    /// From the leg's start to where the particle would touch; below 0 if it is within.
    pub gap: f32x8<S>,
    skin: f32x8<S>,
    material: ContactMaterial<f32x8<S>>,
}

/// What follows a contact.
pub struct Departure<S: Simd> {
    /// Where the contact is, and where the step ends.
    pub point: Vector<S>,
    pub position: Vector<S>,
    pub velocity: Vector<S>,
    /// Otherwise it slides.
    pub bounces: mask32x8<S>,
}

#[inline(always)]
fn largest<S: Simd>(vector: Vector<S>) -> f32x8<S> {
    max(max(vector.x.abs(), vector.y.abs()), vector.z.abs())
}

impl<S: Simd> Leg<S> {
    /// It follows the rules of [`Clearance::is_met`](crate::geometry::Clearance::is_met). `left_behind` is
    /// the face that each lane has just met, or −1.
    #[inline(always)]
    pub fn sweep(
        &self,
        obstacles: &[Obstacle],
        colliders: &impl BlockColliders<S>,
        left_behind: f32x8<S>,
    ) -> Contacts<S> {
        let (Self { start, velocity, seconds, lanes }, simd) = (*self, self.seconds.simd);
        let (zero, none, path) =
            (splat(simd, 0.0), mask32x8::splat(simd, false), velocity * seconds);
        let mut first = Contacts {
            lanes: none,
            repelled: none,
            near_complex: none,
            unsure: none,
            face: zero,
            share: splat(simd, 2.0),
            normal: Vector::splat(simd, [0.0; 3]),
            gap: zero,
            skin: zero,
            material: ContactMaterial { restitution: zero, friction: zero },
        };
        let (end, extent) = (start + path, largest(start) + largest(velocity) * seconds);
        for (index, obstacle) in obstacles.iter().enumerate() {
            let radius = colliders.radius(obstacle);
            let near = lanes & obstacle.is_near(start, end, radius);
            if !near.any_true() {
                continue;
            }
            let Some(shape) = &obstacle.simple else {
                first.near_complex |= near;
                continue;
            };
            let skin = (extent + obstacle.extent as f32) * SKIN_PER_METER as f32 + SKIN as f32;
            let (culls, slack) = (obstacle.response == Response::Cull, skin * 0.125);
            let clearance = if culls { -skin } else { radius + skin };
            for nth in 0..shape.faces() {
                let face = splat(simd, (8 * index + nth) as f32);
                let near = near & !left_behind.simd_eq(face);
                if !near.any_true() {
                    continue;
                }
                let Tangent { normal, height, is_unsure } =
                    shape.tangent(nth, &Sweep { start, path, clearance, skin });
                let (gap, fall) = (height - clearance, -velocity.dot(normal) * seconds);
                let is_apart = gap.simd_gt(slack);
                let stays = if culls {
                    gap.simd_lt(-slack)
                } else {
                    fall.simd_gt(slack * 1e-3) & !is_apart
                };
                let share = is_apart.select(gap / fall, zero);
                let is_first =
                    near & ((gap - fall).simd_lt(-slack) | stays) & share.simd_lt(first.share);
                let (repels, material) = (
                    mask32x8::splat(simd, obstacle.response == Response::Bounce),
                    colliders.material(obstacle),
                );
                first = Contacts {
                    lanes: first.lanes | is_first,
                    repelled: (first.repelled & !is_first) | (repels & is_first),
                    unsure: first.unsure | (near & is_unsure),
                    face: is_first.select(face, first.face),
                    share: is_first.select(share, first.share),
                    normal: normal.when(is_first, first.normal),
                    gap: is_first.select(gap, first.gap),
                    skin: is_first.select(skin, first.skin),
                    material: ContactMaterial {
                        restitution: is_first
                            .select(material.restitution, first.material.restitution),
                        friction: is_first.select(material.friction, first.material.friction),
                    },
                    ..first
                };
            }
        }
        first
    }

    /// The rest of the step, as if nothing else were in the way. `start_velocity` is that before this
    /// step's forces, and `steps` the leg's length in steps of `step_seconds`.
    #[inline(always)]
    pub fn depart(
        &self,
        contacts: &Contacts<S>,
        start_velocity: Vector<S>,
        steps: f32x8<S>,
        step_seconds: f32,
    ) -> Departure<S> {
        let (Self { start, velocity, seconds, .. }, &Contacts { normal, material, gap, skin, .. }) =
            (*self, contacts);
        let (zero, left) = (splat(steps.simd, 0.0), (-contacts.share + 1.0) * steps);
        let (speed, start_speed) = (-velocity.dot(normal), -start_velocity.dot(normal));
        let bounces = speed.simd_gt(zero) & start_speed.simd_gt(REST_SPEED as f32);
        let (blocked, approach) =
            (max(speed, zero), Approach { speed, start_speed, left, was_sliding: false });
        let free = velocity + normal * blocked;
        let mut leaving = material.bounce(free, normal, material.rebound(approach));
        let mut mean = leaving;
        if (contacts.repelled & !bounces).any_true() {
            let slide = material.slide(free, blocked);
            let averaged = slide.mean(start_velocity + normal * max(start_speed, zero));
            mean = leaving.when(bounces, averaged.when(gap.simd_le(skin), slide.velocity));
            leaving = leaving.when(bounces, slide.velocity);
        }
        let (left, push) = (left * step_seconds, gap.simd_lt(skin * -0.125).select(-gap, zero));
        let point = start + velocity * (seconds - left);
        let position = (point + mean * left + normal * push).finite();
        Departure { point, position, velocity: leaving.finite(), bounces }
    }
}
