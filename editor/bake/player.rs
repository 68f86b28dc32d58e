//! Plays an instance to any moment, and says what a frame shows.

use super::BakeError;
use emberwire_runtime::{Instance, Transform, World};

/// Called between steps. An error ends the bake.
pub(super) type GoOn<'a> = &'a mut dyn FnMut() -> Result<(), BakeError>;

/// When a player's rate and burst emitters give birth, in seconds.
#[derive(Clone, Copy)]
pub(super) struct EmissionWindow {
    pub start: f64,
    pub length: f64,
    /// The emission rises for this long after the start, and falls for as long after the length.
    /// So windows that follow each other add up to 1.
    pub ramp: f64,
}

impl EmissionWindow {
    pub fn end(&self) -> f64 {
        self.start + self.length + self.ramp
    }

    fn scale_at(&self, time: f64) -> f32 {
        let risen = |since: f64| (since / self.ramp.max(1e-9)).clamp(0.0, 1.0);
        (risen(time - self.start) - risen(time - self.start - self.length)) as f32
    }
}

#[derive(Clone)]
pub(super) struct Player {
    pub instance: Instance,
    pub window: Option<EmissionWindow>,
}

impl Player {
    /// The share of a step from which on a moment counts as that step's end.
    const WHOLE: f64 = 0.999;

    pub fn new(mut instance: Instance) -> Self {
        instance.set_catch_up_limit(f32::INFINITY);
        Self { instance, window: None }
    }

    /// Steps per second.
    fn rate(&self) -> f64 {
        self.instance.effect().steps_per_second().into()
    }

    /// Runs to the first step that ends at or after the moment.
    pub fn play_to(&mut self, moment: f64, go_on: GoOn) -> Result<(), BakeError> {
        let goal = (moment * self.rate() - 1e-6).ceil() as u64;
        while self.instance.steps() < goal {
            go_on()?;
            for _ in 0..(goal - self.instance.steps()).min(8) {
                if let Some(window) = self.window {
                    let middle = self.instance.time() + 0.5 / self.rate();
                    self.instance.set_emission_scale(window.scale_at(middle));
                }
                self.instance.run_steps(1);
            }
        }
        Ok(())
    }

    /// How far into the last step a moment lies.
    fn share(&self, moment: f64) -> f64 {
        moment * self.rate() - self.instance.steps() as f64 + 1.0
    }

    /// A copy whose interpolated drawing shows a moment of the last step.
    pub fn interpolated(&self, moment: f64) -> Instance {
        let mut copy = self.instance.clone();
        copy.advance((self.share(moment).min(Self::WHOLE) / self.rate()) as f32);
        copy
    }

    /// What it shows at the moment that it has just played to.
    pub fn scene(&self, moment: f64) -> Scene {
        if self.share(moment) < Self::WHOLE {
            Scene::new([self.interpolated(moment)])
        } else {
            Scene { is_latest: true, ..Scene::new([self.instance.clone()]) }
        }
    }
}

/// Instances that are drawn as one picture. The first has the colliders.
pub(super) struct Scene {
    pub world: World,
    /// As [`View::latest`](emberwire_runtime::View::latest).
    pub is_latest: bool,
}

impl Scene {
    pub fn new(instances: impl IntoIterator<Item = Instance>) -> Self {
        let mut world = World::new();
        for instance in instances {
            let id = world.spawn(instance.effect(), Transform::IDENTITY);
            if let Some(member) = world.get_mut(id) {
                *member = instance;
            }
        }
        Self { world, is_latest: false }
    }
}

/// What one picture shows.
pub(super) struct Frame {
    pub scene: Scene,
    pub fade: Option<Fade>,
}

/// A second scene, whose picture is mixed in.
pub(super) struct Fade {
    pub scene: Scene,
    /// From 0 to 1.
    pub weight: f32,
}
