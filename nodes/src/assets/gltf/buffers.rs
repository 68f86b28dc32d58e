//! The bytes of buffer views, loaded and decompressed when first used.

use super::schema::{Meshopt, MeshoptFilter, MeshoptMode, Root, Whole};
use super::{AssetError, ReadBuffer, fault};
use crate::limits;
use base64::engine::{DecodePaddingMode, Engine, GeneralPurpose, GeneralPurposeConfig};
use bytemuck::{cast_slice, cast_slice_mut};
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// A part of a buffer.
#[derive(Clone)]
pub(super) struct Bytes {
    buffer: Rc<Vec<u8>>,
    range: Range<usize>,
}

impl Bytes {
    fn new(buffer: Vec<u8>) -> Self {
        Self { range: 0..buffer.len(), buffer: Rc::new(buffer) }
    }

    pub fn part(&self, offset: usize, length: usize) -> Option<Self> {
        let start = self.range.start.checked_add(offset)?;
        let end = start.checked_add(length).filter(|&end| end <= self.range.end)?;
        Some(Self { buffer: self.buffer.clone(), range: start..end })
    }

    pub fn get(&self) -> &[u8] {
        &self.buffer[self.range.clone()]
    }
}

pub(super) struct Buffers<'a> {
    root: &'a Root<'a>,
    /// A GLB's own buffer.
    binary: Option<&'a [u8]>,
    read: ReadBuffer<'a>,
    buffers: HashMap<Whole, Result<Bytes, AssetError>>,
    views: HashMap<Whole, Result<Bytes, AssetError>>,
    /// How many more bytes may be loaded or unpacked.
    budget: usize,
}

impl<'a> Buffers<'a> {
    pub fn new(root: &'a Root<'a>, binary: Option<&'a [u8]>, read: ReadBuffer<'a>) -> Self {
        let (buffers, views) = Default::default();
        Self { root, binary, read, buffers, views, budget: limits::FILE_BYTES }
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), AssetError> {
        let limit = limits::FILE_BYTES >> 20;
        let too_large = || fault(format!("its buffers are larger than the limit of {limit} MiB"));
        self.budget = self.budget.checked_sub(bytes).ok_or_else(too_large)?;
        Ok(())
    }

    pub fn view(&mut self, index: Whole) -> Result<Bytes, AssetError> {
        if !self.views.contains_key(&index) {
            let bytes = self.load_view(index);
            self.views.insert(index, bytes);
        }
        self.views[&index].clone()
    }

    fn load_view(&mut self, index: Whole) -> Result<Bytes, AssetError> {
        let view = self.root.buffer_views.get(index)?;
        let mut part = |buffer, Whole(offset), Whole(length)| {
            let past = || fault(format!("buffer view {} runs past the end of its buffer", index.0));
            self.buffer(buffer)?.part(offset, length).ok_or_else(past)
        };
        let Some(meshopt) = view.extensions.as_ref().and_then(|it| it.meshopt.as_ref()) else {
            return part(view.buffer, view.byte_offset, view.byte_length);
        };
        let packed = part(meshopt.buffer, meshopt.byte_offset, meshopt.byte_length)?;
        self.spend(meshopt.count.0.saturating_mul(meshopt.byte_stride.0.max(4)))?;
        let damaged = || fault(format!("the meshopt data of buffer view {} is damaged", index.0));
        decompress(meshopt, packed.get()).map(Bytes::new).ok_or_else(damaged)
    }

    fn buffer(&mut self, index: Whole) -> Result<Bytes, AssetError> {
        if !self.buffers.contains_key(&index) {
            let bytes = self.load_buffer(index).map(Bytes::new);
            self.buffers.insert(index, bytes);
        }
        self.buffers[&index].clone()
    }

    fn load_buffer(&mut self, index: Whole) -> Result<Vec<u8>, AssetError> {
        let bytes = match self.root.buffers.get(index)?.uri.as_deref() {
            None => self.binary.unwrap_or_default().to_vec(),
            Some(uri) if uri.starts_with("data:") => {
                let digits = uri.split_once(";base64,").map_or(uri, |(_, digits)| digits);
                BASE64.decode(digits).map_err(|_| fault("an embedded buffer is damaged"))?
            }
            Some(uri) => {
                let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
                let failed =
                    |cause| AssetError::Buffer { name: name.to_string(), cause: Box::new(cause) };
                (self.read)(&name).map_err(failed)?
            }
        };
        self.spend(bytes.len())?;
        Ok(bytes)
    }
}

fn decompress(meshopt: &Meshopt, packed: &[u8]) -> Option<Vec<u8>> {
    let (count, stride) = (meshopt.count.0, meshopt.byte_stride.0);
    let decode_indices = match (meshopt.mode, stride) {
        (MeshoptMode::Attributes, 4..=256) if stride.is_multiple_of(4) => {
            return decompress_attributes(packed, count, stride, meshopt.filter);
        }
        (MeshoptMode::Triangles, 2 | 4) if count.is_multiple_of(3) => {
            indexcodec::decode_index_buffer::<u32>
        }
        (MeshoptMode::Indices, 2 | 4) => indexcodec::decode_index_sequence::<u32>,
        _ => return None,
    };
    let mut indices = vec![0; count];
    decode_indices(&mut indices, packed).ok()?;
    Some(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
}

fn decompress_attributes(
    packed: &[u8],
    count: usize,
    stride: usize,
    filter: MeshoptFilter,
) -> Option<Vec<u8>> {
    // Words, so that every filter finds its numbers aligned.
    let mut words = vec![0_u32; count * stride / 4];
    vertexcodec::decode_vertex_buffer(cast_slice_mut(&mut words), count, stride, packed).ok()?;
    let data = &mut words[..];
    match (filter, stride) {
        (MeshoptFilter::None, _) => {}
        (MeshoptFilter::Octahedral, 4) => vertexfilter::decode_filter_oct8(cast_slice_mut(data)),
        (MeshoptFilter::Octahedral, 8) => vertexfilter::decode_filter_oct16(cast_slice_mut(data)),
        (MeshoptFilter::Quaternion, 8) => vertexfilter::decode_filter_quat(cast_slice_mut(data)),
        (MeshoptFilter::Exponential, _) => vertexfilter::decode_filter_exp(data),
        (MeshoptFilter::Color, 4) => vertexfilter::decode_filter_color8(cast_slice_mut(data)),
        (MeshoptFilter::Color, 8) => vertexfilter::decode_filter_color16(cast_slice_mut(data)),
        _ => return None,
    }
    Some(cast_slice(&words).to_vec())
}
