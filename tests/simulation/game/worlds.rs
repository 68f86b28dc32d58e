//! Many instances at once.

use super::{FRAME, xs};
use crate::chains::{ONE, effect};
use emberwire_runtime::glam::{Vec3, camera::rh};
use emberwire_runtime::*;

const POP: &str = r#"burst_emitter "count": 10, "lifetime": 0.1"#;

/// The depth of each particle of each batch.
fn depths(world: &World, view: &View) -> Vec<Vec<f32>> {
    let mut list = DrawList::default();
    world.draw(view, &mut list);
    let depths = |batch: Batch<'_>| match batch.geometry {
        Geometry::Points { particles, .. } | Geometry::Sprites { particles, .. } => {
            particles.iter().map(|particle| -particle.position[2]).collect()
        }
        _ => Vec::new(),
    };
    list.batches().map(depths).collect()
}

fn view() -> View {
    let mut view = View::new([0.0; 3], [0.0, 0.0, -1.0]);
    view.latest = true;
    view
}

#[test]
fn played_effects_go_by_themselves_and_their_ids_never_come_back() {
    let (effect, mut world) = (effect(&[POP, "sphere_source"]), World::new());
    let (played, kept) =
        (world.play(&effect, Transform::IDENTITY), world.spawn(&effect, Transform::IDENTITY));
    world.advance(FRAME);
    assert_ne!(xs(world.get(played).unwrap()), xs(world.get(kept).unwrap()));
    (0..10).for_each(|_| world.advance(FRAME));
    assert_eq!((world.len(), world.get(kept).unwrap().is_finished()), (1, true));

    let next = world.play(&effect, Transform::at([5.0, 0.0, 0.0]));
    assert!(
        world.get(played).is_none() && world.get_mut(played).is_none() && !world.remove(played)
    );
    world.advance(FRAME);
    let mut fresh = effect.spawn();
    fresh.set_seed(2);
    fresh.set_position([5.0, 0.0, 0.0]);
    fresh.advance(FRAME);
    assert_eq!(world.get(next).unwrap().state_hash(), fresh.state_hash());
}

#[test]
fn a_released_stream_goes_once_its_particles_have() {
    let mut world = World::new();
    let id = world.spawn(&effect(&[r#"rate_emitter "lifetime": 0.1"#]), Transform::IDENTITY);
    world.advance(0.2);
    world.release(id);
    world.advance(0.05);
    assert!(world.alive() > 0);
    (0..2).for_each(|_| world.advance(0.1));
    assert!(world.is_empty());
}

#[test]
fn equal_materials_merge_and_alpha_is_ordered_between_effects() {
    let mut world = World::new();
    let [glow, smoke, dust] = [
        "sprite_renderer",
        r#"sprite_renderer "blend": "alpha""#,
        r#"point_renderer "blend": "alpha""#,
    ]
    .map(|renderer| effect(&[ONE, renderer]));
    let other_glow = effect(&[ONE, "gravity", "sprite_renderer"]);
    for (effect, depth) in [
        (&glow, 1),
        (&smoke, 2),
        (&dust, 4),
        (&other_glow, 9),
        (&smoke, 5),
        (&smoke, 3),
        (&glow, 7),
    ] {
        world.play(effect, Transform::at([0.0, 0.0, -depth as f32]));
    }
    world.advance(FRAME);
    assert_eq!(
        depths(&world, &view()),
        [vec![5.0], vec![4.0], vec![3.0, 2.0], vec![1.0, 9.0, 7.0]]
    );
}

#[test]
fn many_alpha_particles_come_from_back_to_front() {
    let cloud = effect(&[
        r#"burst_emitter "count": 3000"#,
        r#"sphere_source "radius": 9"#,
        r#"point_renderer "blend": "alpha""#,
    ]);
    let mut world = World::new();
    (0..2).for_each(|_| _ = world.play(&cloud, Transform::IDENTITY));
    world.advance(FRAME);
    let depths = depths(&world, &view());
    assert!(depths.len() == 1 && depths[0].len() == 6000 && depths[0].is_sorted_by(|a, b| a >= b));
}

#[test]
fn culling_leaves_out_what_is_not_seen_and_changes_no_state() {
    let (dot, mut world) = (effect(&[ONE, "point_renderer"]), World::new());
    for place in [[0.0, 0.0, -5.0], [6.5, 0.0, -6.0], [9.0, 0.0, -7.0], [0.0, 0.0, 8.0]] {
        world.play(&dot, Transform::at(place));
    }
    world.advance(FRAME);
    let camera = rh::proj::opengl::perspective(90f32.to_radians(), 1.0, 0.1, 100.0)
        * rh::view::look_at_mat4(Vec3::ZERO, Vec3::NEG_Z, Vec3::Y);
    assert_eq!(depths(&world, &view().with_culling(camera.to_cols_array(), 0.5)), [[5.0, 6.0]]);
    assert_eq!((depths(&world, &view())[0].len(), world.alive()), (4, 4));
}

#[test]
fn emission_falls_with_the_size_on_screen() {
    let (stream, mut world) = (effect(&[r#"rate_emitter "rate": 1000"#]), World::new());
    let ids = [1.0, 4.0, 8.0, 1000.0]
        .map(|distance| world.play(&stream, Transform::at([distance, 0.0, 0.0])));
    world.set_detail(Some(Detail::new([0.0; 3], 90.0)));
    (0..60).for_each(|_| world.advance(FRAME));
    for (id, expected) in ids.into_iter().zip([1000, 500, 250, 100]) {
        assert!(world.get(id).unwrap().alive().abs_diff(expected) <= 1);
    }
}

#[test]
fn under_an_orthographic_camera_emission_falls_with_its_height_and_not_with_distance() {
    let stream = effect(&[r#"rate_emitter "rate": 1000"#]);
    for (height, expected) in [(2.0, 1000), (8.0, 500), (16.0, 250)] {
        let mut world = World::new();
        let ids =
            [1.0, 900.0].map(|distance| world.play(&stream, Transform::at([distance, 0.0, 0.0])));
        world.set_detail(Some(Detail::orthographic(height)));
        (0..60).for_each(|_| world.advance(FRAME));
        assert!(ids.iter().all(|&id| world.get(id).unwrap().alive().abs_diff(expected) <= 1));
    }
}

#[test]
fn the_budget_holds_and_goes_to_the_higher_priority() {
    let (stream, mut world) =
        (effect(&[r#"rate_emitter "rate": 600, "lifetime": 1"#]), World::new());
    world.set_budget(Some(1000));
    let lows = [0; 4].map(|_| world.play(&stream, Transform::IDENTITY));
    (0..60).for_each(|_| world.advance(FRAME));
    let high = world.play(&stream, Transform::IDENTITY);
    world.set_priority(high, 1);
    for _ in 0..180 {
        world.advance(FRAME);
        assert!(world.alive() <= 1000);
    }
    let stats = |id| world.get(id).unwrap().systems().next().unwrap();
    assert_eq!((stats(high).alive, stats(high).dropped), (599, 0));
    for low in lows.map(stats) {
        assert!(
            (70..130).contains(&low.alive) && low.dropped > 0 && low.born + low.dropped == 2400,
            "{low:?}"
        );
    }
}

#[test]
fn a_hot_reload_keeps_the_particles_of_running_instances() {
    let (old, new, mut world) =
        (effect(&[ONE]), effect(&[ONE, r#"force "force": (2, 0, 0)"#]), World::new());
    let (changed, unrelated) =
        (world.play(&old, Transform::IDENTITY), world.play(&effect(&[ONE]), Transform::IDENTITY));
    world.advance(0.1);
    assert!(Effect::from_bytes(b"(version: 1, nodes: [(id: \"a\", ki").is_err());
    world.replace_effect(&old, &new);
    (0..60).for_each(|_| world.advance(FRAME));
    let particle = |id| world.get(id).unwrap().particles(0)[0];
    super::assert_near(
        [particle(changed).velocity[0], particle(changed).age, particle(unrelated).velocity[0]],
        [2.0, 1.1, 0.0],
        1e-4,
    );
}

#[test]
fn groups_are_drawn_as_if_alone_and_hidden_instances_give_nothing() {
    let lamp = r#"point_light "position": 0"#;
    let (effect, mut world) =
        (effect(&[lamp, ONE, r#"point_renderer "blend": "alpha""#]), World::new());
    let ids =
        [1.0, 2.0, 3.0, 4.0, 5.0].map(|z| world.spawn(&effect, Transform::at([0.0, 0.0, -z])));
    assert_eq!(ids.map(InstanceId::index), [0, 1, 2, 3, 4]);
    world.advance(FRAME);
    let (groups, mut list) = ([Some(0), Some(7), Some(0), None, Some(7)], DrawList::default());
    world.draw_in_groups(&view(), &mut list, |id| groups[id.index()]);
    let seen = |batch: Batch<'_>| match batch.geometry {
        Geometry::Points { particles, .. } => {
            (batch.material.group, Vec::from_iter(particles.iter().map(|one| -one.position[2])))
        }
        _ => panic!("no points"),
    };
    assert_eq!(
        Vec::from_iter(list.batches().map(seen)),
        [(0, vec![3.0, 1.0]), (7, vec![5.0, 2.0])]
    );
    let lamps = list.lights().points.iter().map(|light| -light.position[2]);
    assert_eq!(Vec::from_iter(lamps), [1.0, 2.0, 3.0, 5.0]);
}

#[test]
fn the_lights_alone_are_those_of_a_whole_drawing() {
    let mut fire = Effect::load("graphs/campfire.ron").unwrap().spawn();
    fire.advance(0.21);
    let (view, [mut whole, mut alone]) =
        (View::new([0.0; 3], Vec3::NEG_Z), <[DrawList; 2]>::default());
    fire.draw(&view, &mut whole);
    fire.draw(&view, &mut alone);
    fire.draw_lights(&view, &mut alone);
    assert!(!whole.lights().points.is_empty());
    assert_eq!((alone.lights(), alone.batches().count()), (whole.lights(), 0));
}

#[test]
fn a_games_threads_give_the_same_bits_even_if_they_do_nothing() {
    let (effect, mut plain) = (effect(&["rate_emitter", "sphere_source"]), World::new());
    (0..200).for_each(|_| _ = plain.spawn(&effect, Transform::IDENTITY));
    let (mut threaded, mut idle, mut calls) = (plain.clone(), plain.clone(), 0);
    for _ in 0..5 {
        plain.advance(FRAME);
        idle.advance_on(FRAME, |_| calls += 1);
        threaded.advance_on(FRAME, |job| {
            std::thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(job)));
        });
    }
    let hashes = |world: &World| Vec::from_iter(world.iter().map(|(_, one)| one.state_hash()));
    assert_eq!((hashes(&threaded), hashes(&idle), calls), (hashes(&plain), hashes(&plain), 5));
    assert!(plain.iter().all(|(_, one)| one.steps() == 5));
}
