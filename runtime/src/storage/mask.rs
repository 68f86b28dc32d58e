//! Sets of the particles of one chunk.

use super::rows::{BLOCKS, CHUNK};
use crate::simd::LANES;
use bytemuck::{Pod, Zeroable};

/// One bit for each particle. It is mostly read and written in whole words, since a load that spans
/// several recent stores waits for them all. Indices wrap, which spares the bounds checks.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct ChunkMask([u64; CHUNK / 64]);

#[inline(always)]
fn byte_of(block: usize) -> usize {
    (block % BLOCKS) ^ if cfg!(target_endian = "big") { 7 } else { 0 }
}

impl ChunkMask {
    pub const ALL: Self = Self([u64::MAX; CHUNK / 64]);

    /// A block's bits as one byte, for a loop that writes all in turn.
    #[inline(always)]
    pub fn lanes_mut(&mut self, block: usize) -> &mut u8 {
        &mut bytemuck::cast_mut::<_, [u8; BLOCKS]>(self)[byte_of(block)]
    }

    #[inline(always)]
    pub fn has(&self, index: usize) -> bool {
        self.0[index % CHUNK / 64] >> (index % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, is_marked: bool) {
        let word = &mut self.0[index % CHUNK / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(is_marked) << (index % 64);
    }

    #[inline(always)]
    pub fn mark(&mut self, index: usize) {
        self.set(index, true);
    }

    /// One bit for each lane of a block.
    #[inline(always)]
    pub fn lanes(&self, block: usize) -> u8 {
        bytemuck::cast_ref::<_, [u8; BLOCKS]>(self)[byte_of(block)]
    }

    #[inline(always)]
    pub fn mark_lanes(&mut self, block: usize, lanes: u8) {
        self.0[block % BLOCKS / 8] |= u64::from(lanes) << (block % 8 * LANES);
    }

    /// Without the particles from `count` on.
    #[inline(always)]
    pub fn first(mut self, count: usize) -> Self {
        for (word, first) in self.0.iter_mut().zip((0..).step_by(64)).filter(|_| count < CHUNK) {
            *word &= !u64::MAX.unbounded_shl(count.saturating_sub(first) as u32);
        }
        self
    }

    /// Those of the first `count` blocks that have a mark, in order.
    #[inline(always)]
    pub fn blocks(&self, count: usize) -> SetBits {
        SetBits(SetBits::of_words(self.0).0 & ((1 << count) - 1))
    }

    /// Visits the marked ones of the first `count`, in order.
    #[inline(always)]
    pub fn for_each(&self, count: usize, mut visit: impl FnMut(usize)) {
        for block in self.blocks(count.div_ceil(LANES)) {
            let marked = SetBits::of(self.lanes(block)).map(|lane| block * LANES + lane);
            for index in marked.filter(|&index| index < count) {
                visit(index);
            }
        }
    }
}

/// The places of the bits that are set, from the lowest.
#[derive(Clone, Copy)]
pub struct SetBits(u64);

impl SetBits {
    #[inline(always)]
    pub fn of(bits: u8) -> Self {
        Self(bits.into())
    }

    #[inline(always)]
    fn of_words(words: impl IntoIterator<Item = u64>) -> Self {
        const LOW: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        let mut bits = 0;
        for (index, word) in words.into_iter().enumerate() {
            // The top bit of each byte that is not 0, and then those eight side by side.
            let tops = (((word & LOW) + LOW) | word) & !LOW;
            bits |= tops.wrapping_mul(0x0002_0408_1020_4081) >> 56 << (8 * index);
        }
        Self(bits)
    }
}

impl Iterator for SetBits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(lowest as usize)
    }
}
