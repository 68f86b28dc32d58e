//! The tracks, and edits to births while the effect plays.

use super::*;

const LAYERS: &str = r#"
    (id: "smoke", kind: "rate_emitter", values: {"delay": 0.2, "duration": 0.5, "lifetime": 0.4, "lifetime_variation": 0.1, "rate": 600}),
    (id: "smoke_draw", kind: "sprite_renderer", wires: {"particles": "smoke"}),
    (id: "pops", kind: "burst_emitter", values: {"count": 3, "delay": 0.1, "interval": 0.3, "repeats": 3, "lifetime": 0.2}),
    (id: "ends", kind: "on_death", wires: {"particles": "pops"}),
    (id: "pops_draw", kind: "point_renderer", wires: {"particles": "ends"}),
    (id: "last", kind: "burst_emitter", values: {"count": 1, "delay": 1.5, "lifetime": 0.1}),
    (id: "last_draw", kind: "line_renderer", wires: {"particles": "last"}),
    (id: "bits", kind: "event_emitter", values: {"lifetime": 0.25}, wires: {"event": "ends.event"}),
    (id: "bits_draw", kind: "line_renderer", wires: {"particles": "bits"}),
"#;

fn drag_seconds(rig: &mut Rig, grip: &str, seconds: f32) {
    let points = rig.rect("Timeline").width() / rig.timeline().span() as f32;
    // Clear of the other grips, where it is a whole bar.
    let from = rig.rect(grip).lerp_inside([0.3, 0.5]);
    rig.drag(from, from + vec2(seconds * points, 0.0));
}

#[track_caller]
fn assert_seconds(rig: &Rig, node: &str, input: &str, expected: f64) {
    let Setting::Number(found) = rig.setting(node, input) else { panic!() };
    assert!((found - expected).abs() < 0.012, "{node}.{input} is {found}");
}

#[test]
fn tracks_agree_with_playing_and_children_follow_their_parents() {
    let rig = Rig::new(LAYERS);
    let tracks = rig.timeline().tracks();
    let order = Vec::from_iter(tracks.iter().map(|track| (track.emitter.as_str(), track.depth)));
    assert_eq!(order, [("smoke", 0), ("pops", 0), ("bits", 1), ("last", 0)]);
    for track in tracks {
        let (mut instance, mut born) = (rig.timeline().fresh_instance().unwrap(), 0);
        let (mut births, mut end) = (Vec::new(), 0.0);
        for _ in 0..120 {
            instance.run_steps(1);
            let system = instance.systems().find(|it| it.emitter == track.emitter).unwrap();
            births.extend(
                (std::mem::replace(&mut born, system.born) < system.born).then(|| instance.time()),
            );
            end = if system.alive > 0 { instance.time() } else { end };
        }
        for (shown, seen) in
            [(track.first, births[0]), (track.last, births[births.len() - 1]), (track.end(), end)]
        {
            assert!((shown - seen).abs() < 0.05, "{track:?}: {shown} is not {seen}");
        }
    }
}

#[test]
fn each_drag_sets_a_time_in_one_step() {
    let mut rig = Rig::new(LAYERS);
    let before = rig.graph().clone();
    for (grip, seconds, node, expected) in [
        ("smoke delay", 0.3, "smoke", [("delay", 0.5), ("duration", 0.5)]),
        ("smoke delay", -1.0, "smoke", [("delay", 0.0), ("duration", 0.5)]),
        ("smoke duration", 0.25, "smoke", [("delay", 0.2), ("duration", 0.75)]),
        ("smoke start", 0.1, "smoke", [("delay", 0.3), ("duration", 0.4)]),
        ("smoke lifetime", 0.2, "smoke", [("lifetime", 0.6), ("duration", 0.5)]),
        ("pops burst 1", 0.2, "pops", [("delay", 0.3), ("interval", 0.3)]),
        ("pops burst 3", 0.2, "pops", [("delay", 0.1), ("interval", 0.4)]),
        ("bits lifetime", -0.1, "bits", [("lifetime", 0.15), ("count", 1.0)]),
    ] {
        drag_seconds(&mut rig, grip, seconds);
        expected.into_iter().for_each(|(input, value)| assert_seconds(&rig, node, input, value));
        rig.undo();
        assert_eq!(*rig.graph(), before, "{grip}");
    }
}

#[test]
fn a_drag_that_moves_nothing_is_no_edit() {
    let mut rig = Rig::new(FOUNTAIN);
    drag_seconds(&mut rig, "jet delay", -1.0);
    assert!(!rig.is_modified());
    drag_seconds(&mut rig, "jet duration", -5.0);
    assert_ne!(rig.setting("jet", "duration"), Setting::Number(0.0));
}

#[test]
fn a_track_selects_solos_and_mutes() {
    let mut rig = Rig::new(LAYERS);
    let drawn = |rig: &Rig| {
        let systems = rig.timeline().plan().systems.iter().filter(|it| !it.renderers.is_empty());
        Vec::from_iter(systems.map(|system| system.name.clone())).join(" ")
    };
    let all = drawn(&rig);
    rig.click_at(rig.rect("Track pops").left_center() + vec2(20.0, 0.0));
    assert_eq!(rig.selected(), ["pops"]);
    rig.click("Solo bits");
    assert_eq!(drawn(&rig), "bits");
    rig.click("Solo bits");
    rig.click("Mute smoke");
    assert_eq!(drawn(&rig), all.replace("smoke ", ""));
    rig.undo();
    assert_eq!(drawn(&rig), all);

    rig.press(Key::A);
    rig.press_with(CONTROL, Key::G);
    let all = drawn(&rig);
    rig.click("Mute group/smoke");
    assert_eq!(drawn(&rig), all.replace("group/smoke ", ""));
    rig.click("Mute group/smoke");
    assert_eq!(drawn(&rig), all);
    rig.click("Solo group/last");
    assert_eq!(drawn(&rig), "group/last");
    rig.press(Key::T);
    assert!(!rig.shows("Track group/pops"));
}

#[test]
fn the_ruler_zooms_to_single_steps() {
    let mut rig = Rig::new(LAYERS);
    let ruler = rig.rect("Timeline");
    rig.point_at(ruler.center());
    rig.send(Event::Zoom(100.0));
    assert!(rig.painted().contains(&"step 60") && rig.painted().contains(&"step 61"));
    rig.click_at(ruler.center() + vec2(ruler.width() / 6.0, 0.0));
    assert_eq!(rig.timeline().step(), 61);
    rig.click("Show all the time");
    assert!(!rig.painted().contains(&"step 60"));
}

const SHIELD: &str = r#"
    (id: "shell", kind: "burst_emitter", values: {"count": 1, "lifetime": 1000000}),
    (id: "place", kind: "point_source", wires: {"particles": "shell"}),
    (id: "draw", kind: "mesh_renderer", wires: {"particles": "place"}),
"#;

fn move_while_playing(seconds: f64) -> Rig {
    let mut rig = Rig::new(SHIELD);
    rig.seek(seconds);
    rig.wait_for(|rig| rig.timeline().seeking().is_none());
    rig.press(Key::Space);
    rig.harness
        .state_mut()
        .perform(crate::app::document::Edit::set("place", "position", [2.0, 0.0, 0.0]).into());
    rig.settle();
    assert!(rig.timeline().is_playing && rig.timeline().time() > seconds);
    rig
}

#[test]
fn an_edit_to_a_birth_moves_a_long_lived_particle_or_asks_for_a_restart() {
    let place = |rig: &Rig| rig.timeline().instance().particles(0)[0].position[0];
    let rig = move_while_playing(0.5);
    assert!(place(&rig) == 2.0 && !rig.paints("restart with R"));

    let mut rig = move_while_playing(6000.0);
    assert!(place(&rig) == 0.0 && rig.paints("restart with R"));
    rig.press(Key::R);
    rig.settle();
    assert!(place(&rig) == 2.0 && !rig.paints("restart with R"));
}

#[test]
fn a_sustained_layer_has_no_end() {
    let rig = Rig::new(
        r#"(id: "held", kind: "burst_emitter"), (id: "hold", kind: "sustain", wires: {"particles": "held"}),
        (id: "brief", kind: "burst_emitter")"#,
    );
    let ends = Vec::from_iter(rig.timeline().tracks().iter().map(|track| track.end()));
    assert_eq!(ends, [f64::INFINITY, 2.0]);
}
