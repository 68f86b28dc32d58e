//! What colors each pixel of a renderer, and how textures are read as values.

use super::{Filter, Function, Operand, TextureSource, is_default};
use serde::{Deserialize, Serialize};

/// The operations that depend on the point being drawn. Those behind `offset` run for each vertex,
/// and the others for each pixel.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Material {
    /// Each appends its results to one list, which [`MaterialValue::Result`] indexes.
    pub operations: Vec<MaterialOperation>,
    /// What travels with each particle: results of the renderer's look program.
    pub numbers: Vec<Operand>,
    pub outputs: MaterialOutputs<MaterialValue>,
}

/// Arithmetic, `Noise`, `Cells` or `Texture`, and its inputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MaterialOperation(pub Function, pub Vec<MaterialValue>);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MaterialOutputs<T> {
    pub color: [T; 4],
    /// Meters along the effect's axes.
    pub offset: Option<[T; 3]>,
    /// In tangent space, with each component from 0 to 1.
    pub normal: Option<[T; 3]>,
    /// In shares of the picture's height, to the right and down.
    pub distortion: Option<[T; 2]>,
    pub is_lit: bool,
    pub cull: Cull,
}

impl<T: Copy> MaterialOutputs<T> {
    pub fn map<U>(&self, mut convert: impl FnMut(T) -> U) -> MaterialOutputs<U> {
        MaterialOutputs {
            color: self.color.map(&mut convert),
            offset: self.offset.map(|offset| offset.map(&mut convert)),
            normal: self.normal.map(|normal| normal.map(&mut convert)),
            distortion: self.distortion.map(|distortion| distortion.map(&mut convert)),
            is_lit: self.is_lit,
            cull: self.cull,
        }
    }

    pub fn values(&self) -> impl Iterator<Item = T> {
        let vectors = self.offset.into_iter().chain(self.normal).flatten();
        self.color.into_iter().chain(vectors).chain(self.distortion.into_iter().flatten())
    }
}

/// Where a material reads a number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum MaterialValue {
    Constant(f64),
    /// As [`Operand::Shared`].
    Shared(u32),
    /// An index into [`Material::numbers`].
    Number(u32),
    Surface(SurfaceValue),
    Result(u32),
}

impl Default for MaterialValue {
    fn default() -> Self {
        Self::Constant(0.0)
    }
}

/// One number of the point being drawn. Some have the index of a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum SurfaceValue {
    /// From the top left of a flipbook's frame.
    Uv(u8),
    /// What the renderer would draw with no material.
    Color(u8),
    /// These two are in the effect's space.
    Position(u8),
    Normal(u8),
    /// |normal · direction to the eye|
    Facing,
    /// From 0 at the picture's top left to 1 at its bottom right.
    Screen(u8),
    /// Meters to the scene behind.
    Gap,
}

impl SurfaceValue {
    pub fn exists(self) -> bool {
        match self {
            Self::Uv(component) | Self::Screen(component) => component < 2,
            Self::Position(component) | Self::Normal(component) => component < 3,
            Self::Color(component) => component < 4,
            Self::Facing | Self::Gap => true,
        }
    }
}

/// The faces that are not drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Cull {
    #[default]
    None,
    Back,
    Front,
}

/// A texture, and the way that [`Function::Texture`] reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sampler {
    pub texture: TextureSource,
    pub wrap: Wrap,
    pub filter: Filter,
    /// Whether its bytes are plain numbers. Otherwise they are sRGB, and weighted by alpha when
    /// they are filtered.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_linear: bool,
}

/// What a texture shows beyond its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Wrap {
    /// Copies of itself.
    #[default]
    Repeat,
    /// Its nearest pixel.
    Clamp,
    /// Copies of itself, of which every other one is mirrored.
    Mirror,
}
