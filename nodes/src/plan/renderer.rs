//! What is drawn.

use super::{Material, Operand, Program, is_default};
use serde::{Deserialize, Serialize};

/// Turns a system's particles into draw data. Its program runs only when drawing, has no stores,
/// and reads position and age as they are at the drawn moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Renderer {
    pub name: String,
    #[serde(default, skip_serializing_if = "Program::is_empty")]
    pub look: Program,
    /// Where it is drawn, if that is not its stored position.
    #[serde(default, skip_serializing_if = "is_default")]
    pub position: Option<[Operand; 3]>,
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
    #[serde(default, skip_serializing_if = "is_default")]
    pub filter: Filter,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ignores_depth: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub material: Option<Box<Material>>,
    /// How strongly the particles shade each other, in the results of `Light`; uniform.
    #[serde(default, skip_serializing_if = "is_default")]
    pub self_shadow: Option<Operand>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub casts_no_shadow: bool,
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
        #[serde(default, skip_serializing_if = "is_default")]
        strip: Strip,
        /// Whether a trail runs out after its particle has died.
        #[serde(default, skip_serializing_if = "is_default")]
        lingers: bool,
        #[serde(default, skip_serializing_if = "is_default")]
        has_round_cap: bool,
    },
    /// One ribbon through the particles by id, or a sheet of this many `columns`.
    Ribbon {
        columns: Option<u32>,
        #[serde(default, skip_serializing_if = "is_default")]
        strip: Strip,
        /// Whether there is one for each value of the attribute
        /// [`GROUP`](super::attribute_name::GROUP).
        #[serde(default, skip_serializing_if = "is_default")]
        is_split: bool,
        #[serde(default, skip_serializing_if = "is_default")]
        is_unlit: bool,
        /// If the texture repeats: the attribute in which the runtime keeps each particle's place
        /// along the ribbon, in repeats.
        #[serde(default, skip_serializing_if = "is_default")]
        tiles: Option<u32>,
    },
    Rings(Box<Ring>),
    Meshes {
        mesh: u32,
        rotation: [Operand; 4],
        scale: [Operand; 3],
        lit: bool,
        /// The point of the mesh that stands at the particle's position.
        #[serde(default, skip_serializing_if = "is_default")]
        pivot: Option<[Operand; 3]>,
        /// Whether `rotation` starts from +Y toward the camera and +X to the right.
        #[serde(default, skip_serializing_if = "is_default")]
        faces_camera: bool,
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
    /// The quaternion of a sprite that lies in its XY plane. It stands in for `direction`, and comes
    /// before `angle`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rotation: Option<[Operand; 4]>,
    /// The point that stands at the particle's position, in widths, heights and widths.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pivot: Option<[Operand; 3]>,
    /// Where true, the height is negated.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_mirrored: Option<Operand>,
}

/// What trails and ribbons share.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Strip {
    /// The unit vector that the width lies along. If absent, the strip turns to the camera.
    pub side: Option<[Operand; 3]>,
    /// Meters for each repeat of the texture; 0 stretches it from head to tail.
    pub tile_length: f32,
    pub along: TextureAxis,
    /// The points that are drawn for each one that is held.
    pub smooth: u32,
}

impl Default for Strip {
    fn default() -> Self {
        Self { side: None, tile_length: 0.0, along: TextureAxis::V, smooth: 1 }
    }
}

/// A profile of three points, swept about +Y. Angles start at +X, and are right-handed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ring {
    /// These three are as for a mesh.
    pub rotation: [Operand; 4],
    pub scale: [Operand; 3],
    pub faces_camera: bool,
    /// Each is a radius and a height.
    pub inner: [Operand; 2],
    pub outer: [Operand; 2],
    /// The share of the way from the inner point to the outer.
    pub middle: Operand,
    /// Factors of the color: inner, middle and outer.
    pub colors: [[Operand; 4]; 3],
    /// Both are for the start and for the end, in degrees, so that a full turn is exact.
    pub arc: [Operand; 2],
    pub fades: [Operand; 2],
    pub segments: u32,
}

/// One of the two axes of a texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TextureAxis {
    /// From left to right.
    U,
    /// From top to bottom.
    #[default]
    V,
}

/// How a texture is read between its pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Filter {
    /// Linearly, with mipmaps.
    #[default]
    Smooth,
    /// As the nearest pixel, with no mipmaps.
    Nearest,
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
    /// Adds color, and covers by alpha: c + b · (1 − a). The colors and the texture have their
    /// alpha multiplied in already. It is sorted together with `Alpha`.
    Premultiplied,
    /// Darkens or tints: b · mix(1, c, a).
    Multiply,
}

impl Blend {
    /// Whether the result depends on the order, so that it is drawn from back to front.
    #[doc(hidden)]
    #[inline]
    pub fn is_sorted(self) -> bool {
        matches!(self, Self::Alpha | Self::Premultiplied)
    }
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
    /// How many frames there are, if the last cells are empty.
    #[serde(default, skip_serializing_if = "is_default")]
    pub frames: Option<u32>,
}

impl Default for Flipbook {
    fn default() -> Self {
        Self { columns: 1, rows: 1, blend_frames: false, frames: None }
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
    Clouds,
    Cells,
    Streaks,
    Swirls,
    /// Stands in for a file that could not be read.
    Missing,
}

impl BuiltInTexture {
    /// Those that a graph can name.
    pub const NAMED: [(&str, Self); 12] = [
        ("dot", Self::Dot),
        ("spark", Self::Spark),
        ("ring", Self::Ring),
        ("star", Self::Star),
        ("flame", Self::Flame),
        ("smoke", Self::Smoke),
        ("bubble", Self::Bubble),
        ("square", Self::Square),
        ("clouds", Self::Clouds),
        ("cells", Self::Cells),
        ("streaks", Self::Streaks),
        ("swirls", Self::Swirls),
    ];

    /// Whether it is an opaque pattern that repeats without a seam.
    pub fn tiles(self) -> bool {
        matches!(self, Self::Clouds | Self::Cells | Self::Streaks | Self::Swirls)
    }

    /// The number of frames along each side.
    pub fn frames_per_side(self) -> u32 {
        if matches!(self, Self::Flame | Self::Smoke) { 4 } else { 1 }
    }
}
