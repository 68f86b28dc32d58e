//! The graphs of `tests/cases/pictures`, each of which begins with its right result.

use crate::program::{Sandbox, repository};
use image::RgbImage;

/// 100 pixels to the meter, from 10 m.
const LOOK: &str = "--size 640x400 --bloom 0 --no-tone-mapping --no-colliders --background #000000";

fn render(name: &str, flags: &str) -> RgbImage {
    let (sandbox, graph) =
        (Sandbox::new(), repository(&format!("tests/cases/pictures/{name}.ron")));
    let flags = format!("-o out.png {LOOK} {flags}");
    let arguments = ["render", graph.to_str().unwrap()].into_iter().chain(flags.split(' '));
    sandbox.run_with(arguments).success();
    image::open(sandbox.path("out.png")).unwrap().into_rgb8()
}

/// The pixels with more than half the light of white in their red.
fn bright(picture: &RgbImage) -> impl Iterator<Item = (u32, u32)> {
    picture.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 187).map(|(x, y, _)| (x, y))
}

#[test]
fn a_clear_frame_of_a_flipbook_is_black() {
    assert!(render("flipbook_bleed", "--seconds 1").pixels().all(|pixel| pixel.0 == [0; 3]));
}

#[test]
fn a_narrow_band_of_a_trail_shows_in_every_frame() {
    for seconds in [1.5, 1.5167, 1.5333, 1.55] {
        let picture = render("trail_gradient", &format!("--seconds {seconds}"));
        let peak = picture.pixels().map(|pixel| pixel[0]).max().unwrap();
        assert!(peak >= 248, "{peak} at {seconds} s");
    }
}

#[test]
fn a_stripe_runs_straight_along_a_tapering_trail() {
    let picture = render("trail_taper_uv", "--seconds 1");
    for x in 120..560 {
        let column = || (0..400).map(|y| (y as f32 + 0.5, f32::from(picture[(x, y)][0])));
        let middle = column().map(|(y, light)| y * light).sum::<f32>()
            / column().map(|(_, light)| light).sum::<f32>();
        assert!((middle - 200.0).abs() < 0.1, "{middle} in column {x}");
    }
}

#[test]
fn a_ribbon_keeps_its_width_between_corners() {
    let picture = render("ribbon_corner", "--seconds 1");
    // Each stretch rises by 2 m over 1 m, so a row of pixels cuts it at this slant.
    let slant = 2.0 / 5_f32.sqrt();
    for (stretch, row) in (0..5).flat_map(|stretch| [160, 200, 240].map(|row| (stretch, row))) {
        let columns = 70 + 100 * stretch..170 + 100 * stretch;
        let count = bright(&picture).filter(|(x, y)| *y == row && columns.contains(x)).count();
        let width = count as f32 * slant;
        assert!((width - 30.0).abs() < 1.5, "stretch {stretch} is {width} wide in row {row}");
    }
}

#[test]
fn a_near_sprite_hides_far_smoke_from_either_side() {
    let [front, back] = ["0", "180"]
        .map(|yaw| render("sort_emitters", &format!("--seconds 1 --yaw {yaw}"))[(320, 200)].0);
    assert!(front[0].abs_diff(188) <= 1 && front[1..] == [0, 0], "{front:?}");
    assert!(back[0] < 150 && back[2] > 100, "{back:?}");
}

#[test]
fn an_arrow_keeps_its_heading_when_it_sticks() {
    for seconds in [0.3, 0.6, 3.0] {
        let picture = render("rest_direction", &format!("--seconds {seconds}"));
        let span = |axis: fn((u32, u32)) -> u32| {
            let places = || bright(&picture).map(axis);
            places().max().unwrap() - places().min().unwrap() + 1
        };
        assert_eq!([span(|at| at.0), span(|at| at.1)], [100, 10], "at {seconds} s");
    }
}

#[test]
fn a_cut_out_covers_as_much_at_any_distance() {
    // At 25 m the blades are just 8 pixels apart, so all of them would be rounded the same way.
    for distance in [10.0_f32, 20.0, 30.0, 40.0, 80.0, 120.0, 160.0] {
        let picture = render("cutout_distance", &format!("--seconds 1 --distance {distance}"));
        let light = |pixel: &image::Rgb<u8>| (f32::from(pixel[1]) / 255.0).powf(2.2);
        let blades = picture.pixels().map(light).fold(0.0, f32::max);
        let share = picture.pixels().map(light).sum::<f32>() / blades / (2560.0 / distance).powi(2);
        assert!((share - 0.305).abs() < 0.03, "{share} at {distance} m");
    }
}
