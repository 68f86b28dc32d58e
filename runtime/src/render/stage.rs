//! The settings of a whole picture.

use crate::ColliderShape;

/// What surrounds the particles, and how the picture is exposed and tone-mapped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The linear color behind everything.
    pub background: [f32; 3],
    /// Leaves the background out, and writes straight alpha. Added light is as opaque as it is
    /// bright, so over black the picture is unchanged.
    pub transparent: bool,
    /// In stops: 1 doubles all light.
    pub exposure: f32,
    /// How much bright things glow: 0 is not at all, and 1 is the default.
    pub bloom: f32,
    /// Whether bright colors roll off toward white. Without it they are clipped.
    pub tone_mapping: bool,
    /// Whether the edges of solids, rings and flat strips are multisampled.
    pub antialias: bool,
    /// Shows a lit floor at y = 0, unless a level plane collider lies lower. This switch also
    /// stands for a plane collider at y = 0.
    pub ground: bool,
    /// Shows lines at y = 0, a meter apart, or a power of ten of that to suit `focus`.
    pub grid: bool,
    /// Shows how many particles cover each pixel: blue is 1, green 4, yellow 16, red 64 and
    /// white 256.
    pub overdraw: bool,
    /// Draws for colored glasses.
    pub anaglyph: Option<Anaglyph>,
    /// Meters from the camera to the subject. That is where the screen lies in stereo, and the
    /// ground fades out at a few times this distance.
    pub focus: f32,
    /// Drawn solid and lit. One that keeps particles inside shows its far walls only.
    pub colliders: Vec<ColliderShape>,
    /// Drawn over the finished picture, and dimmed behind solids.
    pub lines: Vec<Line>,
}

impl Default for Stage {
    fn default() -> Self {
        Self {
            background: [0.003, 0.004, 0.008],
            transparent: false,
            exposure: 0.0,
            bloom: 1.0,
            tone_mapping: true,
            antialias: true,
            ground: false,
            grid: false,
            overdraw: false,
            anaglyph: None,
            focus: 6.0,
            colliders: Vec::new(),
            lines: Vec::new(),
        }
    }
}

/// The colors of a pair of glasses, left eye first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Anaglyph {
    /// Keeps some of the picture's color.
    RedCyan,
    /// Shows brightness only.
    RedGreen,
}

/// A segment of an overlay.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// One end.
    pub start: [f32; 3],
    /// The other end.
    pub end: [f32; 3],
    /// As it appears on the screen: sRGB from 0 to 1, with straight alpha.
    pub color: [f32; 4],
    /// In pixels.
    pub width: f32,
}

impl Line {
    /// A line 1.5 pixels wide.
    pub fn new(start: impl Into<[f32; 3]>, end: impl Into<[f32; 3]>, color: [f32; 4]) -> Self {
        Self { start: start.into(), end: end.into(), color, width: 1.5 }
    }
}
