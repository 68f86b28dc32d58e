//! The curl of simplex noise, one point at a time, as the runtime defines it.

use glam::{IVec3, Vec3, vec3};

/// Rounds down without a call, which plain x86-64 would make for `floor`.
fn floor(x: f32) -> i32 {
    x as i32 - i32::from(x < (x as i32) as f32)
}

#[inline]
pub fn curl(point: Vec3) -> Vec3 {
    let skewed = point + point.element_sum() / 3.0;
    let cell = IVec3::new(floor(skewed.x), floor(skewed.y), floor(skewed.z));
    let d = point - cell.as_vec3() + cell.element_sum() as f32 / 6.0;
    let (xy, yz, xz) = (d.x >= d.y, d.y >= d.z, d.x >= d.z);
    let first = IVec3::new((xy & xz).into(), (!xy & yz).into(), (!xz & !yz).into());
    let second = IVec3::new((xy | xz).into(), (!xy | yz).into(), (!(xz & yz)).into());
    let mut sum = Vec3::ZERO;
    for (corner, unskew) in
        [(IVec3::ZERO, 0.0), (first, 1.0 / 6.0), (second, 1.0 / 3.0), (IVec3::ONE, 0.5)]
    {
        let (offset, at) = (d - corner.as_vec3() + unskew, (cell + corner) & 255);
        let nearness = (0.5 - offset.length_squared()).max(0.0);
        let mut hash =
            ((at.x | at.y << 10 | at.z << 20) as u32 ^ 0x5bd1_e995).wrapping_mul(0x9e37_79b1);
        hash = (hash ^ (hash >> 15)).wrapping_mul(0x735a_2d97);
        let hash = (hash ^ (hash >> 16)) as i32;
        let gradient = |shift: u32| {
            vec3((hash << shift) as f32, (hash << (shift + 3)) as f32, (hash << (shift + 6)) as f32)
        };
        let (a, b, c) = (gradient(0), gradient(9), gradient(18));
        let (twist, cube) = (vec3(c.y - b.z, a.z - c.x, b.x - a.y), nearness * nearness * nearness);
        sum += twist * (cube * nearness)
            - offset.cross(vec3(a.dot(offset), b.dot(offset), c.dot(offset))) * (cube * 8.0);
    }
    sum * (22.0 / 2_147_483_648.0)
}
