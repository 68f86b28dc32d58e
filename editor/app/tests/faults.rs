//! A panic in the runtime stops the effect, and nothing else.

use super::*;
use crate::app::dialogs::bake::Job;
use crate::app::document::Edit;
use crate::bake::{BakeError, Settings};
use crate::fault::Activity;
use crate::fault::injection::{FAILING, PANICS};
use emberwire_runtime::{Effect, GameColliders};

const REPORT: &str = "met a bug of its own";

fn set_rate(rig: &mut Rig, rate: f64) {
    rig.harness.state_mut().perform(Edit::set("jet", "rate", rate).into());
    rig.settle();
}

fn playing(nodes: &str) -> Rig {
    let mut rig = Rig::new(nodes);
    rig.press(Key::Space);
    rig.harness.run_steps(10);
    rig
}

#[track_caller]
fn assert_plays(rig: &mut Rig) {
    let step = rig.timeline().step();
    rig.harness.run_steps(10);
    assert!(!rig.shows(REPORT) && rig.timeline().step() > step);
    assert!(rig.timeline().instance().alive() > 0);
}

#[test]
fn each_activity_is_reported_once_keeps_the_edit_and_recovers() {
    use Activity::*;
    for activity in [Loading, Swapping, Stepping, Seeking, Inspecting, Drawing, Starting] {
        let mut rig = playing(FOUNTAIN);
        PANICS.set(0);
        FAILING.set(Some(activity));
        set_rate(&mut rig, 77.0);
        match activity {
            Seeking if rig.timeline().fault().is_none() => rig.press(Key::R),
            Drawing => rig.press_with(SHIFT, Key::F),
            Starting => {
                rig.harness.state_mut().preview.timeline =
                    Timeline::new(rig.timeline().effect().clone());
            }
            _ => {}
        }
        rig.harness.run_steps(10);
        assert!(rig.shows(REPORT) && rig.shows("an injected fault"), "{activity:?}");
        assert_eq!(PANICS.get(), 1, "{activity:?}");
        rig.press_with(CONTROL, Key::S);
        assert!(rig.read("effect.ron").contains(r#""rate": 77"#), "{activity:?}");

        FAILING.set(None);
        set_rate(&mut rig, 78.0);
        assert_plays(&mut rig);
    }
}

#[test]
fn a_restart_after_a_failed_swap_plays_the_edit() {
    let mut rig = playing(FOUNTAIN);
    FAILING.set(Some(Activity::Swapping));
    set_rate(&mut rig, 600.0);
    FAILING.set(None);
    rig.drag_by("Timeline", 40.0, 0.0);
    assert!(rig.shows(REPORT));
    rig.click("Restart the effect");
    rig.seek(1.0);
    assert_eq!(rig.hash(), hash_after(rig.graph(), 60));
}

/// Enough particles for rayon's threads, which ask the game for what they hit.
const COLLIDING: &str = r#"
    (id: "jet", kind: "burst_emitter", values: {"count": 60000, "lifetime": 100}),
    (id: "fall", kind: "gravity", wires: {"particles": "jet"}),
    (id: "hit", kind: "game_collider", wires: {"particles": "fall"}),
"#;

fn broken_colliders() -> GameColliders {
    GameColliders::default().with_ray_cast(|_, _| panic!("the ray broke"))
}

#[test]
fn a_panic_in_the_middle_of_a_step_is_survived() {
    let mut rig = playing(COLLIDING);
    rig.harness.state_mut().preview.timeline.instance_mut().set_game_colliders(broken_colliders());
    rig.harness.run_steps(5);
    assert!(rig.shows("the ray broke") && !rig.timeline().wants_frame());
    rig.press(Key::R);
    assert_plays(&mut rig);
}

#[test]
fn a_panic_on_the_bakes_thread_is_its_error() {
    let mut rig = Rig::new(COLLIDING);
    let effect = Effect::from_bytes(graph_text(COLLIDING).as_bytes()).unwrap();
    let mut instance = effect.spawn();
    instance.set_game_colliders(broken_colliders());
    let mut job = Job::start(instance, effect, Settings::new(rig.path("out.png")));
    let mut ended = None;
    let mut window = Harness::new_ui(|ui| ended = ended.take().or_else(|| job.show(ui)));
    // The job asks for frames until it has ended.
    while window.try_run_realtime().is_err() {}
    drop(window);
    assert!(
        matches!(&ended, Some(Err(BakeError::Fault(it))) if it.to_string().contains("the ray"))
    );
    assert!(!rig.path("out.png").exists());
    rig.press(Key::Space);
    assert_plays(&mut rig);
}

#[test]
fn collisions_between_particles_are_bypassed_and_put_back_during_play() {
    let mut rig = Rig::example("stairs");
    rig.harness.state_mut().workspace.top_mut().selection = [Item::Node("knock".into())].into();
    rig.press(Key::Space);
    rig.wait_for(|rig| rig.timeline().time() > 0.5);
    rig.press(Key::M);
    assert!(rig.graph().node("knock").unwrap().bypass);
    rig.press(Key::R);
    while rig.timeline().time() < 6.0 && rig.timeline().fault().is_none() {
        rig.skip(0.25);
    }
    for is_bypassed in [false, true] {
        let before = rig.timeline().instance().particles(0);
        rig.press(Key::M);
        assert_eq!(rig.graph().node("knock").unwrap().bypass, is_bypassed);
        assert!(!rig.shows(REPORT), "{:?}", rig.timeline().fault());
        let after = rig.timeline().instance().particles(0);
        let young: Vec<_> = before.iter().filter(|ball| ball.age < 6.0).collect();
        assert!(young.len() > 100);
        for ball in young {
            let kept = after.iter().find(|it| it.id == ball.id).expect("the ball is kept");
            let moved = glam::Vec3::from(kept.position).distance(ball.position.into());
            assert!(moved < 1.5 && kept.age > ball.age, "{ball:?} became {kept:?}");
        }
    }
}

#[test]
fn an_end_with_no_question_leaves_the_last_edit_to_recover() {
    let mut rig = Rig::new(FOUNTAIN);
    set_rate(&mut rig, 77.0);
    rig.harness.state_mut().keep_unsaved_edits();
    let Rig { harness, folder } = rig;
    drop(harness);
    let mut rig = Rig { harness: start(folder.path(), OpenFile::untitled()), folder };
    rig.click("Recover");
    assert_eq!(rig.setting("jet", "rate"), Setting::Number(77.0));
}
