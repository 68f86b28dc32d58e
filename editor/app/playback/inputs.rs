//! Everything that decides what an effect does, and an instance that is run under it.

use emberwire_runtime::{Effect, Instance, ParameterValue, Snapshot, Transform};
use glam::{Vec3, vec3};
use std::collections::BTreeMap;

/// Where the editor holds the effect.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Placement {
    pub center: Vec3,
    pub is_circling: bool,
    /// Of the circle, in meters.
    pub radius: f32,
}

impl Placement {
    const SECONDS_PER_TURN: f64 = 3.0;

    pub fn at(&self, time: f64) -> Vec3 {
        let angle = ((time / Self::SECONDS_PER_TURN).fract() * std::f64::consts::TAU) as f32;
        let radius = if self.is_circling { self.radius } else { 0.0 };
        self.center + vec3(angle.cos(), 0.0, angle.sin()) * radius
    }
}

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

    pub fn spawn(&self) -> Instance {
        let mut instance = self.effect.spawn();
        instance.set_seed(self.seed.unwrap_or(self.effect.seed()));
        self.set_parameters(&mut instance);
        instance
    }

    pub fn start(&self) -> Run {
        let (mut instance, position) = (self.spawn(), self.placement.at(0.0));
        instance.set_timing(true);
        instance.teleport(Transform::at(position));
        Run { instance, fired: 0, position }
    }

    pub fn resume(&self, snapshot: &Snapshot) -> Option<Run> {
        let mut run = self.start();
        run.instance.restore(snapshot).ok()?;
        run.fired = self.triggers.partition_point(|(step, _)| *step < run.instance.steps());
        run.position = self.placement.at(run.instance.time());
        Some(run)
    }
}

#[derive(Clone)]
pub struct Run {
    pub instance: Instance,
    /// How many of the game events it has been given.
    pub fired: usize,
    position: Vec3,
}

impl Run {
    fn fire(&mut self, inputs: &Inputs) {
        let step = self.instance.steps();
        while let Some((_, name)) = inputs.triggers.get(self.fired).filter(|(at, _)| *at <= step) {
            let time = step as f64 / f64::from(inputs.effect.steps_per_second());
            // An edit may have removed the event since it was fired.
            _ = self.instance.trigger(name, inputs.placement.at(time));
            self.fired += 1;
        }
    }

    fn move_to(&mut self, position: Vec3) {
        if position != self.position {
            self.instance.set_position(position);
            self.position = position;
        }
    }

    pub fn step(&mut self, inputs: &Inputs) {
        self.fire(inputs);
        let end = (self.instance.steps() + 1) as f64 / f64::from(inputs.effect.steps_per_second());
        self.move_to(inputs.placement.at(end));
        self.instance.run_steps(1);
    }

    /// One of the pieces of a frame, of which `left` remain. A move is spread over all of them.
    pub fn advance(&mut self, inputs: &Inputs, seconds: f64, left: u32) {
        self.fire(inputs);
        let goal = inputs.placement.at(self.instance.time() + seconds * f64::from(left));
        self.move_to(if left == 1 {
            goal
        } else {
            self.position + (goal - self.position) / left as f32
        });
        self.instance.advance(seconds as f32);
    }
}
