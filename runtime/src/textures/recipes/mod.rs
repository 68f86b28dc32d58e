//! The code that makes the built-in textures. `build.rs` runs it too, so it uses little of the crate.

mod flame;
mod noise;
mod patterns;
mod shapes;
mod smoke;

use glam::{Vec2, vec2};

/// Those of a square, in rows from the top.
type Pixels = Vec<[u8; 4]>;

/// Pixels along one side of a frame.
const SIDE: usize = 128;

/// In the order of `BuiltInTexture`.
pub const ALL: [fn() -> Pixels; 13] = [
    || shape(SIDE, shapes::dot),
    || shape(SIDE, shapes::spark),
    // Shock waves fill the screen.
    || shape(2 * SIDE, shapes::ring),
    || shape(SIDE, shapes::star),
    || flipbook(4, flame::frame),
    || flipbook(4, smoke::frame),
    || shape(SIDE, shapes::bubble),
    || vec![[255; 4]],
    patterns::clouds,
    patterns::cells,
    patterns::streaks,
    patterns::swirls,
    checkers,
];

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

fn shape(side: usize, alpha: fn(Vec2) -> f32) -> Pixels {
    let pixels = points(side).map(|point| Texel { gray: 1.0, alpha: alpha(point) }.encode());
    pixels.collect()
}

/// `frame` is given the share of the loop that has passed.
fn flipbook(per_side: usize, frame: fn(f32) -> Vec<Texel>) -> Pixels {
    let side = per_side * SIDE;
    let mut pixels = vec![[0; 4]; side * side];
    for index in 0..per_side * per_side {
        let corner = (index / per_side * side + index % per_side) * SIDE;
        let texels = frame(index as f32 / (per_side * per_side) as f32);
        for (at, texel) in texels.into_iter().enumerate() {
            pixels[corner + at / SIDE * side + at % SIDE] = texel.encode();
        }
    }
    pixels
}

fn checkers() -> Pixels {
    let pixels = points(64).map(|point| {
        let cell = (point * 2.0).floor();
        if (cell.x + cell.y) % 2.0 == 0.0 { [255, 0, 255, 255] } else { [40, 40, 40, 255] }
    });
    pixels.collect()
}
