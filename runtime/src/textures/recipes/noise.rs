//! Noise for textures that loop.

use glam::{Vec2, vec2};

/// A number in [0, 1) that looks random.
pub(super) fn random(first: i32, second: i32, stream: u32) -> f32 {
    (hash(first, second, stream) >> 8) as f32 / (1 << 24) as f32
}

fn hash(first: i32, second: i32, stream: u32) -> u32 {
    let mut bits = (first as u32).wrapping_mul(0x9e37_79b1)
        ^ (second as u32).wrapping_mul(0x85eb_ca77)
        ^ stream.wrapping_mul(0xc2b2_ae3d);
    bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    bits = (bits ^ bits >> 12).wrapping_mul(0x297a_2d39);
    bits ^ bits >> 15
}

/// The unit vector at this share of a full turn.
pub(super) fn turned(turns: f32) -> Vec2 {
    let (sine, cosine) = libm::sincosf(turns * std::f32::consts::TAU);
    vec2(cosine, sine)
}

/// Cells across, before the noise repeats.
const COLUMNS: usize = 32;

/// Gradient noise within about ±1. Its gradients turn once as `phase` goes from 0 to 1, so it
/// churns and comes back to where it began.
pub(super) struct Noise {
    gradients: Vec<Vec2>,
    row_mask: usize,
}

impl Noise {
    /// It repeats upward every `rows`, which is a power of two.
    pub(super) fn new(stream: u32, rows: usize, phase: f32) -> Self {
        let gradient = |index: usize| {
            let sense = if random(index as i32, 1, stream) < 0.5 { 1.0 } else { -1.0 };
            turned(random(index as i32, 0, stream) + sense * phase) * 1.5
        };
        Self { gradients: (0..rows * COLUMNS).map(gradient).collect(), row_mask: rows - 1 }
    }

    #[inline]
    pub(super) fn at(&self, point: Vec2) -> f32 {
        // Above zero a cast rounds down, and is much cheaper than `floor` without SSE4.
        let point = point + 256.0;
        let (column, row) = (point.x as i32, point.y as i32);
        let inside = point - vec2(column as f32, row as f32);
        let corner = |right: usize, up: usize| {
            let row = (row as usize + up) & self.row_mask;
            let gradient = self.gradients[row * COLUMNS + (column as usize + right) % COLUMNS];
            gradient.dot(inside - vec2(right as f32, up as f32))
        };
        let share = inside * inside * (3.0 - 2.0 * inside);
        let across = |up: usize| corner(0, up) + (corner(1, up) - corner(0, up)) * share.x;
        across(0) + (across(1) - across(0)) * share.y
    }
}
