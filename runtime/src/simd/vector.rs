//! Eight vectors at a time.

use super::*;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub struct Vector<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn splat(simd: S, [x, y, z]: [f32; 3]) -> Self {
        Self { x: splat(simd, x), y: splat(simd, y), z: splat(simd, z) }
    }

    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: [[f32; LANES]; 3]) -> Self {
        Self {
            x: f32x8::load_array(simd, x),
            y: f32x8::load_array(simd, y),
            z: f32x8::load_array(simd, z),
        }
    }

    #[inline(always)]
    pub fn to_arrays(self) -> [[f32; LANES]; 3] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// Of unit length, or `fallback` where it has no direction.
    #[inline(always)]
    pub fn normalize_or(self, fallback: Self) -> Self {
        let factor = self.dot(self).sqrt().recip();
        (self * factor).when(factor.simd_gt(0.0) & factor.simd_le(f32::MAX), fallback)
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        let (a, b) = (self, other);
        Self { x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x }
    }

    #[inline(always)]
    pub fn finite(self) -> Self {
        Self { x: finite(self.x), y: finite(self.y), z: finite(self.z) }
    }

    /// Itself where the mask is set, otherwise the other.
    #[inline(always)]
    pub fn when(self, mask: mask32x8<S>, other: Self) -> Self {
        Self {
            x: mask.select(self.x, other.x),
            y: mask.select(self.y, other.y),
            z: mask.select(self.z, other.z),
        }
    }
}

impl<S: Simd> Add for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<f32x8<S>> for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

/// Eight rotations.
#[derive(Clone, Copy)]
pub struct Quaternion<S: Simd> {
    pub axis: Vector<S>,
    pub w: f32x8<S>,
}

impl<S: Simd> Quaternion<S> {
    #[inline(always)]
    pub fn new([x, y, z, w]: [f32x8<S>; 4]) -> Self {
        Self { axis: Vector { x, y, z }, w }
    }

    #[inline(always)]
    pub fn splat(simd: S, [x, y, z, w]: [f32; 4]) -> Self {
        Self { axis: Vector::splat(simd, [x, y, z]), w: splat(simd, w) }
    }

    #[inline(always)]
    pub fn to_array(self) -> [f32x8<S>; 4] {
        [self.axis.x, self.axis.y, self.axis.z, self.w]
    }

    /// First `inner`, then this.
    #[inline(always)]
    pub fn after(self, inner: Self) -> Self {
        Self {
            axis: inner.axis * self.w + self.axis * inner.w + self.axis.cross(inner.axis),
            w: self.w * inner.w - self.axis.dot(inner.axis),
        }
    }

    #[inline(always)]
    pub fn apply(self, vector: Vector<S>) -> Vector<S> {
        let half = self.axis.cross(self.axis.cross(vector) + vector * self.w);
        vector + (half + half)
    }
}

/// A matrix and an offset, to apply to many vectors.
#[derive(Clone, Copy, Debug)]
pub struct Affine {
    pub columns: [[f32; 3]; 3],
    pub offset: [f32; 3],
}

impl Affine {
    /// For single points.
    pub fn matrix(&self) -> glam::Affine3A {
        let [x, y, z] = self.columns;
        glam::Affine3A::from_cols_array_2d(&[x, y, z, self.offset])
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, v: Vector<S>) -> Vector<S> {
        let (simd, [x, y, z]) = (v.x.simd, self.columns);
        Vector::splat(simd, x) * v.x + Vector::splat(simd, y) * v.y + Vector::splat(simd, z) * v.z
    }

    #[inline(always)]
    pub fn point<S: Simd>(&self, p: Vector<S>) -> Vector<S> {
        self.vector(p) + Vector::splat(p.x.simd, self.offset)
    }
}
