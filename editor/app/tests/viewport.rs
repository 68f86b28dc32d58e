use super::*;
use crate::app::preferences::Preferences;
use crate::app::viewport::Lens;
use emberwire_nodes::Node;
use emberwire_runtime::render::Anaglyph;
use glam::{Vec3, vec3};

/// Looks along −Z at the origin, so that X is to the right and Y is up.
pub fn from_the_front(nodes: &str) -> Rig {
    let camera = "camera: (target: (0, 0, 0), distance: 8, yaw: 0, pitch: 0)";
    Rig::with_files(&[(
        "effect.ron",
        format!("(version: 1, {camera}, nodes: [{nodes}])").as_bytes(),
    )])
}

pub fn on_screen(rig: &Rig, place: Vec3) -> Pos2 {
    Lens::new(&rig.editor().viewport.camera, rig.rect("Viewport")).project(place).unwrap()
}

#[track_caller]
fn assert_near(setting: Setting, expected: Vec3) {
    let found = match setting {
        Setting::Vector(vector) => glam::DVec3::from(vector).as_vec3(),
        Setting::Number(number) => Vec3::splat(number as f32),
        other => panic!("{other:?}"),
    };
    assert!(found.abs_diff_eq(expected, 0.03), "{found} is not {expected}");
}

#[test]
fn the_lens_projects_as_the_renderer_does() {
    use three_d::Viewer;
    let mut camera = emberwire_runtime::Camera::default();
    for height in [None, Some(7.0)] {
        camera.orthographic = height;
        let viewer =
            emberwire_runtime::render::viewer(&camera, three_d::Viewport::new_at_origo(640, 400));
        let clip = viewer.projection() * Viewer::view(&viewer) * three_d::vec4(1.0, 2.0, -0.5, 1.0);
        let expected = Pos2::new(320.0 * (1.0 + clip.x / clip.w), 200.0 * (1.0 - clip.y / clip.w));
        let lens = Lens::new(&camera, Rect::from_min_size(Pos2::ZERO, vec2(640.0, 400.0)));
        assert!(lens.project(vec3(1.0, 2.0, -0.5)).unwrap().distance(expected) < 0.01);
    }
}

#[test]
fn every_kind_that_declares_a_shape_has_handles() {
    let mut rig = from_the_front("");
    for kind in Registry::standard().kinds().filter(|kind| !kind.gizmos.is_empty()) {
        let mut graph = Graph::default();
        let node = Node::new("it", &kind.name);
        graph.nodes.push(if kind.name == "orient" {
            node.with_value("toward", "point")
        } else {
            node
        });
        let workspace = &mut rig.harness.state_mut().workspace;
        workspace.apply(crate::app::document::Edit::Replace { graph, label: "test" });
        workspace.top_mut().selection = [Item::Node("it".into())].into();
        rig.harness.run_steps(2);
        assert!([": move", ": aim", ": turn"].iter().any(|role| rig.shows(role)), "{}", kind.name);
    }
}

#[test]
fn a_shape_is_clicked_moved_and_resized() {
    let mut rig = from_the_front(r#"(id: "ball", kind: "sphere_collider", values: {"radius": 1})"#);
    rig.click_at(on_screen(&rig, vec3(0.6, -0.8, 0.0)));
    assert_eq!(rig.selected(), ["ball"]);

    rig.drag(rig.middle("radius: resize"), on_screen(&rig, vec3(-1.2, 1.2, 0.0)));
    assert_near(rig.setting("ball", "radius"), Vec3::splat(1.2 * 2_f32.sqrt()));
    rig.drag(rig.middle("center: move"), on_screen(&rig, vec3(1.0, -1.0, 0.0)));
    assert_near(rig.setting("ball", "center"), vec3(1.0, -1.0, 0.0));
    let meter = on_screen(&rig, Vec3::X) - on_screen(&rig, Vec3::ZERO);
    rig.drag_by("center: move x", -2.0 * meter.x, 40.0);
    assert_near(rig.setting("ball", "center"), vec3(-1.0, -1.0, 0.0));
    rig.undo();
    assert_near(rig.setting("ball", "center"), vec3(1.0, -1.0, 0.0));
}

#[test]
fn a_cone_is_aimed_and_opened_from_its_source() {
    let mut rig = from_the_front(
        r#"(id: "from", kind: "point_source", values: {"position": (-1, 0, 0)}),
        (id: "cone", kind: "cone_velocity", values: {"angle": 30}, wires: {"particles": "from"})"#,
    );
    rig.select("cone");
    rig.drag(rig.middle("angle: resize"), on_screen(&rig, vec3(0.4, 0.0, 0.0)));
    assert_eq!(rig.setting("cone", "angle"), Setting::Number(90.0));
    rig.drag(rig.middle("direction: aim"), on_screen(&rig, vec3(0.6, 1.2, 0.0)));
    assert_near(rig.setting("cone", "direction"), vec3(0.8, 0.6, 0.0));
}

/// One particle of 2 m at the origin, and then these nodes. Its `kind` is the id of each.
fn one_particle(nodes: &[(&str, &str)]) -> Rig {
    let mut text =
        r#"(id: "one", kind: "burst_emitter", values: {"count": 1, "lifetime": 99})"#.to_string();
    let mut last = "one";
    for (kind, values) in [("size", r#""size": 2"#)].iter().chain(nodes) {
        text += &format!(
            r#", (id: "{kind}", kind: "{kind}", values: {{{values}}}, wires: {{"particles": "{last}"}})"#
        );
        last = kind;
    }
    let mut rig = from_the_front(&text);
    rig.seek(0.5);
    rig
}

#[track_caller]
fn assert_degrees(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 2.0, "{found}° is not {expected}°");
}

#[test]
fn a_rotation_is_turned_by_its_rings() {
    let mut rig = one_particle(&[("rotation", ""), ("mesh_renderer", "")]);
    rig.select("rotation");
    // The grip starts at 45°.
    rig.drag(rig.middle("angles: turn z"), on_screen(&rig, Vec3::Y));
    let Setting::Vector([0.0, 0.0, roll]) = rig.setting("rotation", "angles") else { panic!() };
    assert_degrees(roll, 45.0);
}

#[test]
fn an_arcs_handles_follow_its_particles_pose() {
    let mut rig = one_particle(&[
        ("rotation", r#""angles": (90, 0, 0)"#),
        ("ring_renderer", r#""end_angle": 90"#),
    ]);
    rig.select("ring_renderer");
    rig.drag(rig.middle("end_angle: turn"), on_screen(&rig, vec3(-1.0, 1.0, 0.0)));
    let Setting::Number(end) = rig.setting("ring_renderer", "end_angle") else { panic!() };
    assert_degrees(end, 135.0);
    rig.undo();
    rig.drag(rig.middle("outer_radius: resize"), on_screen(&rig, vec3(1.0, 1.0, 0.0)));
    assert_near(rig.setting("ring_renderer", "outer_radius"), Vec3::splat(0.5_f32.sqrt()));
}

#[test]
fn dragging_a_sprite_up_stands_it_on_its_foot() {
    let mut rig = one_particle(&[("sprite_renderer", "")]);
    rig.select("sprite_renderer");
    let meter = on_screen(&rig, Vec3::Y) - on_screen(&rig, Vec3::ZERO);
    rig.drag_by("pivot: move y", 0.0, meter.y);
    assert_near(rig.setting("sprite_renderer", "pivot"), vec3(0.0, -0.5, 0.0));
}

#[test]
fn scenery_is_marked_with_a_key_and_goes_on_playing() {
    let mut rig = one_particle(&[("sprite_renderer", "")]);
    rig.select("one");
    rig.press(Key::B);
    assert!(rig.graph().nodes[0].scenery && rig.paints("scenery"));
    assert_eq!(rig.timeline().inspect(|instance| instance.alive()), Some(1));
    rig.click("Scenery");
    assert!(!rig.graph().nodes[0].scenery);
}

#[test]
fn the_camera_orbits_and_is_saved_only_when_asked() {
    let mut rig = from_the_front("");
    rig.drag_by("Viewport", -100.0, 50.0);
    let camera = rig.editor().viewport.camera;
    assert!(camera.yaw > 20.0 && camera.pitch > 10.0 && !rig.is_modified());
    rig.click("Save this view");
    assert!((rig.graph().camera.unwrap().yaw - camera.yaw).abs() < 0.01);
}

#[test]
fn the_effect_is_dragged_and_circled() {
    let mut rig = from_the_front(r#"(id: "jet", kind: "rate_emitter")"#);
    let places = |rig: &Rig| {
        rig.timeline().instance().particles(0).into_iter().map(|it| Vec3::from(it.position))
    };
    rig.seek(1.5);
    rig.click("Drag");
    rig.drag(on_screen(&rig, Vec3::ZERO), on_screen(&rig, vec3(2.0, 0.0, 0.0)));
    assert!(places(&rig).all(|place| place.abs_diff_eq(vec3(2.0, 0.0, 0.0), 0.01)));
    rig.click("Put back");
    rig.choose("Motion", "Circle");
    assert!(places(&rig).all(|place| (place.length() - 1.6).abs() < 0.01));
    assert!(places(&rig).any(|place| place.x > 1.5) && places(&rig).any(|place| place.x < -1.5));
}

#[test]
fn the_display_options_reach_the_renderer() {
    let mut rig = from_the_front("");
    rig.click("Display");
    rig.fill("Exposure in stops", "2");
    rig.fill("Amount of bloom", "0");
    for label in ["Ground", "Overdraw", "Red-green", "Background color"] {
        rig.click(label);
    }
    rig.fill("Hex", "ff0000");
    let stage = rig.editor().preferences.viewport.stage();
    assert_eq!((stage.exposure, stage.bloom, stage.background), (2.0, 0.0, [1.0, 0.0, 0.0]));
    assert!(
        stage.overdraw
            && stage.anaglyph == Some(Anaglyph::RedGreen)
            && !rig.editor().viewport.camera.ground
    );
    let stored: Preferences =
        ron::from_str(&ron::to_string(&rig.editor().preferences).unwrap()).unwrap();
    assert_eq!(stored.viewport.exposure, 2.0);
}

#[test]
fn particles_out_of_view_are_pointed_out_and_framed() {
    let mut rig = from_the_front(
        r#"(id: "one", kind: "burst_emitter", values: {"count": 1, "lifetime": 100}),
        (id: "up", kind: "velocity", values: {"velocity": (0, 10, 0)}, wires: {"particles": "one"})"#,
    );
    rig.seek(0.1);
    assert!(!rig.shows("out of view"));
    rig.seek(1.0);
    rig.click("The particles are out of view: frame them");
    for place in [Vec3::ZERO, vec3(0.0, 10.0, 0.0)] {
        assert!(rig.rect("Viewport").contains(on_screen(&rig, place)), "{place}");
    }
    assert!(!rig.shows("out of view"));

    rig.press(Key::Space);
    rig.harness.run_steps(20);
    assert!(!rig.shows("out of view"));
    rig.wait_for(|rig| rig.shows("out of view"));
}
