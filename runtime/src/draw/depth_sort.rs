//! Orders particles from back to front, and those at equal depth by id, so that nothing flickers.

/// Below this many, a comparison sort is faster than counting.
const FEW: usize = 128;
const MOST_DIGIT_BITS: usize = 12;

#[derive(Clone, Debug, Default)]
pub struct Sorter {
    /// What orders each particle among those at its depth.
    pub ties: Vec<u64>,
    /// Each is a depth's key above a particle's index.
    order: Vec<u64>,
    spare: Vec<u64>,
    /// Entries that are not yet told apart, each with its tie between the key and the index.
    run: Vec<u128>,
    /// For two passes: where the next entry with each digit goes.
    places: Vec<[u32; 2]>,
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
        let sorted_above = if self.order.len() < FEW {
            self.order.sort_unstable();
            32
        } else {
            self.radix_sort()
        };
        let (order, ties) = (&mut self.order[..], &self.ties[..]);
        let mut first = 0;
        while let Some(skipped) =
            order[first..].array_windows().position(|[a, b]| (a ^ b) >> sorted_above == 0)
        {
            let rest = &mut order[first + skipped..];
            let length =
                rest.iter().take_while(|&entry| (entry ^ rest[0]) >> sorted_above == 0).count();
            let key = |&entry: &u64| {
                let tie = u128::from(ties[entry as u32 as usize]);
                u128::from(entry >> 32) << 96 | tie << 32 | u128::from(entry as u32)
            };
            self.run.clear();
            self.run.extend(rest[..length].iter().map(key));
            self.run.sort_unstable();
            for (entry, key) in rest.iter_mut().zip(&self.run) {
                *entry = ((key >> 96) as u64) << 32 | u64::from(*key as u32);
            }
            first += skipped + length;
        }
    }

    /// The index of each item, from the farthest.
    pub fn order(&self) -> impl Iterator<Item = usize> + Clone {
        self.order.iter().map(|&entry| entry as u32 as usize)
    }

    /// The depth and the tie of each item, from the farthest.
    pub fn sorted(&self) -> impl Iterator<Item = (f32, u64)> {
        let depth = |entry: u64| f32::from_bits(flip((entry >> 32) as u32));
        self.order.iter().map(move |&entry| (depth(entry), self.ties[entry as u32 as usize]))
    }

    /// Sorts by the bits in which the keys differ most, lowest digit first, and gives the place of the
    /// lowest such bit in an entry. It takes enough of them to tell nearly all entries apart.
    fn radix_sort(&mut self) -> usize {
        let keys = self.order.iter().map(|&entry| (entry >> 32) as u32);
        let (least, most) =
            keys.fold((u32::MAX, 0), |(least, most), key| (least.min(key), most.max(key)));
        let spread = (u32::BITS - (most - least).leading_zeros()) as usize;
        // The depths within a factor of two are 2²³ keys apart, and a crowd may lie within one such.
        let size = self.order.len().ilog2() as usize;
        let wanted = (size + 7 + spread.saturating_sub(25)).min(spread).max(1);
        let rounds = wanted.div_ceil(2 * (size + 2).min(MOST_DIGIT_BITS));
        let width = wanted.div_ceil(2 * rounds);
        let mut lowest = spread.saturating_sub(2 * rounds * width);
        lowest += usize::from(
            u64::from((most >> lowest) - (least >> lowest)) >> (2 * rounds * width) > 0,
        );
        self.spare.resize(self.order.len(), 0);
        let (order, spare) = (&mut self.order[..], &mut self.spare[..]);
        for round in 0..rounds {
            let digits = |entry: u64| {
                let both =
                    ((entry >> (32 + lowest)) - u64::from(least >> lowest)) >> (2 * round * width);
                [both, both >> width].map(|digit| digit as usize & ((1 << width) - 1))
            };
            self.places.clear();
            self.places.resize(1 << width, [0; 2]);
            let (places, mut firsts) = (&mut self.places[..], [0; 2]);
            for [low, high] in order.iter().map(|&entry| digits(entry)) {
                places[low][0] += 1;
                places[high][1] += 1;
            }
            for counts in &mut *places {
                (*counts, firsts) = (firsts, [firsts[0] + counts[0], firsts[1] + counts[1]]);
            }
            let mut distribute = |from: &[u64], to: &mut [u64], pass: usize| {
                for &entry in from {
                    let place = &mut places[digits(entry)[pass]][pass];
                    to[*place as usize] = entry;
                    *place += 1;
                }
            };
            distribute(order, spare, 0);
            distribute(spare, order, 1);
        }
        32 + lowest
    }
}
