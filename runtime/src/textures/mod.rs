//! The built-in textures, made by code. They are white or gray, so that a particle's color tints
//! them. Each frame is clear at its border, so that mipmaps do not bleed, unless it is a pattern that
//! tiles.

mod flame;
mod noise;
mod patterns;
mod sampling;
mod shapes;
mod smoke;

pub use sampling::sample;

use emberwire_nodes::plan::{BuiltInTexture, Plan, Texture, TextureSource};
use glam::{Vec2, vec2};
use std::sync::{Arc, OnceLock};

/// Pixels along one side of a frame.
const SIDE: usize = 128;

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
    let frames = name.frames_per_side() as usize;
    match name {
        BuiltInTexture::Dot => shape(SIDE, shapes::dot),
        BuiltInTexture::Spark => shape(SIDE, shapes::spark),
        // Shock waves fill the screen.
        BuiltInTexture::Ring => shape(2 * SIDE, shapes::ring),
        BuiltInTexture::Star => shape(SIDE, shapes::star),
        BuiltInTexture::Bubble => shape(SIDE, shapes::bubble),
        BuiltInTexture::Square => Texture::new(1, 1, vec![[255; 4]]),
        BuiltInTexture::Flame => flipbook(frames, flame::frame),
        BuiltInTexture::Smoke => flipbook(frames, smoke::frame),
        BuiltInTexture::Clouds => patterns::clouds(),
        BuiltInTexture::Cells => patterns::cells(),
        BuiltInTexture::Streaks => patterns::streaks(),
        BuiltInTexture::Swirls => patterns::swirls(),
        BuiltInTexture::Missing => checkers(),
    }
}

/// Linear brightness and coverage, each from 0 to 1.
#[derive(Clone, Copy)]
struct Texel {
    gray: f32,
    alpha: f32,
}

impl Texel {
    fn encode(self) -> [u8; 4] {
        // Alpha is rounded up and gray makes up for it, or a bright halo would show rings.
        let exact = self.alpha.clamp(0.0, 1.0) * 255.0;
        let alpha = (exact + 0.98) as u8;
        let gray =
            self.gray.clamp(0.0, 1.0) * if alpha > 0 { exact / f32::from(alpha) } else { 1.0 };
        // A square root is near enough to sRGB for shading that is made up anyway.
        let gray = (gray.sqrt() * 255.0 + 0.5) as u8;
        [gray, gray, gray, alpha]
    }
}

/// The middles of a frame's pixels, in rows from the top. Both axes run from −1 to 1, with y up.
fn points(side: usize) -> impl Iterator<Item = Vec2> {
    let place = move |index: usize| (2 * index + 1) as f32 / side as f32 - 1.0;
    (0..side * side).map(move |index| vec2(place(index % side), -place(index / side)))
}

/// Rises smoothly from 0 at `start` to 1 at `end`, which may be the smaller.
fn ramp(start: f32, end: f32, value: f32) -> f32 {
    let t = ((value - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

fn shape(side: usize, alpha: fn(Vec2) -> f32) -> Texture {
    let pixels = points(side).map(|point| Texel { gray: 1.0, alpha: alpha(point) }.encode());
    Texture::new(side as u32, side as u32, pixels.collect())
}

/// `frame` is given the share of the loop that has passed.
fn flipbook(per_side: usize, frame: fn(f32) -> Vec<Texel>) -> Texture {
    let side = per_side * SIDE;
    let mut pixels = vec![[0; 4]; side * side];
    for index in 0..per_side * per_side {
        let corner = (index / per_side * side + index % per_side) * SIDE;
        let texels = frame(index as f32 / (per_side * per_side) as f32);
        for (at, texel) in texels.into_iter().enumerate() {
            pixels[corner + at / SIDE * side + at % SIDE] = texel.encode();
        }
    }
    Texture::new(side as u32, side as u32, pixels)
}

fn checkers() -> Texture {
    let pixels = points(64).map(|point| {
        let cell = (point * 2.0).floor();
        if (cell.x + cell.y) % 2.0 == 0.0 { [255, 0, 255, 255] } else { [40, 40, 40, 255] }
    });
    Texture::new(64, 64, pixels.collect())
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
