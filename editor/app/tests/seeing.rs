//! Previews on cards, the figure, and the fields that help with formulas and curves.

use super::viewport::{from_the_front, on_screen};
use super::*;
use crate::app::swatches::Look;
use emberwire_nodes::Interpolation;
use glam::{Vec3, vec3};

fn preview(rig: &mut Rig, id: &str) {
    rig.select(id);
    rig.press(Key::P);
    assert!(rig.shows(&format!("Preview of {id}")));
}

#[test]
fn life_and_time_are_plotted() {
    let mut rig = Rig::new(
        r#"(id: "life", kind: "attribute"), (id: "clock", kind: "time"),
        (id: "square", kind: "expression", values: {"formula": "a * a"}, wires: {"a": "life"})"#,
    );
    for (id, span, expected) in
        [("square", None, (|t| t * t) as fn(f32) -> f32), ("clock", Some(10.0), |t| 10.0 * t)]
    {
        preview(&mut rig, id);
        let Look::Plot { samples, seconds, .. } = rig.editor().swatches.look(id) else {
            panic!("{id}")
        };
        assert!(*seconds == span && samples.len() > 50);
        for (index, sample) in samples.iter().enumerate() {
            assert!(
                (sample[0] - expected(crate::app::swatches::share(index) as f32)).abs() < 0.01,
                "{id} {index} {sample:?}"
            );
        }
    }
    rig.assert_saved_whole();
    rig.undo();
    assert!(!rig.shows("Preview of clock"));
}

#[test]
fn a_material_and_a_value_of_the_surface_are_pictured() {
    let mut rig = Rig::new(
        r#"(id: "gain", kind: "parameter", values: {"name": "gain", "default": 1}),
        (id: "ramp", kind: "expression", values: {"formula": "surface.uv.x * a"}, wires: {"a": "gain"}),
        (id: "own", kind: "set_attribute", values: {"name": "cover", "value": 1}),
        (id: "red", kind: "expression", values: {"formula": "rgba(a, 0, 0, cover)"}, wires: {"a": "ramp"}),
        (id: "paint", kind: "material", wires: {"color": "red"})"#,
    );
    let middle = |rig: &Rig, id| {
        let Look::Picture { pixels, .. } = rig.editor().swatches.look(id) else { panic!("{id}") };
        assert!(pixels[0].r() < 30);
        egui::Rgba::from(pixels[pixels.len().isqrt() / 2])
            .to_array()
            .map(|it| (it * 20.0).round() / 20.0)
    };
    preview(&mut rig, "ramp");
    assert_eq!(
        [middle(&rig, "ramp"), middle(&rig, "paint")],
        [[0.5, 0.5, 0.5, 1.0], [0.5, 0.0, 0.0, 1.0]]
    );
    rig.fill("Parameter gain", "0.5");
    assert_eq!(middle(&rig, "paint"), [0.25, 0.0, 0.0, 1.0]);
}

#[test]
fn the_effect_rides_on_the_figure() {
    let mut rig = from_the_front(
        r#"(id: "jet", kind: "rate_emitter", values: {"rate": 0, "per_meter": 10, "lifetime": 9})"#,
    );
    rig.seek(1.5);
    let places = |rig: &Rig| {
        Vec::from_iter(
            rig.timeline().instance().particles(0).iter().map(|it| Vec3::from(it.position)),
        )
    };
    rig.choose("Motion", "swinging hand");
    let shoulder = vec3(-0.21, 1.44, 0.0);
    assert!(
        places(&rig).len() > 40
            && places(&rig).iter().all(|it| (it.distance(shoulder) - 0.6).abs() < 0.02)
    );
    let (parts, hand) =
        (rig.timeline().placement().figure(1.5), rig.timeline().instance().transform());
    assert!(parts.iter().any(|part| part.transform.position.distance(hand.position) < 1e-4));
    assert!((hand.rotation * Vec3::Y * 0.6 + shoulder).distance(hand.position) < 1e-4);
    rig.choose("Motion", "running feet");
    assert!(places(&rig).iter().all(|it| it.y.abs() < 1e-4 && (it.length() - 2.0).abs() < 0.01));
    // A flight and a half, with nothing born on the way back.
    rig.choose("Motion", "projectile");
    assert!((102..=106).contains(&places(&rig).len()), "{}", places(&rig).len());
}

#[test]
fn a_paused_picture_is_drawn_again_only_when_it_changes() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.seek(0.5);
    let mut redraws = |act: &dyn Fn(&mut Rig)| {
        let before = rig.editor().viewport.pictures;
        act(&mut rig);
        rig.editor().viewport.pictures > before
    };
    assert!(!redraws(&|rig| ["jet", "aim", "draw"]
        .into_iter()
        .for_each(|id| rig.point_at(rig.header(id)))));
    assert!(redraws(&|rig| rig.choose("Backdrop", "Checkerboard")));
    assert!(redraws(&|rig| rig.choose("Backdrop", "Bright")));
    assert!(redraws(&|rig| rig.click("Figure")));
    assert!(redraws(&|rig| rig.fill("aim.speed", "9")));
    assert!(redraws(&|rig| rig.select("aim")));
    assert!(redraws(&|rig| rig.press(Key::ArrowRight)));
    assert!(redraws(&|rig| rig.drag_by("Viewport", 30.0, 0.0)));
    assert!(!redraws(&|rig| rig.settle()));
    assert!(rig.editor().preferences.viewport.stage().background[0] > 0.3);
}

#[test]
fn the_2d_view_pans_and_gives_the_angle_back() {
    let mut rig = Rig::new("");
    let before = rig.editor().viewport.camera;
    rig.click("2D");
    let origin = on_screen(&rig, Vec3::ZERO);
    assert_eq!(on_screen(&rig, Vec3::Z), origin);
    rig.drag_by("Viewport", 50.0, 0.0);
    assert!((on_screen(&rig, Vec3::Z) - origin - vec2(50.0, 0.0)).length() < 1.0);
    rig.click("2D");
    let after = rig.editor().viewport.camera;
    assert_eq!((after.yaw, after.orthographic, after.ground), (before.yaw, None, true));
}

#[test]
fn a_vector_parameter_is_dragged() {
    let mut rig = from_the_front(
        r#"(id: "aim", kind: "parameter", values: {"name": "target", "default": (1, 0, 0)}),
        (id: "jet", kind: "rate_emitter"),
        (id: "from", kind: "point_source", wires: {"particles": "jet", "position": "aim"})"#,
    );
    rig.point_at(rig.middle("Viewport"));
    rig.drag(rig.middle("parameter: move target"), on_screen(&rig, vec3(-1.0, 2.0, 0.0)));
    assert_eq!(rig.setting("aim", "default"), Setting::Vector([-1.0, 2.0, 0.0]));
    rig.undo();
    assert_eq!(rig.setting("aim", "default"), Setting::Vector([1.0, 0.0, 0.0]));
}

#[test]
fn a_graph_with_no_camera_opens_framed() {
    let rig = Rig::new(
        r#"(id: "late", kind: "burst_emitter", values: {"delay": 0.5}),
        (id: "far", kind: "sphere_source", values: {"center": (90, 40, 0), "radius": 10}, wires: {"particles": "late"}),
        (id: "draw", kind: "sprite_renderer", wires: {"particles": "far"})"#,
    );
    let [top, bottom] = [50.0, 30.0].map(|y| on_screen(&rig, vec3(90.0, y, 0.0)));
    let view = rig.rect("Viewport");
    assert!(view.contains(top) && view.contains(bottom) && bottom.y - top.y > 0.4 * view.height());
}

#[test]
fn an_input_shows_only_while_a_choice_uses_it() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.select("draw");
    assert!(!rig.paints("point (m)"));
    rig.click("draw.facing");
    rig.click("point");
    assert!(rig.paints("point (m)"));
}

#[test]
fn a_formula_is_completed_has_lines_and_shows_its_fault() {
    let mut rig = Rig::new(r#"(id: "sum", kind: "expression", values: {"formula": "1"})"#);
    rig.select("sum");
    rig.click("formula");
    rig.press_with(CONTROL, Key::A);
    rig.write("smoothst");
    rig.press(Key::Tab);
    rig.write("0, 1,");
    rig.press_with(SHIFT, Key::Enter);
    rig.enter("tyme)");
    assert_eq!(rig.setting("sum", "formula"), Setting::Text("smoothstep(0, 1,\ntyme)".into()));
    let marked = rig.texts().flat_map(|text| {
        let job = &text.galley.job;
        job.sections
            .iter()
            .filter(|it| it.format.underline.color == crate::app::theme::ERROR)
            .map(|it| &job.text[it.byte_range.start.into()..it.byte_range.end.into()])
    });
    assert_eq!(Vec::from_iter(marked), ["tyme"]);
    rig.undo();
    assert_eq!(rig.setting("sum", "formula"), Setting::Text("1".into()));
}

#[test]
fn a_curve_and_a_gradient_are_eased_in_the_large_editor() {
    let mut rig = Rig::new(
        r#"(id: "grow", kind: "curve", values: {"curve": [(0, 1), (1, 3)]}), (id: "fade", kind: "color_over_life")"#,
    );
    rig.select("grow");
    rig.click("Open curve large");
    assert!(rig.rect("Large curve").area() > 5.0 * rig.rect("curve").area());
    let sine = |t: f32| (1.0 - (t * std::f32::consts::PI).cos()) / 2.0;
    for (name, expected) in
        [("Cubic out", (|t| 1.0 - (1.0 - t).powi(3)) as fn(f32) -> f32), ("Sine in and out", sine)]
    {
        rig.choose("Ease", name);
        let Setting::Curve(curve) = rig.setting("grow", "curve") else { panic!() };
        for t in (0..=20).map(|step| step as f32 / 20.0) {
            assert!(
                (curve.sampler(Interpolation::Linear)(t) - 1.0 - 2.0 * expected(t)).abs() < 0.005,
                "{name} at {t}"
            );
        }
        rig.undo();
    }
    rig.click("Close window");
    rig.select("fade");
    rig.click("Open gradient large");
    rig.choose("Ease", "Quadratic in and out");
    let Setting::Gradient(gradient) = rig.setting("fade", "gradient") else { panic!() };
    assert!((gradient.sampler(Interpolation::Linear)(0.2)[3] - 0.92).abs() < 1e-3);
    rig.click("Large gradient key 2");
    rig.press(Key::Delete);
    let Setting::Gradient(less) = rig.setting("fade", "gradient") else { panic!() };
    assert_eq!(less.keys.len(), gradient.keys.len() - 1);
}

#[test]
fn the_probe_shows_what_is_drawn_in_labels_that_stay_apart() {
    let mut rig = from_the_front(
        r#"(id: "one", kind: "burst_emitter", values: {"count": 1, "lifetime": 2}),
        (id: "parts", kind: "split", values: {"vector": (1.25, 2.25, 3.25)}),
        (id: "big", kind: "size", wires: {"particles": "one", "size": "parts.x"}),
        (id: "heavy", kind: "mass", wires: {"particles": "big", "mass": "parts.y"}),
        (id: "grow", kind: "scale", wires: {"particles": "heavy", "factor": "parts.z"}),
        (id: "fade", kind: "color_over_life", wires: {"particles": "grow"}),
        (id: "draw", kind: "sprite_renderer", wires: {"particles": "fade"})"#,
    );
    rig.seek(1.0);
    rig.click_at(on_screen(&rig, Vec3::ZERO));
    assert!(
        rig.paints("4.062 m") && rig.painted().contains(&"1, 1, 1, 0.5"),
        "{:?}",
        rig.painted()
    );
    let is_tag = |text: &&egui::epaint::TextShape| {
        text.fallback_color == crate::app::theme::port_color(emberwire_nodes::PortType::Number)
    };
    let tags =
        Vec::from_iter(rig.texts().filter(is_tag).map(|text| {
            (Item::Note(0), text.galley.rect.translate(text.pos.to_vec2()).expand(1.5))
        }));
    assert_eq!(tags.len(), 3);
    assert_no_overlaps(tags);
}
