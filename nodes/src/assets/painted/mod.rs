//! The built-in textures that a plan carries, as it does a file's. So a game computes none of them.
//!
//! In a shape, alpha is a height that falls from 1 at the core to 0 at the outline. Drawn plainly
//! that is a soft shape, and `erode` cuts a crisp one from it at any size.

mod fields;
mod marks;
mod patterns;
mod shapes;
#[cfg(test)]
mod tests;
mod volumes;

use super::srgb;
use crate::names;
use crate::plan::Texture;
use glam::{Vec2, vec2};
use std::sync::{Arc, OnceLock};

/// A texture as a function of the point. Both axes run from −1 to 1 within a frame, with y up.
#[derive(Clone, Copy)]
enum Painter {
    /// Gives alpha, over white.
    Shape(fn(Vec2) -> f32),
    /// Gives alpha from the strokes, which are worked out once.
    Strokes(fn() -> Vec<fields::Stroke>),
    /// Gives an opaque gray, and tiles.
    Pattern(fn(Vec2) -> f32),
    /// Gives gray and alpha, in each of 2 × 2 frames.
    Variants(fn(Vec2, u32) -> volumes::Shaded),
}

/// The name, the pixels of a frame, and what paints it.
const PAINTED: [(&str, [u32; 2], Painter); 18] = [
    ("band", [4, 64], Painter::Shape(shapes::band)),
    ("slash", [256, 96], Painter::Shape(shapes::slash)),
    ("swipe", [128, 128], Painter::Shape(shapes::swipe)),
    ("flash", [256, 256], Painter::Shape(shapes::flash)),
    ("glint", [128, 128], Painter::Shape(shapes::glint)),
    ("ray", [32, 128], Painter::Shape(shapes::ray)),
    ("petal", [96, 128], Painter::Shape(shapes::petal)),
    ("orb", [96, 96], Painter::Shape(shapes::orb)),
    ("five_star", [96, 96], Painter::Shape(shapes::five_star)),
    ("cross", [64, 64], Painter::Shape(shapes::cross)),
    ("scorch", [160, 160], Painter::Shape(shapes::scorch)),
    ("cracks", [320, 320], Painter::Strokes(marks::cracks)),
    ("runes", [768, 64], Painter::Strokes(marks::runes)),
    ("sigil", [384, 384], Painter::Strokes(marks::sigil)),
    ("billows", [160, 160], Painter::Variants(volumes::billows)),
    ("drops", [48, 48], Painter::Variants(volumes::drops)),
    ("blotches", [128, 128], Painter::Pattern(patterns::blotches)),
    ("wisps", [160, 160], Painter::Pattern(patterns::wisps)),
];

pub(super) fn painted_names() -> impl Iterator<Item = &'static str> {
    PAINTED.iter().map(|(name, ..)| *name)
}

fn index_of(name: &str) -> Option<usize> {
    painted_names().position(|known| names::same(known, name))
}

/// The frames along each side of the texture of this name, which is 1 for any other.
pub(crate) fn painted_frames(name: &str) -> u32 {
    index_of(name).map_or(1, |index| PAINTED[index].2.frames_per_side())
}

/// Every call gives the same texture, so that a plan holds it once.
pub(crate) fn painted_texture(name: &str) -> Option<Arc<Texture>> {
    static MADE: [OnceLock<Arc<Texture>>; PAINTED.len()] = [const { OnceLock::new() }; _];
    let index = index_of(name)?;
    let (_, size, painter) = PAINTED[index];
    Some(MADE[index].get_or_init(|| Arc::new(painter.paint(size))).clone())
}

impl Painter {
    fn frames_per_side(self) -> u32 {
        if matches!(self, Self::Variants(_)) { 2 } else { 1 }
    }

    fn paint(self, size @ [width, height]: [u32; 2]) -> Texture {
        let frames = self.frames_per_side();
        let drawn =
            if let Self::Strokes(list) = self { fields::draw(&list(), size) } else { vec![] };
        let pixel = |at: u32| {
            let (column, row) = (at % (frames * width), at / (frames * width));
            let share = |at: u32, count: u32| (2 * (at % count) + 1) as f32 / count as f32 - 1.0;
            let point = vec2(share(column, width), -share(row, height));
            let volumes::Shaded { gray, alpha } = match self {
                Self::Shape(alpha) => volumes::Shaded { gray: 1.0, alpha: alpha(point) },
                Self::Strokes(_) => volumes::Shaded { gray: 1.0, alpha: drawn[at as usize] },
                Self::Pattern(gray) => volumes::Shaded { gray: gray(point), alpha: 1.0 },
                Self::Variants(shade) => shade(point, row / height * frames + column / width),
            };
            let gray = srgb::to_byte(gray);
            [gray, gray, gray, (alpha * 255.0 + 0.5) as u8]
        };
        let pixels = (0..frames * frames * width * height).map(pixel).collect();
        Texture::new(frames * width, frames * height, pixels)
    }
}
