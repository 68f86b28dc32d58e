//! Reads a texture on the CPU as a graphics card does, with the same bits everywhere.

use crate::simd::finite_number;
use crate::srgb::LINEAR;
use emberwire_nodes::plan::{Filter, Sampler, Texture, Wrap};
use glam::Vec4;

pub fn sample(texture: &Texture, sampler: &Sampler, [u, v]: [f32; 2]) -> [f32; 4] {
    let (columns, across) = neighbors(u, texture.width, sampler);
    let (rows, down) = neighbors(v, texture.height, sampler);
    let texel = |column: usize, row: usize| {
        let index = row * texture.width as usize + column;
        let bytes = texture.pixels[index];
        let plain = Vec4::from(bytes.map(f32::from)) / 255.0;
        let color = match texture.hdr_pixels.get(index) {
            Some(&light) => light.into(),
            None if sampler.is_linear => plain,
            None => Vec4::from(bytes.map(|byte| LINEAR[usize::from(byte)])).with_w(plain.w),
        };
        if sampler.is_linear { color } else { color.with_w(1.0) * color.w }
    };
    // Written out, since a library's `lerp` may fuse its operations on some processors.
    let mix = |from: Vec4, to: Vec4, share: f32| from + (to - from) * share;
    let [upper, lower] =
        rows.map(|row| mix(texel(columns[0], row), texel(columns[1], row), across));
    let color = mix(upper, lower, down);
    if sampler.is_linear || color.w == 0.0 { color } else { (color / color.w).with_w(color.w) }
        .into()
}

/// The two pixels about a coordinate, and the share of the second.
fn neighbors(coordinate: f32, count: u32, sampler: &Sampler) -> ([usize; 2], f32) {
    let (coordinate, count) = (finite_number(coordinate), count as i32);
    let within = match sampler.wrap {
        Wrap::Clamp => coordinate.clamp(0.0, 1.0),
        _ => coordinate - 2.0 * (0.5 * coordinate).floor(),
    };
    let wrapped = |pixel: i32| match sampler.wrap {
        Wrap::Clamp => pixel.clamp(0, count - 1),
        Wrap::Mirror => pixel.rem_euclid(2 * count).min((-1 - pixel).rem_euclid(2 * count)),
        _ => pixel.rem_euclid(count),
    } as usize;
    let place = within * count as f32;
    if sampler.filter == Filter::Nearest {
        return ([wrapped(place.floor() as i32); 2], 0.0);
    }
    let first = (place - 0.5).floor();
    ([wrapped(first as i32), wrapped(first as i32 + 1)], place - 0.5 - first)
}
