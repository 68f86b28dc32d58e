//! The broad phase: finds, eight at a time, the particles whose paths may touch an obstacle.

use super::obstacle::{Obstacle, Solid};
use super::trajectory::skin;
use crate::geometry::collision_mesh;
use crate::machine::{Machine, Source};
use crate::simd::*;
use crate::storage::{ChunkMask, VectorCells};
use crate::transform::Pose;
use emberwire_nodes::plan::Response;
use glam::{DVec3, Vec3};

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

    /// For a volume that has no end: whether a ball reaches into it. A path does so at an end, or not at all.
    #[inline(always)]
    fn holds<S: Simd>(&self, point: Vector<S>, radius: f32x8<S>) -> mask32x8<S> {
        let simd = radius.simd;
        match *self {
            Self::Below { normal, level } => {
                point.dot(Vector::splat(simd, normal)).simd_lt(radius + level)
            }
            Self::BeyondBall { center, radius: ball } => {
                let offset = point - Vector::splat(simd, center);
                (offset.dot(offset).sqrt() + radius).simd_ge(ball)
            }
            Self::BeyondBox { to_local, half } => {
                let Vector { x, y, z } = to_local.point(point);
                (x.abs() + radius).simd_ge(half[0])
                    | (y.abs() + radius).simd_ge(half[1])
                    | (z.abs() + radius).simd_ge(half[2])
            }
            _ => mask32x8::splat(simd, true),
        }
    }

    /// Which paths come within their radius of it. One that only starts in a volume that has no end
    /// is on its way out, and does not count.
    #[inline(always)]
    fn is_near<S: Simd>(&self, start: Vector<S>, end: Vector<S>, radius: f32x8<S>) -> mask32x8<S> {
        match *self {
            Self::Ball { center, radius: ball } => {
                // From the path's middle, and all doubled. (a + b)² is at most 17/16 a² + 17 b².
                let center = Vector::splat(radius.simd, center);
                let (offset, path, reach) =
                    ((start - center) + (end - center), end - start, radius + ball);
                offset.dot(offset).simd_le(reach * reach * 4.26 + path.dot(path) * 17.1)
            }
            Self::Box { to_local, half } => {
                let (a, b) = (to_local.point(start), to_local.point(end));
                overlaps(a.x, b.x, radius + half[0])
                    & overlaps(a.y, b.y, radius + half[1])
                    & overlaps(a.z, b.z, radius + half[2])
            }
            _ => self.holds(end, radius),
        }
    }
}

impl Obstacle {
    /// Which paths may touch it. What is born in a kill zone dies, even if it would be out by the step's end.
    #[inline(always)]
    pub fn is_near<S: Simd>(
        &self,
        start: Vector<S>,
        end: Vector<S>,
        radius: f32x8<S>,
    ) -> mask32x8<S> {
        let (mut near, mut end) = (mask32x8::splat(radius.simd, false), end);
        for _ in 0..1 + usize::from(self.response == Response::Cull) {
            near |= self.volume.is_near(start, end, radius);
            end = start;
        }
        near
    }

    /// Adds to `near`, block by block, the particles whose paths may touch it.
    pub fn mark(
        &self,
        machine: &Machine<'_>,
        [starts, ends]: [VectorCells<'_>; 2],
        radii: Source<'_>,
        near: &mut ChunkMask,
    ) {
        with_simd!(machine.context.level, simd => {
            for ends in [ends, starts].into_iter().take(1 + usize::from(self.response == Response::Cull)) {
                macro_rules! each {
                    ($volume:expr, $radii:expr) => {
                        for block in 0..machine.blocks() {
                            let radius = max($radii.load(simd, block), splat(simd, 0.0));
                            let (start, end) = (starts.load(simd, block), ends.load(simd, block));
                            *near.lanes_mut(block) |= bits($volume.is_near(start, end, radius));
                        }
                    };
                }
                // The commonest kinds get loops with no choice in them.
                use BoundingVolume::{Ball, Below};
                match (self.volume, radii) {
                    (Below { normal, level }, Source::Uniform(own)) => each!(Below { normal, level }, Source::Uniform(own)),
                    (Ball { center, radius }, Source::Uniform(own)) => each!(Ball { center, radius }, Source::Uniform(own)),
                    (volume, _) => each!(volume, radii),
                }
            }
        });
    }
}

/// A ball that holds all paths of a chunk, to rule obstacles out by.
pub struct PathBounds {
    center: [f32; 3],
    radius: f32,
}

impl PathBounds {
    /// `None` if they have no bounds.
    pub fn of(machine: &Machine<'_>, [starts, ends]: [VectorCells<'_>; 2]) -> Option<Self> {
        let (mut low, mut high) = (Vec3::ZERO, Vec3::ZERO);
        with_simd!(machine.context.level, simd => for axis in 0..3 {
            let first = splat(simd, starts.0[axis].get(0));
            let (mut least, mut most) = (first, first);
            for block in 0..machine.blocks() {
                let (start, end) = (starts.0[axis].load(simd, block), ends.0[axis].load(simd, block));
                (least, most) = (min(min(start, end), least), max(max(start, end), most));
            }
            low[axis] = least.to_array().into_iter().fold(f32::INFINITY, f32::min);
            high[axis] = most.to_array().into_iter().fold(f32::NEG_INFINITY, f32::max);
        });
        let radius = 0.501 * low.distance(high) + 1e-6 * low.abs().max(high.abs()).max_element();
        (radius < 1e9).then(|| Self { center: low.midpoint(high).into(), radius })
    }

    /// Whether any of its particles, which have this radius, may touch an obstacle.
    pub fn reaches(&self, level: Level, obstacle: &Obstacle, radius: f32) -> bool {
        with_simd!(level, simd => {
            let center = Vector::splat(simd, self.center);
            obstacle.volume.is_near(center, center, splat(simd, self.radius + radius.max(0.0))).any_true()
        })
    }
}

/// Whether the span from a to b meets that from −half to half.
#[inline(always)]
fn overlaps<S: Simd>(a: f32x8<S>, b: f32x8<S>, half: f32x8<S>) -> mask32x8<S> {
    min(a, b).simd_le(half) & max(a, b).simd_ge(-half)
}
