//! The lights of a frame, as the shaders take them.

use crate::{Falloff, Lights, PointLight};
use glam::Vec3;
use three_d::{Program, Vec4};

/// The length of the arrays in `lights.glsl`. Of more lights, the brightest are kept.
const MOST_LIGHTS: usize = 32;

#[derive(Default)]
pub(super) struct Lighting {
    pub(super) ambient: Vec3,
    points: Vec<PointLight>,
    /// With the square of the least distance.
    places: Vec<Vec4>,
    /// With the number of the falloff.
    colors: Vec<Vec4>,
}

impl Lighting {
    pub(super) fn gather(&mut self, effects: &Lights, game: &Lights) {
        let brightness = |light: &PointLight| Vec3::from(light.color).abs().element_sum();
        self.ambient = Vec3::from(effects.ambient) + Vec3::from(game.ambient);
        self.points.clear();
        let all = effects.points.iter().chain(&game.points);
        self.points.extend(all.filter(|light| brightness(light) > 0.0));
        if self.points.len() > MOST_LIGHTS {
            self.points.sort_unstable_by(|a, b| brightness(b).total_cmp(&brightness(a)));
            self.points.truncate(MOST_LIGHTS);
        }
        self.places.clear();
        self.colors.clear();
        for light in &self.points {
            let least = light.min_distance.max(1e-3);
            let falloff = match light.falloff {
                Falloff::None => 0.0,
                Falloff::Inverse => 1.0,
                Falloff::InverseCube => 3.0,
                Falloff::InverseSqrt => 4.0,
                Falloff::InverseLog => 5.0,
                _ => 2.0,
            };
            self.places.push(three_d::Vec3::from(light.position).extend(least * least));
            self.colors.push(three_d::Vec3::from(light.color).extend(falloff));
        }
    }

    /// The ambient light on meshes and sheets. Where neither the effect nor the game gives any,
    /// it is white, so that a new mesh renderer shows something.
    pub(super) fn ambient_or_default(&self) -> Vec3 {
        if self.ambient == Vec3::ZERO { Vec3::splat(0.8) } else { self.ambient }
    }

    /// Sets the uniforms of `lights.glsl`.
    pub(super) fn send(&self, program: &Program, ambient: Vec3) {
        program.use_uniform_if_required("ambient", three_d::Vec3::from(ambient.to_array()));
        program.use_uniform_if_required("light_count", self.places.len() as i32);
        if program.requires_uniform("light_places") && !self.places.is_empty() {
            program.use_uniform_array("light_places", &self.places);
            program.use_uniform_array("light_colors", &self.colors);
        }
    }
}
