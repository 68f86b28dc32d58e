//! The contact response: what a bounce or a slide does to a velocity. It is written once, for one
//! particle in f64 and for eight in f32. All velocities are relative to the surface.

use crate::simd::*;
use glam::DVec3;
use std::ops::{Add, Div, Mul, Sub};

/// A touch slower than this, in m/s and without this step's forces, is rest.
pub const REST_SPEED: f64 = 0.05;
/// Sliding is corrected by no more than this many times what friction takes. The correction is
/// exact for steady forces, but would feed a swing that has no friction.
const MOST_CORRECTION: f32 = 8.0;

/// One number or eight.
pub trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    type Vector: Copy
        + Add<Output = Self::Vector>
        + Sub<Output = Self::Vector>
        + Mul<Self, Output = Self::Vector>;

    /// Another number of its kind.
    fn constant(self, number: f32) -> Self;
    /// `yes` where it is above `limit`.
    fn if_above(self, limit: Self, yes: Self, no: Self) -> Self;
    fn length_of(vector: Self::Vector) -> Self;

    #[inline(always)]
    fn positive(self) -> Self {
        self.if_above(self.constant(0.0), self, self.constant(0.0))
    }
}

impl Real for f64 {
    type Vector = DVec3;

    #[inline(always)]
    fn constant(self, number: f32) -> Self {
        number.into()
    }

    #[inline(always)]
    fn if_above(self, limit: Self, yes: Self, no: Self) -> Self {
        if self > limit { yes } else { no }
    }

    #[inline(always)]
    fn length_of(vector: DVec3) -> Self {
        vector.length()
    }
}

impl<S: Simd> Real for f32x8<S> {
    type Vector = Vector<S>;

    #[inline(always)]
    fn constant(self, number: f32) -> Self {
        splat(self.simd, number)
    }

    #[inline(always)]
    fn if_above(self, limit: Self, yes: Self, no: Self) -> Self {
        self.simd_gt(limit).select(yes, no)
    }

    #[inline(always)]
    fn length_of(vector: Vector<S>) -> Self {
        vector.dot(vector).sqrt()
    }
}

/// The coefficients of a particle against a collider. Friction is from 0 to 1.
#[derive(Clone, Copy)]
pub struct ContactMaterial<N> {
    pub restitution: N,
    pub friction: N,
}

/// How a particle arrives at a surface.
#[derive(Clone, Copy)]
pub struct Approach<N> {
    /// Its speed against the normal: with this step's forces, and before them.
    pub speed: N,
    pub start_speed: N,
    /// The share of the step that is left.
    pub left: N,
    /// Whether it comes out of a slide along another surface.
    pub was_sliding: bool,
}

/// The end of a slide.
pub struct Slide<N: Real> {
    pub velocity: N::Vector,
    /// The speed that friction has taken.
    pub loss: N,
}

impl<N: Real> ContactMaterial<N> {
    /// The speed along the normal after a bounce.
    ///
    /// A step's velocity is that of its middle in flight, and of its end in a slide. Allowing for
    /// that keeps an elastic ball's height, and lets one in a groove come to rest.
    #[inline(always)]
    pub fn rebound(self, Approach { speed, start_speed, left, was_sliding }: Approach<N>) -> N {
        let (gained, one) = (speed - start_speed, speed.constant(1.0));
        match was_sliding {
            true => self.restitution * (speed - gained * left) - gained.positive() * left,
            false => self.restitution * (speed + gained * (one - (left + left))),
        }
        .positive()
    }

    /// The velocity after a bounce, given its part along the surface.
    #[inline(always)]
    pub fn bounce(self, along: N::Vector, normal: N::Vector, rebound: N) -> N::Vector {
        along * (rebound.constant(1.0) - self.friction) + normal * rebound
    }

    /// Coulomb's friction. `free` is the velocity that the surfaces allow, and `blocked` the speed
    /// that they have taken away.
    #[inline(always)]
    pub fn slide(self, free: N::Vector, blocked: N) -> Slide<N> {
        let (speed, braking) = (N::length_of(free), self.friction * blocked);
        let kept = speed.constant(1.0) - braking / speed;
        Slide {
            velocity: free * speed.if_above(braking, kept, speed.constant(0.0)),
            loss: speed.if_above(braking, braking, speed),
        }
    }
}

impl<N: Real> Slide<N> {
    /// The velocity to move at: the mean of the slide's first and last, which covers the same distance
    /// at any step rate.
    #[inline(always)]
    pub fn mean(&self, first: N::Vector) -> N::Vector {
        let (change, most) =
            (first - self.velocity, self.loss * self.loss.constant(MOST_CORRECTION));
        let size = N::length_of(change);
        let share = size.if_above(most, most / size, size.constant(1.0));
        self.velocity + change * (share * size.constant(0.5))
    }
}
