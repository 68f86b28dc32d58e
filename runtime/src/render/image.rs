//! Textures as the shaders expect them on the graphics card.

use super::texels::{Atlas, Texels, mean_bytes, mean_light, mean_srgb};
use crate::{Filter, Texture, Wrap};
use bytemuck::Pod;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

/// A texture, and the way that a draw call reads it.
#[derive(Clone, Copy, Debug)]
pub struct Image<'a> {
    pub(super) texture: &'a Arc<Texture>,
    pub(super) usage: Usage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Usage {
    pub atlas: Atlas,
    pub content: Content,
    pub wraps: [Wrap; 2],
    pub filter: Filter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Content {
    /// Light, which is to be multiplied by its alpha unless it already is.
    Color {
        is_premultiplied: bool,
    },
    Numbers,
    Coverage,
}

/// What a cache of uploaded [`Image`]s is keyed by. It does not keep the texture alive.
#[derive(Clone, Debug)]
pub struct ImageKey(Weak<Texture>, Usage);

/// What to upload for an [`Image`], and how to sample it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImageData {
    /// Of the first level, in texels.
    pub width: u32,
    /// Of the first level, in texels.
    pub height: u32,
    /// What a texel is.
    pub format: TexelFormat,
    /// The mipmap levels, each in rows from the top. They may end before 1 × 1.
    pub levels: Vec<Vec<u8>>,
    /// For u and for v.
    pub wraps: [Wrap; 2],
    /// Where a texel is larger than a pixel.
    pub magnify: Filter,
    /// Where it is smaller, and between levels.
    pub minify: Filter,
}

/// The bytes of one texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TexelFormat {
    /// Red, green, blue and alpha, of which the sampler decodes the first three from sRGB.
    Srgba8,
    /// Red, green, blue and alpha, from 0 to 1.
    Rgba8,
    /// Red, green, blue and alpha. They fit half floats.
    Rgba32Float,
    /// Red, from 0 to 1.
    Red8,
}

impl Usage {
    pub(super) fn last_level(&self) -> u32 {
        if self.filter == Filter::Nearest { 0 } else { self.atlas.last_level() }
    }
}

impl Image<'_> {
    /// Equal in every frame and every effect, for images with equal data.
    pub fn key(&self) -> ImageKey {
        ImageKey(Arc::downgrade(self.texture), self.usage)
    }

    /// Makes its texels, which takes time.
    pub fn data(&self) -> ImageData {
        self.data_to(self.usage.last_level())
    }

    /// With the levels that a driver could not make, and the others up to `last_level`.
    pub(super) fn data_to(&self, last_level: u32) -> ImageData {
        let (texture, Usage { atlas, content, wraps, filter }) = (&**self.texture, self.usage);
        let is_premultiplied = content != Content::Color { is_premultiplied: false };
        let (format, (size, levels)) = match content {
            Content::Coverage => {
                let levels = atlas
                    .coverage_levels(texture)
                    .into_iter()
                    .take(self.usage.last_level() as usize + 1);
                let (sizes, levels): (Vec<_>, _) =
                    levels.map(|level| (level.size, level.data)).unzip();
                (TexelFormat::Red8, (sizes[0], levels))
            }
            _ if !texture.hdr_pixels.is_empty() => (
                TexelFormat::Rgba32Float,
                mipmaps(atlas.hdr_texels(texture, is_premultiplied), last_level, mean_light),
            ),
            Content::Numbers => {
                (TexelFormat::Rgba8, mipmaps(atlas.plain_texels(texture), last_level, mean_bytes))
            }
            Content::Color { .. } => (
                TexelFormat::Srgba8,
                mipmaps(atlas.srgb_texels(texture, is_premultiplied), last_level, mean_srgb),
            ),
        };
        let minify = if content == Content::Coverage { Filter::Nearest } else { filter };
        ImageData { width: size.x, height: size.y, format, levels, wraps, magnify: filter, minify }
    }
}

fn mipmaps<T: Pod>(
    mut level: Texels<T>,
    last_level: u32,
    mean: fn([T; 4]) -> T,
) -> (glam::UVec2, Vec<Vec<u8>>) {
    let (size, mut levels) = (level.size, vec![bytemuck::cast_slice(&level.data).to_vec()]);
    for _ in 0..last_level {
        level = level.halved(mean);
        levels.push(bytemuck::cast_slice(&level.data).to_vec());
    }
    (size, levels)
}

impl ImageKey {
    /// As [`Image::data`], while any effect still has the texture.
    pub fn data(&self) -> Option<ImageData> {
        Some(Image { texture: &self.0.upgrade()?, usage: self.1 }.data())
    }

    /// Whether any effect still has the texture. If not, its upload can be freed.
    pub fn is_in_use(&self) -> bool {
        self.0.strong_count() > 0
    }
}

impl PartialEq for ImageKey {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0) && self.1 == other.1
    }
}

impl Eq for ImageKey {}

impl Hash for ImageKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.as_ptr(), self.1).hash(state);
    }
}
