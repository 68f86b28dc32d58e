//! The noises and strokes that textures are painted with.

use glam::{IVec2, Vec2, ivec2, vec2};
use std::f32::consts::TAU;

/// A number in [0, 1) that looks random.
pub fn random(index: i32, stream: u32) -> f32 {
    let mix = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    let bits = mix(mix(mix(index as u32 ^ 0x9e37_79b9) ^ stream.wrapping_mul(0x85eb_ca77)));
    (bits >> 8) as f32 / (1 << 24) as f32
}

/// Rises smoothly from 0 at `start` to 1 at `end`, which may be the smaller.
pub fn ramp(start: f32, end: f32, value: f32) -> f32 {
    let t = ((value - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The unit vector at this share of a full turn.
pub fn heading(turns: f32) -> Vec2 {
    vec2(libm::cosf(turns * TAU), libm::sinf(turns * TAU))
}

/// The share of a full turn, from 0 to 1, at which a point lies.
pub fn turns(point: Vec2) -> f32 {
    libm::atan2f(-point.y, -point.x) / TAU + 0.5
}

/// The number of a cell in a grid that repeats.
fn cell_index(cell: IVec2, cells: i32) -> i32 {
    cell.y.rem_euclid(cells) * cells + cell.x.rem_euclid(cells)
}

/// Value noise from 0 to 1, which repeats from −1 to 1 with so many cells across.
pub fn noise(point: Vec2, cells: i32, stream: u32) -> f32 {
    let point = point * (0.5 * cells as f32);
    let (cell, inside) = (point.floor().as_ivec2(), point - point.floor());
    let corner = |x, y| random(cell_index(cell + ivec2(x, y), cells), stream);
    let [across, up] = [inside.x, inside.y].map(|share| ramp(0.0, 1.0, share));
    let row = |y| corner(0, y) * (1.0 - across) + corner(1, y) * across;
    row(0) * (1.0 - up) + row(1) * up
}

/// The distance in cells to the nearest of one random point in each. It repeats as `noise` does.
pub fn cell_distance(point: Vec2, cells: i32, stream: u32) -> f32 {
    let point = point * (0.5 * cells as f32);
    let distances = (0..9).map(|at| {
        let cell = point.floor().as_ivec2() + ivec2(at % 3 - 1, at / 3 - 1);
        let index = cell_index(cell, cells);
        point.distance(cell.as_vec2() + vec2(random(index, stream), random(index, stream + 1)))
    });
    distances.fold(1.0, f32::min)
}

/// A straight line. Its places are in half heights of the texture from its middle, with y up.
pub struct Stroke {
    pub ends: [Vec2; 2],
    /// From the line to its outline.
    pub width: f32,
    /// On the line.
    pub height: f32,
}

/// The height of the strokes at each pixel, in rows from the top.
pub fn draw(strokes: &[Stroke], [columns, rows]: [u32; 2]) -> Vec<f32> {
    let mut heights = vec![0.0_f32; (columns * rows) as usize];
    let (size, scale) = (vec2(columns as f32, rows as f32), 0.5 * rows as f32);
    for &Stroke { ends, width, height } in strokes {
        let [from, to] = ends.map(|end| vec2(end.x, -end.y) * scale + 0.5 * size);
        let reach = width * scale;
        let low = (from.min(to) - reach).as_uvec2();
        let high = (from.max(to) + reach + 1.0).min(size).as_uvec2();
        for row in low.y..high.y {
            for column in low.x..high.x {
                let (offset, way) = (vec2(column as f32, row as f32) + 0.5 - from, to - from);
                let share = (offset.dot(way) / way.length_squared().max(1e-9)).clamp(0.0, 1.0);
                let here = &mut heights[(row * columns + column) as usize];
                *here = here.max(height * (1.0 - offset.distance(way * share) / reach));
            }
        }
    }
    heights
}
