use super::*;
use emberwire_runtime::{DrawList, Effect, Geometry, Instance, Vertex, View};

#[test]
fn it_plays_pauses_steps_and_restarts() {
    let mut rig = Rig::new(FOUNTAIN);
    let steps_in_a_second = |rig: &mut Rig| {
        let before = rig.timeline().step();
        rig.harness.run_steps(60);
        rig.timeline().step() - before
    };
    rig.click("Play");
    // A frame that runs out of time lets the clock slip.
    assert!((50..=61).contains(&steps_in_a_second(&mut rig)));
    rig.fill("Speed", "0.25");
    assert!((12..=16).contains(&steps_in_a_second(&mut rig)));
    rig.press(Key::Space);
    assert_eq!(steps_in_a_second(&mut rig), 0);
    let paused = rig.timeline().step();
    for (button, step) in [("Step forward", paused + 1), ("Step back", paused), ("Restart", 0)] {
        rig.click(button);
        assert_eq!(rig.hash(), hash_after(rig.graph(), step));
    }
}

#[test]
fn an_edit_shows_in_the_next_frame_and_keeps_the_particles() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.seek(1.0);
    rig.select("fall");
    rig.press(Key::Space);
    let oldest = |rig: &Rig| rig.timeline().instance().particles(0)[0].velocity[1];
    rig.harness.key_down(Key::Delete);
    rig.harness.step();
    let (falling, step) = (oldest(&rig), rig.timeline().step());
    rig.settle();
    assert!(falling < -4.0 && oldest(&rig) == falling && rig.timeline().step() > step);
}

#[test]
fn after_an_edit_while_paused_the_same_moment_shows_under_the_new_graph() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.seek(1.5);
    rig.fill("aim.speed", "9");
    assert_eq!(rig.hash(), hash_after(rig.graph(), 90));
    rig.click("New seed");
    assert_ne!(rig.graph().seed, 0);
    assert_eq!(rig.hash(), hash_after(rig.graph(), 90));
}

fn trails(instance: &Instance) -> Vec<Vertex> {
    let (mut view, mut list) = (View::new([0.0, 1.0, 5.0], [0.0, 0.0, -1.0]), DrawList::default());
    view.latest = true;
    instance.draw(&view, &mut list);
    match list.batches().next().unwrap().geometry {
        Geometry::Triangles { vertices, .. } => vertices.to_vec(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn seeking_gives_the_same_hash_and_trails_as_playing() {
    let mut rig = Rig::new(&FOUNTAIN.replace("sprite_renderer", "trail_renderer"));
    for seconds in [5.0, 1.0, 3.0] {
        rig.seek(seconds);
    }
    let mut played = Effect::load(rig.path("effect.ron")).unwrap().spawn();
    (0..75).for_each(|_| played.advance(0.04));
    assert_eq!(rig.hash(), played.state_hash());
    assert!(trails(&played).len() > 100 && trails(rig.timeline().instance()) == trails(&played));
}

#[test]
fn the_ruler_scrubs_both_ways_and_plots_the_live_count() {
    let mut rig = Rig::new(FOUNTAIN);
    let ruler = rig.rect("Timeline");
    let at = |seconds: f32| ruler.left_center() + vec2(ruler.width() * seconds / 10.0, 0.0);
    rig.drag(at(6.0), at(2.5));

    assert_eq!(rig.hash(), hash_after(rig.graph(), 150));
    assert_eq!([30, 60].map(|step| rig.timeline().counts().at(step)), [Some(30), Some(60)]);
}

#[test]
fn a_long_seek_goes_on_over_many_frames_and_can_be_called_off() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.fill("Time", "86400");
    let reached = rig.timeline().seeking().unwrap();
    rig.settle();
    assert!(rig.timeline().seeking().unwrap() > reached && rig.paints("Seeking"));
    rig.seek(1.0);
    assert_eq!(rig.hash(), hash_after(rig.graph(), 60));
}

#[test]
fn a_one_shot_effect_loops_and_an_endless_one_does_where_it_is_told() {
    let latest_of = |rig: &mut Rig| {
        let times = (0..24).map(|_| {
            rig.skip(0.2);
            rig.timeline().time()
        });
        times.fold(0.0, f64::max)
    };
    let mut rig = Rig::new(r#"(id: "bang", kind: "burst_emitter", values: {"lifetime": 0.5})"#);
    rig.click("Play");
    assert!((0.5..1.2).contains(&latest_of(&mut rig)));
    rig.click("Loop");
    assert!(latest_of(&mut rig) > 1.2);

    let mut rig = Rig::new(FOUNTAIN);
    rig.fill("Loop end", "1");
    rig.click("Play");
    assert!((0.5..1.3).contains(&latest_of(&mut rig)));
}

#[test]
fn a_burst_that_is_added_late_is_still_seen() {
    for nodes in ["", r#"(id: "none", kind: "burst_emitter", values: {"count": 0})"#] {
        let mut rig = Rig::new(nodes);
        rig.click("Play");
        (0..9).for_each(|_| rig.skip(0.2));
        rig.press_with(SHIFT, Key::A);
        rig.enter("burst");
        (0..5).for_each(|_| rig.skip(0.2));
        assert_eq!(rig.timeline().instance().alive(), 100);
    }
}

#[test]
fn a_game_event_is_fired_by_its_button_and_again_by_scrubbing() {
    let mut rig = Rig::new(
        r#"(id: "boom", kind: "game_event", values: {"name": "boom"}),
        (id: "bits", kind: "event_emitter", values: {"count": 10, "lifetime": 9}, wires: {"event": "boom"})"#,
    );
    rig.seek(1.0);
    rig.click("Fire boom");
    assert_eq!(rig.timeline().instance().alive(), 10);
    rig.press(Key::Space);
    for (seconds, alive) in [(3.0, 10), (0.5, 0), (2.0, 10)] {
        rig.seek(seconds);
        assert_eq!(rig.timeline().instance().alive(), alive);
    }
}

#[test]
fn the_plot_is_gray_where_it_is_older_than_the_last_edit() {
    let mut rig = Rig::new(FOUNTAIN);
    let has_gray = |rig: &Rig| {
        let gray = egui::epaint::ColorMode::Solid(crate::app::theme::FAINT);
        rig.harness.output().shapes.iter().any(|clipped| {
            matches!(&clipped.shape, egui::Shape::Path(line)
                if line.stroke.color == gray && rig.rect("Timeline").contains(line.points[0]))
        })
    };
    rig.seek(2.0);
    assert!(!has_gray(&rig));
    rig.press(Key::Space);
    rig.select("fall");
    rig.press(Key::M);
    assert!(has_gray(&rig));
    rig.seek(4.0);
    assert!(!has_gray(&rig));
}
