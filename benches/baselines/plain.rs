//! One array of structs and one scalar loop, which also computes color and size. It keeps no ids,
//! is born only at whole steps, and clamps at surfaces.

use super::*;
use glam::{Vec3, vec3};
use std::hint::black_box;

struct Particle {
    position: Vec3,
    velocity: Vec3,
    age: f32,
    per_lifetime: f32,
    size: f32,
    color: [f32; 4],
}

pub struct Plain {
    particles: Vec<Particle>,
    per_step: f32,
    due: f32,
    time: f32,
    random: u32,
}

impl Plain {
    pub fn new(rate: u32) -> Self {
        Self {
            particles: Vec::new(),
            per_step: rate as f32 * STEP,
            due: 0.0,
            time: 0.0,
            random: 0x2545_f491,
        }
    }

    fn random(&mut self) -> f32 {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 17;
        self.random ^= self.random << 5;
        (self.random >> 8) as f32 / 16_777_216.0
    }

    fn give_birth(&mut self) {
        let (drop, (sin, cos)) =
            (self.random() * CONE, (self.random() * std::f32::consts::TAU).sin_cos());
        let side = (drop * (2.0 - drop)).sqrt();
        let velocity = vec3(cos * side, 1.0 - drop, sin * side) * (6.0 + 2.0 * self.random());
        let per_lifetime = 1.0 / (1.5 + self.random());
        self.particles.push(Particle {
            position: vec3(0.0, 0.5, 0.0),
            velocity,
            age: 0.0,
            per_lifetime,
            size: 0.0,
            color: [0.0; 4],
        });
    }

    /// `STIRRED` adds turbulence and a ball, and takes the drag from the share of life.
    pub fn step<const STIRRED: bool>(&mut self) -> usize {
        self.due += self.per_step;
        while self.due >= 1.0 {
            self.due -= 1.0;
            self.give_birth();
        }
        self.time += STEP;
        let drift = vec3(0.36, -0.8, 0.48) * (self.time * 0.5);
        let mut index = 0;
        while let Some(particle) = self.particles.get_mut(index) {
            particle.age += STEP;
            let life = particle.age * particle.per_lifetime;
            if life >= 1.0 {
                self.particles.swap_remove(index);
                continue;
            }
            let mut velocity = particle.velocity * (1.0 - if STIRRED { life } else { DRAG } * STEP);
            velocity.y += GRAVITY * STEP;
            if STIRRED {
                velocity += curl::curl(particle.position + drift) * (3.0 * STEP);
            }
            let mut position = particle.position + velocity * STEP;
            let from_ball = position - vec3(1.5, 0.5, 0.0);
            if STIRRED && from_ball.length_squared() < 0.25 {
                let normal = from_ball.normalize();
                let across = normal * velocity.dot(normal).min(0.0);
                velocity = (velocity - across) * (1.0 - FRICTION) - across * RESTITUTION;
                position += normal * 0.5 - from_ball;
            }
            if position.y < 0.0 {
                position.y = 0.0;
                velocity *= vec3(1.0 - FRICTION, -RESTITUTION, 1.0 - FRICTION);
            }
            (particle.position, particle.velocity) = (position, velocity);
            particle.size = 0.1 + 0.2 * life;
            particle.color = [1.0 - 0.2 * life, 0.8 - 0.7 * life, 0.2 - 0.2 * life, 1.0 - life];
            index += 1;
        }
        black_box(self.particles.last().map(|particle| (particle.size, particle.color)));
        black_box(&self.particles).len()
    }

    pub fn spread(&self) -> Spread {
        Spread::of(self.particles.iter().map(|particle| particle.position.into()))
    }
}
