//! The built-in textures, made by code. They are white or gray, so that a particle's color tints
//! them. Each frame is clear at its border, so that mipmaps do not bleed, unless it is a pattern that
//! tiles.

#[cfg(any(test, target_family = "wasm"))]
mod recipes;
mod sampling;

pub use sampling::sample;

use emberwire_nodes::plan::{BuiltInTexture, Plan, Texture, TextureSource};
use std::sync::{Arc, OnceLock};

pub fn of_source(source: TextureSource, plan: &Plan) -> Arc<Texture> {
    match source {
        TextureSource::BuiltIn(name) => built_in(name),
        TextureSource::Embedded(index) => plan.textures[index as usize].clone(),
    }
}

/// The texture of this name. It is made on first use.
pub fn built_in(name: BuiltInTexture) -> Arc<Texture> {
    static MADE: [OnceLock<Arc<Texture>>; BuiltInTexture::Missing as usize + 1] =
        [const { OnceLock::new() }; _];
    MADE[name as usize].get_or_init(|| Arc::new(make(name))).clone()
}

/// The same with its alpha multiplied into its light.
pub fn premultiplied(name: BuiltInTexture) -> Arc<Texture> {
    static MADE: [OnceLock<Arc<Texture>>; BuiltInTexture::Missing as usize + 1] =
        [const { OnceLock::new() }; _];
    let multiply = || {
        let straight = built_in(name);
        let pixel = |&[red, green, blue, alpha]: &[u8; 4]| {
            let [red, green, blue] =
                [red, green, blue].map(|byte| crate::srgb::scaled(byte, alpha));
            [red, green, blue, alpha]
        };
        Arc::new(Texture::new(
            straight.width,
            straight.height,
            straight.pixels.iter().map(pixel).collect(),
        ))
    };
    MADE[name as usize].get_or_init(multiply).clone()
}

fn make(name: BuiltInTexture) -> Texture {
    let pixels = pixels(name);
    let side = pixels.len().isqrt() as u32;
    Texture::new(side, side, pixels)
}

/// A browser computes the pixels sooner than it downloads them.
#[cfg(target_family = "wasm")]
fn pixels(name: BuiltInTexture) -> Vec<[u8; 4]> {
    recipes::ALL[name as usize]()
}

#[cfg(not(target_family = "wasm"))]
fn pixels(name: BuiltInTexture) -> Vec<[u8; 4]> {
    enum Baked {
        /// With alpha.
        Gray(&'static [u8]),
        Color(&'static [u8]),
    }
    static BAKED: &[Baked] = &include!(concat!(env!("OUT_DIR"), "/textures.rs"));
    match BAKED[name as usize] {
        Baked::Gray(bytes) => {
            bytes.as_chunks().0.iter().map(|&[gray, alpha]| [gray, gray, gray, alpha]).collect()
        }
        Baked::Color(bytes) => bytes.as_chunks().0.to_vec(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The alpha of each frame.
    fn frames(name: BuiltInTexture) -> Vec<Vec<u8>> {
        let (texture, count) = (built_in(name), name.frames_per_side() as usize);
        let (width, side) = (texture.width as usize, texture.width as usize / count);
        let frame = |index: usize| {
            let corner = (index / count * width + index % count) * side;
            let alpha = |at: usize| texture.pixels[corner + at / side * width + at % side][3];
            (0..side * side).map(alpha).collect()
        };
        (0..count * count).map(frame).collect()
    }

    #[test]
    fn the_baked_pixels_are_those_that_a_browser_computes() {
        for (label, name) in BuiltInTexture::NAMED {
            assert!(built_in(name).pixels == recipes::ALL[name as usize](), "{label}");
        }
        assert_eq!(built_in(BuiltInTexture::Missing).pixels[16], [255, 0, 255, 255]);
    }

    #[test]
    fn every_frame_shows_something_and_is_clear_at_its_border() {
        for (label, name) in BuiltInTexture::NAMED {
            assert!(Arc::ptr_eq(&built_in(name), &built_in(name)));
            for frame in
                frames(name).iter().filter(|_| name != BuiltInTexture::Square && !name.tiles())
            {
                let last = frame.len().isqrt() - 1;
                assert!(frame.iter().any(|&alpha| alpha > 150), "{label}");
                for (at, &alpha) in frame.iter().enumerate() {
                    let place = [at % (last + 1), at / (last + 1)];
                    let on_border = place.contains(&0) || place.contains(&last);
                    assert!(!on_border || alpha <= 1, "{label} has {alpha} at {place:?}");
                }
            }
        }
    }

    #[test]
    fn a_pattern_changes_no_more_across_its_edges_than_within() {
        for (label, name) in BuiltInTexture::NAMED.into_iter().filter(|(_, name)| name.tiles()) {
            let (texture, side) = (built_in(name), built_in(name).width as usize);
            for (stride, other) in [(1, side), (side, 1)] {
                let red =
                    |line: usize, at: usize| texture.pixels[line % side * stride + at * other][0];
                let change = |line| {
                    (0..side)
                        .map(|at| u32::from(red(line, at).abs_diff(red(line + 1, at))))
                        .sum::<u32>()
                };
                let largest = (0..side - 1).map(change).max().unwrap();
                assert!(largest > 0 && change(side - 1) <= largest * 5 / 4, "{label}");
            }
        }
    }

    #[test]
    fn flipbooks_move_and_loop_without_a_jump() {
        for name in [BuiltInTexture::Flame, BuiltInTexture::Smoke] {
            let frames = frames(name);
            let change = |from: usize, to: usize| -> u32 {
                frames[from].iter().zip(&frames[to]).map(|(a, b)| u32::from(a.abs_diff(*b))).sum()
            };
            let largest = (0..15).map(|index| change(index, index + 1)).max().unwrap();
            assert!(change(15, 0) < largest * 5 / 4, "{name:?}");
            assert!(change(0, 6) > largest, "{name:?}");
        }
    }
}
