//! Replays a step in substeps for the particles that touch each other or hang on springs.
//!
//! Each substep moves the particles and then corrects their places once, pair by pair, and their
//! velocities by as much (Macklin et al., "Small Steps in Physics Simulation", 2019). That is far
//! stiffer than many passes over one long step, and carries nothing from step to step. Every
//! correction is swept against the colliders, so nothing is pushed through one.

use super::ball_contacts::Contacts;
use super::springs::Springs;
use crate::collision::Reached;
use glam::Vec3;

/// Substeps per second.
const RATE: f32 = 480.0;
const MOST_SUBSTEPS: f32 = 32.0;
/// A ball under load stays put while it covers ground at less than this share of the speed that
/// forces add in a step.
/// Otherwise a pile would creep for ever, shaken by its own corrections.
const CREEP: f32 = 0.15;

/// A particle, as the solver holds it.
#[derive(Clone, Copy)]
pub(super) struct SolverBody {
    pub position: Vec3,
    pub velocity: Vec3,
    /// 0 for a particle that is pinned or stuck.
    pub inverse_mass: f32,
    pub radius: f32,
    /// What forces add to the velocity over the step. It is spread over the substeps, so that
    /// a particle which is held up ends the step at rest.
    pub kick: Vec3,
    /// Moves the particle but is no part of its velocity, as after a bounce within the step.
    pub drift: Vec3,
    /// The latest place that is known to be clear of the colliders.
    pub clear: Vec3,
    /// Where it began the step, or as near to that as the colliders now allow.
    pub start: Vec3,
    /// The square of the largest kick among the balls that press on it, also through others.
    pub load: f32,
    /// How far it keeps from the colliders whose `particle_radius` differs between particles.
    pub clearance: f32,
    pub id: u32,
    /// Where the particle is stored.
    pub slot: u32,
    pub state: State,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    /// Nothing can act on it in this step.
    Alone,
    /// Nothing has acted on it yet, so its own motion stands.
    Near,
    Moved,
}

impl SolverBody {
    /// The rate at which its position changes, in m/s.
    #[inline(always)]
    pub fn travel(&self) -> Vec3 {
        self.velocity + self.drift
    }

    /// Moves it by an amount per unit of inverse mass, as if that took `1 / rate` seconds.
    #[inline(always)]
    pub fn correct(&mut self, amount: Vec3, rate: f32) {
        let shift = amount * self.inverse_mass;
        self.position += shift;
        self.velocity += shift * rate;
        self.state = State::Moved;
    }
}

/// The indices of two different bodies.
#[derive(Clone, Copy)]
pub(super) struct Pair(pub [u32; 2]);

impl Pair {
    pub fn new(a: usize, b: usize) -> Self {
        Self([a as u32, b as u32])
    }

    #[inline(always)]
    pub fn of(self, bodies: &mut [SolverBody]) -> Option<[&mut SolverBody; 2]> {
        bodies.get_disjoint_mut([self.0[0] as usize, self.0[1] as usize]).ok()
    }

    pub fn wake(self, bodies: &mut [SolverBody]) {
        self.of(bodies)
            .into_iter()
            .flatten()
            .for_each(|body| body.state = body.state.max(State::Near));
    }
}

/// Each body comes with its position at the step's start and its velocity at the end, and `clear`
/// is where its unconstrained motion ended. `slide` moves one along the colliders, if there are
/// any.
pub(super) fn solve(
    bodies: &mut [SolverBody],
    contacts: &mut Contacts,
    springs: &Springs,
    seconds: f32,
    slide: Option<impl Fn(&SolverBody, Vec3, Vec3) -> Reached>,
) {
    let substeps = (seconds * RATE).round().clamp(1.0, MOST_SUBSTEPS);
    let (substep, rate) = (seconds / substeps, substeps / seconds);
    for body in bodies.iter_mut().filter(|body| body.state != State::Alone) {
        if let Some(slide) = slide.as_ref().filter(|_| body.inverse_mass > 0.0) {
            // The colliders stand as at the end of the step, when one may cover the start.
            let start = slide(body, body.clear, body.position).position.as_vec3();
            body.drift -= (start - body.position) / seconds;
            body.position = start;
        }
        (body.start, body.clear) = (body.position, body.position);
        body.velocity -= body.kick;
    }
    for _ in 0..substeps as u32 {
        for body in bodies.iter_mut() {
            body.velocity += body.kick * (1.0 / substeps);
            body.position += body.travel() * substep;
        }
        contacts.bounce(bodies, substep);
        springs.pull(bodies, substep);
        contacts.separate(bodies, substep);
        if let Some(slide) = &slide {
            sweep(bodies, slide, rate);
        }
        contacts.damp_pushes(bodies);
    }
    bodies.iter_mut().for_each(|body| settle(body, seconds));
}

/// Stops a ball that only creeps. One that is up to twice as fast is slowed, or it could rock for ever.
fn settle(body: &mut SolverBody, seconds: f32) {
    if body.inverse_mass > 0.0 && body.velocity.length_squared() < body.load {
        let pace =
            (body.position.distance_squared(body.start) / body.load).sqrt() / (CREEP * seconds);
        body.velocity *= (pace - 1.0).clamp(0.0, 1.0);
        if pace < 1.0 {
            body.position = body.start;
        }
    }
}

/// Cuts each body's move in a substep down to what the colliders allow.
fn sweep(bodies: &mut [SolverBody], slide: impl Fn(&SolverBody, Vec3, Vec3) -> Reached, rate: f32) {
    for body in
        bodies.iter_mut().filter(|body| body.state == State::Moved && body.inverse_mass > 0.0)
    {
        let reached = slide(body, body.clear, body.position);
        body.clear = reached.position.as_vec3();
        if !reached.is_caught {
            body.velocity += (body.clear - body.position) * rate;
        }
        body.position = body.clear;
    }
}
