//! How the editor carries the effect about, and the stand-in figure that does so.

use emberwire_runtime::{ColliderForm, ColliderShape, Transform};
use glam::{Quat, Vec3, vec3};
use std::f32::consts::{FRAC_PI_2, PI, TAU};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Motion {
    #[default]
    Still,
    Circle,
    /// +Y points along the arm, as a blade does.
    Hand,
    /// On the ground, with −Z ahead.
    Feet,
    /// With −Z ahead.
    Projectile,
}

const SHOULDER: Vec3 = vec3(0.21, 1.44, 0.0);
const HIP: Vec3 = vec3(0.1, 0.92, 0.0);
/// The length of each half of an arm, and of a leg.
const ARM: f32 = 0.3;
const LEG: f32 = 0.44;
const RUNNING_RADIUS: f32 = 2.0;
/// In meters.
const FLIGHT: f32 = 7.0;

impl Motion {
    /// Whether it is the figure that moves the effect.
    pub fn has_figure(self) -> bool {
        !matches!(self, Self::Still | Self::Circle)
    }

    /// The seconds after which it repeats.
    fn period(self) -> f64 {
        match self {
            Self::Still | Self::Circle | Self::Feet => 3.0,
            Self::Hand => 1.2,
            Self::Projectile => 1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Placement {
    pub center: Vec3,
    pub motion: Motion,
    /// Of the circle, in meters.
    pub radius: f32,
}

impl Placement {
    /// From 0 to 1.
    fn phase(&self, time: f64) -> f32 {
        (time / self.motion.period()).fract() as f32
    }

    /// Whether the effect goes back to its start at once between two times.
    pub fn jumps(&self, times: [f64; 2]) -> bool {
        let [from, to] = times.map(|time| (time / self.motion.period()).floor());
        self.motion == Motion::Projectile && from != to
    }

    /// Where the figure stands. It faces its own −Z.
    fn stance(&self, phase: f32) -> Transform {
        let (place, yaw) = match self.motion {
            Motion::Still | Motion::Circle => (Vec3::NEG_X * 1.3, PI),
            Motion::Hand => (Vec3::ZERO, PI),
            Motion::Feet => {
                (Quat::from_rotation_y(phase * TAU) * Vec3::X * RUNNING_RADIUS, phase * TAU)
            }
            Motion::Projectile => (Vec3::NEG_X * FLIGHT / 2.0, -FRAC_PI_2),
        };
        Transform::new(self.center + place, Quat::from_rotation_y(yaw), 1.0)
    }

    /// The turn that takes +Y along the right arm, if that is raised.
    fn raised_arm(&self, phase: f32) -> Option<Quat> {
        let smooth = |from: f32, to: f32| {
            egui::emath::ease_in_ease_out(((phase - from) / (to - from)).clamp(0.0, 1.0))
        };
        let yaw = match self.motion {
            Motion::Hand => (-115.0 + 175.0 * (smooth(0.0, 0.25) - smooth(0.5, 1.0))).to_radians(),
            Motion::Projectile => 0.0,
            _ => return None,
        };
        Some(
            Quat::from_rotation_z(0.5)
                * Quat::from_rotation_y(yaw)
                * Quat::from_rotation_x(-FRAC_PI_2),
        )
    }

    pub fn at(&self, time: f64) -> Transform {
        let phase = self.phase(time);
        let (stance, arm) = (self.stance(phase), self.raised_arm(phase).unwrap_or_default());
        let hand = stance.position + stance.rotation * (SHOULDER + arm * Vec3::Y * 2.0 * ARM);
        match self.motion {
            Motion::Still => Transform::at(self.center),
            Motion::Circle => Transform::at(
                self.center + Quat::from_rotation_y(-phase * TAU) * Vec3::X * self.radius,
            ),
            Motion::Hand => Transform::new(hand, stance.rotation * arm, 1.0),
            Motion::Feet => stance,
            Motion::Projectile => Transform { position: hand + Vec3::X * FLIGHT * phase, ..stance },
        }
    }

    /// A person of 1.8 m, in solids.
    pub fn figure(&self, time: f64) -> Vec<ColliderShape> {
        let (phase, mut parts) = (self.phase(time), Vec::new());
        let stance = self.stance(phase);
        let mut add = |form, place: Vec3, turn: Quat, scale: f32| {
            let place = stance.position + stance.rotation * place;
            parts.push(ColliderShape::new(
                form,
                Transform::new(place, stance.rotation * turn, scale),
            ));
        };
        add(ColliderForm::Sphere, Vec3::Y * 1.68, Quat::IDENTITY, 0.12);
        add(
            ColliderForm::Box { half_size: [0.17, 0.19, 0.09] },
            Vec3::Y * 1.33,
            Quat::IDENTITY,
            1.0,
        );
        add(
            ColliderForm::Box { half_size: [0.145, 0.13, 0.08] },
            Vec3::Y * 1.02,
            Quat::IDENTITY,
            1.0,
        );
        let mut limb = |mut joint: Vec3, turns: [Quat; 2], length: f32, radius: f32| {
            add(ColliderForm::Sphere, joint, Quat::IDENTITY, 1.3 * radius);
            for turn in turns {
                let along = turn * Vec3::Y * length;
                add(
                    ColliderForm::Box { half_size: [radius, length / 2.0, radius] },
                    joint + along / 2.0,
                    turn,
                    1.0,
                );
                joint += along;
                add(ColliderForm::Sphere, joint, Quat::IDENTITY, 1.3 * radius);
            }
        };
        let stride = f32::from(self.motion == Motion::Feet);
        let hanging = |forward: f32| Quat::from_rotation_x(PI + forward * stride);
        for side in [1.0, -1.0] {
            let (swing, lift) =
                (side * (5.0 * phase * TAU).sin(), side * (5.0 * phase * TAU).cos());
            let mirror = vec3(side, 1.0, 1.0);
            limb(
                HIP * mirror,
                [0.15 + 0.65 * swing, 0.65 * swing - 0.6 - 0.6 * lift].map(hanging),
                LEG,
                0.055,
            );
            let raised = self.raised_arm(phase).filter(|_| side > 0.0);
            let arm =
                raised.map_or([-0.7 * swing, 1.4 - 0.7 * swing].map(hanging), |turn| [turn; 2]);
            limb(SHOULDER * mirror, arm, ARM, 0.038);
        }
        parts
    }
}
