//! Takes single particles through their collisions, and writes back what became of them.

use super::chunk_step::{BatchOutcome, Chunk};
use super::events::{EventList, EventSample, PathVertex};
use crate::collision::{self, ContactMaterial, Obstacle, Outcome, Touch, Trajectory};
use crate::machine::{Machine, register};
use crate::simd::finite_number;
use crate::storage::row;
use emberwire_nodes::plan::{Cause, Response};
use glam::{DVec3, Vec3};

#[inline]
fn stored(vector: DVec3) -> Vec3 {
    vector.as_vec3().map(finite_number)
}

/// The obstacles that a particle may meet first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacles {
    All,
    /// It is known to miss the simple ones.
    Complex,
}

/// A particle that `integrate` has moved, and what it was before.
pub(super) struct Mover {
    pub index: usize,
    pub start: Vec3,
    pub start_velocity: Vec3,
}

/// A particle's one contact with a simple shape.
pub(super) struct Impact {
    pub obstacle: usize,
    /// The share of its span that passes before it.
    pub share: f32,
    pub point: Vec3,
    pub normal: Vec3,
    pub depth: f32,
    pub bounces: bool,
    /// Whether an obstacle that is not simple may be in the way.
    pub is_near_complex: bool,
    /// At the step's end, if the surface repels it.
    pub position: Vec3,
    pub velocity: Vec3,
}

impl Chunk<'_> {
    /// The share of its span after which a particle's time is up; 1 if it lives on.
    #[inline]
    pub(super) fn life_share(&self, index: usize) -> f32 {
        let (chunk, span) = (self.machine.chunk, self.span_steps(index));
        let lifetime = chunk.row(row::LIFETIME).get(index);
        let lifetime = self
            .code
            .layout
            .deadline
            .map_or(lifetime, |deadline| lifetime.min(chunk.row(deadline).get(index)));
        let excess =
            chunk.row(row::AGE).get(index) - lifetime * self.step.plan.steps_per_second as f32;
        if excess > 0.0 { (1.0 - excess / span).max(0.0) } else { 1.0 }
    }

    /// A particle's move as `integrate` made it, from its start.
    #[inline]
    fn trajectory(&self, &Mover { index, start, start_velocity }: &Mover) -> Trajectory {
        let (machine, span) = (&self.machine, f64::from(self.span_steps(index)));
        Trajectory {
            position: start.as_dvec3(),
            velocity: machine.chunk.vector(row::VELOCITY).get(index).as_dvec3(),
            start_velocity: start_velocity.as_dvec3(),
            pace: self
                .code
                .motion
                .travel
                .map_or(1.0, |pace| machine.source(pace).get(index).into()),
            moment: 1.0 - span,
            last_moment: 1.0 - span + span * f64::from(self.life_share(index)),
            step_seconds: self.step.seconds,
        }
    }

    #[inline]
    fn radius(&self, index: usize, obstacle: &Obstacle) -> f64 {
        self.machine.source(self.code.colliders[obstacle.collider].radius).get(index).into()
    }

    /// Moves a particle that sticks with what holds it.
    pub(super) fn carry(&self, index: usize, holder: &Obstacle) {
        let (rows, moment) = (self.machine.chunk, 1.0 - f64::from(self.span_steps(index)));
        let start = rows.vector(row::POSITION).get(index);
        self.redirect(
            rows,
            index,
            start,
            [stored(holder.carry(start.as_dvec3(), moment)), Vec3::ZERO],
        );
    }

    /// Repeats, with collisions, the move that `integrate` made for a particle.
    pub(super) fn follow(&self, mover: &Mover, first: Obstacles, outcome: &mut BatchOutcome<'_>) {
        let index = mover.index;
        let read = |slot| f64::from(self.machine.source(slot).get(index));
        let material = |obstacle: &Obstacle| {
            let material = &self.code.colliders[obstacle.collider];
            ContactMaterial {
                restitution: read(material.restitution).max(0.0),
                friction: read(material.friction).clamp(0.0, 1.0),
            }
        };
        let mut trajectory = self.trajectory(mover);
        let end = collision::move_and_collide(
            &mut trajectory,
            self.obstacles,
            |obstacle| self.radius(index, obstacle),
            |obstacle| first == Obstacles::All || obstacle.simple.is_none(),
            material,
            |trajectory, touch| self.touch(index, trajectory, touch, outcome.lists),
        );
        self.arrive(mover, &trajectory, end, outcome);
    }

    /// Applies an impact, unless the particle dies before it, or a complex obstacle is in the way.
    pub(super) fn settle(&self, mover: &Mover, impact: &Impact, outcome: &mut BatchOutcome<'_>) {
        let index = mover.index;
        let (start, response) = (self.trajectory(mover), self.obstacles[impact.obstacle].response);
        let moment = start.moment + (1.0 - start.moment) * f64::from(impact.share);
        if moment > start.last_moment {
            return self.follow(mover, Obstacles::Complex, outcome);
        }
        let (point, normal, end) =
            (impact.point.as_dvec3(), impact.normal.as_dvec3(), impact.position.as_dvec3());
        let mut trajectory = Trajectory { position: point, moment, ..start };
        let is_blocked = |from: &Trajectory, to: DVec3, until: f64| {
            let radius = |obstacle: &Obstacle| self.radius(index, obstacle);
            from.is_blocked(to, until, self.obstacles, radius, |obstacle| obstacle.simple.is_none())
        };
        let repels = response == Response::Bounce;
        if impact.is_near_complex
            && (is_blocked(&start, point, moment) || (repels && is_blocked(&trajectory, end, 1.0)))
        {
            return self.follow(mover, Obstacles::All, outcome);
        }
        let touch = Touch { obstacle: impact.obstacle, normal, is_hit: impact.bounces || !repels };
        self.touch(index, &mut trajectory, touch, outcome.lists);
        let end = match response {
            Response::Die | Response::Cull => Outcome::Dead,
            Response::Stick => {
                (trajectory.position, trajectory.velocity) =
                    (point + normal * f64::from(impact.depth), DVec3::ZERO);
                trajectory.moment = trajectory.last_moment;
                Outcome::Stuck(impact.obstacle)
            }
            Response::Bounce => {
                let unlived = (1.0 - trajectory.last_moment) / (1.0 - moment);
                trajectory.position =
                    if unlived > 0.0 { end + (point - end) * unlived } else { end };
                (trajectory.velocity, trajectory.moment) =
                    (impact.velocity.as_dvec3(), trajectory.last_moment);
                Outcome::Free
            }
        };
        self.arrive(mover, &trajectory, end, outcome);
    }

    /// Stores the end of a trajectory.
    #[inline]
    fn arrive(
        &self,
        &Mover { index, start, .. }: &Mover,
        trajectory: &Trajectory,
        end: Outcome,
        outcome: &mut BatchOutcome<'_>,
    ) {
        let (Machine { chunk, registers, .. }, span) =
            (self.machine, f64::from(self.span_steps(index)));
        match end {
            Outcome::Untouched => return,
            Outcome::Free => {}
            Outcome::Dead => outcome.dead[self.nth].mark(index),
            Outcome::Stuck(holder) => self
                .code
                .layout
                .stuck
                .into_iter()
                .for_each(|stuck| chunk.row(stuck).set(index, holder as f32 + 1.0)),
        }
        self.redirect(
            chunk,
            index,
            start,
            [stored(trajectory.position), stored(trajectory.velocity)],
        );
        if self.code.samples_paths && span > 0.0 {
            registers
                .row(register::REACHED)
                .set(index, ((trajectory.moment - (1.0 - span)) / span) as f32);
        }
    }

    #[inline]
    fn touch(
        &self,
        index: usize,
        trajectory: &mut Trajectory,
        touch: Touch,
        lists: &mut [EventList],
    ) {
        let (machine, layout) = (&self.machine, &self.code.layout);
        let obstacle = &self.obstacles[touch.obstacle];
        let age = (f64::from(machine.chunk.row(row::AGE).get(index)) - (1.0 - trajectory.moment))
            * self.step.seconds;
        if let Some(deadlines) = layout.deadline.map(|deadline| machine.chunk.row(deadline)) {
            let delay = f64::from(
                machine.source(self.code.colliders[obstacle.collider].die_after).get(index),
            );
            if delay > 0.0 {
                deadlines.set(index, deadlines.get(index).min((age + delay) as f32));
                trajectory.last_moment =
                    trajectory.last_moment.min(trajectory.moment + delay / self.step.seconds);
            }
        }
        if let Some(solver_rows) = layout.solver_rows {
            solver_rows.touch(machine.chunk, index, touch.normal.as_vec3(), touch.is_hit);
        }
        for (event, list) in self.code.events.iter().zip(&mut *lists) {
            if matches!(event.cause, Cause::Interval { .. }) {
                let span = f64::from(self.span_steps(index));
                let share =
                    if span > 0.0 { (1.0 - (1.0 - trajectory.moment) / span) as f32 } else { 0.0 };
                let (position, velocity) =
                    (stored(trajectory.position), stored(trajectory.velocity));
                list.path_vertices.push(PathVertex {
                    index,
                    share: share.max(0.0),
                    position,
                    velocity,
                });
            }
        }
        if !touch.is_hit || obstacle.response == Response::Cull {
            return;
        }
        if let Some(hits) = layout.hits.map(|hits| machine.chunk.row(hits)) {
            hits.set(index, hits.get(index) + 1.0);
        }
        for (event, list) in self
            .code
            .events
            .iter()
            .zip(lists)
            .filter(|(event, _)| event.cause == Cause::Hit(obstacle.collider as u32))
        {
            let (position, velocity, normal) = (
                stored(trajectory.position),
                stored(trajectory.velocity),
                Some(stored(touch.normal)),
            );
            EventSample {
                moment: trajectory.moment as f32,
                position,
                velocity,
                normal,
                age: age as f32,
            }
            .record(machine, self.code, event, index, list);
        }
    }
}
