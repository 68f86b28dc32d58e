use super::*;
use emberwire_nodes::{Curve, Gradient, Node};
use emberwire_runtime::ParameterValue;

#[test]
fn every_value_of_every_kind_has_a_field_and_a_reset() {
    let mut rig = Rig::new("");
    for kind in Registry::standard().kinds() {
        let mut graph = Graph::default();
        let mut node = Node::new("it", &kind.name);
        let defaults =
            || kind.inputs.iter().filter_map(|input| Some((input, input.default.as_ref()?)));
        node.values.extend(defaults().map(|(input, default)| (input.name.clone(), default.into())));
        graph.nodes.push(node);
        let workspace = &mut rig.harness.state_mut().workspace;
        workspace
            .apply(crate::app::document::Edit::Replace { graph: graph.clone(), label: "test" });
        workspace.top_mut().selection = [Item::Node("it".into())].into();
        rig.harness.run_steps(2);
        for (input, _) in defaults() {
            let is_unused =
                rig.editor().preview.is_unused(&crate::app::diagram::Port::new("it", &input.name));
            assert!(
                is_unused || rig.shows(&format!("Reset {}", input.name)),
                "{}.{}",
                kind.name,
                input.name
            );
        }
        assert_eq!(*rig.graph(), graph, "showing {} changed it", kind.name);
    }
}

#[test]
fn a_value_has_its_unit_range_help_and_reset() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.select("jet");
    assert!(rig.paints(" /s"));
    let caption = rig.harness.get_all_by_label("rate").next().unwrap().rect().center();
    rig.skip(1.0);
    (0..4).for_each(|step| rig.point_at(caption + vec2(step as f32, 0.0)));
    rig.skip(1.0);
    rig.skip(1.0);
    rig.settle();
    assert!(
        rig.shows("Births per second") && rig.shows("Default 100 /s") && rig.shows("At least 0")
    );

    rig.select("jet");
    for (typed, taken) in [("2,5", 2.5), ("-3", 0.0), ("50000", 50000.0), ("nan", 50000.0)] {
        rig.fill("rate", typed);
        assert_eq!(rig.setting("jet", "rate"), Setting::Number(taken));
    }
    rig.click("Reset rate");
    assert!(rig.graph().node("jet").unwrap().values.is_empty());
}

#[test]
fn a_value_in_another_spelling_is_replaced_and_not_doubled() {
    let mut rig = Rig::new(r#"(id: "jet", kind: "Rate_Emitter", values: {"RATE": 5})"#);
    rig.fill("jet.rate", "7");
    assert_eq!(rig.graph().nodes[0].values, [("rate".into(), 7.0.into())].into());
}

#[test]
fn renaming_a_node_keeps_its_wires() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.select("aim");
    rig.fill("Node id", "jet");
    assert!(rig.shows("Another node is called jet"));
    rig.fill("Node id", "nozzle");
    assert_eq!(rig.wire("fall", "particles"), "nozzle");
}

#[test]
fn a_curve_has_keys_tangents_and_presets() {
    let mut rig = Rig::new(r#"(id: "it", kind: "curve", values: {"curve": [(0, 0), (1, 1)]})"#);
    let curve = |rig: &Rig| match rig.setting("it", "curve") {
        Setting::Curve(curve) => curve,
        other => panic!("{other:?}"),
    };
    rig.select("it");
    let (start, end) = (rig.middle("curve key 1"), rig.middle("curve key 2"));
    let at = |t: f32, value: f32| start + (end - start) * vec2(t, value);
    rig.click_times(at(0.5, 0.25), PointerButton::Primary, 2);
    assert_eq!(curve(&rig), Curve::through(&[[0.0, 0.0], [0.5, 0.25], [1.0, 1.0]]));
    rig.drag(at(0.5, 0.25), at(0.3, 0.75));
    assert_eq!(curve(&rig), Curve::through(&[[0.0, 0.0], [0.3, 0.75], [1.0, 1.0]]));
    rig.drag(rig.middle("curve tangent out"), at(0.55, 0.5));
    assert_eq!(curve(&rig).keys[1].slopes, Some([-1.0; 2]));
    rig.click_times(at(0.3, 0.75), PointerButton::Secondary, 1);
    assert_eq!(curve(&rig).keys.len(), 2);
    rig.choose("Presets", "Shrink");
    assert_eq!(curve(&rig), Curve::through(&[[0.0, 1.0], [1.0, 0.0]]));
}

#[test]
fn a_gradient_has_keys_presets_and_colors_brighter_than_white() {
    let mut rig = Rig::new(
        r#"(id: "it", kind: "gradient", values: {"gradient": [(0, (1, 0, 0, 1)), (1, (0, 0, 1, 1))]})"#,
    );
    let gradient = |rig: &Rig| match rig.setting("it", "gradient") {
        Setting::Gradient(gradient) => gradient,
        other => panic!("{other:?}"),
    };
    rig.select("it");
    let (start, end) = (rig.middle("gradient key 1"), rig.middle("gradient key 2"));
    rig.click_times(start.lerp(end, 0.5) - vec2(0.0, 20.0), PointerButton::Primary, 2);
    assert_eq!(gradient(&rig).keys[1].color, [0.5, 0.0, 0.5, 1.0]);
    rig.drag(start.lerp(end, 0.5), start.lerp(end, 0.8));
    assert_eq!(gradient(&rig).keys[1].t, 0.8);
    rig.click("gradient color");
    rig.fill("Intensity", "8");
    assert_eq!(gradient(&rig).keys[1].color, [4.0, 0.0, 4.0, 1.0]);
    rig.press(Key::Escape);
    rig.choose("Presets", "Fade out");
    assert_eq!(gradient(&rig), Gradient::between([1.0; 4], [1.0, 1.0, 1.0, 0.0]));
}

const TEXTURED: &str = r#"
    (id: "jet", kind: "rate_emitter"),
    (id: "draw", kind: "sprite_renderer", values: {"texture": "red.png"}, wires: {"particles": "jet"}),
"#;

#[test]
fn a_texture_has_a_thumbnail_and_a_missing_one_a_placeholder() {
    let mut rig = Rig::with_files(&[
        ("effect.ron", graph_text(TEXTURED).as_bytes()),
        ("red.png", &png(12, 7)),
    ]);
    rig.select("draw");
    assert!(rig.shows("Texture thumbnail") && rig.shows("12 × 7"));
    rig.fill("texture", "gone.png");
    assert!(rig.shows("Texture thumbnail") && !rig.shows("12 × 7") && rig.shows("error: "));
    assert!(!rig.editor().preview.is_behind);
}

#[test]
fn dragging_a_value_decodes_no_texture_and_rebuilds_no_mesh() {
    let nodes = format!(
        r#"{TEXTURED} (id: "rock", kind: "mesh_collider", values: {{"mesh": "rock.obj"}}, wires: {{"particles": "more"}}),
        (id: "more", kind: "rate_emitter")"#
    );
    let rock = b"v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n";
    let mut rig = Rig::with_files(&[
        ("effect.ron", graph_text(&nodes).as_bytes()),
        ("red.png", &png(2, 2)),
        ("rock.obj", rock),
    ]);
    let before = rig.timeline().plan().clone();
    rig.drag_by("jet.rate", 40.0, 0.0);
    let after = rig.timeline().plan();
    assert_ne!(*after, before);
    assert!(std::sync::Arc::ptr_eq(&before.textures[0], &after.textures[0]));
    // The hierarchy is kept with the mesh.
    assert!(std::sync::Arc::ptr_eq(&before.meshes[0], &after.meshes[0]));
}

#[test]
fn a_parameter_is_tried_by_its_slider_and_can_be_kept() {
    let mut rig = Rig::new(
        r#"(id: "flow", kind: "parameter", values: {"name": "flow", "default": 10, "max": 100}),
        (id: "jet", kind: "rate_emitter", wires: {"rate": "flow"})"#,
    );
    let alive = |rig: &Rig| rig.timeline().instance().alive();
    rig.seek(1.0);
    rig.fill("Parameter flow", "40");
    assert_eq!((alive(&rig), rig.is_modified()), (40, false));
    rig.click("Reset parameter flow");
    assert_eq!(alive(&rig), 10);
    rig.drag_by("Parameter flow", 50.0, 0.0);
    let Some(ParameterValue::Number(tried)) = rig.timeline().parameter("flow") else { panic!() };
    rig.click("Keep as defaults");
    assert!(tried > 10.0 && rig.timeline().parameter("flow").is_none());
    assert_eq!(rig.setting("flow", "default"), Setting::Number(tried));
}

#[test]
fn an_open_group_offers_no_settings_that_do_not_count() {
    let mut rig = Rig::with_files(&[
        (
            "effect.ron",
            graph_text(r#"(id: "it", kind: "group", values: {"file": "inner.ron"})"#).as_bytes(),
        ),
        ("inner.ron", graph_text(FOUNTAIN).as_bytes()),
    ]);
    rig.click_times(rig.header("it"), PointerButton::Primary, 2);
    assert!(rig.shows("Node jet") && !rig.shows("Steps per second"));
    rig.click("Close group");
    assert!(rig.shows("Node it"));
}
