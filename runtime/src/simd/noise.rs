//! Gradient noise on the simplex lattice, and its curl. Each corner within reach adds
//! (½ − d²)⁴ · (gradient · d). The lattice repeats after 256 cells, which is 768 along an axis.
//! `noise.wgsl` gives materials the same numbers.

use super::random::Key;
use super::*;

/// `cell` holds three lattice coordinates, ten bits apart.
#[inline(always)]
fn hash<S: Simd>(cell: i32x8<S>, key: Key) -> u32x8<S> {
    let mut hash: u32x8<S> = (cell & 0x0ff3_fcff).bitcast();
    hash = (hash ^ key.0 as u32) * 0x9e37_79b1;
    hash = (hash ^ (hash >> 15)) * 0x735a_2d97;
    hash ^ (hash >> 16)
}

#[inline(always)]
fn packed<S: Simd>(whole: Vector<S>) -> i32x8<S> {
    let (i, j, k): (i32x8<S>, i32x8<S>, i32x8<S>) =
        (whole.x.to_int(), whole.y.to_int(), whole.z.to_int());
    (i & 255) | ((j & 255) << 10) | ((k & 255) << 20)
}

/// Farther out, an f32 would not say where in its cell a point lies.
#[inline(always)]
fn bounded<S: Simd>(Vector { x, y, z }: Vector<S>) -> Vector<S> {
    const FARTHEST: f32 = 1e6;
    Vector {
        x: clamp(x, -FARTHEST, FARTHEST),
        y: clamp(y, -FARTHEST, FARTHEST),
        z: clamp(z, -FARTHEST, FARTHEST),
    }
}

/// A lattice point near the sample.
#[derive(Clone, Copy)]
struct Corner<S: Simd> {
    offset: Vector<S>,
    /// ½ − d², or 0 out of reach.
    nearness: f32x8<S>,
    hash: i32x8<S>,
}

impl<S: Simd> Corner<S> {
    #[inline(always)]
    fn new(offset: Vector<S>, cell: i32x8<S>, key: Key) -> Self {
        let nearness = (splat(cell.simd, 0.5) - offset.dot(offset)).max(0.0);
        Self { offset, nearness, hash: hash(cell, key).bitcast() }
    }

    /// One of three gradients, with components within ±2³¹ whose leading bits are their own.
    #[inline(always)]
    fn gradient(&self, which: u32) -> Vector<S> {
        let bits = self.hash << (which * 9);
        Vector { x: bits.to_float(), y: (bits << 3).to_float(), z: (bits << 6).to_float() }
    }

    #[inline(always)]
    fn value(&self) -> f32x8<S> {
        let square = self.nearness * self.nearness;
        square * square * self.gradient(0).dot(self.offset)
    }

    /// With the potential w⁴ · G d, the curl is w⁴ · curl(G d) − 8 w³ · d × G d.
    #[inline(always)]
    fn curl(&self) -> Vector<S> {
        let (a, b, c) = (self.gradient(0), self.gradient(1), self.gradient(2));
        let potential =
            Vector { x: a.dot(self.offset), y: b.dot(self.offset), z: c.dot(self.offset) };
        let twist = Vector { x: c.y - b.z, y: a.z - c.x, z: b.x - a.y };
        let cube = self.nearness * self.nearness * self.nearness;
        twist * (cube * self.nearness) - self.offset.cross(potential) * (cube * 8.0)
    }
}

#[inline(always)]
fn corners<S: Simd>(point: Vector<S>, key: Key) -> [Corner<S>; 4] {
    let (simd, p) = (point.x.simd, bounded(point));
    let skew = (p.x + p.y + p.z) * (1.0 / 3.0);
    let whole =
        Vector { x: (p.x + skew).floor(), y: (p.y + skew).floor(), z: (p.z + skew).floor() };
    let unskew = (whole.x + whole.y + whole.z) * (1.0 / 6.0);
    let d = (p - whole) + Vector { x: unskew, y: unskew, z: unskew };
    let cell = packed(whole);

    // The simplex goes along the axes in the order of the offset's components, largest first.
    let (xy, yz, xz) = (d.x.simd_ge(d.y), d.y.simd_ge(d.z), d.x.simd_ge(d.z));
    let first = [xy & xz, !xy & yz, !xz & !yz];
    let second = [xy | xz, !xy | yz, !(xz & yz)];
    let all = [mask32x8::splat(simd, true); 3];
    [
        Corner::new(d, cell, key),
        beyond(d, cell, first, 1.0 / 6.0, key),
        beyond(d, cell, second, 1.0 / 3.0, key),
        beyond(d, cell, all, 0.5, key),
    ]
}

/// The corner that is one cell further along some axes.
#[inline(always)]
fn beyond<S: Simd>(
    d: Vector<S>,
    cell: i32x8<S>,
    [x, y, z]: [mask32x8<S>; 3],
    unskew: f32,
    key: Key,
) -> Corner<S> {
    let (far, near) = (splat(cell.simd, unskew - 1.0), splat(cell.simd, unskew));
    let shift = Vector { x: x.select(far, near), y: y.select(far, near), z: z.select(far, near) };
    let stride = (x.to_vector() & 1) | (y.to_vector() & (1 << 10)) | (z.to_vector() & (1 << 20));
    Corner::new(d + shift, cell + stride, key)
}

const GRADIENT_UNIT: f32 = 1.0 / 2_147_483_648.0;

/// Within about ±1: the root mean square is 0.26, and no gradients can give more than 1.16.
#[inline(always)]
pub fn noise<S: Simd>(point: Vector<S>, key: Key) -> f32x8<S> {
    let [a, b, c, d] = corners(point, key);
    (a.value() + b.value() + c.value() + d.value()) * (72.0 * GRADIENT_UNIT)
}

/// Its root mean square length is about 1.
#[inline(always)]
pub fn curl<S: Simd>(point: Vector<S>, key: Key) -> Vector<S> {
    let [a, b, c, d] = corners(point, key);
    (a.curl() + b.curl() + c.curl() + d.curl()) * splat(point.x.simd, 25.3 * GRADIENT_UNIT)
}

/// See [`Function::Cells`](emberwire_nodes::plan::Function::Cells).
#[inline(always)]
pub fn cells<S: Simd>(point: Vector<S>, key: Key) -> Vector<S> {
    let (simd, p) = (point.x.simd, bounded(point));
    let whole = Vector { x: p.x.floor(), y: p.y.floor(), z: p.z.floor() };
    let (inside, first) = (p - whole, packed(whole - Vector::splat(simd, [1.0; 3])));
    let (mut nearest, mut next, mut random) =
        (splat(simd, 9.0), splat(simd, 9.0), splat(simd, 0.0));
    for neighbor in 0..27 {
        let step = [neighbor % 3, neighbor / 3 % 3, neighbor / 9];
        let bits: i32x8<S> = hash(first + (step[0] | step[1] << 10 | step[2] << 20), key).bitcast();
        let (x, y, z, own): (f32x8<S>, f32x8<S>, f32x8<S>, f32x8<S>) = (
            (bits & 255).to_float(),
            ((bits >> 8) & 255).to_float(),
            ((bits >> 16) & 255).to_float(),
            ((bits >> 24) & 255).to_float(),
        );
        let corner = Vector::splat(simd, step.map(|step| step as f32 - 1.0));
        let offset = corner + Vector { x, y, z } * splat(simd, 1.0 / 256.0) - inside;
        let square = offset.dot(offset);
        random = square.simd_lt(nearest).select(own * (1.0 / 256.0), random);
        (nearest, next) = (min(square, nearest), min(max(square, nearest), next));
    }
    Vector { x: nearest.sqrt(), y: next.sqrt(), z: random }
}
