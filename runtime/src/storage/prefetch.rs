//! Asks the processor for a chunk before it is read.

use super::{BLOCKS, Row};
use crate::simd::memory;

/// The address of the chunk that is read next. Rows are too short for the hardware prefetcher.
#[derive(Clone, Copy)]
pub struct PrefetchCursor(usize);

impl PrefetchCursor {
    #[inline(always)]
    pub fn of(rows: &[Row]) -> Self {
        Self(rows.as_ptr().addr())
    }

    /// The chunk that begins some rows later.
    #[inline(always)]
    pub fn past(self, rows: usize) -> Self {
        Self(self.0.wrapping_add(rows * size_of::<Row>()))
    }

    /// Called for each block of a chunk, this fetches as many of the next one's first eight rows.
    #[inline(always)]
    pub fn fetch(self, block: usize) {
        // A line holds two blocks, so each of the two fetches four rows.
        static OFFSETS: [usize; BLOCKS] = {
            let (mut offsets, mut block) = ([0; BLOCKS], 0);
            while block < BLOCKS {
                offsets[block] = block % 2 * 4 * size_of::<Row>() + block / 2 * memory::LINE;
                block += 1;
            }
            offsets
        };
        let line = self.0.wrapping_add(OFFSETS[block % BLOCKS]);
        for row in 0..4 {
            memory::prefetch(std::ptr::without_provenance::<Row>(line).wrapping_add(row), 1);
        }
    }

    /// Fetches one particle's numbers of three rows in a run.
    #[inline(always)]
    pub fn fetch_vector(self, first: usize, index: usize) {
        (0..3).for_each(|axis| self.fetch_number(first + axis, index));
    }

    /// Fetches one particle's number of a row.
    #[inline(always)]
    pub fn fetch_number(self, row: usize, index: usize) {
        let row = std::ptr::without_provenance::<Row>(self.0).wrapping_add(row);
        memory::prefetch(row.cast::<f32>().wrapping_add(index), 1);
    }
}
