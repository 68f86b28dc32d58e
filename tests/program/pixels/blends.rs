//! Blends, layers, exposure and tone mapping.

use super::offscreen::{ONE, Offscreen, assert_color, assert_within, play};
use emberwire_runtime::render::{Anaglyph, Line};
use glam::Vec3;

/// One square of 2 m.
fn square(position: &str, color: &str, renderer: &str) -> [String; 5] {
    [
        ONE.into(),
        format!(r#"point_source "position": {position}"#),
        r#"size "size": 2"#.into(),
        format!(r#"color "color": {color}"#),
        format!(r#"sprite_renderer "texture": "square", {renderer}"#),
    ]
}

fn chain(squares: &[[String; 5]]) -> Vec<&str> {
    squares.iter().flatten().map(String::as_str).collect()
}

#[test]
fn two_additive_sprites_give_their_sum() {
    let squares = [
        square("(-0.5, 0, 0)", "(3, 0.2, 0, 0.5)", ""),
        square("(0.5, 0, 0)", "(0.25, 0.3, 0.4, 1)", ""),
    ];
    let picture = Offscreen::new().show(&chain(&squares));
    assert_color(picture.at(-1.0, 0.0), [1.5, 0.1, 0.0]);
    assert_color(picture.at(1.0, 0.0), [0.25, 0.3, 0.4]);
    assert_color(picture.at(0.0, 0.0), [1.75, 0.4, 0.4]);
}

#[test]
fn with_alpha_the_near_one_is_over_the_far_one_from_both_sides() {
    // One system, whose lights make the particle at z = -1 red and the one at z = 1 blue.
    let instance = play(
        &[
            r#"point_light "position": (0, 0, -1), "color": (1e-6, 0, 0), "min_distance": 0.001"#,
            r#"point_light "position": (0, 0, 1), "color": (0, 0, 1e-6), "min_distance": 0.001"#,
            r#"burst_emitter "count": 2"#,
            r#"grid_source "counts": (1, 1, 2), "spacing": 2"#,
            r#"size "size": 2"#,
            r#"color "color": (1, 1, 1, 0.75)"#,
            "lit",
            r#"sprite_renderer "texture": "square", "blend": "alpha""#,
        ],
        1,
    );
    let mut screen = Offscreen::new();
    assert_color(screen.picture(&instance).at(0.0, 0.0), [0.25 * 0.75, 0.0, 0.75]);
    screen.look_from(Vec3::NEG_Z);
    assert_color(screen.picture(&instance).at(0.0, 0.0), [0.75, 0.0, 0.25 * 0.75]);
}

#[test]
fn a_subtractive_sprite_takes_light_away_down_to_black() {
    let mut screen = Offscreen::new();
    screen.stage.background = [0.5; 3];
    let squares = [square("0", "(0.2, 0.6, 4, 0.5)", r#""blend": "subtractive""#)];
    assert_color(screen.show(&chain(&squares)).at(0.0, 0.0), [0.4, 0.2, 0.0]);
}

#[test]
fn an_opaque_sprite_hides_what_is_behind_it_whatever_the_layers() {
    let mut screen = Offscreen::new();
    let mut middle = |alpha: f32| {
        let squares = [
            square("(0, 0, 1)", "(0, 0, 1, 1)", r#""layer": -1"#),
            square("0", &format!("(1, 0, 0, {alpha})"), r#""blend": "opaque""#),
            square("(0, 0, -1)", "(0, 1, 0, 1)", r#""layer": 1"#),
        ];
        screen.show(&chain(&squares)).at(0.0, 0.0)
    };
    assert_color(middle(0.6), [1.0, 0.0, 1.0]);
    assert_color(middle(0.4), [0.0, 1.0, 1.0]);
}

#[test]
fn a_higher_layer_is_drawn_over_a_nearer_one() {
    let squares = [
        square("(0, 0, -1)", "(1, 0, 0, 1)", r#""blend": "alpha", "layer": 1"#),
        square("(0, 0, 1)", "(0, 1, 0, 1)", r#""blend": "alpha""#),
    ];
    assert_color(Offscreen::new().show(&chain(&squares)).at(0.0, 0.0), [1.0, 0.0, 0.0]);
}

#[test]
fn a_soft_sprite_fades_as_it_nears_the_scene() {
    let mut screen = Offscreen::new();
    for (gap, share) in [(0.5, 0.15625), (1.0, 0.5), (3.0, 1.0)] {
        let squares = [
            square("0", "(0, 0, 0, 1)", r#""blend": "opaque""#),
            square(&format!("(0, 0, {gap})"), "1", r#""softness": 2"#),
        ];
        assert_color(screen.show(&chain(&squares)).at(0.0, 0.0), [share; 3]);
    }
}

#[test]
fn tone_mapping_leaves_dim_colors_alone_and_keeps_fire_saturated() {
    let mut screen = Offscreen::new();
    let mut expose = |color: &str, exposure: f32| {
        (screen.stage.tone_mapping, screen.stage.exposure) = (true, exposure);
        screen.show(&chain(&[square("0", color, "")])).at(0.0, 0.0)
    };
    assert_color(expose("(0.4, 0.2, 0.1)", 0.0), [0.4, 0.2, 0.1]);
    assert_color(expose("(0.1, 0.05, 0.025)", 2.0), [0.4, 0.2, 0.1]);
    let (rim, core) = (expose("(2, 0.5, 0.06)", 0.0), expose("(2, 0.5, 0.06)", 2.0));
    assert!(rim.x < core.x && core.x < 1.0 && core.y / core.x > rim.y / rim.x, "{rim} {core}");
    assert!(core.z < 0.3 * core.x, "{core}");
}

#[test]
fn only_bright_things_bloom() {
    let mut screen = Offscreen::new();
    screen.stage.bloom = 1.0;
    assert_eq!(screen.show(&chain(&[square("0", "0.45", "")])).at(1.3, 0.0), Vec3::ZERO);
    let bright = screen.show(&chain(&[square("0", "8", "")]));
    assert!(bright.at(1.3, 0.0).x > bright.at(2.0, 0.0).x && bright.at(2.0, 0.0).x > 0.01);
}

#[test]
fn a_transparent_picture_over_black_is_the_opaque_one() {
    let squares = [
        square("(-0.5, 0, 0)", "(0.2, 0.1, 0, 0.5)", r#""blend": "alpha""#),
        square("(0.5, 0, 0)", "(0.1, 0.3, 0, 1)", r#""layer": 1"#),
    ];
    let mut screen = Offscreen::new();
    let opaque = screen.show(&chain(&squares));
    screen.stage.transparent = true;
    let clear = screen.show(&chain(&squares));
    for (right, alpha) in [(-1.0, 0.5), (0.0, 0.5), (1.0, 0.3), (3.0, 0.0)] {
        let pixel = clear.rgba(right, 0.0);
        assert_within(pixel.w, alpha, 0.01);
        assert_color(pixel.truncate() * pixel.w, opaque.at(right, 0.0).into());
    }
}

#[test]
fn overdraw_counts_even_invisible_layers() {
    let mut screen = Offscreen::new();
    screen.stage.overdraw = true;
    let mut heat = |count: u32| {
        let emitter = format!(r#"burst_emitter "count": {count}"#);
        screen.show(&[&emitter, r#"size "size": 2"#, "sprite_renderer"]).at(0.95, 0.95)
    };
    assert_color(heat(1), [0.1, 0.2, 0.8]);
    assert_color(heat(4), [0.1, 0.75, 0.3]);
    assert_color(heat(64), [0.95, 0.1, 0.05]);
}

#[test]
fn in_stereo_the_left_eye_sees_near_things_farther_right() {
    let mut screen = Offscreen::new();
    for (glasses, has_blue) in [(Anaglyph::RedCyan, true), (Anaglyph::RedGreen, false)] {
        screen.stage.anaglyph = Some(glasses);
        // The eyes are 1/3 m apart, and the screen is 10 m away.
        for (z, parallax) in [(0.0, 0.0), (5.0, 1.0 / 3.0), (-10.0, -1.0 / 6.0)] {
            let picture = screen.show(&chain(&[square(&format!("(0, 0, {z})"), "1", "")]));
            let found = picture.center(0).x - picture.center(1).x;
            assert!((found - parallax).abs() < 0.05, "{found} at {z}");
            assert_color(picture.at(0.0, 0.0), [1.0, 1.0, f32::from(has_blue)]);
        }
    }
}

#[test]
fn overlay_lines_are_dimmed_behind_solids() {
    let mut screen = Offscreen::new();
    let mut line = Line::new([-3.0, 0.0, -1.0], [3.0, 0.0, -1.0], [0.0, 1.0, 0.0, 1.0]);
    line.width = 4.0;
    screen.stage.lines.push(line);
    let picture = screen.show(&chain(&[square("0", "(0, 0, 0, 1)", r#""blend": "opaque""#)]));
    assert_color(picture.at(2.0, 0.0), [0.0, 1.0, 0.0]);
    assert_color(picture.at(0.0, 0.0), [0.0, 0.3, 0.0]);
    assert_color(picture.at(2.0, 0.2), [0.0; 3]);
}
