//! Placing, starting, stopping and talking to one instance.

use super::{FRAME, assert_near, load, wired, xs};
use crate::chains::{ONE, drawn_from, effect};
use emberwire_runtime::glam::Quat;
use emberwire_runtime::*;

const STREAM: &str = r#"rate_emitter "rate": 600, "lifetime": 10"#;

fn view() -> View {
    View::new([0.0, 0.0, 10.0], [0.0, 0.0, -1.0])
}

fn points(instance: &Instance) -> Vec<Particle> {
    let mut list = DrawList::default();
    instance.draw(&view(), &mut list);
    let Some(Geometry::Points { particles, .. }) =
        list.batches().next().map(|batch| batch.geometry)
    else {
        panic!("no points")
    };
    particles.to_vec()
}

#[test]
fn effects_instances_and_worlds_pass_between_threads() {
    let mut world = World::new();
    let effect = effect(&[ONE]);
    let id = world.spawn(&effect, Transform::IDENTITY);
    world.advance(FRAME);
    let counted = std::thread::scope(|scope| {
        scope.spawn(|| (world.get(id).unwrap().alive(), effect.spawn())).join().unwrap()
    });
    assert_eq!(counted.0, 1);
}

#[test]
fn every_birth_after_a_stop_and_a_move_is_at_the_new_place() {
    for moves_first in [true, false] {
        let mut instance = effect(&[STREAM]).spawn();
        instance.set_position([0.0; 3]);
        instance.advance(0.105);
        instance.stop();
        let before = instance.alive();
        if moves_first {
            instance.set_position([100.0, 0.0, 0.0]);
            instance.start();
        } else {
            instance.start();
            instance.set_position([100.0, 0.0, 0.0]);
        }
        instance.advance(0.1);
        let xs = xs(&instance);
        assert_eq!((before, xs.len()), (60, 120));
        xs[..before].iter().for_each(|&x| assert_near([x], [0.0], 1e-4));
        xs[before..].iter().for_each(|&x| assert_near([x], [100.0], 1e-4));
    }
}

#[test]
fn two_triggers_in_one_frame_each_give_their_own_at_their_own_place() {
    let mut instance = wired(
        r#"(id: "shot", kind: "game_event", values: {"name": "shot"}),
           (id: "tone", kind: "event_attribute", values: {"name": "color"}),
           (id: "red", kind: "split", wires: {"vector": "tone"}),
           (id: "sparks", kind: "event_emitter", wires: {"event": "shot", "count": "red.x"}),"#,
    )
    .spawn();
    instance.set_transform(Transform::new([7.0, 1.0, 0.0], Quat::from_rotation_y(1.0), 2.0));
    for (count, x) in [(10.0, 0.0), (20.0, 5.0)] {
        let mut trigger = Trigger::at([x, 0.0, 0.0]);
        trigger.color[0] = count;
        instance.trigger("shot", trigger).unwrap();
    }
    assert!(!instance.is_finished());
    instance.advance(FRAME);
    let at = |x: f32| xs(&instance).iter().filter(|found| (*found - x).abs() < 1e-4).count();
    assert_eq!((at(0.0), at(5.0), instance.alive()), (10, 20, 30));
    assert!(instance.trigger("shoot", [0.0; 3]).unwrap_err().to_string().contains("it has shot"));
}

#[test]
fn a_burst_that_is_fired_again_adds_to_the_first() {
    let mut instance = effect(&[r#"burst_emitter "count": 10, "lifetime": 1"#]).spawn();
    instance.advance(0.2);
    instance.start();
    instance.advance(FRAME);
    assert_eq!(instance.alive(), 20);
    instance.run_steps(60);
    assert!(instance.is_finished());
}

#[test]
fn twice_the_scale_is_twice_the_size_and_the_travel() {
    for space in ["world", "local"] {
        let emitter = format!(r#"burst_emitter "count": 5, "space": "{space}""#);
        let effect = effect(&[
            &emitter,
            "sphere_source",
            "random_velocity",
            "gravity",
            "turbulence",
            "point_renderer",
        ]);
        let [small, large] = [1.0, 2.0].map(|scale| {
            let mut instance = effect.spawn();
            instance.set_transform(Transform { scale, ..Transform::IDENTITY });
            instance.run_steps(30);
            points(&instance)
        });
        for (small, large) in small.iter().zip(&large) {
            assert_near(large.position, small.position.map(|length| 2.0 * length), 1e-5);
            assert_eq!((small.size, large.size), (0.1, 0.2));
        }
    }
}

#[test]
fn gravity_and_world_anchors_stay_put_when_the_effect_turns() {
    let floor = r#"plane_collider "anchor": "world", "response": "stick""#;
    let mut instance =
        effect(&[ONE, r#"velocity "velocity": (0, 1, 0)"#, "gravity", floor]).spawn();
    instance.set_transform(Transform::new(
        [0.0, 4.905, 0.0],
        Quat::from_rotation_z(-90f32.to_radians()),
        1.0,
    ));
    instance.run_steps(120);
    assert_near(instance.particles(0)[0].position, [1.0, 0.0, 0.0], 0.01);
}

#[test]
fn local_particles_ride_along_and_world_particles_stay_behind() {
    for (space, expected) in [("local", [3.0, 0.0, -1.0]), ("world", [1.0, 0.0, 0.0])] {
        let emitter = format!(r#"{ONE}, "space": "{space}""#);
        let mut instance = effect(&[&emitter, r#"point_source "position": (1, 0, 0)"#]).spawn();
        instance.set_position([0.0; 3]);
        instance.advance(FRAME);
        for frame in 1..=600 {
            let share = frame as f32 / 600.0;
            instance.set_transform(Transform::new(
                [3.0 * share, 0.0, 0.0],
                Quat::from_rotation_y(share * 90f32.to_radians()),
                1.0,
            ));
            instance.advance(FRAME);
        }
        assert_near(instance.particles(0)[0].position, expected, 1e-4);
    }
}

#[test]
fn shifting_the_origin_moves_particles_and_trails_alike() {
    let mut instance =
        effect(&[r#"rate_emitter "rate": 10"#, "random_velocity", "trail_renderer"]).spawn();
    instance.set_position([0.0; 3]);
    instance.run_steps(60);
    let mut unshifted = instance.clone();
    instance.shift_origin([10_000.0, 0.0, 0.0]);
    let [shifted, unshifted] =
        [(&mut instance, 10_000.0), (&mut unshifted, 0.0)].map(|(instance, x)| {
            instance.advance(0.1);
            let list = drawn_from(instance, View::new([x, 0.0, 10.0], [0.0, 0.0, -1.0]));
            let Some(Geometry::Triangles { vertices, .. }) =
                list.batches().next().map(|batch| batch.geometry)
            else {
                panic!("no trails")
            };
            let corners = vertices.iter().map(|vertex| vertex.position[0]);
            xs(instance).into_iter().chain(corners).map(|found| found - x).collect::<Vec<_>>()
        });
    assert!(shifted.len() == unshifted.len() && shifted.len() > 100);
    shifted
        .into_iter()
        .zip(unshifted)
        .for_each(|(shifted, unshifted)| assert_near([shifted], [unshifted], 0.005));
}

#[test]
fn an_effect_moved_once_per_frame_leaves_an_even_line() {
    for frames_per_second in [30.0, 23.0, 144.0] {
        let mut instance =
            effect(&[r#"rate_emitter "rate": 500, "per_meter": 10, "lifetime": 10"#]).spawn();
        instance.set_position([0.0; 3]);
        for frame in 1..=frames_per_second as u32 {
            instance.set_position([50.0 * frame as f32 / frames_per_second, 0.0, 0.0]);
            instance.advance(1.0 / frames_per_second);
        }
        let xs = xs(&instance);
        assert!(xs.len().abs_diff(1000) <= 1);
        xs.windows(2).for_each(|pair| assert_near([pair[1] - pair[0]], [0.05], 5e-4));
    }
}

#[test]
fn drawing_interpolates_one_step_behind_even_through_a_bounce() {
    let floor = r#"plane_collider "point": (0, -1, 0), "restitution": 1, "friction": 0"#;
    let mut instance =
        effect(&[ONE, r#"velocity "velocity": (6, -7, 0)"#, floor, "point_renderer"]).spawn();
    instance.advance(FRAME);
    for frame in 1..200 {
        instance.advance(0.001);
        let [x, y, _] = points(&instance)[0].position;
        assert_near([x], [6.0 * 0.001 * frame as f32], 1e-4);
        assert!(y >= -1.0, "it is drawn under the floor, at {y}");
    }
}

#[test]
fn a_particle_is_not_seen_before_its_birth() {
    let mut instance = effect(&[STREAM, "point_renderer"]).spawn();
    instance.advance(1.45 * FRAME);
    assert_eq!(points(&instance).iter().filter(|particle| particle.size > 0.0).count(), 5);
}

#[test]
fn the_clock_keeps_whole_steps_scales_and_slips() {
    let mut instance = effect(&[STREAM]).spawn();
    (0..25).for_each(|_| instance.advance(0.04));
    assert_eq!(instance.steps(), 60);
    instance.advance(10.0);
    assert_eq!((instance.steps(), instance.alive()), (75, 750));
    instance.set_time_scale(0.5);
    instance.advance(0.2);
    assert_eq!(instance.steps(), 81);
}

#[test]
fn seeking_and_prewarming_give_what_playing_gives() {
    let effect = load("graphs/fountain.ron");
    let (mut played, mut sought, mut warmed) = (effect.spawn(), effect.spawn(), effect.spawn());
    played.run_steps(u64::from(effect.steps_per_second()));
    [2.0, 0.5, 1.0].into_iter().for_each(|seconds| sought.seek(seconds));
    warmed.prewarm(1.0);
    assert_eq!([sought.state_hash(), warmed.state_hash()], [played.state_hash(); 2]);
}

#[test]
fn stop_lets_particles_finish_and_clear_does_not() {
    let mut instance =
        effect(&[r#"rate_emitter "rate": 60, "lifetime": 1"#, r#"velocity "velocity": (2, 0, 0)"#])
            .spawn();
    assert_eq!((instance.bounds(), instance.is_finished()), (None, false));
    instance.run_steps(30);
    let bounds = instance.bounds().unwrap();
    assert_near([bounds.min[0], bounds.max[0]], [2.0 / 60.0, 1.0], 1e-5);
    let mut cleared = instance.clone();
    cleared.clear();
    cleared.run_steps(1);
    assert_eq!(cleared.systems().map(|system| (system.alive, system.died)).next(), Some((1, 30)));
    instance.stop();
    instance.run_steps(29);
    assert_eq!((instance.alive(), instance.is_finished()), (30, false));
    instance.run_steps(30);
    assert!(instance.is_finished());
}

#[test]
fn parameters_are_typed_and_handles_outlive_an_edit() {
    let nodes = r#"(id: "p", kind: "parameter", values: {"name": "tone", "default": (1, 0, 0, 1)}),
        (id: "q", kind: "parameter", values: {"name": "count", "default": 1}),
        (id: "jet", kind: "burst_emitter", wires: {"count": "q"}),
        (id: "dye", kind: "color", wires: {"particles": "jet", "color": "p"}),"#;
    let effect = wired(nodes);
    let (mut instance, count) = (effect.spawn(), effect.parameter("count").unwrap().handle);
    instance.set("tone", [0.0, 0.5, 1.0]).unwrap();
    assert_eq!(instance.set("count", [1.0, 2.0, 3.0]), Err(NameError::TakesNumber("count".into())));
    assert!(instance.set("cuont", 1).unwrap_err().to_string().contains("count"));
    instance.swap(&wired(&format!(
        r#"(id: "a", kind: "parameter", values: {{"name": "a"}}), {nodes}"#
    )));
    instance.set_by_handle(count, 3).unwrap();
    instance.advance(FRAME);
    assert_eq!((instance.alive(), instance.particles(0)[0].color), (3, [0.0, 0.5, 1.0, 1.0]));
    assert_eq!(wired("").spawn().set_by_handle(count, 1), Err(NameError::UnknownHandle));
}

#[test]
fn the_game_reads_events_in_the_world_at_their_exact_time() {
    let mut instance = wired(
        r#"(id: "shot", kind: "burst_emitter", values: {"count": 1}),
           (id: "go", kind: "velocity", values: {"velocity": (0, -8, 0)}, wires: {"particles": "shot"}),
           (id: "floor", kind: "plane_collider", values: {"anchor": "world"}, wires: {"particles": "go"}),
           (id: "tell", kind: "send_to_game", values: {"name": "thud"}, wires: {"event": "floor.hit"}),"#,
    )
    .spawn();
    instance.set_position([3.0, 1.0, 0.0]);
    instance.advance(0.2);
    let events: Vec<GameEvent<'_>> = instance.events().collect();
    assert_eq!((events.len(), events[0].name, events[0].normal), (1, "thud", [0.0, 1.0, 0.0]));
    assert_near([events[0].time as f32, events[0].velocity[1]], [0.125, -8.0], 1e-4);
    assert_near(events[0].position, [3.0, 0.0, 0.0], 1e-3);
    instance.advance(FRAME);
    assert_eq!(instance.events().count(), 0);
}

#[test]
fn events_come_by_time_and_those_of_one_moment_by_id() {
    let mut instance = wired(
        r#"(id: "row", kind: "burst_emitter", values: {"count": 60, "lifetime": 0.11}),
           (id: "grid", kind: "grid_source", values: {"counts": (60, 1, 1)}, wires: {"particles": "row"}),
           (id: "late", kind: "on_death", wires: {"particles": "grid"}),
           (id: "a", kind: "send_to_game", values: {"name": "a"}, wires: {"event": "late.event"}),
           (id: "other", kind: "burst_emitter", values: {"count": 60, "lifetime": 0.105}),
           (id: "early", kind: "on_death", wires: {"particles": "other"}),
           (id: "b", kind: "send_to_game", values: {"name": "b"}, wires: {"event": "early.event"}),"#,
    )
    .spawn();
    instance.advance(0.2);
    let events = Vec::from_iter(instance.events().map(|event| (event.name, event.position[0])));
    assert_eq!((events.len(), events[59].0, events[60].0), (120, "b", "a"));
    assert!(events[60..].is_sorted_by(|a, b| a.1 < b.1), "{events:?}");
}

#[test]
fn lights_go_in_and_out() {
    let lamp = r#"point_light "position": (0, 2, 0), "color": (8, 0, 0)"#;
    let mut instance = effect(&[ONE, "lit", "point_renderer", lamp]).spawn();
    instance.set_position([5.0, 0.0, 0.0]);
    instance.run_steps(1);
    let mut view = view();
    view.lights.ambient = [0.0, 0.0, 0.25];
    view.lights.points.push(PointLight::new([5.0, 0.0, 3.0], [0.0, 9.0, 0.0]));
    let list = drawn_from(&instance, view);
    let Some(Geometry::Points { particles, .. }) =
        list.batches().next().map(|batch| batch.geometry)
    else {
        panic!("no points")
    };
    assert_near(particles[0].color, [2.0, 1.0, 0.25, 1.0], 1e-5);
    assert_eq!(list.lights().points, [PointLight::new([5.0, 2.0, 0.0], [8.0, 0.0, 0.0])]);
}

#[test]
fn what_is_not_a_number_changes_nothing() {
    let effect = load("tests/cases/benchmark.ron");
    let [mut calm, mut abused] = [effect.spawn(), effect.spawn()];
    for instance in [&mut calm, &mut abused] {
        instance.set("rate", 600).unwrap();
        instance.set_position([1.0, 0.0, 0.0]);
    }
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        abused.advance(bad);
        abused.advance(-1.0);
        abused.seek(bad.into());
        abused.set_time_scale(f32::NAN);
        abused.set_position([bad, 0.0, 0.0]);
        abused.shift_origin([bad; 3]);
        abused.teleport(Transform::new([bad; 3], [0.0; 4], bad));
        assert!(abused.set("rate", bad).is_err());
        calm.advance(0.1);
        abused.advance(0.1);
    }
    assert_eq!((abused.state_hash(), abused.alive()), (calm.state_hash(), 180));
}

#[test]
fn a_game_can_supply_all_files() {
    let graph = crate::chains::graph(&[ONE, r#"mesh_source "mesh": "shapes/far.obj""#]);
    let files = move |path: &std::path::Path| match path.to_str() {
        Some("pack/fx.ron") => Ok(graph.clone().into_bytes()),
        Some("pack/shapes/far.obj") => Ok(b"v 9 0 0\nv 9 1 0\nv 9 0 1\nf 1 2 3\n".to_vec()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    let mut instance = Effect::load_with("pack/fx.ron", files.clone()).unwrap().spawn();
    instance.run_steps(1);
    assert_eq!(xs(&instance), [9.0]);
    assert!(
        Effect::load_with("pack/gone.ron", files)
            .unwrap_err()
            .to_string()
            .starts_with("pack/gone.ron: ")
    );
}

#[test]
fn a_restart_after_a_start_and_a_move_is_like_a_new_instance() {
    let effect = load("tests/cases/moving_emitter.ron");
    let [mut used, mut new] = [effect.spawn(), effect.spawn()];
    used.run_steps(5);
    used.start();
    used.set_position([1.0, 0.0, 0.0]);
    for instance in [&mut used, &mut new] {
        instance.set_position([2.0, 0.0, 0.0]);
        instance.restart();
        instance.run_steps(5);
    }
    assert_eq!(used.state_hash(), new.state_hash());
}
