//! What the examples for games promise.

use super::{FRAME, load};
use crate::sketch::{Observed, repository};
use emberwire_nodes::Graph;
use emberwire_runtime::{
    DrawList, Effect, GameColliders, Instance, RayHit, Transform, Trigger, View,
};
use glam::{DVec3, Quat, Vec3, dvec3};

const ONCE: [&str; 12] = [
    "sword_slash",
    "hit_impact",
    "muzzle_flash",
    "bullet_impact",
    "blast",
    "ground_slam",
    "heal",
    "charge_up",
    "pickup",
    "ice_spikes",
    "water_splash",
    "pixel_explosion",
];
const LOOPS: [&str; 8] = [
    "weapon_trail",
    "fireball",
    "laser_beam",
    "lightning",
    "magic_circle",
    "shield",
    "portal",
    "torch",
];

fn effect(name: &str) -> Effect {
    load(&format!("graphs/{name}.ron"))
}

fn drawn(instance: &Instance) -> String {
    let mut list = DrawList::default();
    instance.draw(&View::new([0.0, 1.0, 9.0], [0.0, 0.0, -1.0]), &mut list);
    let numbers = list.batches().map(|batch| format!("{batch:?}"));
    numbers.collect()
}

#[test]
fn a_one_shot_finishes_by_itself_and_a_loop_soon_after_it_is_stopped() {
    for name in ONCE.into_iter().chain(LOOPS) {
        let mut instance = effect(name).spawn();
        let mut most = 0;
        for _ in 0..180 {
            instance.run_steps(1);
            most = instance.alive().max(most);
        }
        assert!((1..300).contains(&most), "{name} has {most} particles");
        assert_eq!(instance.is_finished(), ONCE.contains(&name), "{name}");
        instance.stop();
        instance.run_steps(120);
        assert!(instance.is_finished(), "{name}");
    }
}

#[test]
fn each_is_a_small_plan_with_no_light_for_the_whole_scene() {
    for name in ONCE.into_iter().chain(LOOPS) {
        let effect = effect(name);
        let bytes = effect.plan().to_ron().unwrap().len();
        assert!(bytes < 400_000, "{name} takes {bytes} bytes");
        assert!(effect.plan().lights.is_empty(), "{name}");
    }
}

#[test]
fn each_has_a_note_frames_and_a_color_among_a_few_parameters() {
    for name in ONCE.into_iter().chain(LOOPS) {
        let graph = std::fs::read(repository(&format!("graphs/{name}.ron"))).unwrap();
        let (graph, effect) = (Graph::from_bytes(&graph).unwrap(), effect(name));
        assert!(!graph.notes.is_empty() && graph.frames.len() >= 4, "{name}");
        assert!((2..=3).contains(&effect.parameters().count()), "{name}");
        let [red, blue] = [[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]].map(|color: [f32; 4]| {
            let mut instance = effect.spawn();
            instance.set("color", color).unwrap();
            instance.advance(0.1);
            drawn(&instance)
        });
        assert!(red != blue, "{name}");
    }
}

#[test]
fn beams_reach_a_target_in_the_world_from_an_effect_that_is_turned() {
    for (name, emitter) in [("laser_beam", "beam"), ("lightning", "bolt")] {
        let mut instance = effect(name).spawn();
        instance.teleport(Transform::new([1.0, 2.0, 3.0], Quat::from_rotation_y(1.0), 2.0));
        instance.set("target", [-5.0, 0.0, 7.0]).unwrap();
        instance.run_steps(3);
        let row = instance.system(emitter);
        assert!(row[0].position.distance(dvec3(1.0, 2.0, 3.0)) < 1e-4, "{name}");
        assert!(row[row.len() - 1].position.distance(dvec3(-5.0, 0.0, 7.0)) < 1e-4, "{name}");
    }
}

#[test]
fn a_weapons_trail_lies_where_the_game_has_swung_the_blade() {
    let mut instance = effect("weapon_trail").spawn();
    instance.run_steps(30);
    let middle = dvec3(0.0, 0.66 * 1.3, 0.0);
    assert!(instance.system("band").iter().all(|it| it.position.distance(middle) < 1e-5));
    let radians_per_second = 6.0;
    for frame in 0..=30 {
        let turn = Quat::from_rotation_x(radians_per_second * frame as f32 * FRAME);
        instance.set_transform(Transform::new(Vec3::ZERO, turn, 1.0));
        instance.advance(FRAME);
    }
    let band = instance.system("band");
    assert!(band.len() > 40);
    for point in band {
        let angle = f64::from(radians_per_second) * (0.5 - point.age);
        assert!(point.position.distance(middle.rotate_x(angle)) < 0.005, "{point:?}");
    }
}

#[test]
fn a_shield_flashes_at_the_point_of_its_bubble_that_is_nearest_to_a_hit() {
    let mut instance = effect("shield").spawn();
    instance.set_position([10.0, 0.0, 0.0]);
    instance.set("radius", 2.0).unwrap();
    instance.trigger("hit", Trigger::at([10.0, 1.0, 5.0])).unwrap();
    instance.run_steps(2);
    let flash = instance.system("hit_ripple/flash")[0].position;
    assert!(flash.distance(dvec3(10.0, 1.0, 0.0) + DVec3::Z * 2.0) < 0.1, "{flash}");
}

#[test]
fn a_bullets_chips_bounce_on_the_games_colliders() {
    let highest = |has_ceiling: bool| {
        let mut instance = effect("bullet_impact").spawn();
        let ceiling = move |_: [f32; 3], to: [f32; 3]| {
            (has_ceiling && to[1] > 0.2).then(|| RayHit::new([to[0], 0.2, to[2]], [0.0, -1.0, 0.0]))
        };
        instance.set_game_colliders(GameColliders::default().with_ray_cast(ceiling));
        instance.run_steps(12);
        instance.system("chip").iter().map(|chip| chip.position.y).fold(0.0, f64::max)
    };
    assert!(highest(true) <= 0.2 && highest(false) > 0.3);
}
