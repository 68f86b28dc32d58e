//! Takes single particles through their collisions, and writes back what became of them.

use super::chunk_step::Chunk;
use super::events::{EventList, EventSample, PathVertex};
use crate::collision::{self, ContactMaterial, Obstacle, Outcome, Touch, Trajectory};
use crate::machine::{Machine, register};
use crate::simd::finite_number;
use crate::storage::{ChunkMask, row};
use emberwire_nodes::plan::{Cause, Response};
use glam::{DVec3, Vec3};

#[inline]
fn stored(vector: DVec3) -> Vec3 {
    vector.as_vec3().map(finite_number)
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

    /// Repeats, with collisions, the move that `integrate` made for a particle.
    pub(super) fn collide(&self, index: usize, dead: &mut ChunkMask, lists: &mut [EventList]) {
        let (machine, layout) = (&self.machine, &self.code.layout);
        let Machine { chunk, registers, .. } = *machine;
        let obstacles = self.obstacles;
        let (start, span) =
            (registers.vector(register::START).get(index), f64::from(self.span_steps(index)));
        let first_moment = 1.0 - span;
        if let Some(holder) =
            layout.stuck.map(|stuck| chunk.row(stuck).get(index)).filter(|&holder| holder > 0.0)
        {
            let carried = obstacles
                .get((holder - 1.0) as usize)
                .map(|obstacle| stored(obstacle.carry(start.as_dvec3(), first_moment)));
            return chunk.vector(row::POSITION).set(index, carried.unwrap_or(start));
        }

        let mut trajectory = Trajectory {
            position: start.as_dvec3(),
            velocity: chunk.vector(row::VELOCITY).get(index).as_dvec3(),
            start_velocity: registers.vector(register::START_VELOCITY).get(index).as_dvec3(),
            pace: self
                .code
                .motion
                .travel
                .map_or(1.0, |pace| machine.source(pace).get(index).into()),
            moment: first_moment,
            last_moment: first_moment + span * f64::from(self.life_share(index)),
            step_seconds: self.step.seconds,
        };
        let read = |slot| f64::from(machine.source(slot).get(index));
        let material = |obstacle: &Obstacle| {
            let material = &self.code.colliders[obstacle.collider];
            ContactMaterial {
                restitution: read(material.restitution).max(0.0),
                friction: read(material.friction).clamp(0.0, 1.0),
            }
        };
        let radius = |obstacle: &Obstacle| read(self.code.colliders[obstacle.collider].radius);
        match collision::move_and_collide(
            &mut trajectory,
            obstacles,
            radius,
            material,
            |trajectory, touch| self.touch(index, trajectory, touch, lists),
        ) {
            Outcome::Free => {}
            Outcome::Dead => dead.mark(index),
            Outcome::Stuck(holder) => layout
                .stuck
                .into_iter()
                .for_each(|stuck| chunk.row(stuck).set(index, holder as f32 + 1.0)),
        }
        chunk.vector(row::POSITION).set(index, stored(trajectory.position));
        chunk.vector(row::VELOCITY).set(index, stored(trajectory.velocity));
        registers.row(register::REACHED).set(
            index,
            if span > 0.0 { ((trajectory.moment - first_moment) / span) as f32 } else { 1.0 },
        );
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
