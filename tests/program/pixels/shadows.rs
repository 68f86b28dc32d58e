//! The shadows that a sun casts.

use super::offscreen::{METER, Offscreen, Picture, assert_within};
use glam::{Vec2, Vec3, vec2};
use std::f32::consts::PI;

/// A white wall at z = 0, under a sun that travels 3 to the right and 4 into it.
const WALL: &str = "sun_light direction: (3, 0, -4); ambient_light intensity: 0.0001
    burst_emitter count: 1; size size: 20; mesh_renderer mesh: quad, facing: camera, blend: opaque";

/// A black ball of 1 m, 4 m before the wall. It is left of the picture if `x` is below −3.
fn ball(x: f32, values: &str) -> String {
    format!(
        "burst_emitter count: 1; point_source position: ({x}, 0.5, 4); size size: 1
        color color: (0, 0, 0, 1); mesh_renderer mesh: sphere, blend: opaque, {values}"
    )
}

/// The square meters and the middle of the light that is missing.
fn shadow(picture: &Picture) -> (f32, Vec2) {
    let missing = || picture.pixels().map(|(place, pixel)| (place, (1.0 - pixel.x / 0.8).max(0.0)));
    let total: f32 = missing().map(|(_, share)| share).sum();
    (total / (METER * METER), missing().map(|(place, share)| place * share).sum::<Vec2>() / total)
}

#[test]
fn a_balls_shadow_lies_where_geometry_puts_it_and_moves_without_shimmer() {
    let mut screen = Offscreen::new();
    let mut areas = Vec::new();
    for step in 0..8_u8 {
        let x = -4.0 + f32::from(step) * 0.004;
        let (area, middle) = shadow(&screen.sketch(&format!("{WALL}; {}", ball(x, ""))));
        assert!(middle.abs_diff_eq(vec2(x + 3.0, 0.5), 0.03), "{middle} for {x}");
        assert_within(area, PI * 0.25 / 0.8, 0.06);
        areas.push(area);
    }
    assert!(areas.iter().all(|area| (area / areas[0] - 1.0).abs() < 0.02), "{areas:?}");
}

#[test]
fn shadows_can_be_switched_off_for_a_sun_and_for_a_renderer() {
    let mut screen = Offscreen::new();
    let dull = WALL.replacen("sun_light", "sun_light shadows: false,", 1);
    for nodes in [
        format!("{dull}; {}", ball(-4.0, "")),
        format!("{WALL}; {}", ball(-4.0, "cast_shadow: false")),
    ] {
        assert!(shadow(&screen.sketch(&nodes)).0 < 0.05);
    }
}

#[test]
fn alpha_sprites_shade_by_their_coverage_and_additive_ones_do_not() {
    let mut screen = Offscreen::new();
    let mut light = |count: u32, renderer: &str| {
        let sprites = format!(
            "material color: (0, 0, 0, 0.25); burst_emitter count: {count}; point_source position: (-4, 0, 4); size size: 1
            color color: (0, 0, 0, 0.5); sprite_renderer texture: square, {renderer}"
        );
        screen.sketch(&format!("{WALL}; {sprites}")).at(-1.0, 0.0) / 0.8
    };
    for (count, renderer, expected) in [
        (1, "blend: alpha", 0.5),
        (3, "blend: alpha", 0.125),
        (1, "blend: alpha, material: @material", 0.75),
        (3, "blend: additive", 1.0),
    ] {
        let found = light(count, renderer);
        assert!(found.abs_diff_eq(Vec3::splat(expected), 0.01), "{found}: {count} of {renderer}");
    }
}
