//! Lights, as an effect and a game give them to each other.

use emberwire_nodes::plan::Falloff;
use glam::{Vec3, Vec4};

/// A light that shines from a point. At a distance d it gives
/// `color` · `falloff`(max(d, `min_distance`)).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointLight {
    /// Where it is.
    pub position: [f32; 3],
    /// Its color times its intensity.
    pub color: [f32; 3],
    /// Nearer than this, it gets no brighter.
    pub min_distance: f32,
    /// How it weakens.
    pub falloff: Falloff,
    /// What makes a game's light a spot light. An effect's own have none.
    pub cone: Option<LightCone>,
}

/// The directions in which a spot light shines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LightCone {
    /// Its dot product with a unit direction and a 1 is 0 at the outer angle, and 1 at the inner.
    pub(crate) plane: Vec4,
}

impl LightCone {
    /// About an axis of any length, with angles from it in degrees. Between the two the light fades as
    /// in glTF: by the square of the cosine's share of the way.
    pub fn new(axis: impl Into<[f32; 3]>, inner_angle: f32, outer_angle: f32) -> Self {
        let [inner, outer] = [inner_angle, outer_angle].map(|angle| libm::cosf(angle.to_radians()));
        let axis = Vec3::from(axis.into()).normalize_or(Vec3::NEG_Y);
        Self { plane: axis.extend(-outer) / (inner - outer).max(1e-4) }
    }

    /// The share of the light that leaves in a direction.
    pub(crate) fn share(&self, direction: Vec3) -> f32 {
        self.plane.dot(direction.normalize_or_zero().extend(1.0)).clamp(0.0, 1.0).powi(2)
    }
}

impl PointLight {
    /// A light that weakens with the square of the distance, from 0.1 m on.
    pub fn new(position: impl Into<[f32; 3]>, color: impl Into<[f32; 3]>) -> Self {
        Self {
            position: position.into(),
            color: color.into(),
            min_distance: 0.1,
            falloff: Falloff::InverseSquare,
            cone: None,
        }
    }
}

/// A light that shines along one direction, equally everywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SunLight {
    /// The unit vector along which the light travels.
    pub direction: [f32; 3],
    /// Its color times its intensity.
    pub color: [f32; 3],
    /// Whether opaque and alpha things keep it off solid surfaces.
    pub casts_shadows: bool,
}

impl SunLight {
    /// One that casts shadows. The direction may have any length; with none, it shines down.
    pub fn new(direction: impl Into<[f32; 3]>, color: impl Into<[f32; 3]>) -> Self {
        let direction = Vec3::from(direction.into()).normalize_or(Vec3::NEG_Y).into();
        Self { direction, color: color.into(), casts_shadows: true }
    }
}

/// All the light in a scene.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lights {
    /// The light that arrives everywhere.
    pub ambient: [f32; 3],
    /// The lights that shine from a point.
    pub points: Vec<PointLight>,
    /// The lights that shine along a direction.
    pub suns: Vec<SunLight>,
}
