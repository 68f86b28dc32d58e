//! Everything that decides what an effect does, and an instance that is run under it.

use super::placement::{Motion, Placement};
use emberwire_runtime::{Effect, Instance, ParameterValue, Snapshot, Transform};
use std::collections::BTreeMap;

pub struct Inputs {
    pub effect: Effect,
    pub seed: Option<u64>,
    pub parameters: BTreeMap<String, ParameterValue>,
    /// Game events, by rising step.
    pub triggers: Vec<(u64, String)>,
    pub placement: Placement,
}

impl Inputs {
    pub fn new(effect: Effect) -> Self {
        let (parameters, triggers, placement) = Default::default();
        Self { effect, seed: None, parameters, triggers, placement }
    }

    pub fn set_parameters(&self, instance: &mut Instance) {
        for parameter in self.effect.parameters() {
            // The default is set too, to take back an earlier value. An edit may have changed the
            // parameter's type under a value, which is then refused.
            _ = instance.set(parameter.name, parameter.default);
            if let Some(&value) = self.parameters.get(parameter.name) {
                _ = instance.set(parameter.name, value);
            }
        }
    }

    /// The components of all parameters.
    pub fn parameter_numbers(&self) -> Vec<f64> {
        let numbers = |parameter: &emberwire_nodes::plan::Parameter| {
            let tried = match self.parameters.get(&parameter.name) {
                Some(ParameterValue::Number(number)) => std::slice::from_ref(number),
                Some(ParameterValue::Vector(vector)) => vector,
                Some(ParameterValue::Color(color)) => color,
                _ => &[][..],
            };
            if tried.len() == parameter.default.len() {
                tried.to_vec()
            } else {
                parameter.default.clone()
            }
        };
        self.effect.plan().parameters.iter().flat_map(numbers).collect()
    }

    pub fn spawn(&self) -> Instance {
        let mut instance = self.effect.spawn();
        instance.set_seed(self.seed.unwrap_or(self.effect.seed()));
        self.set_parameters(&mut instance);
        instance
    }

    pub fn start(&self) -> Run {
        let (mut instance, transform) = (self.spawn(), self.placement.at(0.0));
        instance.set_timing(true);
        instance.teleport(transform);
        Run { instance, fired: 0, transform, placed_at: 0.0 }
    }

    pub fn resume(&self, snapshot: &Snapshot) -> Option<Run> {
        let mut run = self.start();
        run.instance.restore(snapshot).ok()?;
        run.fired = self.triggers.partition_point(|(step, _)| *step < run.instance.steps());
        run.transform = self.placement.at(run.instance.time());
        run.placed_at = run.instance.time();
        Some(run)
    }
}

#[derive(Clone)]
pub struct Run {
    pub instance: Instance,
    /// How many of the game events it has been given.
    pub fired: usize,
    transform: Transform,
    /// The time that it was last sent toward.
    placed_at: f64,
}

impl Run {
    fn fire(&mut self, inputs: &Inputs) {
        let step = self.instance.steps();
        while let Some((_, name)) = inputs.triggers.get(self.fired).filter(|(at, _)| *at <= step) {
            let time = step as f64 / f64::from(inputs.effect.steps_per_second());
            // An edit may have removed the event since it was fired.
            _ = self.instance.trigger(name, inputs.placement.at(time).position);
            self.fired += 1;
        }
    }

    /// Goes a share of the way to where the effect is at a later time.
    fn move_toward(&mut self, placement: &Placement, time: f64, share: f32) {
        let (from, goal) = (self.transform, placement.at(time));
        if placement.jumps([std::mem::replace(&mut self.placed_at, time), time]) {
            self.instance.teleport(goal);
            self.transform = goal;
        } else if goal != from {
            let (position, rotation) = (
                from.position.lerp(goal.position, share),
                from.rotation.slerp(goal.rotation, share),
            );
            self.transform =
                if share == 1.0 { goal } else { Transform { position, rotation, ..goal } };
            self.instance.set_transform(self.transform);
        }
    }

    pub fn step(&mut self, inputs: &Inputs) {
        self.fire(inputs);
        let end = (self.instance.steps() + 1) as f64 / f64::from(inputs.effect.steps_per_second());
        self.move_toward(&inputs.placement, end, 1.0);
        self.instance.run_steps(1);
    }

    /// One of the pieces of a frame, of which `left` remain. A move is spread over all of them.
    pub fn advance(&mut self, inputs: &Inputs, seconds: f64, left: u32) {
        self.fire(inputs);
        // A drag comes once a frame, but a motion must keep to its curve.
        let left = if inputs.placement.motion == Motion::Still { left } else { 1 };
        self.move_toward(
            &inputs.placement,
            self.instance.time() + seconds * f64::from(left),
            1.0 / left as f32,
        );
        self.instance.advance(seconds as f32);
    }
}
