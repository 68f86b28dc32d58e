//! The events that pass between a game and an instance.

use super::Instance;
use crate::NameError;
use crate::compact_sort;
use crate::simd::finite_number;
use crate::simulation::{EventList, EventSample, SystemCode};
use crate::transform::Pose;
use emberwire_nodes::plan::{EventSource, Space, event_slot};
use glam::{DVec3, Vec3};

/// No more than this wait for a step, or for the game to read them.
pub(super) const MOST_WAITING: usize = 1 << 20;

/// An event that a game fires, in the world. A position converts into one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trigger {
    /// Where children are born.
    pub position: [f32; 3],
    /// What children can inherit; zero at first.
    pub velocity: [f32; 3],
    /// What children can be aligned to; up at first.
    pub normal: [f32; 3],
    /// What children can inherit; white at first.
    pub color: [f32; 4],
}

impl Trigger {
    /// An event at a place.
    pub fn at(position: impl Into<[f32; 3]>) -> Self {
        Self {
            position: position.into(),
            velocity: [0.0; 3],
            normal: [0.0, 1.0, 0.0],
            color: [1.0; 4],
        }
    }
}

impl<T: Into<[f32; 3]>> From<T> for Trigger {
    fn from(position: T) -> Self {
        Self::at(position)
    }
}

/// An event from a `send_to_game` node, in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GameEvent<'a> {
    /// The node's `name`.
    pub name: &'a str,
    /// When it happened, on the clock of [`Instance::time`].
    pub time: f64,
    /// Where it happened.
    pub position: [f32; 3],
    /// The particle's velocity; at a hit, that with which it arrived.
    pub velocity: [f32; 3],
    /// The surface's normal at a hit, and otherwise the particle's direction.
    pub normal: [f32; 3],
    /// The particle's color, before look nodes.
    pub color: [f32; 4],
}

/// A trigger that waits for the next step.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pending {
    /// An index into the plan's triggers.
    pub trigger: u32,
    pub position: DVec3,
    pub velocity: DVec3,
    pub normal: DVec3,
    pub color: [f32; 4],
}

impl Pending {
    pub fn shift(&mut self, offset: DVec3) {
        self.position += offset;
    }
}

#[derive(Clone)]
pub(super) struct Reported {
    /// An index into the plan's reports.
    report: usize,
    /// Orders those of one moment.
    arrival: usize,
    event: GameEvent<'static>,
}

impl Instance {
    /// Fires the `game_event` nodes of this name at the start of the next step.
    pub fn trigger(&mut self, name: &str, event: impl Into<Trigger>) -> Result<(), NameError> {
        let (triggers, event) = (&self.effect.0.plan.triggers, event.into());
        let trigger = triggers.iter().position(|known| known == name).ok_or_else(|| {
            NameError::UnknownEvent { name: name.into(), known: triggers.clone() }
        })?;
        let [position, velocity, normal] = [event.position, event.velocity, event.normal]
            .map(|vector| Vec3::from(vector).as_dvec3());
        if !((position + velocity + normal).is_finite()
            && event.color.iter().all(|channel| channel.is_finite()))
        {
            return Err(NameError::NotFinite(name.into()));
        }
        if self.pending.len() < MOST_WAITING {
            self.pending.push(Pending {
                trigger: trigger as u32,
                position,
                velocity,
                normal,
                color: event.color,
            });
        }
        Ok(())
    }

    /// What its `send_to_game` nodes sent during the last `advance`, in the order of time.
    pub fn events(&self) -> impl Iterator<Item = GameEvent<'_>> {
        self.reported.iter().map(|reported| GameEvent {
            name: &self.effect.0.plan.reports[reported.report].name,
            ..reported.event
        })
    }

    pub(super) fn release_triggers(&mut self, placement: &Pose, lists: &mut [EventList]) {
        if self.pending.is_empty() {
            return;
        }
        let to_effect = placement.inverse();
        let stored = |vector: DVec3| vector.as_vec3().map(finite_number);
        for (pending, serial) in self.pending.drain(..).zip(0..) {
            let sample = EventSample {
                moment: 0.0,
                position: stored(to_effect.point(pending.position)),
                velocity: stored(to_effect.vector(pending.velocity)),
                normal: Some(stored(to_effect.vector(pending.normal).normalize_or(DVec3::Y))),
                age: 0.0,
            };
            lists[pending.trigger as usize].push(
                usize::MAX,
                0.0,
                serial,
                sample.slots(pending.color.map(finite_number), 0),
            );
        }
    }

    pub(super) fn report(&mut self, placement: &Pose, lists: &[EventList]) {
        let (effect, first) = (&*self.effect.0, self.reported.len());
        for (report, declared) in effect.plan.reports.iter().enumerate() {
            let rides_along = matches!(declared.source, EventSource::System { system, .. } if effect.plan.systems[system as usize].space == Space::Local);
            let list = &lists[SystemCode::list_of(declared.source, &effect.systems)];
            for head in list.heads.iter().take(MOST_WAITING - self.reported.len()) {
                let pose = if rides_along {
                    self.playback.stepped.lerp(placement, head.moment.into())
                } else {
                    *placement
                };
                let vector = |slot: usize| list.vector(head, slot).as_dvec3();
                let event = GameEvent {
                    name: "",
                    time: (self.playback.steps as f64 + f64::from(head.moment))
                        / f64::from(effect.plan.steps_per_second),
                    position: pose.point(vector(event_slot::POSITION)).as_vec3().into(),
                    velocity: pose.vector(vector(event_slot::VELOCITY)).as_vec3().into(),
                    normal: (pose.rotation * vector(event_slot::NORMAL)).as_vec3().into(),
                    color: std::array::from_fn(|channel| {
                        list.slots(head)[event_slot::COLOR + channel]
                    }),
                };
                self.reported.push(Reported { report, arrival: self.reported.len(), event });
            }
        }
        if effect.plan.reports.len() > 1 {
            compact_sort::by(&mut self.reported[first..], |a, b| {
                a.event.time.total_cmp(&b.event.time).then(a.arrival.cmp(&b.arrival))
            });
        }
    }
}
