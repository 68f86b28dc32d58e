//! Where an effect is.

use crate::simd::Affine;
use glam::{DMat3, DQuat, DVec3, Quat, Vec3};

/// A place, a turn and a uniform scale. Y is up, and the axes are right-handed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    /// In meters.
    pub position: Vec3,
    /// It is normalized when used.
    pub rotation: Quat,
    /// Held between a millionth and a million.
    pub scale: f32,
}

impl Transform {
    /// At the origin, unturned and unscaled.
    pub const IDENTITY: Self = Self { position: Vec3::ZERO, rotation: Quat::IDENTITY, scale: 1.0 };

    /// At a place, unturned and unscaled.
    pub fn at(position: impl Into<[f32; 3]>) -> Self {
        Self { position: position.into().into(), ..Self::IDENTITY }
    }

    /// From plain arrays, or the types of another version of glam. The rotation is a quaternion,
    /// as x, y, z and w.
    pub fn new(position: impl Into<[f32; 3]>, rotation: impl Into<[f32; 4]>, scale: f32) -> Self {
        Self {
            position: position.into().into(),
            rotation: Quat::from_array(rotation.into()),
            scale,
        }
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// A transform as the simulation holds it. glam computes f64 without SIMD, and so alike everywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub position: DVec3,
    pub rotation: DQuat,
    pub scale: f64,
}

impl Pose {
    pub const IDENTITY: Self =
        Self { position: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: 1.0 };
    const FARTHEST: f64 = 1e9;

    /// What is not a number in the transform is taken from `self`.
    pub fn updated(self, transform: Transform) -> Self {
        let wanted = Self {
            position: transform.position.as_dvec3(),
            rotation: transform.rotation.as_dquat(),
            scale: transform.scale.into(),
        };
        wanted.or(self)
    }

    pub fn or(self, fallback: Self) -> Self {
        Self {
            position: if self.position.abs().cmple(DVec3::splat(Self::FARTHEST)).all() {
                self.position
            } else {
                fallback.position
            },
            rotation: unit_or(self.rotation, fallback.rotation),
            scale: if self.scale.is_finite() {
                self.scale.abs().clamp(1e-6, 1e6)
            } else {
                fallback.scale
            },
        }
    }

    pub fn to_transform(self) -> Transform {
        Transform {
            position: self.position.as_vec3(),
            rotation: self.rotation.as_quat(),
            scale: self.scale as f32,
        }
    }

    pub fn vector(&self, vector: DVec3) -> DVec3 {
        self.rotation * vector * self.scale
    }

    pub fn point(&self, point: DVec3) -> DVec3 {
        self.vector(point) + self.position
    }

    pub fn inverse(&self) -> Self {
        let (rotation, scale) = (self.rotation.conjugate(), 1.0 / self.scale);
        Self { position: rotation * -self.position * scale, rotation, scale }
    }

    /// First `inner`, then this.
    pub fn after(&self, inner: &Self) -> Self {
        Self {
            position: self.point(inner.position),
            rotation: self.rotation * inner.rotation,
            scale: self.scale * inner.scale,
        }
    }

    pub fn lerp(&self, other: &Self, share: f64) -> Self {
        if share >= 1.0 || self == other {
            return *other;
        }
        Self {
            position: self.position + (other.position - self.position) * share,
            rotation: if self.rotation == other.rotation {
                self.rotation
            } else {
                self.rotation.slerp(other.rotation, share).normalize()
            },
            scale: self.scale + (other.scale - self.scale) * share,
        }
    }

    /// Whether two have the same turn and scale, but for rounding.
    #[inline]
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        self.rotation.abs_diff_eq(other.rotation, 1e-12)
            && (self.scale - other.scale).abs() <= 1e-12 * other.scale
    }

    /// Whether its rotation is more than rounding.
    #[inline]
    pub fn turns(&self) -> bool {
        self.rotation.xyz().length_squared() > 1e-24
    }

    pub fn affine(&self) -> Affine {
        let matrix = match self.rotation == DQuat::IDENTITY {
            true => glam::Mat3::from_diagonal(Vec3::splat(self.scale as f32)),
            false => (DMat3::from_quat(self.rotation) * self.scale).as_mat3(),
        };
        Affine { columns: matrix.to_cols_array_2d(), offset: self.position.as_vec3().into() }
    }

    /// As [`Function::Placement`](emberwire_nodes::plan::Function::Placement) gives it.
    pub fn numbers(&self) -> [f64; 8] {
        let (p, q) = (self.position, self.rotation);
        [p.x, p.y, p.z, q.x, q.y, q.z, q.w, self.scale]
    }
}

/// A rotation that is already a unit one keeps its bits.
pub(crate) fn unit_or(rotation: DQuat, fallback: DQuat) -> DQuat {
    match rotation.length_squared() {
        square if (square - 1.0).abs() < 1e-12 => rotation,
        square if square.is_normal() => rotation / square.sqrt(),
        _ => fallback,
    }
}
