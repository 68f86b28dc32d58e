//! Reads the numbers of accessors, plain, quantized or sparse.

use super::buffers::{Buffers, Bytes};
use super::schema::{Root, Sparse, SparsePart, Whole};
use super::{AssetError, fault};
use glam::{DMat4, DVec4};
use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn from_code(Whole(code): Whole) -> Option<Self> {
        Some(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return None,
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// What stands for 1 when the component is normalized.
    fn largest(self) -> f64 {
        match self {
            Self::I8 => 127.0,
            Self::U8 => 255.0,
            Self::I16 => 32767.0,
            Self::U16 => 65535.0,
            Self::U32 | Self::F32 => 1.0,
        }
    }

    fn read(self, bytes: &[u8]) -> f64 {
        let mut word = [0; 4];
        word[..self.size()].copy_from_slice(&bytes[..self.size()]);
        let bits = u32::from_le_bytes(word);
        match self {
            Self::I8 => f64::from(bits as i8),
            Self::I16 => f64::from(bits as i16),
            Self::U8 | Self::U16 | Self::U32 => f64::from(bits),
            Self::F32 => f64::from(f32::from_bits(bits)),
        }
    }
}

/// The elements of an accessor, which are known to lie within their buffers.
pub(super) struct Column {
    pub count: usize,
    pub components: usize,
    component: Component,
    normalized: bool,
    /// Without them the elements are zero.
    bytes: Option<Bytes>,
    stride: usize,
    replacements: Option<Replacements>,
}

/// The elements that a sparse accessor replaces.
struct Replacements {
    /// By an element's index, its place among the values.
    places: HashMap<u32, u32>,
    values: Bytes,
}

impl Column {
    /// Components that the element lacks are zero, and so is an element past `count`.
    fn numbers<const N: usize>(&self, index: usize) -> [f64; N] {
        let size = self.component.size();
        let replaced = self.replacements.as_ref().and_then(|replacements| {
            let place = *replacements.places.get(&u32::try_from(index).ok()?)? as usize;
            Some(&replacements.values.get()[place * self.components * size..])
        });
        let plain = self.bytes.as_ref().filter(|_| index < self.count);
        let element = replaced.or_else(|| Some(&plain?.get()[index * self.stride..]));
        std::array::from_fn(|axis| match element {
            Some(bytes) if axis < self.components => {
                let number = self.component.read(&bytes[axis * size..]);
                if self.normalized { number / self.component.largest() } else { number }
            }
            _ => 0.0,
        })
    }

    pub fn get(&self, index: usize) -> DVec4 {
        DVec4::from_array(self.numbers(index))
    }

    /// For colors, whose integers are fractions even where a file forgets to say so.
    pub fn fractions(&self, index: usize) -> DVec4 {
        self.get(index) / if self.normalized { 1.0 } else { self.component.largest() }
    }

    pub fn matrix(&self, index: usize) -> DMat4 {
        DMat4::from_cols_array(&self.numbers(index))
    }
}

pub(super) struct Accessors<'a> {
    root: &'a Root<'a>,
    buffers: Buffers<'a>,
    opened: HashMap<Whole, Result<Rc<Column>, AssetError>>,
}

fn wrong_type(index: Whole) -> AssetError {
    fault(format!("accessor {} has the wrong type", index.0))
}

impl<'a> Accessors<'a> {
    pub fn new(root: &'a Root<'a>, buffers: Buffers<'a>) -> Self {
        Self { root, buffers, opened: HashMap::new() }
    }

    /// An accessor whose elements have a number of components within `components`.
    pub fn open(
        &mut self,
        index: Whole,
        components: RangeInclusive<usize>,
    ) -> Result<Rc<Column>, AssetError> {
        if !self.opened.contains_key(&index) {
            let column = self.load(index).map(Rc::new);
            self.opened.insert(index, column);
        }
        let column = self.opened[&index].clone()?;
        if components.contains(&column.components) { Ok(column) } else { Err(wrong_type(index)) }
    }

    fn load(&mut self, index: Whole) -> Result<Column, AssetError> {
        let accessor = self.root.accessors.get(index)?;
        let component =
            Component::from_code(accessor.component_type).ok_or_else(|| wrong_type(index))?;
        let components = match &*accessor.shape {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            _ => return Err(wrong_type(index)),
        };
        let (count, size) = (accessor.count.0, components * component.size());
        let (mut bytes, mut stride) = (None, size);
        if let Some(view) = accessor.buffer_view {
            stride = self.root.buffer_views.get(view)?.byte_stride.unwrap_or_default().0.max(size);
            let length = count.saturating_sub(1).saturating_mul(stride).saturating_add(size);
            bytes = Some(self.part(index, view, accessor.byte_offset, length)?);
        }
        let replacements =
            accessor.sparse.as_ref().map(|it| self.replacements(index, it, size)).transpose()?;
        let normalized = accessor.normalized;
        Ok(Column { count, components, component, normalized, bytes, stride, replacements })
    }

    fn replacements(
        &mut self,
        index: Whole,
        sparse: &Sparse,
        element_size: usize,
    ) -> Result<Replacements, AssetError> {
        let component =
            Component::from_code(sparse.indices.component_type).ok_or_else(|| wrong_type(index))?;
        let mut list = |part: &SparsePart, size: usize| {
            self.part(
                index,
                part.buffer_view,
                part.byte_offset,
                sparse.count.0.saturating_mul(size),
            )
        };
        let indices = list(&sparse.indices, component.size())?;
        let values = list(&sparse.values, element_size)?;
        self.buffers.spend(sparse.count.0.saturating_mul(size_of::<(u32, u32)>()))?;
        let indices = indices.get().chunks_exact(component.size());
        let places = indices.map(|bytes| component.read(bytes) as u32).zip(0..).collect();
        Ok(Replacements { places, values })
    }

    fn part(
        &mut self,
        accessor: Whole,
        view: Whole,
        offset: Whole,
        length: usize,
    ) -> Result<Bytes, AssetError> {
        let past = || fault(format!("accessor {} runs past the end of its buffer", accessor.0));
        self.buffers.view(view)?.part(offset.0, length).ok_or_else(past)
    }
}
