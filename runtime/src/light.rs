//! Lights, as an effect and a game give them to each other.

use emberwire_nodes::plan::Falloff;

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
}

impl PointLight {
    /// A light that weakens with the square of the distance, from 0.1 m on.
    pub fn new(position: impl Into<[f32; 3]>, color: impl Into<[f32; 3]>) -> Self {
        Self {
            position: position.into(),
            color: color.into(),
            min_distance: 0.1,
            falloff: Falloff::InverseSquare,
        }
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
}
