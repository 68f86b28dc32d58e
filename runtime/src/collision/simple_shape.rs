//! The shapes that eight particles are swept against at once.
//!
//! Each is made of convex faces. A face lies wholly behind its tangent plane at the place where a path
//! first comes near it, so meeting the face is meeting that plane.

use super::obstacle::{Obstacle, Solid};
use crate::simd::*;

/// A sweep that has not closed in on a box or a disc after so many advances is left to `trajectory`.
const MOST_ADVANCES: usize = 12;

/// An obstacle that stands still.
#[derive(Clone, Copy)]
pub enum SimpleShape {
    /// `level` is normal · point.
    Plane {
        normal: [f32; 3],
        level: f32,
    },
    Ball {
        center: [f32; 3],
        radius: f32,
    },
    /// A box, or with a `radius` a disc.
    Convex {
        frame: Frame,
        half: [f32; 3],
        radius: Option<f32>,
    },
    /// The inside of a box, which is six planes.
    Room {
        frame: Frame,
        half: [f32; 3],
    },
}

#[derive(Clone, Copy)]
pub struct Frame {
    center: [f32; 3],
    axes: [[f32; 3]; 3],
}

/// Eight paths, and how far their particles' centers stay from a surface.
#[derive(Clone, Copy)]
pub struct Sweep<S: Simd> {
    pub start: Vector<S>,
    pub path: Vector<S>,
    pub clearance: f32x8<S>,
    pub skin: f32x8<S>,
}

#[derive(Clone, Copy)]
pub struct Tangent<S: Simd> {
    pub normal: Vector<S>,
    /// Of the path's start above it.
    pub height: f32x8<S>,
    /// Where the plane is only known to lie before the face.
    pub is_unsure: mask32x8<S>,
}

impl SimpleShape {
    pub(super) fn of(obstacle: &Obstacle) -> Option<Self> {
        let center = obstacle.end.position.as_vec3().to_array();
        let frame = Frame { center, axes: obstacle.rotation.as_mat3().to_cols_array_2d() };
        match obstacle.solid {
            _ if obstacle.is_moving() => None,
            Solid::Plane => {
                Some(Self::Plane { normal: frame.axes[1], level: obstacle.level() as f32 })
            }
            Solid::Ball { radius, inside: false } => {
                Some(Self::Ball { center, radius: radius as f32 })
            }
            Solid::Disc { radius } => {
                Some(Self::Convex { frame, half: [0.0; 3], radius: Some(radius as f32) })
            }
            Solid::Box { half, inside } => {
                let half = half.as_vec3().to_array();
                Some(if inside {
                    Self::Room { frame, half }
                } else {
                    Self::Convex { frame, half, radius: None }
                })
            }
            Solid::Ball { .. } | Solid::Mesh { .. } | Solid::Rays(_) => None,
        }
    }

    #[inline(always)]
    pub fn faces(&self) -> usize {
        if matches!(self, Self::Room { .. }) { 6 } else { 1 }
    }

    #[inline(always)]
    pub fn tangent<S: Simd>(&self, face: usize, sweep: &Sweep<S>) -> Tangent<S> {
        let simd = sweep.skin.simd;
        let flat =
            |normal, height| Tangent { normal, height, is_unsure: mask32x8::splat(simd, false) };
        match *self {
            Self::Plane { normal, level } => {
                let normal = Vector::splat(simd, normal);
                flat(normal, sweep.start.dot(normal) - level)
            }
            Self::Room { frame, half } => {
                let (axis, side) = (face / 2 % 3, if face.is_multiple_of(2) { 1.0 } else { -1.0 });
                let normal = Vector::splat(simd, frame.axes[axis]) * splat(simd, side);
                let room = max(splat(simd, half[axis]), sweep.clearance);
                flat(normal, (sweep.start - Vector::splat(simd, frame.center)).dot(normal) + room)
            }
            Self::Ball { center, radius } => {
                let (from, path) = (sweep.start - Vector::splat(simd, center), sweep.path);
                let (square, reach) =
                    (max(path.dot(path), splat(simd, 1e-30)), sweep.clearance + radius);
                // The share of the path at which it is nearest, and that at which it comes within reach.
                let nearest = -from.dot(path) / square;
                let miss = from + path * nearest;
                let within =
                    (max(reach * reach - miss.dot(miss), splat(simd, 0.0)) / square).sqrt();
                let is_apart = from.dot(from).sqrt().simd_gt(reach + sweep.skin * 0.125);
                let share = is_apart.select(clamp(nearest - within, 0.0, 1.0), splat(simd, 0.0));
                let (normal, _) = direction(from + path * share, splat(simd, 0.0));
                flat(normal, from.dot(normal) - radius)
            }
            Self::Convex { frame, half, radius } => advance(simd, &frame, half, radius, sweep),
        }
    }
}

/// A unit vector and the length; +Y and the height for one that is no longer than `least`.
#[inline(always)]
fn direction<S: Simd>(offset: Vector<S>, least: f32x8<S>) -> (Vector<S>, f32x8<S>) {
    let length = offset.dot(offset).sqrt();
    let (is_long, up) = (length.simd_gt(least + 1e-18), Vector::splat(least.simd, [0.0, 1.0, 0.0]));
    ((offset * length.recip()).when(is_long, up), is_long.select(length, offset.y))
}

/// The direction in which the distance from a box or a disc grows, and that distance.
#[inline(always)]
fn nearest<S: Simd>(
    point: Vector<S>,
    half: [f32; 3],
    radius: Option<f32>,
    skin: f32x8<S>,
) -> (Vector<S>, f32x8<S>) {
    let (simd, Vector { x, y, z }) = (skin.simd, point);
    let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
    if let Some(radius) = radius {
        let beyond = max(one - splat(simd, radius) / (x * x + z * z).sqrt(), zero);
        return direction(Vector { x: x * beyond, y, z: z * beyond }, skin * 0.25);
    }
    let beyond = Vector { x: x.abs(), y: y.abs(), z: z.abs() } - Vector::splat(simd, half);
    let most = max(max(beyond.x, beyond.y), beyond.z);
    let (outside, distance) = direction(
        Vector { x: max(beyond.x, zero), y: max(beyond.y, zero), z: max(beyond.z, zero) },
        zero,
    );
    let (on_x, on_y) = (beyond.x.simd_eq(most), beyond.y.simd_eq(most));
    let inside = Vector {
        x: on_x.select(one, zero),
        y: (on_y & !on_x).select(one, zero),
        z: (on_x | on_y).select(zero, one),
    };
    let is_outside = most.simd_gt(1e-15);
    let normal = outside.when(is_outside, inside);
    (
        Vector { x: normal.x.copysign(x), y: normal.y.copysign(y), z: normal.z.copysign(z) },
        is_outside.select(distance, most),
    )
}

/// Advances to the tangent plane at the nearest point, again and again. That closes in on the contact
/// and never passes it.
#[inline(never)]
fn advance<S: Simd>(
    simd: S,
    frame: &Frame,
    half: [f32; 3],
    radius: Option<f32>,
    sweep: &Sweep<S>,
) -> Tangent<S> {
    simd.vectorize(
        #[inline(always)]
        || {
            let [x, y, z] = frame.axes;
            let (x, y, z) =
                (Vector::splat(simd, x), Vector::splat(simd, y), Vector::splat(simd, z));
            let (from, path) = (sweep.start - Vector::splat(simd, frame.center), sweep.path);
            let from = Vector { x: from.dot(x), y: from.dot(y), z: from.dot(z) };
            let path = Vector { x: path.dot(x), y: path.dot(y), z: path.dot(z) };
            let (mut share, slack) = (splat(simd, 0.0), sweep.skin * 0.125);
            let mut advances = 0;
            loop {
                let (normal, distance) = nearest(from + path * share, half, radius, sweep.skin);
                let (gap, rise) = (distance - sweep.clearance, path.dot(normal));
                let is_unsure = gap.simd_gt(slack) & (gap + rise * (-share + 1.0)).simd_lt(-slack);
                advances += 1;
                if advances == MOST_ADVANCES || !is_unsure.any_true() {
                    let normal = x * normal.x + y * normal.y + z * normal.z;
                    return Tangent { normal, height: distance - rise * share, is_unsure };
                }
                share = is_unsure.select(share - gap / rise, share);
            }
        },
    )
}
