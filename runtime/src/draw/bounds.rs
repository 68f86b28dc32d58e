//! The bounding box of a system's particles.

use super::InstanceView;
use crate::simd::*;
use crate::storage::{Row, row};

/// A box along the world's axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: [f32; 3],
    /// The highest corner.
    pub max: [f32; 3],
}

/// The box in the world around the centers of a system's particles.
pub fn system_bounds(instance: &InstanceView<'_>, system: usize) -> Option<Bounds> {
    let (particles, to_world) =
        (&instance.systems[system].particles, instance.drawn_pose(system).affine());
    let parents = instance.systems[system].parents.as_ref();
    let frames = parents.and_then(|parents| parents.table(&instance.codes[system].layout));
    (particles.len() > 0).then(|| with_simd!(instance.level, simd => {
        let (mut low, mut high) = (Vector::splat(simd, [f32::INFINITY; 3]), Vector::splat(simd, [f32::NEG_INFINITY; 3]));
        let lanes = f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        for (rows, count) in particles.chunks() {
            for block in 0..count.div_ceil(LANES) {
                let is_live = lanes.simd_lt((count - block * LANES) as f32);
                let mut point = Row::vector(&rows[row::POSITION..], simd, block);
                if let Some(frames) = &frames {
                    point = frames.point(rows[frames.row].load(simd, block), point).finite();
                }
                let point = to_world.point(point);
                low = Vector { x: min(point.x, low.x), y: min(point.y, low.y), z: min(point.z, low.z) }.when(is_live, low);
                high = Vector { x: max(point.x, high.x), y: max(point.y, high.y), z: max(point.z, high.z) }.when(is_live, high);
            }
        }
        Bounds { min: [low.x.reduce_min(), low.y.reduce_min(), low.z.reduce_min()], max: [high.x.reduce_max(), high.y.reduce_max(), high.z.reduce_max()] }
    }))
}
