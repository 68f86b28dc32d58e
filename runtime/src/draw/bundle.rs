//! Up to eight strips, each in one lane, with their points in rows from head to tail.

use crate::simd::*;
use glam::{Vec3A, Vec4};

pub type Numbers = [f32; LANES];

#[derive(Clone, Debug, Default)]
pub struct Bundle {
    pub places: Vec<Places>,
    /// One for each row, or one for all.
    pub looks: Vec<Looks>,
    /// The directions of the width. Empty if it turns to the camera.
    pub sides: Vec<[Numbers; 3]>,
    /// Of each strip: its points and its meters.
    pub counts: [i32; LANES],
    pub lengths: Numbers,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Places {
    pub positions: [Numbers; 3],
    /// Meters from the head.
    pub distances: Numbers,
    /// One bit for each strip that has a point in this row. Every head is in the first.
    pub lanes: u8,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Looks {
    pub widths: Numbers,
    pub colors: [Numbers; 4],
}

/// One lane of a row.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub position: Vec3A,
    pub color: Vec4,
    pub side: Option<Vec3A>,
    pub width: f32,
    pub distance: f32,
}

impl Bundle {
    pub fn clear(&mut self) {
        self.places.clear();
        self.looks.clear();
        self.sides.clear();
    }

    #[inline(always)]
    pub fn looks_of(&self, row: usize) -> &Looks {
        &self.looks[row.min(self.looks.len() - 1)]
    }

    /// The row is at most the next. All points have a side, or none has.
    #[inline(always)]
    pub fn set(&mut self, row: usize, lane: usize, point: Point) {
        if row == self.places.len() {
            self.places.push(Places::default());
            self.looks.push(Looks::default());
            self.sides.extend(point.side.map(|_| [[0.0; LANES]; 3]));
        }
        let (places, looks, lane) = (&mut self.places[row], &mut self.looks[row], lane % LANES);
        (0..3).for_each(|axis| places.positions[axis][lane] = point.position[axis]);
        (0..4).for_each(|channel| looks.colors[channel][lane] = point.color[channel]);
        (places.distances[lane], looks.widths[lane]) = (point.distance, point.width);
        places.lanes |= 1 << lane;
        if let Some(side) = point.side {
            (0..3).for_each(|axis| self.sides[row][axis][lane] = side[axis]);
        }
    }

    /// The rows in which a strip has a point.
    pub fn rows_of(&self, lane: usize) -> impl Iterator<Item = usize> {
        (0..self.places.len()).filter(move |&row| self.places[row].lanes >> lane & 1 != 0)
    }

    #[inline]
    pub fn get(&self, row: usize, lane: usize) -> Point {
        let (places, looks, lane) = (&self.places[row], self.looks_of(row), lane % LANES);
        let vector = |[x, y, z]: &[Numbers; 3]| Vec3A::new(x[lane], y[lane], z[lane]);
        Point {
            position: vector(&places.positions),
            color: looks.colors.each_ref().map(|channel| channel[lane]).into(),
            side: self.sides.get(row).map(vector),
            width: looks.widths[lane],
            distance: places.distances[lane],
        }
    }

    /// Finds the distances. It leaves out each point whose edges nearly coincide with the last one's,
    /// since the direction between them would be only rounding error.
    pub fn measure(&mut self, level: Level) {
        let Self { places, looks, sides, counts, lengths } = self;
        let [heads, rest @ ..] = &mut places[..] else { return *counts = [0; LANES] };
        heads.distances = [0.0; LANES];
        with_simd!(level, simd => {
            let (mut last, mut width) = (Vector::load(simd, heads.positions), f32x8::load_array(simd, looks[0].widths));
            let mut last_side = Vector::load(simd, sides.first().copied().unwrap_or_default());
            let (mut count, mut distance) = (-mask(simd, heads.lanes).to_vector(), splat(simd, 0.0));
            for (places, row) in rest.iter_mut().zip(1..) {
                let position = Vector::load(simd, places.positions);
                let (mut square, mut least) = ((position - last).dot(position - last), width * 0.01);
                // A blade that turns about its middle sweeps a band too.
                let side = sides.get(row).map(#[inline(always)] |&side| Vector::load(simd, side));
                if let Some(side) = side {
                    let swept = (side - last_side) * (width * 0.25);
                    (square, least) = (max(swept.dot(swept), square), splat(simd, 0.0));
                }
                let is_kept = mask(simd, places.lanes) & square.simd_gt(least * least) & square.simd_le(f32::MAX);
                distance += is_kept.select(square, splat(simd, 0.0)).sqrt();
                (last, count) = (position.when(is_kept, last), count - is_kept.to_vector());
                if let Some(side) = side {
                    last_side = side.when(is_kept, last_side);
                }
                if let Some(looks) = looks.get(row) {
                    width = is_kept.select(f32x8::load_array(simd, looks.widths), width);
                }
                (places.distances, places.lanes) = (distance.into(), bits(is_kept));
            }
            (*counts, *lengths) = (count.into(), distance.into());
        });
    }
}
