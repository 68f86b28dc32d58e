//! The particles of one system: chunk after chunk, each a run of rows.

use super::{BLOCKS, CHUNK, Layout, PrefetchCursor, Row, Rows, row};
use crate::idle::IdleTimer;
use crate::simd::LANES;

#[derive(Default)]
pub struct Storage {
    rows: Vec<Row>,
    /// The rows in a chunk.
    stride: usize,
    len: usize,
    idle: IdleTimer,
}

impl Clone for Storage {
    fn clone(&self) -> Self {
        Self { rows: self.rows[..self.used_rows()].to_vec(), ..*self }
    }
}

impl Storage {
    /// Empties it for chunks of this many rows, and keeps its memory.
    pub fn reset(&mut self, stride: usize) {
        (self.stride, self.len) = (stride, 0);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    fn used_rows(&self) -> usize {
        self.len.div_ceil(CHUNK) * self.stride
    }

    /// New particles hold anything until they are written.
    #[inline]
    pub fn resize(&mut self, len: usize) {
        self.len = len;
        let needed = self.used_rows();
        if needed > self.rows.len() {
            // The spare room lets a count that wavers settle without another allocation.
            if needed > self.rows.capacity() {
                self.rows.reserve_exact(
                    needed + needed / self.stride / 2 * self.stride - self.rows.len(),
                );
            }
            self.rows.resize(needed, Row::ZERO);
        }
    }

    /// Gives back memory that has long been idle. Called once in each step.
    #[inline]
    pub fn trim(&mut self) {
        /// In rows, which is 1 MiB.
        const SMALL: usize = 1024;
        if self.rows.len() > SMALL && self.idle.expires_at(self.used_rows(), self.rows.len()) {
            self.rows.truncate((2 * self.used_rows()).max(SMALL));
            self.rows.shrink_to_fit();
        }
    }

    pub fn bytes_held(&self) -> usize {
        self.rows.capacity() * size_of::<Row>()
    }

    /// The rows of all chunks that hold particles.
    #[inline]
    pub fn rows_mut(&mut self) -> &mut [Row] {
        let used = self.used_rows();
        &mut self.rows[..used]
    }

    /// Each chunk's rows, and how many particles it holds.
    pub fn chunks(&self) -> impl Iterator<Item = (&[Row], usize)> {
        let counts = (0..self.len).step_by(CHUNK).map(|first| (self.len - first).min(CHUNK));
        self.rows.chunks_exact(self.stride.max(1)).zip(counts)
    }

    pub fn chunks_mut(&mut self) -> impl Iterator<Item = (&mut [Row], usize)> {
        let len = self.len;
        self.rows
            .chunks_exact_mut(self.stride.max(1))
            .zip((0..len).step_by(CHUNK).map(move |first| (len - first).min(CHUNK)))
    }

    /// A cursor at its first chunk.
    #[inline]
    pub fn ahead(&self) -> PrefetchCursor {
        PrefetchCursor::of(&self.rows)
    }

    /// Prefetches the start of each row, if the particles are too few to do that as they are worked on.
    #[inline]
    pub fn prefetch_few(&self) {
        if (1..=4 * LANES).contains(&self.len) {
            (0..self.stride).for_each(|row| self.ahead().fetch_number(row, 0));
        }
    }

    /// Prefetches a chunk's `has_previous` mask, which [`PrefetchCursor::fetch`] leaves out.
    #[inline]
    pub fn prefetch_mask(&self, layout: &Layout, chunk: usize) {
        self.ahead().past(chunk * self.stride).fetch_number(layout.has_previous, 0);
    }

    /// Prefetches the previous positions that this mask selects.
    #[inline]
    pub fn prefetch_previous(&self, layout: &Layout, chunk: usize) {
        let Some(row) = self.rows.get(chunk * self.stride + layout.has_previous) else { return };
        let ahead = self.ahead().past(chunk * self.stride);
        for block in row.mask().blocks(BLOCKS) {
            ahead.fetch_vector(layout.previous, block * LANES);
        }
    }

    /// One row of all particles.
    pub fn column(&self, row: usize) -> impl Iterator<Item = f32> {
        self.chunks().flat_map(move |(chunk, count)| chunk[row].0[..count].iter().copied())
    }

    /// Visits each particle's place and id.
    #[inline]
    pub fn for_each_id(&self, layout: &Layout, mut visit: impl FnMut(usize, u32)) {
        for (nth, (rows, count)) in self.chunks().enumerate() {
            for (index, id) in rows[layout.id].0[..count].iter().enumerate() {
                visit(nth * CHUNK + index, id.to_bits());
            }
        }
    }

    pub fn column_mut(&mut self, row: usize) -> impl Iterator<Item = &mut f32> {
        self.chunks_mut().flat_map(move |(chunk, count)| &mut chunk[row].0[..count])
    }

    #[inline]
    pub fn get(&self, row: usize, particle: usize) -> f32 {
        self.rows[particle / CHUNK * self.stride + row].0[particle % CHUNK]
    }

    /// From three rows in a run.
    #[inline]
    pub fn vector(&self, first: usize, particle: usize) -> glam::Vec3 {
        glam::vec3(
            self.get(first, particle),
            self.get(first + 1, particle),
            self.get(first + 2, particle),
        )
    }

    /// The chunk that holds a particle.
    #[inline]
    pub fn chunk_of(&mut self, particle: usize) -> Rows<'_> {
        Rows::new(&mut self.rows).part(particle / CHUNK * self.stride, self.stride)
    }

    /// Adds a particle, given the numbers of its first rows.
    #[inline]
    pub fn push(&mut self, numbers: impl Iterator<Item = f32>) {
        let (first_row, place) = (self.len / CHUNK * self.stride, self.len % CHUNK);
        self.resize(self.len + 1);
        self.rows[first_row..]
            .iter_mut()
            .zip(numbers)
            .for_each(|(row, number)| row.0[place] = number);
    }

    /// Adds some particles, given the first rows of a chunk that is laid out like its own.
    #[inline]
    pub fn append(&mut self, chunk: &[Row], mut from: std::ops::Range<usize>) {
        while !from.is_empty() {
            let (first_row, place) = (self.len / CHUNK * self.stride, self.len % CHUNK);
            let count = from.len().min(CHUNK - place);
            self.resize(self.len + count);
            for (target, source) in
                self.rows[first_row..first_row + self.stride].iter_mut().zip(chunk)
            {
                match count {
                    1 => target.0[place] = source.0[from.start],
                    _ => target.0[place..place + count]
                        .copy_from_slice(&source.0[from.start..from.start + count]),
                }
            }
            from.start += count;
        }
    }

    /// Whether a particle's previous position is stored.
    pub fn has_previous(&self, layout: &Layout, particle: usize) -> bool {
        self.rows[particle / CHUNK * self.stride + layout.has_previous].mask().has(particle % CHUNK)
    }

    pub fn set_has_previous(&mut self, layout: &Layout, particle: usize, has_previous: bool) {
        let row = &mut self.rows[particle / CHUNK * self.stride + layout.has_previous];
        row.mask_mut().set(particle % CHUNK, has_previous);
    }

    /// Removes the particles at these places, which rise, and empties the list.
    #[inline]
    pub fn remove_dead(&mut self, dead: &mut Vec<u32>, layout: &Layout) {
        while let Some(particle) = dead.pop() {
            self.swap_remove(particle as usize, layout);
        }
    }

    /// Moves the last particle into another's place.
    #[inline(always)]
    fn swap_remove(&mut self, particle: usize, layout: &Layout) {
        self.len -= 1;
        let has_previous = self.has_previous(layout, self.len);
        self.set_has_previous(layout, particle, has_previous);
        let rows = Rows::new(&mut self.rows);
        let to = rows.part(particle / CHUNK * self.stride, self.stride);
        let from = rows.part(self.len / CHUNK * self.stride, self.stride);
        let copy = |row| to.row(row).set(particle % CHUNK, from.row(row).get(self.len % CHUNK));
        // The rows that every system has make a loop of known length.
        (0..row::COMMON).for_each(copy);
        (row::COMMON..layout.has_previous).for_each(copy);
        if has_previous {
            (layout.previous..self.stride).for_each(copy);
        }
    }
}
