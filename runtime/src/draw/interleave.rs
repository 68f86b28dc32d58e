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
    /// Where its part of each list that has items in it lies among the parts, and how many those are.
    first: usize,
    lists: usize,
}

/// A slice that may yet be cut. Those that are thickest for their distance are cut first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of a positive f64, which sort as the number does.
    thickness: u64,
    slice: usize,
    /// The bits of the depth to cut it at.
    plane: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Front {
    order: u64,
    part: usize,
    item: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Interleaver {
    pub runs: Vec<Run>,
    /// Those of all slices, past ones too.
    parts: Vec<Run>,
    /// While a slice is merged, what is left of each part, with the one that comes next at the end.
    fronts: Vec<Front>,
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
        self.parts.clear();
        self.parts.extend(input.lists.iter().filter(|run| !run.items.is_empty()).cloned());
        let Some(whole) = self.slice_from(input.ranks, 0) else { return };
        if self.merge(input.ranks, whole, limit) {
            return;
        }
        self.cut(input, whole, limit);
        for index in 0..self.slices.len() {
            let slice = self.slices[index];
            if !self.merge(input.ranks, slice, slice.lists) {
                self.runs.extend_from_slice(&self.parts[slice.parts()]);
            }
        }
        self.runs.dedup_by(|next, run| {
            let continues = next.list == run.list;
            run.items.end = if continues { next.items.end } else { run.items.end };
            continues
        });
    }

    /// The slice of the parts from one on.
    fn slice_from(&self, ranks: &[Rank], first: usize) -> Option<Slice> {
        let (mut near, mut far) = (f32::INFINITY, f32::NEG_INFINITY);
        for Run { items, .. } in &self.parts[first..] {
            (near, far) = (near.min(ranks[items.end - 1].depth), far.max(ranks[items.start].depth));
        }
        (near <= far).then(|| Slice {
            near: near.into(),
            far: far.into(),
            first,
            lists: self.parts.len() - first,
        })
    }

    /// Its items at a depth and behind it, and those before that.
    fn split(&mut self, ranks: &[Rank], slice: Slice, depth: f64) -> Option<[Slice; 2]> {
        let first = self.parts.len();
        self.fronts.clear();
        for part in slice.parts() {
            let Run { list, items } = self.parts[part].clone();
            let item = items.start
                + ranks[items.clone()].partition_point(|rank| f64::from(rank.depth) >= depth);
            self.parts
                .extend((item > items.start).then_some(Run { list, items: items.start..item }));
            self.fronts.extend((item < items.end).then_some(Front { order: 0, part, item }));
        }
        let (behind, first) = (self.slice_from(ranks, first)?, self.parts.len());
        for &Front { part, item, .. } in &self.fronts {
            let Run { list, ref items } = self.parts[part];
            self.parts.push(Run { list, items: item..items.end });
        }
        Some([behind, self.slice_from(ranks, first)?])
    }

    /// Adds a slice to the runs in its exact order, unless that takes more than `limit` runs.
    fn merge(&mut self, ranks: &[Rank], slice: Slice, limit: usize) -> bool {
        let Self { runs, parts, fronts, .. } = self;
        let known = runs.len();
        let front = |part: usize, item: usize| Front { order: ranks[item].order(), part, item };
        let insert = |fronts: &mut Vec<Front>, front: Front| {
            let mut place = fronts.len();
            fronts.push(front);
            while place > 0 && fronts[place - 1] < front {
                fronts[place] = fronts[place - 1];
                place -= 1;
            }
            fronts[place] = front;
        };
        fronts.clear();
        slice.parts().rev().for_each(|part| insert(fronts, front(part, parts[part].items.start)));
        while let Some(Front { part, item, .. }) = fronts.pop() {
            if runs.len() - known == limit {
                runs.truncate(known);
                return false;
            }
            let Run { list, ref items } = parts[part];
            let overtaken = fronts.last().and_then(|rival| {
                (item + 1..items.end).map(|item| front(part, item)).find(|own| own > rival)
            });
            runs.push(Run { list, items: item..overtaken.map_or(items.end, |rest| rest.item) });
            overtaken.into_iter().for_each(|rest| insert(fronts, rest));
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
        while let Some(Candidate { slice: index, plane, .. }) = self.candidates.pop() {
            let slice = self.slices[index];
            let Some([behind, before]) = self.split(input.ranks, slice, f64::from_bits(plane))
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
        let parts = &self.parts[slice.parts()];
        // Of two items in one place of the order, that of the earlier list comes first.
        let ends = |part: &Run| {
            [part.items.start, part.items.end - 1].map(|item| input.ranks[item].order())
        };
        let is_exact = parts.iter().map(ends).enumerate().all(|(nth, [first, last])| {
            parts[nth + 1..].iter().map(ends).all(|other| last <= other[0] || other[1] < first)
        });
        if !is_exact && slice.near < slice.far {
            let Plane { depth, spacing } = slice.coarsest_plane(input.origin);
            let thickness = spacing / (depth + spacing).max(spacing);
            self.candidates.push(Candidate {
                thickness: thickness.to_bits(),
                slice: index,
                plane: depth.to_bits(),
            });
        }
    }
}

struct Plane {
    depth: f64,
    /// Of the coarsest grid that has this plane: a power of two, in meters.
    spacing: f64,
}

impl Slice {
    fn parts(&self) -> Range<usize> {
        self.first..self.first + self.lists
    }

    /// The plane of the coarsest grid that parts the nearest item from the farthest.
    fn coarsest_plane(&self, origin: f64) -> Plane {
        // A grid this coarse has no plane but the origin's among the items, and finer ones follow.
        let reach = (self.far - origin).abs().max((self.near - origin).abs());
        let power = |number: f64| f64::from_bits(number.to_bits() & 0xfff << 52);
        let is_across = self.near < origin && origin <= self.far;
        let coarsest =
            if is_across { 2f64.powi(40) } else { power(2.0 * reach).min(2f64.powi(40)) };
        let grids = std::iter::successors(Some(coarsest), |spacing| Some(spacing / 2.0));
        let mut planes = grids.take(80).map(|spacing| Plane {
            depth: origin + ((self.far - origin) / spacing).floor() * spacing,
            spacing,
        });
        let last = Plane { depth: self.far, spacing: f64::MIN_POSITIVE };
        planes.find(|plane| plane.depth > self.near).unwrap_or(last)
    }
}
