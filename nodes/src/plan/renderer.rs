//! What is drawn, and the lights.

use super::{Operand, Program};
use serde::{Deserialize, Serialize};

/// Turns a system's particles into draw data. Its program runs only when drawing, has no stores,
/// and reads position and age as they are at the drawn moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Renderer {
    pub name: String,
    #[serde(default, skip_serializing_if = "Program::is_empty")]
    pub look: Program,
    /// The width, where the form has a height too.
    pub size: Operand,
    pub color: [Operand; 4],
    pub form: Form,
    pub blend: Blend,
    pub layer: i32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub texture: Option<TextureSource>,
    /// The distance over which it fades before the scene; uniform.
    pub softness: Operand,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Form {
    Points,
    Lines {
        /// From the particle to the streak's other end.
        tail: [Operand; 3],
        tail_size: Operand,
        tail_color: [Operand; 4],
        head: bool,
    },
    Sprites {
        facing: Facing,
        flipbook: Flipbook,
        /// Absent where all sprites are square, upright and still, and show the first frame.
        detail: Option<Box<SpriteDetail>>,
    },
    Trails {
        /// How much of its path a particle remembers, in how many points.
        seconds: f32,
        points: u32,
        /// Curves from the head (0) to the tail (1): one channel, and four.
        width: u32,
        tint: u32,
    },
    /// One ribbon through the particles by id, or a sheet of this many `columns`.
    Ribbon {
        columns: Option<u32>,
    },
    Meshes {
        mesh: u32,
        rotation: [Operand; 4],
        scale: [Operand; 3],
        lit: bool,
    },
    /// Draws nothing, but sums the particles into lights. `intensity` is uniform.
    Glow {
        count: u32,
        intensity: Operand,
        by_age: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SpriteDetail {
    pub direction: [Operand; 3],
    pub height: Operand,
    pub motion: [Operand; 3],
    pub angle: Operand,
    pub frame: Operand,
}

/// How a sprite is turned before its own angle is applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Facing {
    /// Parallel to the screen.
    #[default]
    Screen,
    /// Toward the camera's position.
    Camera,
    /// Its height lies along its `direction`, and it turns about that toward the camera. Where
    /// the direction is zero or points at the camera, it faces the screen.
    Along,
    /// Its `direction` is its normal, and it has two sides.
    Across,
}

/// How a color combines with what is behind it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Blend {
    /// Adds color · alpha.
    #[default]
    Additive,
    /// Covers by alpha. Such particles come sorted from back to front.
    Alpha,
    /// Takes away color · alpha.
    Subtractive,
    /// Covers where alpha is at least one half, and writes depth.
    Opaque,
}

/// The frames of a texture, in rows from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Flipbook {
    /// Frames across.
    pub columns: u32,
    /// Frames down.
    pub rows: u32,
    /// Whether a frame fades into the next, and the last into the first.
    pub blend_frames: bool,
}

impl Default for Flipbook {
    fn default() -> Self {
        Self { columns: 1, rows: 1, blend_frames: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TextureSource {
    BuiltIn(BuiltInTexture),
    /// An index into [`Plan::textures`](super::Plan::textures).
    Embedded(u32),
}

/// A texture that the runtime makes by code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum BuiltInTexture {
    Dot,
    Spark,
    Ring,
    Star,
    Flame,
    Smoke,
    Bubble,
    Square,
    /// Stands in for a file that could not be read.
    Missing,
}

impl BuiltInTexture {
    /// Those that a graph can name.
    pub const NAMED: [(&str, Self); 8] = [
        ("dot", Self::Dot),
        ("spark", Self::Spark),
        ("ring", Self::Ring),
        ("star", Self::Star),
        ("flame", Self::Flame),
        ("smoke", Self::Smoke),
        ("bubble", Self::Bubble),
        ("square", Self::Square),
    ];

    /// The number of frames along each side.
    pub fn frames_per_side(self) -> u32 {
        if matches!(self, Self::Flame | Self::Smoke) { 4 } else { 1 }
    }
}

/// A light that stands in the effect. The operands are uniform.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Light {
    Ambient { color: [Operand; 3] },
    Point { color: [Operand; 3], position: [Operand; 3], min_distance: Operand, falloff: Falloff },
}

/// How a light weakens with distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Falloff {
    /// 1 / d²
    #[default]
    InverseSquare,
    /// 1
    None,
    /// 1 / d
    Inverse,
    /// 1 / d³
    InverseCube,
    /// 1 / √d
    InverseSqrt,
    /// 1 / ln(e + d)
    InverseLog,
}

impl Falloff {
    /// The factor at a distance above 0.
    #[inline]
    pub fn at(self, distance: f32) -> f32 {
        match self {
            Self::InverseSquare => 1.0 / (distance * distance),
            Self::None => 1.0,
            Self::Inverse => 1.0 / distance,
            Self::InverseCube => 1.0 / (distance * distance * distance),
            Self::InverseSqrt => 1.0 / distance.sqrt(),
            Self::InverseLog => 1.0 / libm::logf(std::f32::consts::E + distance),
        }
    }
}
