//! All that must be bound to draw with our shaders.

use crate::error::{Result, item};
use crate::pointers::{self, Growing, start};
use crate::resources::{EwImage, EwMesh};
use crate::shaders::EwShader;
use emberwire_runtime::render::{Capabilities, DrawCall};
use std::ops::Range;

/// What an engine offers our shaders.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwCapabilities {
    pub size: usize,
    /// Whether it can bind a copy of the opaque scene's depth. If not, edges are hard.
    pub scene_depth: bool,
    /// Whether it can bind a copy of the target's color. If not, nothing distorts.
    pub scene_color: bool,
    /// Whether the target is shown as it is, so that shaders must tone-map and encode their light.
    pub encode_srgb: bool,
    /// Whether they must tone-map although the target encodes by itself.
    pub tone_mapping: bool,
    /// The longest side of a texture, or 0 for 16384. Larger ones are halved to fit.
    pub largest_texture: u32,
    /// Whether its views are `compact`, so that previews show the calls of such a view.
    pub compact: bool,
}

/// The contents of a vertex buffer.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwStream {
    /// Interleaved, as ew_shader_attribute says.
    pub floats: *const f32,
    /// How many floats.
    pub count: usize,
}

/// One indexed and instanced draw call of triangles, with no culling. Its pointers are valid until its
/// list is filled or freed, or makes its calls again.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwDrawCall {
    pub size: usize,
    /// What it draws with.
    pub shader: EwShader,
    /// What the view's `group_of` gave its instances.
    pub group: u32,
    /// Whether the target's color must be copied first, for ew_scene_color_texture.
    pub copies_scene: bool,
    /// The mesh whose ew_mesh_vertices are the first vertex buffer. Its id is 0 if there is none.
    pub mesh: EwMesh,
    /// The other vertex buffers.
    pub streams: *const EwStream,
    /// How many there are.
    pub stream_count: usize,
    /// Three for each triangle of one instance.
    pub indices: *const u32,
    /// The length of `indices`.
    pub index_count: usize,
    /// How many instances to draw.
    pub instance_count: usize,
    /// The contents of ew_batch_uniforms.
    pub uniforms: *const f32,
    /// Their length, in vectors of four floats.
    pub uniform_vectors: usize,
    /// One for each ew_shader_texture_name.
    pub images: *const EwImage,
    /// How many there are.
    pub image_count: usize,
}

unsafe impl Growing for EwCapabilities {}
unsafe impl Growing for EwDrawCall {}

impl From<EwCapabilities> for Capabilities {
    fn from(given: EwCapabilities) -> Self {
        let mut offered = Self::default();
        (offered.scene_depth, offered.scene_color) = (given.scene_depth, given.scene_color);
        (offered.srgb_target, offered.tone_mapping) = (given.encode_srgb, given.tone_mapping);
        offered.compact = given.compact;
        if given.largest_texture > 0 {
            offered.largest_texture = given.largest_texture;
        }
        offered
    }
}

/// The calls of a list, and the arrays that they point into.
#[derive(Default)]
pub struct Calls {
    calls: Vec<Call>,
    streams: Vec<EwStream>,
    uniforms: Vec<[f32; 4]>,
    images: Vec<EwImage>,
}

struct Call {
    fixed: EwDrawCall,
    streams: Range<usize>,
    uniforms: Range<usize>,
    images: Range<usize>,
}

fn append<T>(all: &mut Vec<T>, more: impl Iterator<Item = T>) -> Range<usize> {
    let first = all.len();
    all.extend(more);
    first..all.len()
}

impl Calls {
    pub fn clear(&mut self) {
        self.calls.clear();
        self.streams.clear();
        self.uniforms.clear();
        self.images.clear();
    }

    pub fn len(&self) -> usize {
        self.calls.len()
    }

    /// Only a call that `draws` points into its batch.
    pub fn push(&mut self, call: &DrawCall<'_>, draws: bool) {
        let indices = if draws { call.indices() } else { &[] };
        let streams = call.streams().filter(|_| draws);
        let streams = streams.map(|floats| EwStream { floats: start(floats), count: floats.len() });
        self.calls.push(Call {
            fixed: EwDrawCall {
                shader: (&call.shader).into(),
                group: call.batch.material.group,
                copies_scene: call.copies_scene,
                mesh: call.mesh().into(),
                indices: start(indices),
                index_count: indices.len(),
                instance_count: if draws { call.instances() } else { 0 },
                ..pointers::zeroed()
            },
            streams: append(&mut self.streams, streams),
            uniforms: append(&mut self.uniforms, call.uniforms()),
            images: append(&mut self.images, call.textures().map(|image| image.key().into())),
        });
    }

    pub fn get(&self, index: usize) -> Result<EwDrawCall> {
        let Call { fixed, streams, uniforms, images } = item(&self.calls, index, "draw call")?;
        Ok(EwDrawCall {
            streams: start(&self.streams[streams.clone()]),
            stream_count: streams.len(),
            uniforms: start(&self.uniforms[uniforms.clone()]),
            uniform_vectors: uniforms.len(),
            images: start(&self.images[images.clone()]),
            image_count: images.len(),
            ..*fixed
        })
    }
}
