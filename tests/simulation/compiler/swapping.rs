//! Particles in flight carry on under a new plan.

use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use glam::DVec3;

const JET: &str = "jet = rate_emitter rate: 97, lifetime: 5; sphere_source; random_velocity";

#[test]
fn swapping_in_the_same_graph_changes_nothing() {
    let graph = sketch(&format!(
        "{JET}; random; gravity acceleration: @random; sphere_collider radius: 2, side: inside, response: stick, die_after: 0.5
         on_interval; event_emitter event: @on_interval.event, count_variation: 1; burst_emitter interval: 0.3, spread: 0.25"
    ));
    let mut instance = graph.play(1.1);
    instance.swap(&graph.effect());
    instance.run_until(2.0);
    assert_eq!(instance.state_hash(), graph.play(2.0).state_hash());
}

#[test]
fn live_particles_feel_a_new_force_and_take_a_new_look() {
    let mut instance = sketch(JET).play(1.0);
    let before = instance.last_system();
    let edited = format!(
        "burst_emitter count: 7; {JET}; gravity; random min: 2, max: 3; scale factor: @random; point_renderer"
    );
    instance.swap(&sketch(&edited).effect());
    instance.run_until(2.0);
    let (after, fresh) = (instance.system("jet"), sketch(&edited).after(2.0));
    assert_eq!(after.len(), 194);
    for ((before, after), fresh) in before.iter().zip(after).zip(fresh) {
        assert_near!(after.velocity, before.velocity - DVec3::Y * 9.81, 1e-3);
        assert_eq!((after.id, after.size), (before.id, fresh.size));
    }
}

#[test]
fn birth_values_stay_as_they_were_drawn() {
    for (old, new) in [
        ("size size: 2", "size size: 5, size_variation: 1"),
        (
            "size size: 2, size_variation: 1",
            "mass mass_variation: 0.5; size size: 5, size_variation: 2",
        ),
    ] {
        let mut instance = sketch(&format!("{JET}; {old}")).play(1.0);
        let before = instance.last_system();
        instance.swap(&sketch(&format!("{JET}; {new}")).effect());
        assert_eq!(instance.last_system(), before, "{old} to {new}");
    }
}

#[test]
fn another_step_rate_keeps_ages_and_the_time() {
    let mut instance = sketch(JET).at(30).play(1.0);
    instance.swap(&sketch(JET).at(144).effect());
    instance.run_until(2.0);
    let (after, expected) = (instance.last_system(), sketch(JET).after(2.0));
    assert_eq!(after.len(), expected.len());
    for (after, expected) in after.iter().zip(expected) {
        assert_near!(after.age, expected.age, 1e-4);
        assert_near!(after.position, expected.position, 1e-3);
    }
}

#[test]
fn set_parameters_stay_and_the_others_follow_their_new_defaults() {
    let graph = |default: u32| {
        sketch(&format!(
            "a = parameter name: a, default: {default}; b = parameter name: b, default: {default}"
        ))
    };
    let mut instance = graph(1).play(0.0);
    instance.set("a", 5).unwrap();
    instance.swap(&graph(2).effect());
    assert_eq!([instance.get("a"), instance.get("b")], [Some(5.into()), Some(2.into())]);
}

#[test]
fn particles_fall_when_what_they_stuck_to_is_removed() {
    let start = "burst_emitter count: 1, lifetime: 9; point_source position: (0, 1, 0); gravity";
    let mut instance = sketch(&format!("{start}; disc_collider response: stick")).play(1.0);
    instance.swap(&sketch(start).effect());
    instance.run_until(2.0);
    assert_near!(instance.last_system()[0].velocity.y, -9.81, 1e-3);
}
