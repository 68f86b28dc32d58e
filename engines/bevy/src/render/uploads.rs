//! The effects' textures and meshes on the graphics card. Each stays while an effect has it.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use emberwire_runtime::render::{Image, ImageData, ImageKey, TexelFormat, mesh_vertices};
use emberwire_runtime::{Filter, Mesh, Wrap};
use std::sync::{Arc, Weak};

#[derive(Resource)]
pub struct Uploads {
    device: RenderDevice,
    queue: RenderQueue,
    images: HashMap<ImageKey, UploadedImage>,
    /// By address, which the weak pointer keeps from being used again.
    meshes: HashMap<usize, (Weak<Mesh>, UploadedMesh)>,
}

#[derive(Clone)]
pub struct UploadedImage {
    pub view: TextureView,
    pub sampler: Sampler,
}

#[derive(Clone)]
pub struct UploadedMesh {
    pub vertices: Buffer,
    pub indices: Buffer,
}

impl FromWorld for Uploads {
    fn from_world(world: &mut World) -> Self {
        let (device, queue) =
            (world.resource::<RenderDevice>().clone(), world.resource::<RenderQueue>().clone());
        Self { device, queue, images: default(), meshes: default() }
    }
}

impl Uploads {
    pub fn drop_unused(&mut self) {
        self.images.retain(|key, _| key.is_in_use());
        self.meshes.retain(|_, (mesh, _)| mesh.strong_count() > 0);
    }

    pub fn image(&mut self, image: Image) -> &UploadedImage {
        self.images
            .entry(image.key())
            .or_insert_with(|| upload(&self.device, &self.queue, image.data()))
    }

    pub fn mesh(&mut self, mesh: &Arc<Mesh>) -> &UploadedMesh {
        let buffer = |contents: &[u8], usage| {
            let label = Some("emberwire_mesh");
            self.device.create_buffer_with_data(&BufferInitDescriptor { label, contents, usage })
        };
        let upload = || UploadedMesh {
            vertices: buffer(bytemuck::cast_slice(&mesh_vertices(mesh)), BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(&mesh.triangles), BufferUsages::INDEX),
        };
        let entry = self.meshes.entry(Arc::as_ptr(mesh).addr());
        &entry.or_insert_with(|| (Arc::downgrade(mesh), upload())).1
    }
}

fn upload(device: &RenderDevice, queue: &RenderQueue, image: ImageData) -> UploadedImage {
    let bytes = image.levels.concat();
    let (format, bytes) = match image.format {
        TexelFormat::Srgba8 => (TextureFormat::Rgba8UnormSrgb, bytes),
        TexelFormat::Red8 => (TextureFormat::R8Unorm, bytes),
        // Not every device filters whole floats.
        TexelFormat::Rgba32Float => {
            let floats = bytes.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes));
            let halves = floats.flat_map(|float| half::f16::from_f32(float).to_ne_bytes());
            (TextureFormat::Rgba16Float, halves.collect())
        }
        _ => (TextureFormat::Rgba8Unorm, bytes),
    };
    let descriptor = TextureDescriptor {
        label: Some("emberwire_texture"),
        size: Extent3d { width: image.width, height: image.height, depth_or_array_layers: 1 },
        mip_level_count: image.levels.len() as u32,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage: TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texture = device.create_texture_with_data(queue, &descriptor, default(), &bytes);
    let [address_mode_u, address_mode_v] = image.wraps.map(|wrap| match wrap {
        Wrap::Clamp => AddressMode::ClampToEdge,
        Wrap::Mirror => AddressMode::MirrorRepeat,
        _ => AddressMode::Repeat,
    });
    let [mag_filter, min_filter] = [image.magnify, image.minify].map(|filter| {
        if filter == Filter::Nearest { FilterMode::Nearest } else { FilterMode::Linear }
    });
    let mipmap_filter = match min_filter {
        FilterMode::Nearest => MipmapFilterMode::Nearest,
        FilterMode::Linear => MipmapFilterMode::Linear,
    };
    let sampler = device.create_sampler(&SamplerDescriptor {
        label: Some("emberwire_sampler"),
        address_mode_u,
        address_mode_v,
        mag_filter,
        min_filter,
        mipmap_filter,
        ..default()
    });
    UploadedImage { view: texture.create_view(&default()), sampler }
}
