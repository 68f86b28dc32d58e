//! Smooths strips.

use super::bundle::{Bundle, Point};
use crate::simd::LANES;
use glam::Vec3A;

/// The most cross-sections that one renderer gets for the stops of its curves, and for smoothing.
pub const MOST_SECTIONS: usize = 1 << 23;

/// Holds the memory that it works in.
#[derive(Clone, Debug, Default)]
pub struct Smoother {
    points: Vec<Point>,
    smoothed: Bundle,
}

impl Smoother {
    /// How many of the `wanted` parts each segment can get, if so many points are held.
    pub fn parts(wanted: u32, held: usize) -> u32 {
        wanted.min((MOST_SECTIONS / held.max(1)) as u32).max(1)
    }

    /// Splines through the points of measured strips. The distances stay those along the segments, so
    /// that a texture keeps its place.
    pub fn smooth<'a>(&'a mut self, held: &'a Bundle, parts: u32) -> &'a Bundle {
        let Self { points, smoothed } = self;
        if parts == 1 {
            return held;
        }
        smoothed.clear();
        (smoothed.counts, smoothed.lengths) = ([0; LANES], held.lengths);
        for lane in (0..LANES).filter(|&lane| held.counts[lane] > 1) {
            points.clear();
            points.extend(held.rows_of(lane).map(|row| held.get(row, lane)));
            let mut row = 0;
            for (index, [from, to]) in points.array_windows().enumerate() {
                let path = Cubic::through(points, index, |point| point.position);
                let turn = from.side.map(|side| {
                    (side, Cubic::through(points, index, |point| point.side.unwrap_or(side)))
                });
                for t in (0..parts).map(|part| part as f32 / parts as f32) {
                    let between = |from: f32, to: f32| from + (to - from) * t;
                    let point = Point {
                        position: path.at(t),
                        color: from.color.lerp(to.color, t),
                        side: turn.map(|(side, turn)| turn.at(t).normalize_or(side)),
                        width: between(from.width, to.width),
                        distance: between(from.distance, to.distance),
                    };
                    smoothed.set(row, lane, point);
                    row += 1;
                }
            }
            smoothed.set(row, lane, points[points.len() - 1]);
            smoothed.counts[lane] = row as i32 + 1;
        }
        smoothed
    }
}

/// The factors of 1, t, t² and t³.
#[derive(Clone, Copy)]
struct Cubic([Vec3A; 4]);

impl Cubic {
    /// Hermite's, from one point to the next. The slope at a point is that of the parabola through
    /// it and its neighbors (Bessel's), which suits unequal segments.
    #[inline]
    fn through(points: &[Point], index: usize, value: impl Fn(&Point) -> Vec3A) -> Self {
        let length = |from: &Point, to: &Point| (to.distance - from.distance).max(1e-20);
        let (from, to) = (&points[index], &points[index + 1]);
        let (chord, own) = (value(to) - value(from), length(from, to));
        let slope = |from: &Point, to: &Point| {
            let other = length(from, to);
            chord.lerp((value(to) - value(from)) * (own / other), own / (own + other))
        };
        let earlier = index.checked_sub(1).map(|earlier| slope(&points[earlier], from));
        let (leaving, arriving) =
            match (earlier, points.get(index + 2).map(|later| slope(to, later))) {
                (Some(leaving), Some(arriving)) => (leaving, arriving),
                (Some(leaving), None) => (leaving, 2.0 * chord - leaving),
                (None, Some(arriving)) => (2.0 * chord - arriving, arriving),
                (None, None) => (chord, chord),
            };
        Self([
            value(from),
            leaving,
            3.0 * chord - 2.0 * leaving - arriving,
            leaving + arriving - 2.0 * chord,
        ])
    }

    #[inline]
    fn at(&self, t: f32) -> Vec3A {
        let [a, b, c, d] = self.0;
        a + t * (b + t * (c + t * d))
    }
}
