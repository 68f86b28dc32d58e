//! The drawing switches, and the orthographic camera.

use super::offscreen::{METER, ONE, Offscreen, Picture, SIDE, assert_color, assert_within, graph};
use crate::program::Sandbox;
use emberwire_runtime::{Camera, Effect, render};
use image::{Rgb, RgbImage};
use std::f32::consts::PI;
use three_d::Viewport;

const SIZE: &str = r#"size "size": 2"#;
const WALL: [&str; 3] = [ONE, r#"size "size": 20"#, r#"color "color": (0, 0, 0, 1)"#];
const SOLID: &str = r#"sprite_renderer "texture": "square", "blend": "opaque""#;

/// For each renderer, a chain that covers (0.3, 0.1) once with its particles' color.
pub fn each_renderer(color: &str, values: &str) -> Vec<Vec<String>> {
    let row = r#"line_source "start": (-2, 0, 0), "end": (2, 0, 0), "spacing": "even""#;
    let (two, fast) = (r#"burst_emitter "count": 2"#, r#"velocity "velocity": (120, 0, 0)"#);
    // A line fades toward its tail.
    let (far, faster) =
        (r#"point_source "position": (-99, 0, 0)"#, r#"velocity "velocity": (6060, 0, 0)"#);
    let chains: [(&[&str], &str); 7] = [
        (&[ONE, r#"point_source "position": (0.3, 0.1, 0)"#], "point_renderer "),
        (&[ONE, far, faster], r#"line_renderer "length": 0.1,"#),
        (&[ONE], r#"sprite_renderer "texture": "square","#),
        (&[ONE, fast], r#"trail_renderer "width": 1, "gradient": [(0, 1)],"#),
        (&[two, row], "ribbon_renderer "),
        (&[ONE], r#"ring_renderer "facing": "camera", "inner_radius": 0,"#),
        (&[ONE], r#"mesh_renderer "mesh": "quad", "facing": "camera", "lit": false,"#),
    ];
    let ending = |renderer: &str| {
        [SIZE.into(), format!(r#"color "color": {color}"#), format!("{renderer} {values}")]
    };
    let whole = |(start, renderer): (&[&str], &str)| {
        start.iter().map(|node| node.to_string()).chain(ending(renderer)).collect()
    };
    chains.map(whole).into()
}

fn show(screen: &mut Offscreen, before: &[&str], chain: &[String]) -> Picture {
    screen.show(&Vec::from_iter(before.iter().copied().chain(chain.iter().map(String::as_str))))
}

#[test]
fn every_renderer_has_the_premultiplied_and_multiply_blends() {
    let mut screen = Offscreen::new();
    screen.stage.background = [0.5; 3];
    // c + b · (1 − a), and b · mix(1, c, a)
    for (blend, expected) in
        [("premultiplied", [0.375, 0.625, 2.375]), ("multiply", [0.375, 0.40625, 0.625])]
    {
        for chain in each_renderer("(0, 0.25, 2, 0.25)", &format!(r#""blend": "{blend}""#)) {
            let found = show(&mut screen, &[], &chain).at(0.3, 0.1);
            assert!(found.abs_diff_eq(expected.into(), 0.04), "{found} from {chain:?}");
        }
    }
}

#[test]
fn with_no_depth_test_every_renderer_shows_through_a_wall() {
    let mut screen = Offscreen::new();
    let wall = [&WALL[..], &[r#"point_source "position": (0, 0, 3)"#, SOLID]].concat();
    for blend in ["additive", "opaque"] {
        for is_tested in [true, false] {
            for chain in
                each_renderer("1", &format!(r#""blend": "{blend}", "depth_test": {is_tested}"#))
            {
                let found = show(&mut screen, &wall, &chain).at(0.3, 0.1).x;
                assert_eq!(found < 0.5, is_tested, "{chain:?}");
            }
        }
    }
}

/// Red and green above blue and white.
fn quartered(screen: &mut Offscreen, renderer: &str, steps: u64) -> Picture {
    let (sandbox, colors) = (Sandbox::new(), [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3]]);
    RgbImage::from_fn(2, 2, |x, y| Rgb(colors[(y * 2 + x) as usize]))
        .save(sandbox.path("art.png"))
        .unwrap();
    let renderer = format!(r#"{renderer} "texture": "art.png""#);
    sandbox.write(
        "effect.ron",
        graph(&[r#"burst_emitter "count": 1, "lifetime": 1"#, SIZE, &renderer]),
    );
    let mut instance = Effect::load(sandbox.path("effect.ron")).unwrap().spawn();
    instance.run_steps(steps);
    screen.picture(&instance)
}

#[test]
fn the_nearest_filter_keeps_pixels_hard_and_flips_mirror_them() {
    let mut screen = Offscreen::new();
    let cases = [
        ("sprite_renderer ", [1.0, 0.0, 0.0]),
        (r#"sprite_renderer "flip_u": 1,"#, [0.0, 1.0, 0.0]),
        (r#"sprite_renderer "flip_v": 1,"#, [0.0, 0.0, 1.0]),
        (r#"sprite_renderer "flip_u": 1, "flip_v": 1, "facing": "rotation","#, [1.0; 3]),
        (r#"mesh_renderer "mesh": "quad", "facing": "camera", "lit": false,"#, [1.0, 0.0, 0.0]),
        (r#"ring_renderer "facing": "camera", "inner_radius": 0,"#, [0.0, 0.0, 1.0]),
    ];
    for (renderer, expected) in cases {
        let hard = quartered(&mut screen, &format!(r#"{renderer} "filter": "nearest","#), 1);
        assert_color(hard.at(-0.2, 0.2), expected);
        assert!(
            quartered(&mut screen, renderer, 1).at(-0.2, 0.2).distance(expected.into()) > 0.05,
            "{renderer}"
        );
    }
}

#[test]
fn a_flipbook_that_is_not_full_never_shows_its_empty_cells() {
    let (mut screen, book) =
        (Offscreen::new(), r#"sprite_renderer "columns": 2, "rows": 2, "frames": 3,"#);
    for steps in (1..60).step_by(6) {
        assert!(
            quartered(&mut screen, book, steps).at(0.0, 0.0).min_element() < 0.01,
            "step {steps}"
        );
    }
    assert!(quartered(&mut screen, book, 59).at(0.0, 0.0).z > 0.95);
}

#[test]
fn a_ring_gives_the_light_of_its_area() {
    let ring = r#"ring_renderer "facing": "camera", "segments": 128, "end_angle": 270"#;
    let picture = Offscreen::new().show(&[ONE, r#"size "size": 6"#, ring]);
    assert_within(picture.total(), 0.75 * PI * (9.0 - 3.24), 0.01);
    assert!(picture.at(1.7, 1.7).x > 0.99 && picture.at(1.7, -1.7).x == 0.0);
}

#[test]
fn a_sheet_is_shaded_unless_it_is_unlit() {
    let mut screen = Offscreen::new();
    let mut shade = |lit: bool| {
        let renderer = format!(r#"ribbon_renderer "columns": 2, "lit": {lit}"#);
        let grid = r#"grid_source "counts": (2, 2, 1), "spacing": 2"#;
        let light = r#"ambient_light "color": 1, "intensity": 0.25"#;
        screen.show(&[light, r#"burst_emitter "count": 4"#, grid, &renderer]).at(0.3, 0.1)
    };
    assert!((0.1..=0.25).contains(&shade(true).x));
    assert_color(shade(false), [1.0; 3]);
}

/// It looks along −Z, and shows a meter as [`Offscreen::new`] does at the origin.
fn orthographic() -> Offscreen {
    let (mut screen, mut camera) = (Offscreen::new(), Camera::default());
    (camera.target, camera.yaw, camera.pitch, camera.distance) = ([0.0; 3], 0.0, 0.0, 10.0);
    camera.orthographic = Some(SIDE as f32 / METER);
    screen.camera = render::viewer(&camera, Viewport::new_at_origo(SIDE, SIDE));
    screen.camera.disable_tone_and_color_mapping();
    screen
}

#[test]
fn under_an_orthographic_camera_nothing_changes_with_its_place_but_its_place() {
    let mut screen = orthographic();
    let facings = ["camera", "axis"].map(|facing| {
        vec![ONE.into(), SIZE.into(), format!(r#"sprite_renderer "facing": "{facing}""#)]
    });
    for chain in each_renderer("1", r#""blend": "additive""#).into_iter().chain(facings) {
        let [middle, near, far] = [[0.0; 3], [0.0, -2.0, 8.0], [0.0, 2.0, -30.0]].map(|place| {
            let mut instance =
                super::chains::effect(&Vec::from_iter(chain.iter().map(String::as_str))).spawn();
            instance.teleport(emberwire_runtime::Transform::at(place));
            instance.run_steps(1);
            let picture = screen.picture(&instance);
            (picture.total(), picture.center(0) - glam::Vec2::Y * place[1])
        });
        for (total, center) in [near, far] {
            assert!(
                middle.0 > 0.2 && (total / middle.0 - 1.0).abs() < 0.01,
                "{total} from {chain:?}"
            );
            assert!(center.distance(middle.1) < 0.01, "{center} from {chain:?}");
        }
    }
}

#[test]
fn soft_edges_hold_for_sprites_meshes_and_rings_under_both_cameras() {
    let wall = [&WALL[..], &[r#"point_source "position": (0, 0, -0.5)"#, SOLID]].concat();
    for camera in [Offscreen::new, orthographic] {
        let (mut screen, chains) =
            (camera(), each_renderer("1", r#""blend": "additive", "softness": 2"#));
        for chain in [&chains[2], &chains[5], &chains[6]] {
            assert_color(show(&mut screen, &wall, chain).at(0.3, 0.1), [0.15625; 3]);
        }
    }
}

#[test]
fn an_orthographic_camera_sorts_by_depth_and_culls_by_its_box() {
    let mut screen = orthographic();
    let square = |place: &str, color: &str| {
        let sprite = r#"sprite_renderer "texture": "square", "blend": "alpha""#;
        [
            ONE.into(),
            format!(r#"point_source "position": {place}"#),
            SIZE.into(),
            format!(r#"color "color": {color}"#),
            sprite.into(),
        ]
    };
    // The red one is nearer in depth, and farther from the eye.
    let squares = [square("(3.5, 0, 9)", "(1, 0, 0, 1)"), square("(2, 0, 8.9)", "(0, 1, 0, 1)")];
    assert_color(show(&mut screen, &[], squares.as_flattened()).at(2.75, 0.0), [1.0, 0.0, 0.0]);
    for (x, batches) in [(3.9, 1), (6.0, 0)] {
        use three_d::Viewer;
        let matrix: [[f32; 4]; 4] =
            (screen.camera.projection() * Viewer::view(&screen.camera)).into();
        let view = render::view(&screen.camera).with_culling(bytemuck::cast(matrix), 1.0);
        let chain = square(&format!("({x}, 0, -40)"), "1");
        let instance = super::chains::play(&chain.each_ref().map(String::as_str), 1);
        assert_eq!(super::chains::drawn_from(&instance, view).batches().count(), batches);
    }
}

#[test]
fn render_takes_an_orthographic_height_and_shows_scenery_that_simulate_leaves_out() {
    let sandbox = Sandbox::new();
    let nodes = [ONE, r#"point_source "position": (0, 0, -7)"#, SIZE, SOLID];
    sandbox.write("prop.ron", graph(&nodes).replacen("values", "scenery: true, values", 1));
    let aim = "--orthographic 8 --target 0,0,0 --yaw 0 --pitch 0 --size 64x64 --transparent";
    sandbox.run(&format!("render prop.ron -o prop.png --seconds 0.1 {aim}")).success();
    let picture = image::open(sandbox.path("prop.png")).unwrap().into_rgba8();
    assert_eq!(picture.pixels().filter(|pixel| pixel[3] > 200).count(), 16 * 16);
    assert_eq!(
        sandbox.run("simulate prop.ron --seconds 1").json()["systems"],
        serde_json::json!([])
    );
}
