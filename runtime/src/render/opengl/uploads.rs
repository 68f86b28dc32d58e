//! Textures and meshes on the graphics card, kept while their effects live.

use super::RenderError;
use super::device::{Buffer, Device, Image, Sampled};
use super::texels::Atlas;
use crate::{Filter, Flipbook, Mesh, Texture};
use std::collections::hash_map::{Entry, HashMap};
use std::hash::Hash;
use std::sync::{Arc, Weak};
use three_d::Program;

/// The texture unit of `image`.
pub(super) const IMAGE_UNIT: u32 = 1;
/// The texture unit of `scene_depth` and of `glow`.
pub(super) const SECOND_UNIT: u32 = 2;
const COVERAGE_UNIT: u32 = 4;

/// Uploaded copies, by the address of their source and the use that they were made for. The weak
/// reference keeps that address from being used again.
pub(super) struct Uploads<Source, Use, Copy>(HashMap<(usize, Use), (Weak<Source>, Copy)>);

impl<Source, Use, Copy> Default for Uploads<Source, Use, Copy> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<Source, Use: Eq + Hash, Copy> Uploads<Source, Use, Copy> {
    pub(super) fn get(
        &mut self,
        source: &Arc<Source>,
        usage: Use,
        upload: impl FnOnce(&Source) -> Result<Copy, RenderError>,
    ) -> Result<&Copy, RenderError> {
        Ok(match self.0.entry((Arc::as_ptr(source).addr(), usage)) {
            Entry::Occupied(known) => &known.into_mut().1,
            Entry::Vacant(place) => &place.insert((Arc::downgrade(source), upload(source)?)).1,
        })
    }

    pub(super) fn drop_unused(&mut self) {
        self.0.retain(|_, (source, _)| source.strong_count() > 0);
    }
}

/// What the upload of a texture depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TextureUse {
    pub(super) columns: u32,
    pub(super) rows: u32,
    pub(super) is_opaque: bool,
    pub(super) is_premultiplied: bool,
}

pub(super) struct TextureImages {
    pub(super) atlas: Atlas,
    image: Image,
    /// Only of a texture with clear parts that is drawn opaque.
    pub(super) coverage: Option<Image>,
}

impl TextureImages {
    pub(super) fn upload(
        device: &Device,
        texture: &Texture,
        flipbook: Flipbook,
        TextureUse { is_opaque, is_premultiplied, .. }: TextureUse,
    ) -> Result<Self, RenderError> {
        let atlas = Atlas::new(texture, flipbook, device.largest_texture);
        let image = match texture.hdr_pixels[..] {
            [] => Image::srgb(device, &atlas.srgb_texels(texture, is_premultiplied))?,
            _ => Image::hdr(device, &atlas.hdr_texels(texture, is_premultiplied))?,
        };
        let is_cut_out = is_opaque && texture.pixels.iter().any(|pixel| pixel[3] < u8::MAX);
        let coverage = is_cut_out.then(|| Image::mask(device, &atlas.coverage_levels(texture)));
        Ok(Self { atlas, image, coverage: coverage.transpose()? })
    }

    /// Sets the uniforms of `texture.glsl`.
    pub(super) fn send(&self, program: &Program, repeats: [bool; 2], filter: Filter) {
        let Self { atlas, image, coverage } = self;
        let last_level = if filter == Filter::Nearest { 0 } else { atlas.last_level() };
        for (name, pair) in [
            ("cell_counts", atlas.grid.as_vec2()),
            ("frame_size", atlas.frame_size()),
            ("cell_size", atlas.cell_size()),
        ] {
            program.use_uniform_if_required(name, three_d::vec2(pair.x, pair.y));
        }
        program.use_uniform_if_required("last_level", last_level as f32);
        Sampled::Mipmapped { image, last_level, repeats, filter }
            .send(program, "image", IMAGE_UNIT);
        if let Some(image) = coverage {
            let coverage = Sampled::Mipmapped { image, last_level, repeats, filter };
            coverage.send(program, "coverage", COVERAGE_UNIT);
        }
    }
}

pub(super) struct MeshBuffers {
    pub(super) vertices: Buffer,
    pub(super) indices: Buffer,
}

impl MeshBuffers {
    /// Position, normal, texture coordinates and color.
    pub(super) const LAYOUT: &[i32] = &[3, 3, 2, 4];

    pub(super) fn upload(device: &Device, mesh: &Mesh) -> Result<Self, RenderError> {
        let vertex = |(index, &[x, y, z]): (usize, &[f32; 3])| {
            let normal = mesh.normals.get(index).copied().unwrap_or_default();
            let [u, v] = mesh.uvs.get(index).copied().unwrap_or_default();
            let [red, green, blue, alpha] = mesh.colors.get(index).copied().unwrap_or([1.0; 4]);
            [x, y, z, normal[0], normal[1], normal[2], u, v, red, green, blue, alpha]
        };
        let vertices: Vec<_> = mesh.positions.iter().enumerate().map(vertex).collect();
        // A game can make a mesh with any indices, and the driver would not check them.
        let in_range =
            |corners: &[u32; 3]| corners.iter().all(|&at| (at as usize) < vertices.len());
        let triangles: Vec<_> = mesh.triangles.iter().copied().filter(in_range).collect();
        Ok(Self {
            vertices: Buffer::for_vertices(device)?.fixed(&vertices),
            indices: Buffer::for_indices(device)?.fixed(&triangles),
        })
    }
}
