//! The broad phase: finds, eight at a time, the particles whose paths may touch an obstacle.

use super::obstacle::{Obstacle, Solid};
use super::response::skin;
use crate::geometry::collision_mesh;
use crate::machine::{Machine, Source};
use crate::simd::*;
use crate::storage::{ChunkMask, VectorCells};
use crate::transform::Pose;
use glam::DVec3;

/// A region that holds an obstacle and its skin for the whole step.
#[derive(Clone, Copy)]
pub enum BoundingVolume {
    /// Where normal · point is less than the level.
    Below {
        normal: [f32; 3],
        level: f32,
    },
    Ball {
        center: [f32; 3],
        radius: f32,
    },
    BeyondBall {
        center: [f32; 3],
        radius: f32,
    },
    Box {
        to_local: Affine,
        half: [f32; 3],
    },
    BeyondBox {
        to_local: Affine,
        half: [f32; 3],
    },
    Everywhere,
}

impl BoundingVolume {
    pub(super) fn around(obstacle: &Obstacle) -> Self {
        let Obstacle { end, start, rotation, .. } = obstacle;
        let array = |vector: DVec3| vector.as_vec3().to_array();
        let (middle, half) = match &obstacle.solid {
            Solid::Ball { radius, .. } => (DVec3::ZERO, DVec3::splat(*radius)),
            Solid::Disc { radius } => (DVec3::ZERO, DVec3::new(*radius, 0.0, *radius)),
            Solid::Box { half, .. } => (DVec3::ZERO, *half),
            Solid::Mesh { mesh, scale } => {
                collision_mesh(mesh).bounds().map_or(Default::default(), |bounds| {
                    (
                        (bounds.max + bounds.min).as_dvec3() * (scale / 2.0),
                        (bounds.max - bounds.min).as_dvec3() * (scale / 2.0),
                    )
                })
            }
            Solid::Plane | Solid::Rays(_) => Default::default(),
        };
        let margin = 2.0 * skin(obstacle.extent + half.max_element() + middle.abs().max_element());
        let to_local = Pose { position: end.position + *rotation * middle, scale: 1.0, ..*end }
            .inverse()
            .affine();
        let center = array(end.position);
        match (&obstacle.solid, start) {
            (Solid::Plane, _) => Self::Below {
                normal: array(rotation.y_axis),
                level: (obstacle.level() + margin) as f32,
            },
            (Solid::Rays(_), _) => Self::Everywhere,
            (Solid::Ball { radius, inside: true }, _) => {
                Self::BeyondBall { center, radius: (radius - margin) as f32 }
            }
            (Solid::Box { inside: true, .. }, _) => {
                Self::BeyondBox { to_local, half: array(half - margin) }
            }
            (Solid::Ball { radius, .. }, None) => {
                Self::Ball { center, radius: (radius + margin) as f32 }
            }
            (_, None) => Self::Box { to_local, half: array(half + margin) },
            (_, Some(start)) => {
                let reach = (middle.abs() + half).length() * (start.scale / end.scale).max(1.0);
                Self::Ball {
                    center,
                    radius: (reach + start.position.distance(end.position) + margin) as f32,
                }
            }
        }
    }

    /// Sets in `near` the particles whose paths come within their radius of the volume. The blocks
    /// before `first_block` are skipped.
    pub fn mark(
        &self,
        machine: &Machine<'_>,
        first_block: usize,
        [starts, ends]: [VectorCells<'_>; 2],
        radii: Source<'_>,
        near: &mut ChunkMask,
    ) {
        with_simd!(machine.context.level, simd => {
            macro_rules! each {
                (|$start:pat_param, $end:ident, $radius:ident| $test:expr) => {
                    for block in first_block..machine.blocks() {
                        let ($start, $end) = (starts.load(simd, block), ends.load(simd, block));
                        let $radius = max(radii.load(simd, block), splat(simd, 0.0));
                        near.mark_lanes(block, bits($test));
                    }
                };
            }
            match *self {
                Self::Below { normal, level } => each!(|_, end, radius| end.dot(Vector::splat(simd, normal)).simd_lt(radius + level)),
                Self::Ball { center, radius: ball } => each!(|start, end, radius| {
                    let (offset, path) = (end - Vector::splat(simd, center), end - start);
                    let reach = path.dot(path).sqrt() + radius + ball;
                    offset.dot(offset).simd_le(reach * reach)
                }),
                Self::BeyondBall { center, radius: ball } => each!(|_, end, radius| {
                    let offset = end - Vector::splat(simd, center);
                    (offset.dot(offset).sqrt() + radius).simd_ge(ball)
                }),
                Self::Box { to_local, half } => each!(|start, end, radius| {
                    let (a, b) = (to_local.point(start), to_local.point(end));
                    overlaps(a.x, b.x, radius + half[0]) & overlaps(a.y, b.y, radius + half[1]) & overlaps(a.z, b.z, radius + half[2])
                }),
                Self::BeyondBox { to_local, half } => each!(|_, end, radius| {
                    let Vector { x, y, z } = to_local.point(end);
                    (x.abs() + radius).simd_ge(half[0]) | (y.abs() + radius).simd_ge(half[1]) | (z.abs() + radius).simd_ge(half[2])
                }),
                Self::Everywhere => *near = ChunkMask::ALL,
            }
        });
    }
}

/// Whether the span from a to b meets that from −half to half.
#[inline(always)]
fn overlaps<S: Simd>(a: f32x8<S>, b: f32x8<S>, half: f32x8<S>) -> mask32x8<S> {
    min(a, b).simd_le(half) & max(a, b).simd_ge(-half)
}
