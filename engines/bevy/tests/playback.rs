//! Time, life and control, in an app with no renderer.

use crate::game::{Device, FRAME, Game, ONE, graph};
use crate::log::{self, PROBLEMS};
use bevy::prelude::*;
use bevy_emberwire::prelude::*;
use bevy_emberwire::runtime::{self, Effect, Instance, RayHit};
use std::sync::{Arc, Mutex};

const STREAM: &str = r#"rate_emitter "rate": 120, "lifetime": 0.6"#;

fn stream() -> String {
    graph(&[STREAM, "sphere_source", "point_renderer"])
}

fn bounds(instance: &Instance) -> [Vec3; 2] {
    let bounds = instance.bounds().unwrap();
    [bounds.min, bounds.max].map(Vec3::from)
}

#[test]
fn effects_run_on_virtual_time() {
    let mut game = Game::new(Device::None);
    let effect = game.spawn_effect(&stream(), ());
    let mut steps_after = |change: fn(&mut Time<Virtual>), speed: f32| {
        change(&mut game.world_mut().resource_mut());
        game.player_of(effect).speed = speed;
        game.play(1.0);
        game.instance(effect).steps()
    };
    assert_eq!(steps_after(|_| {}, 1.0), 60);
    assert_eq!(steps_after(|time| time.set_relative_speed(0.25), 1.0), 75);
    assert_eq!(steps_after(|_| {}, 2.0), 105);
    assert_eq!(steps_after(Time::<Virtual>::pause, 1.0), 105);
}

#[test]
fn a_player_gives_the_bits_of_an_instance_that_is_used_alike() {
    let rate = r#"(id: "rate", kind: "parameter", values: {"name": "rate", "default": 5})"#;
    let text = graph(&[
        rate,
        r#"(id: "hit", kind: "game_event", values: {"name": "hit"})"#,
        r#"rate_emitter "per_meter": 10 <- "rate": "rate""#,
        "sphere_source",
        "point_renderer",
        r#"event_emitter "count": 3 <- "event": "hit""#,
        "point_renderer",
    ]);
    let (mut game, mut plain) =
        (Game::new(Device::None), Effect::from_bytes(text.as_bytes()).unwrap().spawn());
    let player = game.player(&text).with_seed(9).with("rate", 40.5).with_prewarm(0.5);
    let entity = game.spawn(player);
    plain.set_position([0.0; 3]);
    plain.set("rate", 40.5).unwrap();
    plain.set_seed(9);
    plain.prewarm(0.5);
    type Step = (fn(&mut EffectPlayer), fn(&mut Instance));
    fn jump(instance: &mut Instance) {
        instance.teleport(instance.transform());
    }
    let script: [Step; 8] = [
        (|_| {}, |_| {}),
        (|it| it.set("rate", 7), |it| it.set("rate", 7).unwrap()),
        (|it| it.trigger("hit", Vec3::Y), |it| it.trigger("hit", Vec3::Y).unwrap()),
        (EffectPlayer::teleport, jump),
        (EffectPlayer::stop, Instance::stop),
        (EffectPlayer::start, |it| (it.start(), jump(it)).1),
        (EffectPlayer::clear, Instance::clear),
        (EffectPlayer::restart, |it| (it.restart(), it.prewarm(0.5), jump(it)).2),
    ];
    for (index, (order, same)) in script.into_iter().chain([script[0]]).enumerate() {
        let place = Vec3::X * index as f32;
        game.insert(entity, Transform::from_translation(place));
        order(&mut game.player_of(entity));
        game.play(0.25);
        plain.set_position(place);
        same(&mut plain);
        plain.advance(0.25);
        assert_eq!(game.instance(entity).state_hash(), plain.state_hash(), "{index}");
    }
}

#[test]
fn many_effects_on_the_task_pool_give_the_bits_of_a_world() {
    let (mut game, mut world) = (Game::new(Device::None), runtime::World::new());
    let (player, effect) =
        (game.player(&stream()), Effect::from_bytes(stream().as_bytes()).unwrap());
    let pair = |_| (game.spawn(player.clone()), world.spawn(&effect, runtime::Transform::IDENTITY));
    let pairs = Vec::from_iter((0..400).map(pair));
    game.play(0.25);
    world.advance(0.25);
    for (entity, id) in pairs {
        assert_eq!(game.instance(entity).state_hash(), world.get(id).unwrap().state_hash());
    }
}

#[test]
fn a_wrong_name_is_logged_once_with_the_file_and_the_right_names() {
    let mut game = Game::new(Device::None);
    let handle = game.load("graphs/campfire.ron");
    let fire = game.spawn(EffectPlayer::new(handle));
    for _ in 0..3 {
        game.player_of(fire).set("haet", 1.0);
        game.frame(FRAME);
    }
    let problems = log::take(&PROBLEMS);
    let expected = r#"graphs/campfire.ron: the effect has no parameter "haet"; it has heat"#;
    assert!(matches!(&problems[..], [line] if line.starts_with(expected)), "{problems:?}");
}

#[test]
fn a_one_shot_says_that_it_has_finished_and_can_despawn_itself() {
    let mut game = Game::new(Device::None);
    let pop = graph(&[r#"burst_emitter "count": 5, "lifetime": 0.3"#, "point_renderer"]);
    let (going, staying) =
        (game.spawn_effect(&pop, DespawnWhenFinished), game.spawn_effect(&pop, ()));
    let missing = game.load("missing.plan.ron");
    let broken = game.spawn((EffectPlayer::new(missing), DespawnWhenFinished));
    let finished = Arc::new(Mutex::new(Vec::new()));
    for entity in [going, staying] {
        let finished = finished.clone();
        game.world_mut()
            .entity_mut(entity)
            .observe(move |end: On<EffectFinished>| finished.lock().unwrap().push(end.entity));
    }
    let exist =
        |game: &Game| [going, staying, broken].map(|it| game.world().get_entity(it).is_ok());
    game.play(0.25);
    assert_eq!((exist(&game), finished.lock().unwrap().len()), ([true, true, false], 0));
    game.play(1.0);
    finished.lock().unwrap().sort_by_key(|&entity| entity == staying);
    assert_eq!(
        (exist(&game), &*finished.lock().unwrap()),
        ([false, true, false], &vec![going, staying])
    );
}

#[test]
fn particles_go_with_their_player_unless_they_may_linger() {
    let mut game = Game::new(Device::None);
    let endings: [fn(&mut Game, Entity); 4] = [
        Game::despawn,
        |game, entity| _ = game.world_mut().entity_mut(entity).remove::<EffectPlayer>(),
        |game, entity| game.insert(entity, EffectPlayer::default()),
        |game, entity| game.player_of(entity).effect = Handle::default(),
    ];
    for end in endings {
        let both =
            [game.spawn_effect(&stream(), ()), game.spawn_effect(&stream(), LingerOnDespawn)];
        game.play(0.5);
        assert_eq!(game.effects().alive(), 120);
        both.into_iter().for_each(|entity| end(&mut game, entity));
        game.frame(0.0);
        assert_eq!(game.effects().alive(), 60);
        game.play(0.75);
        assert_eq!(game.effects().alive(), 0);
    }
}

#[test]
fn particles_hit_the_games_colliders_and_the_game_hears_of_it() {
    let drop = graph(&[
        ONE,
        r#"velocity "velocity": (0, -10, 0)"#,
        r#"game_collider "restitution": 0"#,
        "point_renderer",
        r#"(id: "tell", kind: "send_to_game", values: {"name": "landed"}, wires: {"event": "n2.hit"})"#,
    ]);
    let stretched = Transform::from_scale(Vec3::new(9.0, 3.0, 9.0));
    let cases = [
        (Some(EffectCollider::plane()), Transform::IDENTITY, 0.0),
        (Some(EffectCollider::disc(1.0)), Transform::from_xyz(0.5, 1.0, 0.0), 1.0),
        (Some(EffectCollider::sphere(0.5)), Transform::from_scale(Vec3::splat(3.0)), 1.5),
        (Some(EffectCollider::sphere(6.0).hollow()), Transform::from_xyz(0.0, 4.0, 0.0), -2.0),
        (Some(EffectCollider::cuboid(1.0, 0.5, 1.0)), stretched, 0.75),
        (EffectCollider::from_mesh(&Cuboid::from_length(4.0).into()), Transform::IDENTITY, 2.0),
        (None, Transform::IDENTITY, -1.0),
    ];
    let mut game = Game::new(Device::None);
    for (collider, at, height) in cases {
        let obstacle = game.spawn(at);
        match collider {
            Some(collider) => game.insert(obstacle, collider),
            None => game.effects().set_ray_cast(|from, to| {
                (from.y >= -1.0 && to.y < -1.0).then(|| RayHit::new(to.with_y(-1.0), Vec3::Y))
            }),
        }
        let (effect, observed) = (
            game.spawn_effect(&drop, Transform::from_xyz(0.0, 5.0, 0.0)),
            Arc::new(Mutex::new(Vec::new())),
        );
        let seen = observed.clone();
        game.world_mut()
            .entity_mut(effect)
            .observe(move |event: On<EffectEvent>| seen.lock().unwrap().push(event.clone()));
        let mut messages = Vec::new();
        for _ in 0..4 {
            game.play(0.25);
            messages.extend(game.world_mut().resource_mut::<Messages<EffectEvent>>().drain());
        }
        assert_eq!(messages, *observed.lock().unwrap());
        let EffectEvent { entity, name, position, normal, .. } = &messages[0];
        assert_eq!((*entity, &**name), (effect, "landed"));
        assert!((position.y - height).abs() < 1e-3 && normal.y > 0.999, "{position} for {height}");
        [obstacle, effect].into_iter().for_each(|entity| game.despawn(entity));
    }
}

#[test]
fn a_moving_collider_pushes_particles_until_it_stops() {
    let mut game = Game::new(Device::None);
    let nodes = [ONE, r#"game_collider "restitution": 1"#, "point_renderer"];
    let effect = game.spawn_effect(&graph(&nodes), ());
    let floor = game.spawn((EffectCollider::plane(), Transform::from_xyz(0.0, -0.5, 0.0)));
    game.play(0.25);
    game.insert(floor, Transform::from_xyz(0.0, 0.5, 0.0));
    game.play(0.5);
    // Struck after an eighth of a second by a floor at 4 m/s, it leaves at 8.
    let height = bounds(game.instance(effect))[0].y;
    assert!((height - 3.0).abs() < 0.1, "{height}");
}

#[test]
fn the_budget_goes_by_priority() {
    let mut game = Game::new(Device::None);
    let player = game.player(&stream());
    let [low, high] = [0, 1].map(|priority| game.spawn(player.clone().with_priority(priority)));
    game.effects().set_budget(Some(80));
    game.play(0.5);
    assert_eq!([low, high].map(|entity| game.instance(entity).alive()), [20, 60]);
}

#[test]
fn a_camera_with_detail_thins_what_it_sees_small() {
    let mut game = Game::new(Device::Software);
    let camera = game.camera_3d();
    game.insert(camera, EffectDetail::default());
    // A radius of a meter fills half of the picture's height at 10 m.
    let effects =
        [0.0, -10.0, -30.0].map(|z| game.spawn_effect(&stream(), Transform::from_xyz(0.0, 0.0, z)));
    game.play(0.5);
    for (effect, expected) in effects.into_iter().zip([60, 30, 15]) {
        assert!(
            game.instance(effect).alive().abs_diff(expected) <= 1,
            "{:?}",
            game.instance(effect)
        );
    }
}

#[test]
fn a_mirrored_or_flattened_entity_turns_its_effect_and_keeps_its_size() {
    let mut game = Game::new(Device::None);
    let effect = game.spawn_effect(
        &graph(&[ONE, r#"point_source "position": (1, 2, 0)"#, "point_renderer"]),
        (),
    );
    for (scale, expected) in [
        ([-3.0, 3.0, 1.0], [-3.0, 6.0, 0.0]),
        ([0.0; 3], [0.0; 3]),
        ([2.0, -2.0, 0.0], [2.0, -4.0, 0.0]),
    ] {
        game.insert(effect, Transform::from_scale(scale.into()));
        game.frame(FRAME);
        let place = bounds(game.instance(effect))[0];
        assert!(place.abs_diff_eq(expected.into(), 1e-4), "{place}");
    }
}
