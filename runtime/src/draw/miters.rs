//! Finds the direction of the width at each point of strips that turn toward the eye.

use super::View;
use super::bundle::{Bundle, Numbers};
use crate::simd::*;

/// The longest miter, in half widths. It is reached where the path turns by 151°.
const MITER_LIMIT: f32 = 4.0;

/// Where a strip is seen from.
#[derive(Clone, Copy)]
pub struct Eye {
    /// A place, or with a `weight` of 0 the direction to an eye that is infinitely far.
    place: [f32; 3],
    weight: f32,
}

impl Eye {
    pub fn of(view: &View) -> Self {
        match view.orthographic {
            Some(_) => Self { place: view.forward.map(|part| -part), weight: 0.0 },
            None => Self { place: view.eye, weight: 1.0 },
        }
    }

    /// It is not of unit length.
    #[inline(always)]
    pub fn seen_from<S: Simd>(self, point: Vector<S>) -> Vector<S> {
        Vector::splat(point.x.simd, self.place) - point * splat(point.x.simd, self.weight)
    }
}

/// Holds the memory that it works in.
#[derive(Clone, Debug, Default)]
pub struct Miters {
    rights: Vec<[Numbers; 3]>,
    /// Of the segment that leaves each point: its apparent length times its distance from the eye, or 0.
    spreads: Vec<Numbers>,
}

impl Miters {
    /// For each point of a measured bundle, the vector that is 1 long across both its segments. Two short
    /// loops let the processor work on several rows at once.
    pub fn find(&mut self, level: Level, bundle: &Bundle, eye: Eye) -> &[[Numbers; 3]] {
        let (Self { rights, spreads }, rows) = (self, &bundle.places[..]);
        rights.resize(rows.len().max(rights.len()), Default::default());
        spreads.resize(rights.len(), Default::default());
        with_simd!(level, simd => {
            let (zero, one, nothing) = (splat(simd, 0.0), splat(simd, 1.0), Vector::splat(simd, [0.0; 3]));
            // First the unit vector at right angles to that segment and to the line of sight.
            let (mut next, mut has_next) = (nothing, mask32x8::splat(simd, false));
            for ((places, normal), spread) in rows.iter().zip(&mut *rights).zip(&mut *spreads).rev() {
                let (lanes, position) = (mask(simd, places.lanes), Vector::load(simd, places.positions));
                let across = eye.seen_from(position).cross(next - position);
                let length = across.dot(across).sqrt();
                let is_seen = lanes & has_next & length.simd_ge(f32::MIN_POSITIVE) & length.simd_le(f32::MAX);
                (*normal, *spread) = ((across * length.recip()).to_arrays(), is_seen.select(length, zero).into());
                (next, has_next) = (position.when(lanes, next), has_next | lanes);
            }
            // After an odd number of folds the normals are reversed, so that the edges never cross.
            let (mut before, mut spread_before, mut sign) = (nothing, zero, one);
            for (row, (right, &spread)) in rights.iter_mut().zip(&*spreads).enumerate().take(rows.len()) {
                let spread = f32x8::load_array(simd, spread);
                let is_seen = spread.simd_gt(zero);
                let mut after = (Vector::load(simd, *right) * sign).when(is_seen, before);
                let mut cosine = after.dot(before);
                if row == 0 || cosine.simd_lt(zero).any_true() {
                    let sight = eye.seen_from(Vector::load(simd, rows[row].positions));
                    if row == 0 {
                        let level = Vector { x: sight.z, y: zero, z: -sight.x }.normalize_or(Vector { x: one, ..nothing });
                        after = after.when(is_seen, level);
                    }
                    // It folds over like a paper tape where it turns by more than a right angle, and the miter
                    // would pass its limit or reach past a neighboring point. A miter is 1 / cos(θ/2) half widths
                    // long, and reaches tan(θ/2) of them along the path.
                    let width = f32x8::load_array(simd, bundle.looks_of(row).widths);
                    let reach = width * 0.5 * ((one - cosine) / (one + cosine)).sqrt();
                    let room = min(spread_before, spread) / sight.dot(sight).sqrt();
                    let is_too_long = (one + cosine).simd_lt(2.0 / (MITER_LIMIT * MITER_LIMIT)) | reach.simd_gt(room);
                    let factor = (cosine.simd_lt(zero) & is_too_long).select(-one, one);
                    (after, cosine, sign) = (after * factor, cosine * factor, sign * factor);
                }
                *right = ((before + after) * (one + cosine).recip()).to_arrays();
                (before, spread_before) = (after, is_seen.select(spread, spread_before));
            }
        });
        &rights[..rows.len()]
    }
}
