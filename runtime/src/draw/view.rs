//! What a drawing is made for.

use crate::Lights;

/// Where a drawing is seen from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The camera's place. Trails and ribbons turn toward it.
    pub eye: [f32; 3],
    /// The direction that it looks in. Alpha particles are sorted along it.
    pub forward: [f32; 3],
    /// Draws the state after the last step, as a still or a paused editor wants. Otherwise drawing
    /// interpolates, one step behind.
    pub latest: bool,
    /// The game's own lights, which `lit` nodes add to the effects'.
    pub lights: Lights,
}

impl View {
    /// From a place, along a direction.
    pub fn new(eye: impl Into<[f32; 3]>, forward: impl Into<[f32; 3]>) -> Self {
        Self { eye: eye.into(), forward: forward.into(), latest: false, lights: Lights::default() }
    }
}
