//! The patterns that tile. They have no fine grain, so an edge that is cut by one stays clean.

use super::fields::{cell_distance, noise};
use glam::{Vec2, vec2};

fn bent(point: Vec2, cells: i32, by: f32) -> Vec2 {
    point + (vec2(noise(point, cells, 10), noise(point, cells, 11)) - 0.5) * by
}

/// Round hollows of two sizes, which open into holes and leave webs between them.
pub fn blotches(point: Vec2) -> f32 {
    let point = bent(point, 5, 0.1);
    let hollows = 0.85 * cell_distance(point, 4, 12) + 0.35 * cell_distance(point, 9, 14);
    hollows + 0.3 * noise(point, 3, 16) - 0.15
}

/// Thin, winding ridges.
pub fn wisps(point: Vec2) -> f32 {
    let point = bent(bent(point, 3, 0.45), 7, 0.12);
    let ridge = |cells, stream| 1.0 - (2.0 * noise(point, cells, stream) - 1.0).abs();
    let height = 0.65 * ridge(4, 17) + 0.35 * ridge(8, 18);
    1.1 * height * height
}
