//! Bytes that the game owns.

use crate::error::{EwResult, call};
use crate::registry::Registry;
use std::ffi::c_void;

/// Bytes that are yours until ew_buffer_free. They are aligned for floats, and followed by a zero that
/// `length` does not count.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwBuffer {
    /// Its handle.
    pub id: u64,
    /// The first byte.
    pub data: *const c_void,
    /// In bytes.
    pub length: usize,
}

static BUFFERS: Registry<Vec<u32>> = Registry::new("buffer");

impl EwBuffer {
    pub fn new(bytes: &[u8]) -> Self {
        let mut words = vec![0_u32; bytes.len() / 4 + 1];
        bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
        Self { data: words.as_ptr().cast(), length: bytes.len(), id: BUFFERS.insert(words) }
    }
}

/// Frees a buffer.
#[unsafe(no_mangle)]
pub extern "C" fn ew_buffer_free(buffer: EwBuffer) -> EwResult {
    call(|| BUFFERS.remove(buffer.id))
}
