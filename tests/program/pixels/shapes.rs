//! How large and how bright each renderer's shapes are on the screen.

use super::offscreen::{METER, ONE, Offscreen, Picture, assert_within, play};
use emberwire_runtime::Geometry;
use emberwire_runtime::render::{self, Billboard};
use glam::{Mat4, Vec2, Vec3, vec2, vec3};
use std::f32::consts::PI;

const METER_WIDE: &str = r#"size "size": 1"#;
/// Keeps a particle in place, whatever its velocity.
const HELD: &str = r#"speed_over_life "curve": [(0, 0)]"#;

#[track_caller]
fn assert_extent(picture: &Picture, width: f32, height: f32) {
    let found = picture.extent();
    assert!(
        found.abs_diff_eq(vec2(width, height), 1.3 / METER),
        "{found} is not {width} by {height}"
    );
}

/// A sprite of 1 by 4.
fn sprite(values: &str) -> String {
    format!(r#"sprite_renderer "texture": "square", "height": 4, {values}"#)
}

#[test]
fn each_facing_has_its_size_on_the_screen() {
    let mut screen = Offscreen::new();
    // Seen from 60° above, what stands upright is half as high, and its top is nearer.
    let above = vec3(0.0, 3_f32.sqrt(), 1.0);
    let (near, far) = (10.0 / (10.0 - 3_f32.sqrt()), 10.0 / (10.0 + 3_f32.sqrt()));
    let cases = [
        (r#""facing": "screen""#, above, 1.0, 4.0),
        (r#""facing": "camera""#, above, 1.0, 4.0),
        (r#""facing": "axis""#, Vec3::X, 1.0, 4.0),
        (r#""facing": "axis""#, above, near, near + far),
        (r#""facing": "axis", "axis": (1, 0, 0)"#, above, 4.0, 1.0),
        (r#""facing": "velocity""#, Vec3::Z, 4.0, 1.0),
        (r#""facing": "point", "point": (5, 0, 0)"#, Vec3::X, 1.0, 4.0),
        (r#""facing": "point", "point": (0, 0, 5)"#, above, near, near + far),
        (r#""facing": "fixed""#, Vec3::NEG_Z, 1.0, 4.0),
        (r#""facing": "fixed", "normal": (0, 1, 0)"#, Vec3::Y, 1.0, 4.0),
        (r#""facing": "fixed""#, vec3(3_f32.sqrt(), 0.0, 1.0), 0.5, 4.18),
    ];
    for (values, direction, width, height) in cases {
        screen.look_from(direction);
        println!("{values} from {direction}");
        let moving = r#"velocity "velocity": (3, 0, 0)"#;
        assert_extent(
            &screen.show(&[ONE, METER_WIDE, moving, HELD, &sprite(values)]),
            width,
            height,
        );
    }
}

#[test]
fn the_billboard_gives_the_corners_that_the_shader_draws() {
    let mut screen = Offscreen::new();
    screen.look_from(vec3(1.0, 1.5, 2.0));
    let [view, projection] = [screen.camera.view(), screen.camera.projection()]
        .map(|matrix| Mat4::from_cols_array_2d(&matrix.into()));
    let on_screen =
        |corner: [f32; 3]| (projection * view).project_point3(corner.into()).truncate() * 4.0;
    for facing in ["screen", "camera", "axis", "velocity", "point", "fixed"] {
        let nodes = [
            ONE,
            METER_WIDE,
            r#"point_source "position": (1.5, 0.5, -1)"#,
            r#"velocity "velocity": (3, 1, -1)"#,
            r#"spin "angle": 25"#,
            &sprite(&format!(r#""facing": "{facing}", "point": (0, 2, 5)"#)),
        ];
        let instance = play(&nodes, 1);
        let list = screen.list(&instance);
        let Some(Geometry::Sprites { particles, details, facing, .. }) =
            list.batches().next().map(|batch| batch.geometry)
        else {
            panic!("there is no sprite")
        };
        let billboard = Billboard::new(&render::view(&screen.camera));
        let [a, b, d, c] = billboard.corners(facing, &particles[0], details.first()).map(on_screen);
        let depth = |place: Vec2| {
            let sides = [[a, b], [b, c], [c, d], [d, a]].map(|[from, to]| {
                (to - from).normalize().perp_dot(place - from) * (b - a).perp_dot(d - a).signum()
            });
            sides.into_iter().fold(f32::MAX, f32::min)
        };
        let picture = screen.picture(&instance);
        assert!(picture.total() > 1.0, "{facing:?}");
        for (place, pixel) in
            picture.pixels().filter(|(place, _)| depth(*place).abs() > 1.0 / METER)
        {
            assert_eq!(pixel.x > 0.5, depth(place) > 0.0, "{facing:?} at {place}");
        }
    }
}

#[test]
fn off_center_a_sprite_that_faces_the_camera_is_wider_than_one_that_faces_the_screen() {
    let mut screen = Offscreen::new();
    let aside = r#"point_source "position": (3, 0, 0)"#;
    let mut area = |facing| screen.show(&[ONE, aside, METER_WIDE, &sprite(facing)]).total();
    assert_within(area(r#""facing": "screen", "width": 1.5"#), 6.0, 0.001);
    // It is seen at an angle whose tangent is 0.3, and grows by the secant.
    assert_within(area(r#""facing": "camera", "width": 1.5"#), 6.0 * 1.09_f32.sqrt(), 0.01);
}

#[test]
fn a_sprite_along_its_velocity_keeps_its_size_at_any_speed() {
    let mut screen = Offscreen::new();
    for velocity in ["0", "(0, 0.001, 0)", "(0, -50, 0)", "(0, 0, 5)"] {
        let moving = format!(r#"velocity "velocity": {velocity}"#);
        let nodes = [ONE, METER_WIDE, &moving, HELD, &sprite(r#""facing": "velocity""#)];
        assert_extent(&screen.show(&nodes), 1.0, 4.0);
    }
    let stretched = sprite(r#""facing": "velocity", "stretch": 0.5"#);
    assert_extent(
        &screen.show(&[ONE, METER_WIDE, r#"velocity "velocity": (4, 0, 0)"#, HELD, &stretched]),
        6.0,
        1.0,
    );
}

#[test]
fn spin_turns_a_sprite_counter_clockwise() {
    let picture = Offscreen::new().show(&[ONE, METER_WIDE, r#"spin "angle": 45"#, &sprite("")]);
    assert_eq!((picture.at(-1.0, 1.0), picture.at(1.0, 1.0)), (Vec3::ONE, Vec3::ZERO));
}

#[test]
fn motion_blur_keeps_the_total_brightness() {
    let mut screen = Offscreen::new();
    for (texture, angle) in [("square", 0), ("dot", 0), ("flame", 30)] {
        let mut show = |blur: f32| {
            let renderer =
                format!(r#"sprite_renderer "texture": "{texture}", "motion_blur": {blur}"#);
            let (moving, spin) =
                (r#"velocity "velocity": (120, 60, 0)"#, format!(r#"spin "angle": {angle}"#));
            screen.picture(&play(&[ONE, METER_WIDE, moving, &spin, HELD, &renderer], 5))
        };
        let (sharp, blurred) = (show(0.0), show(1.0));
        assert_within(blurred.total(), sharp.total(), 0.02);
        // The path is (2, 1) m long, and ends at the sprite.
        let shift = blurred.center(0) - sharp.center(0);
        assert!(shift.abs_diff_eq(vec2(-1.0, -0.5), 0.04), "{texture}: {shift}");
    }
}

#[test]
fn points_give_the_light_of_their_area_however_small() {
    let mut screen = Offscreen::new();
    for (size, share) in [(2.0, 0.005), (0.25, 0.02), (0.02, 0.12)] {
        let picture = screen.show(&[ONE, &format!(r#"size "size": {size}"#), "point_renderer"]);
        assert_within(picture.total(), PI * size * size / 4.0, share);
    }
}

#[test]
fn a_line_fades_to_its_tail_and_a_head_keeps_a_slow_one_visible() {
    let mut screen = Offscreen::new();
    let (size, moving) = (r#"size "size": 0.25"#, r#"velocity "velocity": (6, 0, 0)"#);
    let picture = screen.picture(&play(&[ONE, size, moving, r#"line_renderer "length": 0.5"#], 30));
    assert_eq!((picture.at(-0.1, 0.0), picture.at(1.5, 0.2)), (Vec3::ZERO, Vec3::ZERO));
    assert_within(picture.total(), 3.0 * 0.25 / 2.0, 0.02);
    assert_within(picture.center(0).x, 2.0, 0.02);

    assert_eq!(screen.show(&[ONE, size, "line_renderer"]).total(), 0.0);
    assert_within(
        screen.show(&[ONE, size, r#"line_renderer "head": true"#]).total(),
        PI / 64.0,
        0.08,
    );
}

#[test]
fn strips_give_the_light_of_their_area_however_thin() {
    let mut screen = Offscreen::new();
    for width in [0.5, 0.01] {
        let (size, moving) =
            (format!(r#"size "size": {width}"#), r#"velocity "velocity": (4.8, 3.6, 0)"#);
        let even =
            r#"trail_renderer "length": 0.25, "width": [(0, 1)], "gradient": [(0, (1, 1, 1, 1))]"#;
        assert_within(
            screen.picture(&play(&[ONE, &size, moving, even], 30)).total(),
            1.5 * width,
            0.04,
        );

        let row = r#"grid_source "counts": (4, 1, 1), "spacing": 1"#;
        let ribbon = screen.show(&[r#"burst_emitter "count": 4"#, row, &size, "ribbon_renderer"]);
        assert_within(ribbon.total(), 3.0 * width, 0.02);
    }
}

#[test]
fn a_sheet_covers_its_grid_from_both_sides() {
    let mut screen = Offscreen::new();
    let grid = r#"grid_source "counts": (5, 3, 1), "spacing": 1"#;
    for side in [Vec3::Z, Vec3::NEG_Z] {
        screen.look_from(side);
        let picture =
            screen.show(&[r#"burst_emitter "count": 15"#, grid, r#"ribbon_renderer "columns": 5"#]);
        assert_extent(&picture, 4.0, 2.0);
        assert_within(picture.total(), 8.0 * picture.at(0.3, 0.3).x, 0.001);
    }
}

#[test]
fn a_mesh_is_scaled_and_turned() {
    let mut screen = Offscreen::new();
    let mesh = r#"mesh_renderer "scale": (1, 4, 0.01), "lit": false, "blend": "opaque""#;
    assert_extent(&screen.show(&[ONE, METER_WIDE, mesh]), 1.0, 4.0);
    assert_extent(
        &screen.show(&[ONE, METER_WIDE, r#"spin "angle": 90, "axis": (0, 0, 1)"#, mesh]),
        4.0,
        1.0,
    );
}
