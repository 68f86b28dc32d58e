//! Rows of one number for each particle of a chunk.

use super::ChunkMask;
use crate::simd::*;
use bytemuck::{Pod, Zeroable};
use std::cell::Cell;

/// The particles in a chunk.
pub const CHUNK: usize = 256;
pub const BLOCKS: usize = CHUNK / LANES;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Row(pub [f32; CHUNK]);

impl Row {
    pub const ZERO: Self = Self([0.0; CHUNK]);

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, block: usize) -> f32x8<S> {
        f32x8::load_array(simd, self.0.as_chunks().0[block % BLOCKS])
    }

    /// For a row that holds [`ChunkMask`] at its start.
    #[inline(always)]
    pub fn mask(&self) -> &ChunkMask {
        &bytemuck::cast_ref::<_, [ChunkMask; BLOCKS]>(self)[0]
    }

    #[inline(always)]
    pub fn mask_mut(&mut self) -> &mut ChunkMask {
        &mut bytemuck::cast_mut::<_, [ChunkMask; BLOCKS]>(self)[0]
    }

    /// From the first three of some rows.
    #[inline(always)]
    pub fn vector<S: Simd>(rows: &[Self], simd: S, block: usize) -> Vector<S> {
        Vector {
            x: rows[0].load(simd, block),
            y: rows[1].load(simd, block),
            z: rows[2].load(simd, block),
        }
    }
}

/// Rows that can be read and written through shared references, since an operation's inputs and
/// results lie among one another.
#[derive(Clone, Copy)]
pub struct Rows<'a>(&'a [Cell<[[f32; LANES]; BLOCKS]>]);

impl<'a> Rows<'a> {
    #[inline(always)]
    pub fn new(rows: &'a mut [Row]) -> Self {
        Self(Cell::from_mut(bytemuck::cast_slice_mut(rows)).as_slice_of_cells())
    }

    #[inline(always)]
    pub fn row(self, index: usize) -> Cells<'a> {
        Cells(self.0[index].as_array_of_cells())
    }

    /// The same rows, though the optimizer cannot tell. Load through these what is stored back with
    /// some lanes unchanged: it would make that a masked store, which is very slow on AMD's processors.
    #[inline(always)]
    pub fn opaque_alias(self) -> Self {
        Self(&std::hint::black_box(self.0)[..self.0.len()])
    }

    #[inline(always)]
    pub fn part(self, first: usize, count: usize) -> Self {
        Self(&self.0[first..][..count])
    }

    /// Three rows in a run.
    #[inline(always)]
    pub fn vector(self, first: usize) -> VectorCells<'a> {
        VectorCells([self.row(first), self.row(first + 1), self.row(first + 2)])
    }
}

/// One of [`Rows`]. Indices wrap, which spares the bounds checks.
#[derive(Clone, Copy)]
pub struct Cells<'a>(&'a [Cell<[f32; LANES]>; BLOCKS]);

impl Cells<'_> {
    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, block: usize) -> f32x8<S> {
        f32x8::load_array(simd, self.0[block % BLOCKS].get())
    }

    #[inline(always)]
    pub fn store<S: Simd>(self, block: usize, lanes: f32x8<S>) {
        self.0[block % BLOCKS].set(lanes.to_array());
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> f32 {
        self.0[index / LANES % BLOCKS].as_array_of_cells()[index % LANES].get()
    }

    #[inline(always)]
    pub fn set(self, index: usize, number: f32) {
        self.0[index / LANES % BLOCKS].as_array_of_cells()[index % LANES].set(number);
    }

    /// The first `count` numbers.
    #[inline(always)]
    pub fn numbers(self, count: usize) -> impl Iterator<Item = f32> {
        (0..count.min(CHUNK)).map(move |index| self.get(index))
    }

    /// See [`Row::mask`].
    #[inline(always)]
    pub fn set_mask(self, mask: ChunkMask) {
        self.0[0].set(bytemuck::cast(mask));
    }

    /// Adds to that mask.
    #[inline(always)]
    pub fn mark_lanes(self, block: usize, lanes: u8) {
        let word = block % BLOCKS / 4;
        self.set(
            word,
            f32::from_bits(self.get(word).to_bits() | u32::from(lanes) << (block % 4 * LANES)),
        );
    }

    #[inline(always)]
    pub fn block(self, block: usize) -> [f32; LANES] {
        self.0[block % BLOCKS].get()
    }

    #[inline(always)]
    pub fn set_block(self, block: usize, numbers: [f32; LANES]) {
        self.0[block % BLOCKS].set(numbers);
    }

    /// Fills at least the first `count` numbers.
    #[inline(always)]
    pub fn fill(self, count: usize, number: f32) {
        self.0.iter().take(count.div_ceil(LANES)).for_each(|block| block.set([number; LANES]));
    }
}

#[derive(Clone, Copy)]
pub struct VectorCells<'a>(pub [Cells<'a>; 3]);

impl VectorCells<'_> {
    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, block: usize) -> Vector<S> {
        let [x, y, z] = self.0;
        Vector { x: x.load(simd, block), y: y.load(simd, block), z: z.load(simd, block) }
    }

    #[inline(always)]
    pub fn store<S: Simd>(self, block: usize, vector: Vector<S>) {
        let [x, y, z] = self.0;
        x.store(block, vector.x);
        y.store(block, vector.y);
        z.store(block, vector.z);
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> glam::Vec3 {
        let [x, y, z] = self.0;
        glam::vec3(x.get(index), y.get(index), z.get(index))
    }

    #[inline(always)]
    pub fn set(self, index: usize, vector: glam::Vec3) {
        let [x, y, z] = self.0;
        x.set(index, vector.x);
        y.set(index, vector.y);
        z.set(index, vector.z);
    }
}
