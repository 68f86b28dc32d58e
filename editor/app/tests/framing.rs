//! The viewport frames what is drawn, and not the particles' centers.

use super::viewport::on_screen;
use super::*;
use glam::{Vec3, vec3};

const OFF_CENTRE: &[u8] = include_bytes!("../../../tests/cases/assets/off_centre.obj");
const CORNERS: [Vec3; 3] = [vec3(3.0, 0.0, 0.0), vec3(4.0, 0.0, 0.0), vec3(3.0, 1.0, 0.0)];

fn with_mesh(size: f32) -> Rig {
    let effect = graph_text(&format!(
        r#"(id: "one", kind: "burst_emitter", values: {{"count": 1, "lifetime": 100}}),
        (id: "big", kind: "size", values: {{"size": {size:?}}}, wires: {{"particles": "one"}}),
        (id: "draw", kind: "mesh_renderer", values: {{"mesh": "it.obj"}}, wires: {{"particles": "big"}})"#
    ));
    Rig::with_files(&[("effect.ron", effect.as_bytes()), ("it.obj", OFF_CENTRE)])
}

#[track_caller]
fn assert_fills_the_view(rig: &Rig, corners: &[Vec3]) {
    let points: Vec<Pos2> = corners.iter().map(|&corner| on_screen(rig, corner)).collect();
    let (shown, view) = (Rect::from_points(&points), rig.rect("Viewport"));
    assert!(view.contains_rect(shown), "{shown} is not in {view}");
    assert!((shown.size() / view.size()).max_elem() > 0.5, "{shown} is small in {view}");
    assert!(!rig.shows("out of view"));
}

#[test]
fn a_mesh_away_from_its_origin_is_framed_at_any_size() {
    for size in [1e-4, 0.1, 2.0, 1e5] {
        let mut rig = with_mesh(size);
        let corners = CORNERS.map(|corner| corner * size);
        rig.seek(1.0);
        assert_fills_the_view(&rig, &corners);
        rig.press(Key::V);
        rig.press_with(SHIFT, Key::F);
        assert_fills_the_view(&rig, &corners);
        rig.press_with(SHIFT, Key::V);
        rig.press(Key::V);
        assert_fills_the_view(&rig, &corners);
    }
}

#[test]
fn a_mesh_is_out_of_view_although_its_particle_is_not() {
    let mut rig = with_mesh(50.0);
    rig.seek(0.1);
    rig.press(Key::V);
    rig.click("The particles are out of view: frame them");
    assert_fills_the_view(&rig, &CORNERS.map(|corner| corner * 50.0));
}

#[test]
fn the_sky_around_an_effect_is_not_framed() {
    let mut rig = Rig::example("flag");
    rig.seek(0.5);
    rig.press_with(SHIFT, Key::F);
    assert!((3.0..10.0).contains(&rig.editor().viewport.camera.distance));
}
