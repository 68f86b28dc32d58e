//! Follows one particle through its life, by replaying the effect beside the one that is shown.

use super::inputs::Run;
use super::{FRAME_BUDGET, Timeline, Version};
use emberwire_runtime::{Inspection, Instance};
use glam::Vec3;
use std::time::Instant;

/// The most seconds of a path before and after the moment of the pick.
const REACH: f64 = 20.0;

pub struct Trace {
    /// The id of its system's emitter, which outlasts edits as an index would not.
    pub emitter: String,
    pub id: u32,
    /// Its place after each step, from `first_step` on.
    pub path: Vec<Vec3>,
    pub first_step: u64,
    /// What it is at the moment shown, if it is alive.
    pub now: Option<Inspection>,
    replay: Option<Replay>,
    /// The state of the timeline that the path belongs to.
    generation: Option<u64>,
    /// The same for `now`.
    version: Option<Version>,
}

struct Replay {
    run: Run,
    last_step: u64,
}

impl Trace {
    pub fn new(emitter: &str, id: u32) -> Self {
        let (path, now, replay, generation, version) = Default::default();
        Self { emitter: emitter.into(), id, path, first_step: 0, now, replay, generation, version }
    }

    pub fn place_at(&self, step: u64) -> Option<Vec3> {
        self.path.get(step.checked_sub(self.first_step)? as usize).copied()
    }

    /// Returns whether there is more to do in the next frame.
    pub fn update(&mut self, timeline: &Timeline) -> bool {
        let has_more = timeline.inspect(|instance| self.follow(timeline, instance));
        if has_more.is_none() {
            *self = Self::new(&self.emitter, self.id);
        }
        has_more.unwrap_or(false)
    }

    fn follow(&mut self, timeline: &Timeline, instance: &Instance) -> bool {
        let system = instance.systems().position(|system| system.emitter == self.emitter);
        if self.version.replace(timeline.version()) != Some(timeline.version()) {
            self.now = system.and_then(|system| as_drawn(instance, system, self.id));
        }
        if self.generation != Some(timeline.generation) {
            self.path.clear();
            self.replay = None;
        }
        let Some(system) = system.filter(|_| timeline.is_exact && timeline.seek.is_none()) else {
            return false;
        };
        let find = |instance: &Instance| {
            instance.particles(system).into_iter().find(|it| it.id == self.id)
        };
        if self.generation != Some(timeline.generation)
            && let Some(particle) = find(instance)
        {
            let steps = |seconds: f64| (seconds.min(REACH) * timeline.step_rate()).ceil() as u64;
            let birth = instance.steps().saturating_sub(steps(particle.age.into()) + 1);
            let last_step = instance.steps() + steps(REACH);
            self.replay = Some(Replay { run: timeline.run_before(birth), last_step });
            self.generation = Some(timeline.generation);
        }
        let deadline = Instant::now() + FRAME_BUDGET;
        while let Some(Replay { run, last_step }) =
            self.replay.as_mut().filter(|_| Instant::now() < deadline)
        {
            run.step(&timeline.inputs);
            let particle = find(&run.instance);
            if run.instance.steps() > *last_step || (particle.is_none() && !self.path.is_empty()) {
                self.replay = None;
            } else if let Some(particle) = particle {
                self.first_step = run.instance.steps() - self.path.len() as u64;
                self.path.push(particle.position.into());
            }
        }
        self.replay.is_some()
    }
}

/// A particle, with the size and the color that its first renderer gets in place of the stored ones.
fn as_drawn(instance: &Instance, system: usize, id: u32) -> Option<Inspection> {
    let mut inspection = instance.inspect(system, id)?;
    let drawn = instance.particles(system).into_iter().find(|particle| particle.id == id)?;
    let attributes = &mut inspection.attributes;
    attributes.retain(|attribute| attribute.name != "size" && attribute.name != "color");
    for (name, components) in [("color", drawn.color.to_vec()), ("size", vec![drawn.size])] {
        let mut value = attributes.first()?.clone();
        (value.name, value.components) = (name.into(), components);
        attributes.insert(1, value);
    }
    Some(inspection)
}
