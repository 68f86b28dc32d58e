//! Turns the points of a path into curves over its length.

use crate::plan::{self, Piece};
use glam::DVec3;

/// The corners of a path through at least one point.
pub fn polyline(points: &[DVec3], closed: bool, smooth: bool) -> Vec<DVec3> {
    let count = points.len() as isize;
    let point = |index: isize| {
        points[if closed { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize]
    };
    let spans = if closed { count } else { count - 1 };
    let divisions = if smooth { (crate::limits::KEYS as isize / count).clamp(1, 16) } else { 1 };
    let corner = |index: isize| {
        let (span, u) = (index / divisions, (index % divisions) as f64 / divisions as f64);
        let [a, b, c, d] = [-1, 0, 1, 2].map(|offset| point(span + offset));
        b + 0.5 * u * (c - a + u * (2.0 * a - 5.0 * b + 4.0 * c - d + u * (3.0 * (b - c) + d - a)))
    };
    (0..=spans * divisions).map(corner).collect()
}

/// The place and the tangent at each share of a path's length.
pub fn by_length(corners: &[DVec3]) -> [plan::Curve; 2] {
    let total: f64 = corners.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let piece = |start: f64, value: DVec3, slope: DVec3| Piece {
        start: start.min(1.0) as f32,
        cubics: (0..3).map(|axis| [value[axis] as f32, slope[axis] as f32, 0.0, 0.0]).collect(),
    };
    let (mut places, mut tangents, mut covered) = (Vec::new(), Vec::new(), 0.0);
    for pair in corners.windows(2).filter(|pair| pair[0].distance(pair[1]) > 0.0) {
        let tangent = (pair[1] - pair[0]).normalize_or_zero();
        places.push(piece(covered / total, pair[0], tangent * total));
        tangents.push(piece(covered / total, tangent, DVec3::ZERO));
        covered += pair[0].distance(pair[1]);
    }
    if places.is_empty() {
        places.push(piece(0.0, corners[0], DVec3::ZERO));
        tangents.push(piece(0.0, DVec3::Y, DVec3::ZERO));
    }
    [places, tangents].map(|pieces| plan::Curve { pieces, end: 1.0 })
}
