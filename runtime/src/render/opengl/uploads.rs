//! Textures and meshes on the graphics card, kept while their effects live.

use super::RenderError;
use super::device::{Buffer, Device, Image};
use crate::Mesh;
use crate::render::{self, ImageKey, mesh_vertices};
use std::collections::hash_map::{Entry, HashMap};
use std::sync::{Arc, Weak};

#[derive(Default)]
pub(super) struct Uploads {
    images: HashMap<ImageKey, Image>,
    /// By their addresses, which the weak references keep from being used again.
    meshes: HashMap<usize, (Weak<Mesh>, MeshBuffers)>,
}

pub(super) struct MeshBuffers {
    pub(super) vertices: Buffer,
    pub(super) indices: Buffer,
}

impl Uploads {
    pub(super) fn image(
        &mut self,
        device: &Device,
        image: render::Image<'_>,
    ) -> Result<&Image, RenderError> {
        Ok(match self.images.entry(image.key()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                place.insert(Image::upload(device, &image.data_to(0), image.usage.last_level())?)
            }
        })
    }

    pub(super) fn mesh(
        &mut self,
        device: &Device,
        mesh: &Arc<Mesh>,
    ) -> Result<&MeshBuffers, RenderError> {
        Ok(match self.meshes.entry(Arc::as_ptr(mesh).addr()) {
            Entry::Occupied(known) => &known.into_mut().1,
            Entry::Vacant(place) => {
                &place.insert((Arc::downgrade(mesh), MeshBuffers::upload(device, mesh)?)).1
            }
        })
    }

    pub(super) fn drop_unused(&mut self) {
        self.images.retain(|key, _| key.is_in_use());
        self.meshes.retain(|_, (mesh, _)| mesh.strong_count() > 0);
    }
}

impl MeshBuffers {
    fn upload(device: &Device, mesh: &Mesh) -> Result<Self, RenderError> {
        let vertices = mesh_vertices(mesh);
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
