//! A trail's width and color from head to tail, as straight pieces.
//!
//! A strip gets a cross-section at every stop. If the curves were sampled only at the path's own
//! points, which slide along the trail, a narrow band would come and go between them.

use crate::compact_sort;
use emberwire_nodes::plan::Curve;
use glam::Vec4;

/// How far a straight piece may lie from its curve, as a share of the curve's height or of 1.
const TOLERANCE: f32 = 0.004;
/// Curves that would need more stops than this are sampled evenly.
const MOST_STOPS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    /// Of the length, from the head.
    pub share: f32,
    /// Both are factors.
    pub width: f32,
    pub tint: Vec4,
}

impl Stop {
    /// Those of a strip that keeps its points' own widths and colors.
    pub const PLAIN: [Self; 2] = [
        Self { share: 0.0, width: 1.0, tint: Vec4::ONE },
        Self { share: 1.0, width: 1.0, tint: Vec4::ONE },
    ];

    /// What it gains in a whole length, on the way to the next.
    #[inline(always)]
    pub fn slope(&self, next: &Self) -> Self {
        let factor = 1.0 / (next.share - self.share).max(1e-12);
        Self {
            share: 1.0,
            width: (next.width - self.width) * factor,
            tint: (next.tint - self.tint) * factor,
        }
    }

    fn channels(&self) -> [f32; 5] {
        [self.width, self.tint.x, self.tint.y, self.tint.z, self.tint.w]
    }

    fn is_near(&self, other: &Self) -> bool {
        let mut pairs = self.channels().into_iter().zip(other.channels());
        pairs.all(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().max(1.0))
    }
}

/// By rising share, from 0 to 1. Where a curve jumps, two stops have the same share.
pub fn stops(width: &Curve, tint: &Curve) -> Vec<Stop> {
    let at =
        |share: f32| Stop { share, width: width.sample(share)[0], tint: tint.sample(share).into() };
    let keys = [width, tint]
        .into_iter()
        .flat_map(|curve| curve.pieces.iter().map(|piece| piece.start).chain([curve.end]));
    let mut keys: Vec<f32> = keys.map(|key| key.clamp(0.0, 1.0)).chain([0.0, 1.0]).collect();
    compact_sort::by(&mut keys, f32::total_cmp);
    keys.dedup();

    let mut stops = vec![at(0.0)];
    for &[from, to] in keys.array_windows() {
        let (before, after) = (Stop { share: to, ..at(to.next_down()) }, at(to));
        let within = |nth: usize, of: usize| at(from + (to - from) * nth as f32 / of as f32);
        let parts = straight_parts([at(from), within(1, 3), within(2, 3), before]);
        stops.extend((1..parts).map(|nth| within(nth, parts)));
        match before.is_near(&after) {
            true => stops.push(after),
            false => stops.extend([before, after]),
        }
        if stops.len() > MOST_STOPS {
            return (0..MOST_STOPS).map(|nth| at(nth as f32 / (MOST_STOPS - 1) as f32)).collect();
        }
    }
    stops
}

/// How many chords follow a cubic through four evenly spaced stops within the tolerance. A chord of
/// length h strays by at most |f″| · h² / 8, and f″ is largest at an end.
fn straight_parts(stops: [Stop; 4]) -> usize {
    let [a, b, c, d] = stops.map(|stop| stop.channels());
    let parts = (0..a.len()).map(|channel| {
        let [a, b, c, d] = [a[channel], b[channel], c[channel], d[channel]];
        let (early, late) = (a - 2.0 * b + c, b - 2.0 * c + d);
        let bend = 9.0 * (2.0 * early - late).abs().max((2.0 * late - early).abs());
        (bend / (8.0 * TOLERANCE * a.abs().max(d.abs()).max(1.0))).sqrt().ceil() as usize
    });
    parts.max().unwrap_or(1).clamp(1, MOST_STOPS)
}
