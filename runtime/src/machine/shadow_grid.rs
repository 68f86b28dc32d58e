//! The share of the light that arrives within a cloud, on a coarse grid.

use crate::simd::*;
use glam::{Vec3, Vec4};

/// Nodes along each axis.
pub const GRID_SIDE: usize = 12;
/// From a node to the next, along x, y and z.
pub const GRID_STRIDES: [usize; 3] = [1, GRID_SIDE, GRID_SIDE * GRID_SIDE];
pub const GRID_NODES: usize = GRID_SIDE * GRID_SIDE * GRID_SIDE;

#[derive(Clone, Debug)]
pub struct ShadowGrid {
    /// The first node in the world, and the meters to the next.
    pub origin: Vec3,
    pub cell: Vec3,
    /// Red, green and blue at each node.
    pub nodes: [Vec4; GRID_NODES],
}

/// Eight points within the grid.
pub struct GridCells {
    /// The index of the lowest corner of each one's cell.
    pub corners: [i32; LANES],
    /// How far across that cell each lies, along x, y and z.
    pub shares: [[f32; LANES]; 3],
}

impl Default for ShadowGrid {
    fn default() -> Self {
        Self { origin: Vec3::ZERO, cell: Vec3::ONE, nodes: [Vec4::ONE; GRID_NODES] }
    }
}

impl ShadowGrid {
    /// A point outside counts as the nearest one inside.
    #[inline(always)]
    pub fn locate<S: Simd>(&self, point: Vector<S>) -> GridCells {
        let (offset, last) =
            (point - Vector::splat(point.x.simd, self.origin.into()), GRID_SIDE as f32 - 1.001);
        let per_meter = self.cell.recip();
        let x = clamp(offset.x * per_meter.x, 0.0, last);
        let y = clamp(offset.y * per_meter.y, 0.0, last);
        let z = clamp(offset.z * per_meter.z, 0.0, last);
        let (column, row, slice) = (x.floor(), y.floor(), z.floor());
        let corners: i32x8<S> =
            (column + (row + slice * GRID_SIDE as f32) * GRID_SIDE as f32).to_int();
        GridCells {
            corners: corners.to_array(),
            shares: [(x - column).to_array(), (y - row).to_array(), (z - slice).to_array()],
        }
    }

    #[inline(always)]
    pub(super) fn shares<S: Simd>(&self, point: Vector<S>) -> Vector<S> {
        let GridCells { corners, shares: [x, y, z] } = self.locate(point);
        let ([_, row, slice], mut channels) = (GRID_STRIDES, [[0.0; LANES]; 3]);
        for lane in 0..LANES {
            let nodes = &self.nodes[corners[lane] as usize..][..slice + row + 2];
            let mix = |from: Vec4, to: Vec4, share: f32| from + (to - from) * share;
            let line = |first: usize| mix(nodes[first], nodes[first + 1], x[lane]);
            let plane = |first: usize| mix(line(first), line(first + row), y[lane]);
            [channels[0][lane], channels[1][lane], channels[2][lane], _] =
                mix(plane(0), plane(slice), z[lane]).into();
        }
        let simd = point.x.simd;
        Vector {
            x: f32x8::load_array(simd, channels[0]),
            y: f32x8::load_array(simd, channels[1]),
            z: f32x8::load_array(simd, channels[2]),
        }
    }
}
