//! What a material's `distortion` does to the picture behind it.

use super::offscreen::{Offscreen, SIDE};
use super::sketch::sketch;
use crate::program::Sandbox;

/// Fills the picture with red and black squares of 8 pixels, which grow greener downward.
const BOARD: &str = "checks = expression formula: ((floor(16 * surface.screen.x) + floor(16 * surface.screen.y)) % 2, surface.screen.y, 0)
    board = material color: @checks; burst_emitter count: 1; point_source position: (0, 0, -2)
    size size: 20; sprite_renderer texture: square, blend: opaque, material: @board";

/// A pane of 64 pixels in the middle, which shifts by 6 to the right and 4 down at an alpha of 1.
fn pane(alpha: f32) -> String {
    format!(
        "pane = material color: (0, 0, 0, {alpha}), distortion: (0.046875, 0.03125, 0)
        burst_emitter count: 1; size size: 4; sprite_renderer texture: square, material: @pane"
    )
}

#[test]
fn a_known_distortion_moves_a_checkerboard_by_known_pixels_times_alpha() {
    let mut screen = Offscreen::new();
    let (plain, side) = (screen.sketch(BOARD), SIDE as usize);
    for (alpha, right, down) in [(1.0, 6, 4), (0.5, 3, 2)] {
        let bent = screen.sketch(&format!("{BOARD}; {}", pane(alpha)));
        for (index, found) in bent.0.iter().enumerate() {
            let is_behind = [index % side, index / side].iter().all(|at| (32..96).contains(at));
            let from = if is_behind { index - right - down * side } else { index };
            assert!(found.abs_diff_eq(plain.0[from], 0.003), "{found} at {index}, alpha {alpha}");
        }
    }
}

#[test]
fn a_thing_in_front_is_neither_moved_nor_smeared() {
    let mut screen = Offscreen::new();
    for blend in ["opaque", "alpha"] {
        let thing = format!(
            "burst_emitter count: 1; point_source position: (0, 0, 2); size size: 0.8
            color color: (0, 0, 1, 1); sprite_renderer texture: square, blend: {blend}"
        );
        let [plain, bent] =
            ["", &pane(1.0)].map(|pane| screen.sketch(&format!("{BOARD}; {thing}; {pane}")));
        assert_eq!(plain.0.iter().filter(|pixel| pixel.z == 1.0).count(), 256);
        assert!(plain.0.iter().zip(&bent.0).all(|(plain, bent)| plain.z == bent.z), "{blend}");
        assert!(plain.0 != bent.0);
    }
}

#[test]
fn a_transparent_sheet_says_that_it_leaves_distortion_out() {
    let sandbox = Sandbox::new();
    sandbox.write("haze.ron", sketch(&pane(1.0)).graph.to_ron());
    let sheet = "render haze.ron -o sheet.png --sheet 2x1 --size 16x16 --seconds 0.5";
    let warns =
        |flags| sandbox.run(&format!("{sheet} {flags}")).stderr.contains("distortion is left out");
    assert_eq!(["", "--transparent"].map(warns), [false, true]);
    let sheet = image::open(sandbox.path("sheet.png")).unwrap().into_rgba8();
    assert!(sheet.pixels().all(|pixel| pixel[3] == 0));
}
