//! Merges lists that are each sorted from back to front, in a bounded number of runs.
//!
//! Where the exact order takes too many, depth is cut into slices, within which the lists come one
//! after the other. The cuts lie on a binary grid about a fixed origin, and no earlier frame has a
//! say. So a birth or a death moves no cut, and neither does a camera that travels.

use crate::compact_sort;
use std::collections::BinaryHeap;
use std::ops::Range;

/// An item's place in the exact order.
#[derive(Clone, Copy, Debug)]
pub struct Rank {
    /// Meters in front of the eye. The farthest comes first.
    pub depth: f32,
    /// Of two at one depth, the lower comes first.
    pub tie: u32,
}

impl Rank {
    fn order(self) -> u64 {
        u64::from(super::depth_sort::key(self.depth)) << 32 | u64::from(self.tie)
    }
}

/// Consecutive items of one list.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub list: usize,
    /// Indices into the ranks.
    pub items: Range<usize>,
}

/// The depths of the nearest and the farthest item in a slice.
#[derive(Clone, Copy, Debug)]
struct Slice {
    near: f64,
    far: f64,
    /// How many lists have items in it.
    lists: usize,
}

/// A slice that may yet be cut. Those that are thickest for their distance are cut first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of a positive f64, which sort as the number does.
    thickness: u64,
    slice: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Interleaver {
    pub runs: Vec<Run>,
    /// What is left of each list within the slice at hand.
    parts: Vec<Run>,
    slices: Vec<Slice>,
    candidates: BinaryHeap<Candidate>,
}

/// The lists to merge. Within a slice they come in this order.
#[derive(Clone, Copy)]
pub struct Lists<'a> {
    pub ranks: &'a [Rank],
    pub lists: &'a [Run],
    /// The depth of the grid's origin.
    pub origin: f64,
}

impl Interleaver {
    /// Fills `runs`, with no more than `limit`, which is at least the number of lists.
    pub fn interleave(&mut self, input: Lists<'_>, limit: usize) {
        self.runs.clear();
        let Some(whole) = self.select(input, f64::NEG_INFINITY, f64::INFINITY) else { return };
        if self.merge(input.ranks, limit) {
            return;
        }
        self.cut(input, whole, limit);
        for index in 0..self.slices.len() {
            let Slice { near, far, lists } = self.slices[index];
            self.select(input, near, far);
            if !self.merge(input.ranks, lists) {
                self.select(input, near, far);
                self.runs.append(&mut self.parts);
            }
        }
        self.runs.dedup_by(|next, run| {
            let continues = next.list == run.list;
            run.items.end = if continues { next.items.end } else { run.items.end };
            continues
        });
    }

    /// Sets `parts` to the items from one depth to another, both included.
    fn select(&mut self, input: Lists<'_>, near: f64, far: f64) -> Option<Slice> {
        self.parts.clear();
        self.parts.extend(input.lists.iter().filter_map(|Run { list, items }| {
            let ranks = &input.ranks[items.clone()];
            let first = ranks.partition_point(|rank| f64::from(rank.depth) > far);
            let end = ranks.partition_point(|rank| f64::from(rank.depth) >= near);
            (first < end)
                .then(|| Run { list: *list, items: items.start + first..items.start + end })
        }));
        let depth = |item: usize| f64::from(input.ranks[item].depth);
        Some(Slice {
            near: self.parts.iter().map(|part| depth(part.items.end - 1)).reduce(f64::min)?,
            far: self.parts.iter().map(|part| depth(part.items.start)).reduce(f64::max)?,
            lists: self.parts.len(),
        })
    }

    /// Adds `parts` to the runs in their exact order, unless that takes more than `limit` runs.
    fn merge(&mut self, ranks: &[Rank], limit: usize) -> bool {
        let known = self.runs.len();
        let front = |(index, part): (usize, &Run)| (ranks[part.items.start].order(), index);
        while let Some((_, index)) = self.parts.iter().enumerate().map(front).min() {
            if self.runs.len() - known == limit {
                self.runs.truncate(known);
                return false;
            }
            let others = self.parts.iter().enumerate().filter(|&(other, _)| other != index);
            let rival = others.map(front).min().unwrap_or((u64::MAX, usize::MAX));
            let Run { list, items } = &mut self.parts[index];
            let count = ranks[items.clone()].partition_point(|rank| (rank.order(), index) < rival);
            self.runs.push(Run { list: *list, items: items.start..items.start + count });
            items.start += count;
            if items.start == items.end {
                self.parts.remove(index);
            }
        }
        true
    }

    /// Fills `slices` from far to near, as finely as the limit allows.
    fn cut(&mut self, input: Lists<'_>, whole: Slice, limit: usize) {
        self.slices.clear();
        self.slices.push(whole);
        self.candidates.clear();
        self.offer(input, 0);
        let mut cost = whole.lists;
        while let Some(Candidate { slice: index, .. }) = self.candidates.pop() {
            let slice = self.slices[index];
            let plane = slice.coarsest_plane(input.origin).depth;
            let behind = self.select(input, plane, slice.far);
            let Some((behind, before)) =
                behind.zip(self.select(input, slice.near, plane.next_down()))
            else {
                continue;
            };
            let added = behind.lists + before.lists - slice.lists;
            if cost + added <= limit {
                cost += added;
                self.slices[index] = behind;
                self.slices.push(before);
                self.offer(input, index);
                self.offer(input, self.slices.len() - 1);
            }
        }
        compact_sort::by(&mut self.slices, |a, b| b.far.total_cmp(&a.far));
    }

    /// Makes a slice a candidate, unless its lists lie one behind the other already.
    fn offer(&mut self, input: Lists<'_>, index: usize) {
        let slice = self.slices[index];
        self.select(input, slice.near, slice.far);
        let is_exact = self.merge(input.ranks, slice.lists);
        self.runs.clear();
        if !is_exact && slice.near < slice.far {
            let Plane { depth, spacing } = slice.coarsest_plane(input.origin);
            let thickness = spacing / (depth + spacing).max(spacing);
            self.candidates.push(Candidate { thickness: thickness.to_bits(), slice: index });
        }
    }
}

struct Plane {
    depth: f64,
    /// Of the coarsest grid that has this plane: a power of two, in meters.
    spacing: f64,
}

impl Slice {
    /// The plane of the coarsest grid that parts the nearest item from the farthest.
    fn coarsest_plane(&self, origin: f64) -> Plane {
        let grids = std::iter::successors(Some(2f64.powi(40)), |spacing| Some(spacing / 2.0));
        let mut planes = grids.take(80).map(|spacing| Plane {
            depth: origin + ((self.far - origin) / spacing).floor() * spacing,
            spacing,
        });
        let last = Plane { depth: self.far, spacing: f64::MIN_POSITIVE };
        planes.find(|plane| plane.depth > self.near).unwrap_or(last)
    }
}
