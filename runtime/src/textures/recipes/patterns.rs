//! The opaque textures that tile, for materials to scroll, cut and bend by.

use super::Pixels;
use super::noise::{random, turned};
use crate::srgb::encode;
use glam::{IVec2, Vec2, ivec2, vec2};

const SIDE: u32 = 256;

/// The middles of the pixels, from 0 to 1.
fn places(side: u32) -> impl Iterator<Item = Vec2> {
    (0..side * side)
        .map(move |at| (vec2((at % side) as f32, (at / side) as f32) + 0.5) / side as f32)
}

/// A vector for each cell of a grid that repeats.
struct Lattice {
    cells: IVec2,
    vectors: Vec<Vec2>,
}

impl Lattice {
    fn new(cells: IVec2, vector: impl Fn(i32) -> Vec2) -> Self {
        Self { cells, vectors: (0..cells.element_product()).map(vector).collect() }
    }

    /// For a cell that is at most one outside.
    fn vector(&self, cell: IVec2) -> Vec2 {
        let wrap = |at: i32, count: i32| {
            if at < 0 {
                count - 1
            } else if at == count {
                0
            } else {
                at
            }
        };
        self.vectors
            [(wrap(cell.y, self.cells.y) * self.cells.x + wrap(cell.x, self.cells.x)) as usize]
    }

    /// The cell of a place, and the place within it.
    fn locate(&self, place: Vec2) -> (IVec2, Vec2) {
        let point = place * self.cells.as_vec2();
        (point.as_ivec2(), point - point.as_ivec2().as_vec2())
    }

    fn gradient_noise(&self, place: Vec2) -> f32 {
        let (cell, inside) = self.locate(place);
        let corner = |offset: IVec2| self.vector(cell + offset).dot(inside - offset.as_vec2());
        let share = inside * inside * inside * (10.0 + inside * (6.0 * inside - 15.0));
        let across = |y| corner(ivec2(0, y)) * (1.0 - share.x) + corner(ivec2(1, y)) * share.x;
        across(0) * (1.0 - share.y) + across(1) * share.y
    }
}

/// Gradient noise, in octaves from so many cells on. Its values are spread evenly from 0 to 1, so
/// that a threshold cuts away its own share of the area.
fn even_noise(side: u32, cells: IVec2, octaves: u32, stream: u32) -> Vec<f32> {
    let octave =
        |octave: u32| Lattice::new(cells << octave, |at| turned(random(at, octave as i32, stream)));
    let lattices = Vec::from_iter((0..octaves).map(octave));
    let sum = |place| {
        lattices
            .iter()
            .rev()
            .fold(0.0, |finer, lattice| lattice.gradient_noise(place) + 0.55 * finer)
    };
    let mut values = Vec::from_iter(places(side).map(sum));
    let mut order = Vec::from_iter(0..values.len());
    crate::compact_sort::by(&mut order, |&a, &b| values[a].total_cmp(&values[b]).then(a.cmp(&b)));
    for (rank, &index) in order.iter().enumerate() {
        values[index] = (rank as f32 + 0.5) / order.len() as f32;
    }
    values
}

fn gray(values: impl IntoIterator<Item = f32>) -> Pixels {
    values.into_iter().map(encode).map(|gray| [gray, gray, gray, 255]).collect()
}

pub(super) fn clouds() -> Pixels {
    gray(even_noise(SIDE, IVec2::splat(4), 5, 21))
}

/// Threads that run from top to bottom.
pub(super) fn streaks() -> Pixels {
    gray(even_noise(SIDE, ivec2(12, 2), 4, 22))
}

/// Three smooth noises, one in each channel.
pub(super) fn swirls() -> Pixels {
    let side = SIDE / 2;
    let [red, green, blue] =
        [23, 24, 25].map(|stream| even_noise(side, IVec2::splat(4), 2, stream));
    let pixel = |at: usize| [encode(red[at]), encode(green[at]), encode(blue[at]), 255];
    (0..red.len()).map(pixel).collect()
}

/// A net that is white where two cells meet.
pub(super) fn cells() -> Pixels {
    let point = |at| 0.1 + 0.8 * vec2(random(at, 0, 26), random(at, 1, 26));
    let lattice = Lattice::new(IVec2::splat(6), point);
    gray(places(SIDE).map(|place| {
        let (cell, inside) = lattice.locate(place);
        let neighbors = (0..9).map(|at| ivec2(at % 3 - 1, at / 3 - 1));
        let distances =
            neighbors.map(|step| inside.distance(step.as_vec2() + lattice.vector(cell + step)));
        let (nearest, next) = distances.fold((9.0_f32, 9.0_f32), |(nearest, next), distance| {
            (nearest.min(distance), next.min(nearest.max(distance)))
        });
        let share = (1.0 - (next - nearest)).max(0.0);
        (share * share) * (share * share)
    }))
}
