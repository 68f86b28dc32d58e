//! A uniform grid, for finding the points near a point.
//!
//! The points are sorted by their cell, with x changing fastest. Three cells of a row are then one
//! run of the list, and the 27 cells around a point are nine runs.

use glam::{DVec3, U64Vec3, Vec3};
use std::ops::Range;

const BITS: u32 = 21;

/// The most candidates that one point looks at. In a denser crowd it looks at an even sample, so
/// that a step takes linear time even when all particles are in one place.
pub(super) const MOST_CANDIDATES: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub cell: u64,
    /// The point's index, as it was given.
    pub index: u32,
}

#[derive(Default)]
pub(super) struct Grid {
    /// By cell and then by id, and so independent of the order in memory.
    pub entries: Vec<Entry>,
    /// The same with each one's id between its cell and its index, to sort them by.
    keys: Vec<u128>,
    /// In whole cells, so that the cells' borders stay put as the points move.
    origin: DVec3,
    cells_per_meter: f64,
}

pub(super) struct Point {
    pub id: u32,
    pub index: usize,
    pub position: Vec3,
}

impl Grid {
    pub fn fill(&mut self, cell_size: f32, points: impl Iterator<Item = Point> + Clone) {
        let oldest = points.clone().min_by_key(|point| point.id);
        self.cells_per_meter = 1.0 / f64::from(cell_size).max(1e-9);
        let middle = oldest.map_or(DVec3::ZERO, |point| point.position.as_dvec3());
        self.origin = (middle * self.cells_per_meter).floor() - f64::from(1 << (BITS - 1));
        self.keys.clear();
        for Point { id, index, position } in points {
            self.keys.push(
                u128::from(key(self.cell(position))) << 64 | u128::from(id) << 32 | index as u128,
            );
        }
        self.keys.sort_unstable();
        let entry = |&key: &u128| Entry { cell: (key >> 64) as u64, index: key as u32 };
        self.entries.clear();
        self.entries.extend(self.keys.iter().map(entry));
    }

    /// Points beyond the grid share its outer cells, which keeps neighbors in neighboring cells.
    fn cell(&self, position: Vec3) -> U64Vec3 {
        let cell = position.as_dvec3() * self.cells_per_meter - self.origin;
        cell.as_u64vec3().clamp(U64Vec3::ONE, U64Vec3::splat((1 << BITS) - 2))
    }

    fn first_from(&self, cell: u64) -> usize {
        self.entries.partition_point(|entry| entry.cell < cell)
    }

    /// A cursor that will visit the entries in order, from this one.
    pub fn cursor(&self, first: usize) -> NeighborCursor<'_> {
        let cell = self.entries.get(first).map_or(0, |entry| entry.cell);
        let runs = std::array::from_fn(|row| {
            let start = self.first_from(row_start(cell, row));
            start..start
        });
        NeighborCursor { entries: &self.entries, runs, cell: None }
    }

    /// Runs that hold every point of a box, or all entries if the box has more rows than that.
    pub fn within(&self, low: Vec3, high: Vec3) -> impl Iterator<Item = Range<usize>> + Clone {
        let (low, high) = (self.cell(low), self.cell(high));
        let size = high.saturating_sub(low) + 1;
        let is_huge = size.y * size.z > self.entries.len().min(MOST_CANDIDATES) as u64;
        let rows = (0..if is_huge { 0 } else { size.y * size.z }).map(move |row| {
            let start = key(low + U64Vec3::new(0, row % size.y, row / size.y));
            self.first_from(start)..self.first_from(start + size.x)
        });
        rows.chain(is_huge.then_some(0..self.entries.len()))
    }
}

fn key(cell: U64Vec3) -> u64 {
    cell.z << (2 * BITS) | cell.y << BITS | cell.x
}

/// The first cell of one of the nine rows around a cell.
fn row_start(cell: u64, row: usize) -> u64 {
    (cell + key(U64Vec3::new(0, row as u64 % 3, row as u64 / 3))).saturating_sub(key(U64Vec3::ONE))
}

/// Follows the nine runs along the list, which costs no search.
pub(super) struct NeighborCursor<'a> {
    entries: &'a [Entry],
    runs: [Range<usize>; 9],
    cell: Option<u64>,
}

impl NeighborCursor<'_> {
    /// The runs around an entry, which must not come before the last one asked for.
    pub fn around(&mut self, entry: usize) -> &[Range<usize>; 9] {
        let cell = self.entries[entry].cell;
        if self.cell.replace(cell) != Some(cell) {
            for (row, run) in self.runs.iter_mut().enumerate() {
                let skip = |from: usize, limit: u64| {
                    from + self.entries[from..]
                        .iter()
                        .take_while(|entry| entry.cell < limit)
                        .count()
                };
                run.start = skip(run.start, row_start(cell, row));
                run.end = skip(run.end.max(run.start), row_start(cell, row) + 3);
            }
        }
        &self.runs
    }
}

/// Visits the entries of some runs, or one in every few if they are more than `most`. `phase`
/// picks which. Returns how many each visit stands for.
#[inline(always)]
pub(super) fn sample(
    runs: impl Iterator<Item = Range<usize>> + Clone,
    most: usize,
    phase: usize,
    mut visit: impl FnMut(usize),
) -> usize {
    let stride = runs.clone().map(|run| run.len()).sum::<usize>().div_ceil(most).max(1);
    let skipped = if stride == 1 { 0 } else { phase % stride };
    for run in runs {
        let mut entry = run.start + skipped;
        while entry < run.end {
            visit(entry);
            entry += stride;
        }
    }
    stride
}
