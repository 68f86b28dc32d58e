//! A list that is written anew in every frame.

use bytemuck::Pod;

/// It keeps what it held when it is cleared, so that making room again writes nothing.
#[derive(Clone, Debug, Default)]
pub struct Buffer<T> {
    items: Vec<T>,
    len: usize,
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
        if self.items.len() < end {
            self.items.resize(end + end / 8, T::zeroed());
        }
        self.len += count;
        &mut self.items[first..end]
    }
}

impl<T> std::ops::Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> std::ops::DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
