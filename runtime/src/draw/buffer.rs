//! A list that is written anew in every frame.

use crate::simd::memory::prefetch;
use bytemuck::{Pod, Zeroable};
use std::marker::PhantomData;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u8; 64]);

/// It keeps what it held when it is cleared, so that making room again writes nothing. It starts
/// with a cache line, so that SIMD's stores straddle none.
#[derive(Clone, Debug, Default)]
pub struct Buffer<T> {
    lines: Vec<Line>,
    len: usize,
    items: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Makes room for `count` more, and gives their place with some spare ones after it, which
    /// lets SIMD write whole blocks. All must be written.
    #[inline]
    pub fn grow(&mut self, count: usize) -> &mut [T] {
        let (first, end) = (self.len, self.len + count + crate::simd::LANES);
        let lines = (end * size_of::<T>()).div_ceil(size_of::<Line>());
        if self.lines.len() < lines {
            self.lines.resize(lines + lines / 8, Line::zeroed());
        }
        self.len += count;
        &mut self.first_mut(end)[first..]
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Takes back a `truncate`, or makes one.
    #[inline]
    pub fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    /// Appends a copy of some of its items, and gives that copy.
    pub fn extend_from_within(&mut self, items: std::ops::Range<usize>) -> &mut [T] {
        let first = self.len;
        self.grow(items.len());
        self.copy_within(items, first);
        &mut self[first..]
    }

    /// Appends a copy of the items from `first` on, in another order. They come in runs of `stride`.
    pub fn extend_in_order(
        &mut self,
        first: usize,
        stride: usize,
        order: impl Iterator<Item = usize> + Clone,
    ) {
        /// How many items ahead the memory is asked for.
        const AHEAD: usize = 24;
        let count = self.len - first;
        if count == 0 {
            return;
        }
        self.grow(count);
        let ((old, new), mut coming) =
            (self[first..].split_at_mut(count), order.clone().skip(AHEAD));
        for (run, index) in new.chunks_exact_mut(stride).zip(order) {
            if let Some(coming) = coming.next() {
                let coming = old.as_ptr().wrapping_add(coming * stride);
                prefetch(coming, 1);
                prefetch(coming.wrapping_add(stride).wrapping_byte_sub(1), 1);
            }
            match run {
                [item] => *item = old[index],
                _ => run.copy_from_slice(&old[index * stride..][..stride]),
            }
        }
    }

    #[inline]
    fn first_mut(&mut self, count: usize) -> &mut [T] {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.lines);
        bytemuck::cast_slice_mut(&mut bytes[..count * size_of::<T>()])
    }
}

impl<T: Pod> std::ops::Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        let bytes: &[u8] = bytemuck::cast_slice(&self.lines);
        bytemuck::cast_slice(&bytes[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> std::ops::DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        self.first_mut(self.len)
    }
}
