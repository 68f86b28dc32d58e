//! The points of a strip, from its head to its tail.

use glam::{Vec3A, Vec4};

#[derive(Clone, Debug, Default)]
pub struct Polyline {
    pub points: Vec<Point>,
    /// The direction of the width at each point. Empty if it turns to the camera.
    pub sides: Vec<Vec3A>,
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub position: Vec3A,
    pub color: Vec4,
    pub width: f32,
    /// Meters from the head.
    pub distance: f32,
}

impl Point {
    #[inline(always)]
    pub fn lerp(&self, other: &Self, t: f32) -> Self {
        Self {
            position: self.position.lerp(other.position, t),
            color: self.color.lerp(other.color, t),
            width: self.width + (other.width - self.width) * t,
            distance: self.distance + (other.distance - self.distance) * t,
        }
    }
}

impl Polyline {
    pub fn clear(&mut self) {
        self.points.clear();
        self.sides.clear();
    }

    /// Leaves out a point whose edges nearly coincide with the last one's, since the direction
    /// between them would be only rounding error. All points have a `side`, or none has.
    #[inline(always)]
    pub fn push(&mut self, position: Vec3A, width: f32, color: Vec4, side: Option<Vec3A>) {
        let mut distance = 0.0;
        if let Some(last) = self.points.last() {
            let mut length = position.distance_squared(last.position).sqrt();
            // A blade that turns about its middle sweeps a band too.
            if let Some((side, last_side)) = side.zip(self.sides.last()) {
                length = length.max(0.25 * last.width * side.distance(*last_side));
            }
            if !(length > 0.01 * last.width * f32::from(side.is_none()) && length.is_normal()) {
                return;
            }
            distance = last.distance + length;
        }
        self.points.push(Point { position, color, width, distance });
        self.sides.extend(side);
    }

    /// Replaces its points with those of a spline through another's, `parts` for each segment. The
    /// distances stay those along the segments, so that a texture keeps its place.
    pub fn smooth(&mut self, held: &Self, parts: u32) {
        self.clear();
        let (points, sides) = (&held.points[..], &held.sides[..]);
        for (index, [from, to]) in points.array_windows().enumerate() {
            let path = Cubic::through(points, index, |at| points[at].position);
            let turn = (!sides.is_empty()).then(|| Cubic::through(points, index, |at| sides[at]));
            for t in (0..parts).map(|part| part as f32 / parts as f32) {
                self.points.push(Point { position: path.at(t), ..from.lerp(to, t) });
                self.sides.extend(turn.map(|turn| turn.at(t).normalize_or(sides[index])));
            }
        }
        self.points.extend(points.last());
        self.sides.extend(sides.last());
    }
}

/// The factors of 1, t, t² and t³.
#[derive(Clone, Copy)]
struct Cubic([Vec3A; 4]);

impl Cubic {
    /// Hermite's, from one point to the next. The slope at a point is that of the parabola through
    /// it and its neighbors (Bessel's), which suits unequal segments.
    #[inline]
    fn through(points: &[Point], index: usize, value: impl Fn(usize) -> Vec3A) -> Self {
        let length =
            |segment: usize| (points[segment + 1].distance - points[segment].distance).max(1e-20);
        let secant = |segment: usize| (value(segment + 1) - value(segment)) / length(segment);
        let slope = |point: usize| {
            (point > 0 && point + 1 < points.len()).then(|| {
                let (before, after) = (length(point - 1), length(point));
                secant(point - 1).lerp(secant(point), before / (before + after)) * length(index)
            })
        };
        let chord = value(index + 1) - value(index);
        let (leaving, arriving) = match (slope(index), slope(index + 1)) {
            (Some(leaving), Some(arriving)) => (leaving, arriving),
            (Some(leaving), None) => (leaving, 2.0 * chord - leaving),
            (None, Some(arriving)) => (2.0 * chord - arriving, arriving),
            (None, None) => (chord, chord),
        };
        Self([
            value(index),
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
