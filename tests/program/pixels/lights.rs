//! Light on the ground, on colliders and on meshes.

use super::offscreen::{ONE, Offscreen, assert_color, assert_within, play};
use emberwire_runtime::{LightCone, Lights, PointLight};
use glam::Vec3;

/// Looks straight down on the ground.
fn over_ground() -> Offscreen {
    let mut screen = Offscreen::new();
    screen.look_from(Vec3::Y);
    // The ground fades out far beyond the picture.
    (screen.stage.ground, screen.stage.focus) = (true, 100.0);
    screen
}

#[test]
fn a_glowing_cloud_lights_the_ground_by_the_square_of_the_distance() {
    let mut screen = over_ground();
    let unlit = screen.show(&[ONE]);
    let mut glow = |height: f32| {
        let cloud = format!(r#"sphere_source "center": (0, {height}, 0), "radius": 0.1"#);
        let nodes = [
            r#"burst_emitter "count": 1000"#,
            &cloud,
            r#"color "color": (8, 4, 0)"#,
            r#"emit_light "count": 3"#,
        ];
        let picture = screen.show(&nodes);
        [0.0, 3.0].map(|right| picture.at(right, 0.0) - unlit.at(right, 0.0))
    };
    for height in [1.0, 2.0, 4.0_f32] {
        let [below, aside] = glow(height);
        // The cloud gives (8, 4, 0), and the ground reflects a quarter.
        assert_within(below.x, 2.0 / (height * height), 0.02);
        assert_within(below.y, below.x / 2.0, 0.01);
        assert_within(aside.x, 2.0 * height / height.hypot(3.0).powi(3), 0.04);
    }
}

#[test]
fn every_falloff_lights_the_ground_as_it_lights_particles() {
    let mut screen = over_ground();
    let unlit = screen.show(&[ONE]).at(0.0, 0.0).x;
    let logarithm = (std::f32::consts::E + 4.0).ln();
    let falloffs = [
        ("none", 1.0),
        ("inverse_sqrt", 2.0),
        ("inverse", 4.0),
        ("inverse_square", 16.0),
        ("inverse_cube", 64.0),
        ("inverse_log", logarithm),
    ];
    for (falloff, divisor) in falloffs {
        let light =
            format!(r#"point_light "position": (0, 4, 0), "intensity": 8, "falloff": "{falloff}""#);
        assert_within(screen.show(&[&light, ONE]).at(0.0, 0.0).x - unlit, 2.0 / divisor, 0.01);
    }
}

#[test]
fn meshes_and_colliders_are_lit_on_the_side_toward_the_light() {
    let mut screen = Offscreen::new();
    let lamp = r#"point_light "position": (5, 0, 0), "color": (20, 0, 0)"#;
    let mesh = play(
        &[lamp, ONE, r#"size "size": 4"#, r#"mesh_renderer "mesh": "sphere", "blend": "opaque""#],
        1,
    );
    let collider =
        play(&[lamp, ONE, r#"point_source "position": 50"#, r#"sphere_collider "radius": 2"#], 1);
    for instance in [mesh, collider] {
        screen.stage.colliders = instance.colliders().collect();
        let picture = screen.picture(&instance);
        let redness = |right| picture.at(right, 0.0).x - picture.at(right, 0.0).y;
        assert!(
            redness(1.8) > 0.2 && redness(-1.8).abs() < 0.01,
            "{} {}",
            redness(1.8),
            redness(-1.8)
        );
        assert!(picture.at(-1.8, 0.0).y > 0.01 && picture.at(2.2, 0.0) == Vec3::ZERO);
    }
}

#[test]
fn a_games_lights_reach_the_stage() {
    let mut screen = over_ground();
    let unlit = screen.show(&[ONE]).at(0.0, 0.0);
    let mut lights = Lights::default();
    lights.points.push(PointLight::new([0.0, 2.0, 0.0], [0.0, 0.0, 16.0]));
    screen.renderer.set_lights(&lights);
    assert_color(screen.show(&[ONE]).at(0.0, 0.0) - unlit, [0.0, 0.0, 1.0]);
}

#[test]
fn the_ground_stands_for_a_floor_and_hides_nothing_that_lies_on_one() {
    let mut screen = over_ground();
    screen.look_from(glam::vec3(0.0, 1.0, 2.0));
    let bare = screen.show(&[ONE]).at(0.0, 0.0).x;
    for height in [0.0, -1.0] {
        let place = format!(r#"point_source "position": (0, {height}, {})"#, 2.0 * height);
        let floor = format!(r#"plane_collider "point": (0, {height}, 0)"#);
        let flat = r#"sprite_renderer "texture": "square", "facing": "fixed", "normal": (0, 1, 0)"#;
        let instance = play(&[ONE, &place, r#"size "size": 3"#, &floor, flat], 1);
        screen.stage.colliders = instance.colliders().collect();
        let picture = screen.picture(&instance);
        for (_, pixel) in picture.pixels().filter(|(place, _)| place.length() < 0.4) {
            assert_within(pixel.x, 1.0 + bare, 0.003);
        }
        assert_within(picture.at(3.0, 0.0).x, bare, 0.02);
    }
}

#[test]
fn a_spot_light_fades_between_its_angles_on_surfaces_and_on_particles() {
    let mut screen = over_ground();
    let unlit = screen.show(&[ONE]);
    let mut lights = Lights::default();
    let mut spot = PointLight::new([0.0, 2.0, 0.0], [16.0; 3]);
    spot.cone = Some(LightCone::new([0.0, -3.0, 0.0], 30.0, 60.0));
    lights.points.push(spot);
    screen.renderer.set_lights(&lights);
    let lit = screen.show(&[ONE]);
    // At 45° the cosine has gone (√2 − 1) / (√3 − 1) of the way.
    for (right, share) in [(0.5, 1.0), (2.0, 0.3202), (3.8, 0.0_f32)] {
        let distance = 2.0_f32.hypot(right);
        let arriving = 16.0 * share / distance.powi(2);
        let on_ground = lit.at(right, 0.0).x - unlit.at(right, 0.0).x;
        assert!((on_ground - arriving * 0.5 / distance).abs() < 0.015, "{right}: {on_ground}");

        let source = format!(r#"point_source "position": ({right}, 0, 0)"#);
        let mut view = emberwire_runtime::View::new([0.0; 3], Vec3::NEG_Z);
        (view.lights, view.latest) = (lights.clone(), true);
        let mut list = emberwire_runtime::DrawList::default();
        play(&[ONE, &source, "lit", "point_renderer"], 1).draw(&view, &mut list);
        let Some(emberwire_runtime::Geometry::Points { particles, .. }) =
            list.batches().next().map(|batch| batch.geometry)
        else {
            panic!("no points")
        };
        assert!((particles[0].color[0] - arriving).abs() < 1e-3, "{right}: {particles:?}");
    }
}
