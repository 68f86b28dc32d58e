//! Orders particles from back to front, and those at equal depth by id, so that nothing flickers.

use bytemuck::Pod;

/// Below this many, a comparison sort is faster than counting.
const FEW: usize = 512;
const DIGIT_BITS: usize = 11;
const DIGITS: usize = 1 << DIGIT_BITS;

#[derive(Clone, Debug, Default)]
pub struct Sorter {
    /// What orders each particle among those at its depth.
    pub ties: Vec<u64>,
    /// Each is a depth's key above a particle's index.
    order: Vec<u64>,
    spare: Vec<u64>,
    copy: Vec<[f32; 4]>,
}

/// Rises as the depth falls.
#[inline]
pub fn key(depth: f32) -> u32 {
    flip((depth + 0.0).to_bits())
}

/// Inverts all but the sign of a positive number's bits. It is its own inverse.
#[inline]
fn flip(bits: u32) -> u32 {
    bits ^ (!((bits as i32 >> 31) as u32) >> 1)
}

impl Sorter {
    /// Finds the order of items that each have an entry in `ties`.
    #[inline]
    pub fn sort(&mut self, depths: impl Iterator<Item = f32>) {
        self.order.clear();
        self.order
            .extend(depths.zip(0u64..).map(|(depth, index)| u64::from(key(depth)) << 32 | index));
        if self.order.len() < FEW {
            self.order.sort_unstable();
        } else {
            self.radix_sort();
        }
        for run in self.order.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
            run.sort_unstable_by_key(|&entry| self.ties[entry as u32 as usize]);
        }
    }

    /// The index of each item, from the farthest.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        self.order.iter().map(|&entry| entry as u32 as usize)
    }

    /// The depth and the tie of each item, from the farthest.
    pub fn sorted(&self) -> impl Iterator<Item = (f32, u64)> {
        let depth = |entry: u64| f32::from_bits(flip((entry >> 32) as u32));
        self.order.iter().map(move |&entry| (depth(entry), self.ties[entry as u32 as usize]))
    }

    /// A radix sort of the keys, lowest digit first.
    fn radix_sort(&mut self) {
        let digit = |entry: u64, pass: usize| (entry >> (32 + pass * DIGIT_BITS)) as usize % DIGITS;
        let mut places = [[0u32; DIGITS]; 3];
        for &entry in &self.order {
            for pass in 0..3 {
                places[pass][digit(entry, pass)] += 1;
            }
        }
        self.spare.resize(self.order.len(), 0);
        for (pass, places) in places.iter_mut().enumerate() {
            places.iter_mut().fold(0, |first, place| first + std::mem::replace(place, first));
            for &entry in &self.order {
                let place = &mut places[digit(entry, pass)];
                self.spare[*place as usize] = entry;
                *place += 1;
            }
            std::mem::swap(&mut self.order, &mut self.spare);
        }
    }

    /// Puts the particles, or what belongs to them, in that order. An empty list stays empty.
    pub fn arrange<T: Pod>(&mut self, items: &mut [T]) {
        self.copy.clear();
        self.copy.extend_from_slice(bytemuck::cast_slice(items));
        let copy: &[T] = bytemuck::cast_slice(&self.copy);
        items
            .iter_mut()
            .zip(&self.order)
            .for_each(|(item, &entry)| *item = copy[entry as u32 as usize]);
    }

    /// The same for items of `stride` groups each.
    pub fn arrange_groups(&mut self, groups: &mut [[f32; 4]], stride: usize) {
        if stride <= 1 {
            return self.arrange(groups);
        }
        self.copy.clear();
        self.copy.extend_from_slice(groups);
        for (item, &entry) in groups.chunks_exact_mut(stride).zip(&self.order) {
            item.copy_from_slice(&self.copy[entry as u32 as usize * stride..][..stride]);
        }
    }
}
