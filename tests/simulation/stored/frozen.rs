//! Files of each version open whole. Nothing here depends on how a release rounds.

use super::{MATERIALS_2, PLAN_2, SNAPSHOT, SNAPSHOT_2, draw_finite, effect};
use crate::sketch::repository;
use crate::strips::drawn;
use emberwire_runtime::render::Shader;
use emberwire_runtime::{Effect, Instance, ParameterValue, Snapshot};
use glam::Vec3;

fn alive(instance: &Instance) -> Vec<(&str, usize)> {
    instance.systems().map(|system| (system.emitter, system.alive)).collect()
}

#[test]
fn a_plan_of_version_1_opens_whole() {
    let effect = effect();
    assert_eq!((effect.name(), effect.seed(), effect.steps_per_second()), ("Everything", 3, 60));
    assert_eq!(effect.camera().unwrap().distance, 5.0);
    assert_eq!(effect.parameter("rate").unwrap().default, ParameterValue::Number(200.0));
    assert!(effect.triggers().eq(["shot"]));
    let plan = effect.plan();
    assert_eq!(plan.textures[0].pixels, [[255, 0, 0, 255], [0, 0, 255, 64]]);
    assert!(plan.meshes.iter().any(|mesh| mesh.triangles.len() == 12));
    assert_eq!((plan.lights.len(), plan.reports[0].name.as_str()), (1, "thud"));
    let parts = plan
        .systems
        .iter()
        .map(|system| [system.colliders.len(), system.interactions.len(), system.renderers.len()]);
    assert!(parts.eq([[3, 0, 3], [0, 0, 1], [0, 0, 1], [0, 1, 1], [0, 0, 1]]));

    let mut instance = effect.spawn();
    instance.trigger("shot", [0.0; 3]).unwrap();
    instance.run_steps(45);
    let born: Vec<u64> = instance.systems().map(|system| system.born).collect();
    assert_eq!([born[0], born[2], born[3]], [150, 5, 6]);
    assert!(draw_finite(&instance) >= 5);
}

#[test]
fn a_snapshot_of_version_1_opens_whole() {
    let mut instance = effect().spawn();
    instance.restore(&Snapshot::from_bytes(SNAPSHOT).unwrap()).unwrap();
    assert_eq!(instance.steps(), 40);
    assert_eq!(
        alive(&instance),
        [("jet", 34), ("chips", 1), ("flash", 0), ("pop", 6), ("dust", 25)]
    );
    let first = &instance.particles(0)[0];
    let found = [first.position, first.velocity, [first.age, first.lifetime, first.size]];
    let saved = [-0.0702, 0.2187, 1.225, -1.3755, 0.517, -0.8993, 0.6667, 1.1675, 0.1];
    for (found, saved) in found.as_flattened().iter().zip(saved) {
        assert!((found - saved).abs() < 1e-3, "{found} is not {saved}");
    }
    assert!(draw_finite(&instance) >= 5);

    // A trigger was waiting, and the rate was set to 50: births at 0, 0.02, ... 0.74 s.
    instance.run_steps(5);
    assert_eq!(alive(&instance)[2], ("flash", 5));
    assert_eq!(instance.systems().next().unwrap().born, 38);
}

#[test]
fn a_plan_of_version_2_keeps_light_above_white_and_vertex_colors() {
    let effect = Effect::load(repository("tests/fixtures/version_2/art.plan.ron")).unwrap();
    let plan = effect.plan();
    assert_eq!(plan.textures[0].hdr_pixels, [[4.0, 2.0, 1.0, 1.0], [0.5, 0.5, 0.5, 1.0]]);
    assert_eq!(plan.meshes[0].colors[0], [1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn materials_and_suns_of_version_2_open_whole() {
    let graph = Effect::load(repository("tests/fixtures/version_2/materials.ron")).unwrap();
    for effect in [graph, Effect::from_bytes(MATERIALS_2.as_bytes()).unwrap()] {
        let mut instance = effect.spawn();
        instance.run_steps(30);
        let list = drawn(&instance);
        let calls = Vec::from_iter(list.draw_calls(Default::default()));
        let count =
            |holds: fn(&Shader) -> bool| calls.iter().filter(|it| holds(&it.shader)).count();
        assert_eq!([Shader::has_material, Shader::needs_scene_color].map(count), [4, 2]);
        assert_eq!(list.lights().suns[0].direction, [0.0, -1.0, 0.0]);
    }
}

#[test]
fn a_graph_a_plan_and_a_snapshot_of_version_2_open_whole() {
    let graph = Effect::load(repository("tests/fixtures/version_2/family.ron")).unwrap();
    let (plan, stored) =
        (Effect::from_bytes(PLAN_2.as_bytes()).unwrap(), Snapshot::from_bytes(SNAPSHOT_2).unwrap());
    assert!(stored.to_bytes() == SNAPSHOT_2);
    for effect in [plan, graph] {
        assert_eq!(effect.camera().unwrap().orthographic, Some(6.0));
        // The snapshot is of the 40th step from the start.
        let (mut restored, mut played) = (effect.spawn(), effect.spawn());
        restored.restore(&stored).unwrap();
        restored.run_steps(9);
        played.run_steps(49);
        assert_eq!(alive(&restored), alive(&played));
        assert!(
            alive(&restored).iter().all(|(_, alive)| *alive > 5) && draw_finite(&restored) == 4
        );
        for system in 0..4 {
            for (found, expected) in restored.particles(system).iter().zip(played.particles(system))
            {
                assert!(Vec3::from(found.position).distance(expected.position.into()) < 1e-3);
            }
        }
    }
}

#[test]
fn a_sustained_beam_of_version_2_opens_whole() {
    for file in ["beam.ron", "beam.plan.ron"] {
        let effect = Effect::load(repository("tests/fixtures/version_2").join(file)).unwrap();
        let mut instance = effect.spawn();
        instance.run_steps(300);
        assert_eq!(instance.particles(0)[4].position, [0.0, 2.0, 0.0]);
        assert_eq!(effect.plan().textures[0].height, 64);
        instance.stop();
        instance.run_steps(70);
        assert!(instance.is_finished());
    }
}
