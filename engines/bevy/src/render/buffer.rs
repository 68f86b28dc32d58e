//! A buffer that is filled anew in every frame.

use bevy::render::render_resource::{Buffer, BufferDescriptor, BufferSize, BufferUsages};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use std::ops::Range;

const SMALLEST: u64 = 1 << 16;
/// A buffer shrinks after this many frames that used less than a quarter of it.
const IDLE_FRAMES: u32 = 600;

/// Slices that are to lie one after the other in a buffer.
pub struct Contents<'a> {
    slices: Vec<(u64, &'a [u8])>,
    pub size: u64,
}

impl<'a> Contents<'a> {
    pub fn new() -> Self {
        Self { slices: Vec::new(), size: 0 }
    }

    /// Gives where the slice will be.
    pub fn add(&mut self, slice: &'a [impl bytemuck::Pod]) -> Range<u64> {
        let start = self.size;
        self.slices.push((start, bytemuck::cast_slice(slice)));
        self.size += size_of_val(slice) as u64;
        start..self.size
    }
}

pub struct StreamBuffer {
    pub buffer: Buffer,
    idle_frames: u32,
}

impl StreamBuffer {
    pub fn new(device: &RenderDevice, usage: BufferUsages) -> Self {
        Self::with_size(device, usage | BufferUsages::COPY_DST, SMALLEST)
    }

    fn with_size(device: &RenderDevice, usage: BufferUsages, size: u64) -> Self {
        let label = Some("emberwire_stream");
        let descriptor = BufferDescriptor { label, size, usage, mapped_at_creation: false };
        Self { buffer: device.create_buffer(&descriptor), idle_frames: 0 }
    }

    /// Writes straight to the driver's memory. True if it took a new buffer.
    pub fn fill(
        &mut self,
        device: &RenderDevice,
        queue: &RenderQueue,
        contents: &Contents,
    ) -> bool {
        let (held, needed) = (self.buffer.size(), contents.size);
        let is_idle = held > SMALLEST && needed < held / 4;
        self.idle_frames = if is_idle { self.idle_frames + 1 } else { 0 };
        let is_new = needed > held || self.idle_frames >= IDLE_FRAMES;
        if is_new {
            let size = (needed + needed / 2).next_power_of_two().max(SMALLEST);
            let size = size.min(device.limits().max_buffer_size);
            *self = Self::with_size(device, self.buffer.usage(), size);
        }
        let view =
            BufferSize::new(needed).and_then(|size| queue.write_buffer_with(&self.buffer, 0, size));
        if let Some(mut view) = view {
            for &(start, bytes) in &contents.slices {
                view.slice(start as usize..start as usize + bytes.len()).copy_from_slice(bytes);
            }
        }
        is_new
    }
}
