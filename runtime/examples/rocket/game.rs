//! The rules, and the effects that go with them.

use crate::watched::Watched;
use emberwire_runtime::glam::{Quat, Vec3, vec3};
use emberwire_runtime::{InstanceId, LoadError, Transform, World};

/// The middle of each block's base, and its width and height.
pub const BLOCKS: [(Vec3, f32, f32); 5] = [
    (vec3(1.0, 0.0, -6.0), 2.2, 3.0),
    (vec3(7.5, 0.0, -4.0), 2.0, 5.0),
    (vec3(9.0, 0.0, 2.5), 1.8, 1.8),
    (vec3(-3.0, 0.0, 3.0), 1.2, 1.2),
    (LAUNCH_PAD, 1.4, 0.4),
];
const LAUNCH_PAD: Vec3 = vec3(-10.0, 0.0, 0.0);
const GRAVITY: Vec3 = vec3(0.0, -9.81, 0.0);
const FLIGHT_SECONDS: f32 = 2.3;

pub struct Game {
    pub effects: World,
    pub news: String,
    exhaust: Watched,
    explosion: Watched,
    beacon: Watched,
    /// The beacon's instance, which holds the newest rocket by a bolt.
    tracker: InstanceId,
    rockets: Vec<Rocket>,
    fired: u64,
    until_next_shot: f32,
}

struct Rocket {
    position: Vec3,
    velocity: Vec3,
    exhaust: InstanceId,
}

/// A rocket's tail is at the origin, and its nose along +Y.
fn heading(position: Vec3, velocity: Vec3) -> Transform {
    Transform::new(position, Quat::from_rotation_arc(Vec3::Y, velocity.normalize()), 1.0)
}

impl Game {
    pub fn new() -> Result<Self, LoadError> {
        let (mut effects, beacon) = (World::new(), Watched::load("beacon.plan.ron")?);
        let (base, _, height) = BLOCKS[0];
        Ok(Self {
            tracker: effects.spawn(&beacon.effect, Transform::at(base + Vec3::Y * height)),
            effects,
            beacon,
            news: String::new(),
            exhaust: Watched::load("exhaust.plan.ron")?,
            explosion: Watched::load("explosion.plan.ron")?,
            rockets: Vec::new(),
            fired: 0,
            until_next_shot: 0.0,
        })
    }

    pub fn fire_at(&mut self, target: Vec3) {
        let position = LAUNCH_PAD + Vec3::Y * 0.6;
        let velocity = (target - position) / FLIGHT_SECONDS - GRAVITY * FLIGHT_SECONDS / 2.0;
        let exhaust = self.effects.spawn(&self.exhaust.effect, heading(position, velocity));
        self.rockets.push(Rocket { position, velocity, exhaust });
        self.fired += 1;
        self.until_next_shot = 1.7;
    }

    pub fn update(&mut self, seconds: f32) {
        for watched in [&mut self.exhaust, &mut self.explosion, &mut self.beacon] {
            if let Some(news) = watched.reload(&mut self.effects) {
                self.news = news;
            }
        }
        self.until_next_shot -= seconds;
        if self.until_next_shot <= 0.0 {
            let (across, away) = (2.4 * self.fired as f32).sin_cos();
            self.fire_at(vec3(4.0 + 3.5 * across, 0.0, -1.0 - 2.5 * away));
        }

        self.rockets.retain_mut(|rocket| {
            rocket.position += (rocket.velocity + GRAVITY * seconds / 2.0) * seconds;
            rocket.velocity += GRAVITY * seconds;
            let Some(impact) = impact(rocket.position) else {
                if let Some(exhaust) = self.effects.get_mut(rocket.exhaust) {
                    exhaust.set_transform(heading(rocket.position, rocket.velocity));
                }
                return true;
            };
            // The smoke stays until it has faded, and the explosion removes itself.
            self.effects.release(rocket.exhaust);
            let explosion = self.effects.play(&self.explosion.effect, Transform::at(impact));
            if let Some(explosion) = self.effects.get_mut(explosion) {
                explosion.set_seed(self.fired);
            }
            false
        });
        if let Some(tracker) = self.effects.get_mut(self.tracker) {
            let target = self.rockets.last().map_or(LAUNCH_PAD, |rocket| rocket.position);
            if let Err(error) = tracker.set("target", target) {
                self.news = error.to_string();
            }
        }
        self.effects.advance(seconds);
    }

    pub fn rocket_transforms(&self) -> impl Iterator<Item = Transform> {
        self.rockets.iter().map(|rocket| heading(rocket.position, rocket.velocity))
    }
}

/// Where a rocket that has come to this place explodes, if it has hit something.
fn impact(place: Vec3) -> Option<Vec3> {
    let is_inside = |&(base, width, height): &(Vec3, f32, f32)| {
        (place - base).with_y(0.0).abs().max_element() < width / 2.0 && place.y < height
    };
    (place.y < 0.0 || BLOCKS.iter().any(is_inside)).then(|| place.with_y(place.y.max(0.0)))
}
