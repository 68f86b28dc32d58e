//! Vertex and index buffers.

use super::{Device, RenderError};
use bytemuck::Pod;
use three_d::Context;
use three_d::context::{self as gl, HasContext};

pub struct Buffer {
    context: Context,
    pub(super) name: gl::Buffer,
    pub(super) bytes: usize,
    kind: Kind,
    /// Whether it was filled since the last `free_if_unused`.
    is_used: bool,
}

/// WebGL holds a buffer to the target that it was first bound to.
#[derive(Clone, Copy)]
enum Kind {
    Vertices,
    /// Their binding is part of a vertex array, which must be the device's and not a game's.
    Indices(gl::VertexArray),
}

impl Buffer {
    pub fn for_vertices(device: &Device) -> Result<Self, RenderError> {
        Self::new(device, Kind::Vertices)
    }

    pub fn for_indices(device: &Device) -> Result<Self, RenderError> {
        Self::new(device, Kind::Indices(device.vertex_array))
    }

    fn new(device: &Device, kind: Kind) -> Result<Self, RenderError> {
        // SAFETY: see the module's note.
        let name = unsafe { device.context.create_buffer() }.map_err(RenderError::Resource)?;
        Ok(Self { context: device.context.clone(), name, bytes: 0, kind, is_used: false })
    }

    /// Replaces the contents, without waiting for draw calls that read the old ones.
    pub fn fill<T: Pod>(&mut self, data: &[T]) {
        self.store(bytemuck::cast_slice(data), gl::STREAM_DRAW);
        self.is_used = true;
    }

    /// Gives it contents that stay.
    pub fn fixed<T: Pod>(mut self, data: &[T]) -> Self {
        self.store(bytemuck::cast_slice(data), gl::STATIC_DRAW);
        self
    }

    pub fn free_if_unused(&mut self) {
        if !std::mem::take(&mut self.is_used) && self.bytes > 0 {
            self.store(&[], gl::STREAM_DRAW);
        }
    }

    fn store(&mut self, bytes: &[u8], usage: u32) {
        self.bytes = bytes.len();
        // SAFETY: see the module's note. The device and its buffers are dropped together.
        unsafe {
            let target = match self.kind {
                Kind::Vertices => gl::ARRAY_BUFFER,
                Kind::Indices(vertex_array) => {
                    self.context.bind_vertex_array(Some(vertex_array));
                    gl::ELEMENT_ARRAY_BUFFER
                }
            };
            self.context.bind_buffer(target, Some(self.name));
            self.context.buffer_data_u8_slice(target, bytes, usage);
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: see the module's note.
        unsafe { self.context.delete_buffer(self.name) }
    }
}
