//! Textures and meshes on the graphics card, kept while their effects live.

use super::RenderError;
use super::gl::{Buffer, Device, Image};
use crate::{Mesh, Texture};
use std::collections::hash_map::{Entry, HashMap};
use std::sync::{Arc, LazyLock, Weak};

/// Uploaded copies, by the address of their source. The weak reference keeps that address from
/// being used again.
pub(super) struct Uploads<Source, Copy>(HashMap<usize, (Weak<Source>, Copy)>);

impl<Source, Copy> Default for Uploads<Source, Copy> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<Source, Copy> Uploads<Source, Copy> {
    pub(super) fn get(
        &mut self,
        source: &Arc<Source>,
        upload: impl FnOnce(&Source) -> Result<Copy, RenderError>,
    ) -> Result<&Copy, RenderError> {
        Ok(match self.0.entry(Arc::as_ptr(source).addr()) {
            Entry::Occupied(known) => &known.into_mut().1,
            Entry::Vacant(place) => &place.insert((Arc::downgrade(source), upload(source)?)).1,
        })
    }

    pub(super) fn drop_unused(&mut self) {
        self.0.retain(|_, (source, _)| source.strong_count() > 0);
    }
}

/// Color is multiplied by alpha in linear light before any filtering, so that what clear pixels
/// hide leaves no fringe.
pub(super) fn upload_texture(device: &Device, texture: &Texture) -> Result<Image, RenderError> {
    /// By alpha, then by sRGB value.
    static PREMULTIPLIED: LazyLock<Vec<[u8; 256]>> = LazyLock::new(|| {
        let linear: [f32; 256] = std::array::from_fn(|byte| decode(byte as f32 / 255.0));
        let scaled = |alpha: u8| linear.map(|value| encode(value * f32::from(alpha) / 255.0));
        (0..=255).map(|alpha| scaled(alpha).map(|value| (value * 255.0 + 0.5) as u8)).collect()
    });
    let premultiply = |&[red, green, blue, alpha]: &[u8; 4]| {
        let table = &PREMULTIPLIED[usize::from(alpha)];
        [table[usize::from(red)], table[usize::from(green)], table[usize::from(blue)], alpha]
    };
    let pixels: Vec<_> = texture.pixels.iter().map(premultiply).collect();
    Image::srgb(device, [texture.width, texture.height], &pixels)
}

fn decode(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

fn encode(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

pub(super) struct MeshBuffers {
    pub(super) vertices: Buffer,
    pub(super) indices: Buffer,
}

impl MeshBuffers {
    /// Position, normal and texture coordinates.
    pub(super) const LAYOUT: &[i32] = &[3, 3, 2];

    pub(super) fn upload(device: &Device, mesh: &Mesh) -> Result<Self, RenderError> {
        let vertex = |(index, &[x, y, z]): (usize, &[f32; 3])| {
            let normal = mesh.normals.get(index).copied().unwrap_or_default();
            let [u, v] = mesh.uvs.get(index).copied().unwrap_or_default();
            [x, y, z, normal[0], normal[1], normal[2], u, v]
        };
        let vertices: Vec<_> = mesh.positions.iter().enumerate().map(vertex).collect();
        // A game can make a mesh with any indices, and the driver would not check them.
        let in_range =
            |corners: &[u32; 3]| corners.iter().all(|&at| (at as usize) < vertices.len());
        let triangles: Vec<_> = mesh.triangles.iter().copied().filter(in_range).collect();
        Ok(Self {
            vertices: Buffer::fixed(device, &vertices)?,
            indices: Buffer::fixed(device, &triangles)?,
        })
    }
}
