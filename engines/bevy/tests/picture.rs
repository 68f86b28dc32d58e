//! What a camera saw.

use bevy::prelude::*;
use image::RgbaImage;
use std::path::{Path, PathBuf};

pub const SIZE: UVec2 = UVec2::new(512, 320);
/// In the plane z = 0, for the default camera.
const PIXELS_PER_METER: f32 = 80.0;
const TILE: u32 = 16;

#[derive(PartialEq)]
pub struct Picture(pub RgbaImage);

impl Picture {
    /// The linear color at a place in meters from the middle, with y up.
    pub fn at(&self, x: f32, y: f32) -> Vec3 {
        let pixel = (SIZE.as_vec2() / 2.0 + Vec2::new(x, -y) * PIXELS_PER_METER).as_uvec2();
        let [red, green, blue, _] = self.0.get_pixel(pixel.x, pixel.y).0;
        LinearRgba::from(Srgba::rgb_u8(red, green, blue)).to_vec3()
    }

    #[track_caller]
    pub fn assert_at(&self, x: f32, y: f32, expected: [f32; 3]) {
        let seen = self.at(x, y);
        assert!(seen.abs_diff_eq(expected.into(), 0.02), "{seen} at ({x}, {y}), not {expected:?}");
    }

    /// The largest mean difference of a channel within a tile, in steps of 255, among the tiles whose
    /// middle in meters passes `counts`.
    pub fn difference(&self, other: &Self, counts: impl Fn(Vec2) -> bool) -> f32 {
        let grid =
            |size: UVec2| (0..size.y).flat_map(move |y| (0..size.x).map(move |x| UVec2::new(x, y)));
        let middle = |corner: UVec2| {
            ((corner + TILE / 2).as_vec2() - SIZE.as_vec2() / 2.0) * Vec2::new(1.0, -1.0)
        };
        let corners = grid(SIZE / TILE).map(|tile| tile * TILE);
        let sums =
            corners.filter(|&corner| counts(middle(corner) / PIXELS_PER_METER)).map(|corner| {
                let differences = grid(UVec2::splat(TILE)).map(|within| {
                    let [a, b] = [self, other]
                        .map(|it| it.0.get_pixel(corner.x + within.x, corner.y + within.y));
                    UVec3::from([0, 1, 2].map(|channel| a[channel].abs_diff(b[channel]).into()))
                });
                differences.sum::<UVec3>().max_element()
            });
        sums.max().unwrap() as f32 / (TILE * TILE) as f32
    }

    /// Keeps it in the build folder, to be looked at.
    pub fn save(&self, name: &str) -> PathBuf {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
        self.0.save(&path).unwrap();
        path
    }
}
