use super::viewport::on_screen;
use super::*;
use glam::vec3;

#[test]
fn a_clicked_particle_shows_its_attributes_its_path_and_its_wires() {
    let mut rig = Rig::new(
        r#"(id: "one", kind: "burst_emitter", values: {"count": 1, "lifetime": 1}),
        (id: "go", kind: "velocity", values: {"velocity": (0, 3, 0)}, wires: {"particles": "one"}),
        (id: "age", kind: "attribute", values: {"name": "age"}),
        (id: "grown", kind: "math", values: {"operation": "multiply", "b": 0.74}, wires: {"a": "age"}),
        (id: "big", kind: "scale", wires: {"particles": "go", "factor": "grown"}),
        (id: "draw", kind: "point_renderer", wires: {"particles": "big"})"#,
    );
    rig.seek(0.5);
    rig.click_at(on_screen(&rig, vec3(0.0, 1.5, 0.0)));
    assert!(rig.shows("Particle 0 of one") && rig.shows("0, 1.5, 0"));
    // In the panel, and on the wire.
    assert_eq!(rig.painted().iter().filter(|text| **text == "0.37").count(), 2);
    rig.wait_for(|rig| rig.editor().preview.trace.as_ref().unwrap().path.len() >= 59);
    let trace = rig.editor().preview.trace.as_ref().unwrap();
    for step in [1, 30, 59] {
        assert!(
            trace.place_at(step).unwrap().abs_diff_eq(vec3(0.0, step as f32 / 20.0, 0.0), 1e-4)
        );
    }
}

#[test]
fn systems_show_their_counts_and_the_plan_its_listing() {
    let mut rig = Rig::new(&FOUNTAIN.replace(r#""rate": 60"#, r#""rate": 60, "capacity": 25"#));
    rig.seek(1.0);
    rig.click("Systems");
    assert!(rig.shows("jet: 25 alive, 35 dropped"));
    assert!(rig.timeline().instance().systems().all(|system| system.step_time > Duration::ZERO));
    rig.click("Show the compiled plan");
    assert!(rig.shows("system jet"));
}

#[test]
fn the_usual_causes_of_seeing_nothing_are_named() {
    let chain = |middle: &str| {
        format!(
            r#"(id: "jet", kind: "rate_emitter"), (id: "it", {middle}, wires: {{"particles": "jet"}}),
            (id: "draw", kind: "point_renderer", wires: {{"particles": "it"}})"#
        )
    };
    for (nodes, warning, node) in [
        (r#"(id: "jet", kind: "rate_emitter")"#.into(), "no renderer", "jet"),
        (chain(r#"kind: "size", values: {"size": 0}"#), "size 0", "draw"),
        (chain(r#"kind: "color", values: {"color": (1, 1, 1, 0)}"#), "alpha 0", "draw"),
        (chain(r#"kind: "lit""#), "no light", "draw"),
    ] {
        let mut rig = Rig::new(&nodes);
        rig.click_at(rig.harness.get_by_label_contains(warning).rect().center());
        assert_eq!(rig.selected(), [node]);
    }
}
