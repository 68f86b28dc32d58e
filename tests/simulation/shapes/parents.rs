use super::*;
use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};
use emberwire_runtime::Transform;
use glam::dvec3;
use std::collections::HashMap;

const FOLLOWS: &str = "lifetime: 100, space: parent, inherit_rotation: true";

/// The sun drifts and turns at 90°/s. Its planet, 3 m out and tilted, turns at 400°/s. The moon is
/// 0.5 m out from that.
pub fn solar_system() -> String {
    format!(
        "age = attribute name: age; year = math operation: multiply, a: @age, b: (0, 90, 0)
        month = math operation: multiply, a: @age, b: (0, 400, 0)
        sun = {ONE}; velocity velocity: (1, 0, 0); rotate angles: @year; a = on_birth
        mesh_renderer layer: 0, blend: additive
        planet = event_emitter event: @a.event, {FOLLOWS}; point_source position: (3, 0, 0)
        size size: 1; rotation angles: (25, 0, 0); rotate angles: @month; b = on_birth
        mesh_renderer layer: 1, blend: additive
        moon = event_emitter event: @b.event, {FOLLOWS}; point_source position: (0.5, 0, 0)
        size size: 1; mesh_renderer layer: 2, blend: additive"
    )
}

fn bodies(time: f64) -> [DAffine3; 3] {
    let place = |turn, x| DAffine3::from_rotation_translation(turn, DVec3::X * x);
    let sun = place(turn(0.0, 90.0 * time, 0.0), time);
    let planet = sun * place(turn(25.0, 0.0, 0.0) * turn(0.0, 400.0 * time, 0.0), 3.0);
    [sun, planet, planet * place(DQuat::IDENTITY, 0.5)]
}

#[test]
fn a_moon_of_a_planet_of_a_sun_is_where_it_belongs_at_every_drawn_moment() {
    for rate in [7, 60] {
        let mut instance = sketch(&solar_system()).at(rate).play(0.3);
        for _ in 0..40 {
            instance.advance(0.031);
            let found = mesh_transforms(&between_steps(&instance));
            assert_eq!(found.len(), 3);
            for (found, expected) in found.iter().zip(bodies(found[0].translation.x)) {
                assert_transform(*found, expected);
            }
            let stepped = bodies(instance.steps() as f64 / f64::from(rate));
            assert_near!(instance.system("moon")[0].position, stepped[2].translation, 1e-4);
        }
    }
}

#[test]
fn children_stay_on_fast_bouncing_parents_between_steps_while_the_effect_moves() {
    let nodes =
        "rate_emitter rate: 23, lifetime: 0.4; point_source position: (0, 1, 0); size size: 1
        random_velocity speed: 300; sphere_collider radius: 9, side: inside; on_birth
        mesh_renderer blend: additive
        event_emitter event: @on_birth.event, space: parent, lifetime: 9, die_with_parent: true
        point_source position: (0, 0.25, 0); mesh_renderer blend: additive, layer: 1";
    let (mut instance, mut compared) = (sketch(nodes).at(20).effect().spawn(), 0);
    for frame in 0..150 {
        instance.set_position([frame as f32 * 0.05, 0.0, 0.0]);
        instance.advance(0.013);
        let mut found = mesh_transforms(&between_steps(&instance));
        // Those that are born later in the step have no size yet.
        found.retain(|it| it.x_axis != DVec3::ZERO);
        let (parents, children): (Vec<&DAffine3>, Vec<_>) =
            found.iter().partition(|it| it.x_axis.length() > 0.5);
        assert_eq!(parents.len(), children.len(), "frame {frame}");
        for (parent, child) in parents.into_iter().zip(children) {
            assert_near!(
                child.translation - parent.translation,
                DVec3::Y * 0.25,
                1e-4,
                "frame {frame}"
            );
            compared += 1;
        }
    }
    assert!(compared > 800, "{compared}");
}

/// Each child knows its parent's id, and each parent flies its own way until a random death.
fn crowd(settings: &str) -> Instance {
    let nodes = format!(
        "whose = event_attribute name: id
        parents = rate_emitter rate: 4000, lifetime: 0.6, lifetime_variation: 0.55
        sphere_source radius: 50; random_velocity speed: 9; on_interval rate: 10, repeats: 3
        children = event_emitter event: @on_interval.event, capacity: 99000, lifetime: 1.2, {settings}
        set_attribute name: whose, value: @whose"
    );
    sketch(&nodes).effect().spawn()
}

fn owners(instance: &Instance) -> Vec<u32> {
    instance.attribute("whose").into_iter().map(|id| id[0] as u32).collect()
}

#[test]
fn of_thousands_of_parents_dying_in_random_order_each_child_keeps_its_own() {
    let (mut instance, mut last_places) = (crowd("space: parent"), HashMap::new());
    let (mut followers, mut orphans) = (0, 0);
    for step in 1..=140 {
        instance.run_steps(1);
        let living = instance.system("parents");
        for parent in &living {
            let death = parent.position + parent.velocity * (parent.lifetime - parent.age);
            last_places.insert(parent.id, death);
        }
        if step % 70 != 0 {
            continue;
        }
        let places: HashMap<u32, DVec3> = living.iter().map(|it| (it.id, it.position)).collect();
        for (child, owner) in instance.system("children").iter().zip(owners(&instance)) {
            *(if places.contains_key(&owner) { &mut followers } else { &mut orphans }) += 1;
            assert_near!(child.position, *places.get(&owner).unwrap_or(&last_places[&owner]), 1e-3);
        }
    }
    assert!(followers > 5000 && orphans > 5000, "{followers} and {orphans}");
}

#[test]
fn children_die_with_their_parent_and_no_sooner_in_any_space() {
    for space in ["world", "local", "parent"] {
        let mut instance = crowd(&format!("space: {space}, die_with_parent: true"));
        instance.run_steps(70);
        let mut counts = HashMap::new();
        owners(&instance).into_iter().for_each(|owner| *counts.entry(owner).or_insert(0) += 1);
        let parents = instance.system("parents");
        assert!(parents.len() > 2000 && counts.len() == parents.len(), "{space}");
        for parent in parents.iter().filter(|parent| parent.age > 0.21) {
            assert_eq!(counts[&parent.id], 3, "{space}");
        }
    }
}

#[test]
fn a_child_that_dies_with_its_parent_fires_its_death_at_that_moment_and_place() {
    let nodes = "burst_emitter count: 1, lifetime: 0.33; velocity velocity: (10, 0, 0); on_birth
        event_emitter event: @on_birth.event, space: parent, lifetime: 9, die_with_parent: true
        point_source position: (0, 1, 0); on_death; event_emitter event: @on_death.event";
    let heir = sketch(nodes).at(10).after(0.5)[0];
    assert_near!(heir.position, dvec3(3.3, 1.0, 0.0), 1e-4);
    assert_near!(heir.age, 0.17, 1e-5);
}

/// A parent at (1, 0, 0) that turns at 90°/s and grows from 1 to 3 times its size in 2 s. At 0.5 s it
/// has a child 1 m along its X, which flies on at 1 m/s. This is the child at 1 s.
fn child(settings: &str) -> DAffine3 {
    let nodes = format!(
        "age = attribute name: age; yaw = math operation: multiply, a: @age, b: (0, 90, 0)
        burst_emitter count: 1, lifetime: 2; point_source position: (1, 0, 0); size size: 7
        rotate angles: @yaw; size_over_life curve: [(0, 1), (1, 3)]
        on_interval delay: 0.5, repeats: 1; rotate angles: (90, 0, 0); scale factor: 5
        event_emitter event: @on_interval.event, {settings}; point_source position: (1, 0, 0)
        velocity velocity: (1, 0, 0); size size: 1; mesh_renderer"
    );
    mesh_transforms(&drawn(&sketch(&nodes).at(7).play(1.0)))[0]
}

#[test]
fn the_frame_has_the_parts_that_are_asked_for_always_in_parent_space_and_else_at_birth() {
    for (space, time) in [("parent", 1.0), ("world", 0.5), ("local", 0.5)] {
        for (rotates, scales) in [(false, false), (true, false), (false, true), (true, true)] {
            let frame = DAffine3::from_scale_rotation_translation(
                DVec3::splat(if scales { 1.0 + time } else { 1.0 }),
                turn(0.0, if rotates { 90.0 * time } else { 0.0 }, 0.0),
                DVec3::X,
            );
            let settings =
                format!("space: {space}, inherit_rotation: {rotates}, inherit_scale: {scales}");
            assert_transform(child(&settings), frame * DAffine3::from_translation(DVec3::X * 1.5));
        }
    }
}

#[test]
fn a_stretched_parent_stretches_its_childrens_offsets_and_sizes() {
    let nodes = format!(
        "{ONE}; scale_axes factor: (2, 3, 4); on_birth
        event_emitter event: @on_birth.event, space: parent, inherit_scale: true
        point_source position: 1; size size: 1; mesh_renderer"
    );
    let expected =
        DAffine3::from_scale(dvec3(2.0, 3.0, 4.0)) * DAffine3::from_translation(DVec3::ONE);
    assert_transform(mesh_transforms(&drawn(&sketch(&nodes).play(0.1)))[0], expected);
}

#[test]
fn a_tint_is_the_color_that_was_shown_and_a_color_the_one_that_was_stored() {
    let color = |switch: &str| {
        let nodes = format!(
            "burst_emitter count: 1, lifetime: 1; color color: (1, 0.5, 0.25, 0.5)
            color_over_life gradient: [(0, (0, 0, 0, 0)), (1, (4, 4, 4, 1))]
            on_interval delay: 0.5, repeats: 1; tint color: 0
            event_emitter event: @on_interval.event, {switch}: true"
        );
        sketch(&nodes).at(7).after(1.0)[0].color
    };
    assert_near!(color("inherit_tint"), glam::dvec4(2.0, 1.0, 0.5, 1.0), 1e-5);
    assert_near!(color("inherit_color"), glam::dvec4(1.0, 0.5, 0.25, 0.5), 1e-6);
}

#[test]
fn forces_and_colliders_act_in_the_parents_frame() {
    let nodes = format!(
        "{ONE}; velocity velocity: (0, 0, 5); rotation angles: (0, 0, 90); on_birth
        event_emitter event: @on_birth.event, {FOLLOWS}; gravity
        plane_collider point: (0, -2, 0), restitution: 0"
    );
    assert_near!(sketch(&nodes).after(2.0)[0].position, dvec3(2.0, 0.0, 10.0), 1e-3);
}

#[test]
fn particles_are_reported_in_the_world() {
    let mut instance = sketch(&solar_system()).effect().spawn();
    instance.teleport(Transform::new([100.0, 0.0, 0.0], Quat::from_rotation_x(1.0), 1.0));
    instance.run_until(1.0);
    let placed = DAffine3::from_rotation_translation(DQuat::from_rotation_x(1.0), DVec3::X * 100.0);
    let moon = |time| (placed * bodies(time)[2]).translation;
    let found = instance.system("moon")[0];
    assert_near!(found.position, moon(1.0), 1e-3);
    assert_near!(found.velocity, (moon(1.0) - moon(59.0 / 60.0)) * 60.0, 0.02);
}

#[test]
fn an_interval_waits_for_its_delay_and_stops_after_its_repeats() {
    for rate in crate::sketch::STEP_RATES {
        let nodes = format!(
            "{ONE}; on_interval rate: 8, delay: 0.21, repeats: 5
            event_emitter event: @on_interval.event, lifetime: 9"
        );
        let children = sketch(&nodes).at(rate).after(2.0);
        assert_eq!(children.len(), 5);
        for (child, beat) in children.iter().zip(0..) {
            assert_near!(2.0 - child.age, 0.21 + f64::from(beat) / 8.0, 1e-4, "at {rate} steps");
        }
    }
}
