//! Equal bits however it is played, and across plans, snapshots and swaps.

use super::*;
use crate::measure::assert_near;
use crate::sketch::{Observed, repository, sketch};
use emberwire_runtime::{Effect, SimdLevel, Snapshot};

fn family() -> Effect {
    Effect::load(repository("tests/fixtures/version_2/family.ron")).unwrap()
}

/// All of the state and of what is drawn.
fn bits(instance: &Instance) -> (u64, Vec<String>) {
    let list = drawn(instance);
    (instance.state_hash(), list.batches().map(|batch| format!("{:?}", batch.geometry)).collect())
}

#[test]
fn the_bits_are_equal_at_any_frame_rate_thread_count_and_simd_level() {
    let effect = family();
    let play = |frames: u32, threads: usize, level: SimdLevel| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let mut instance = effect.spawn();
            instance.set_simd(level);
            instance.set("rate", 9000).unwrap();
            for _ in 0..frames {
                instance.advance(0.51 / frames as f32);
            }
            assert!(instance.alive() > 30_000 && instance.steps() == 30, "{}", instance.alive());
            let vertices = Triangles::of(&drawn(&instance)).vertices;
            let drawn: &[u32] = bytemuck::cast_slice(&vertices);
            (
                instance.state_hash(),
                drawn.iter().fold(0u64, |sum, &word| sum.rotate_left(5) ^ u64::from(word)),
            )
        })
    };
    let expected = play(30, 1, SimdLevel::Best);
    assert_eq!(play(11, 2, SimdLevel::Baseline), expected);
    assert_eq!(play(73, 7, SimdLevel::Best), expected);
}

#[test]
fn an_exported_plan_a_snapshot_and_a_swap_go_on_as_if_nothing_had_happened() {
    let effect = family();
    let exported = Effect::from_bytes(effect.plan().to_ron().unwrap().as_bytes()).unwrap();
    let (mut straight, mut interrupted) = (effect.spawn(), effect.spawn());
    for round in 0..12 {
        for instance in [&mut straight, &mut interrupted] {
            instance.set_position([round as f32 * 0.1, 0.0, 0.0]);
            instance.run_steps(7);
        }
        if round % 2 == 0 {
            let saved = interrupted.snapshot().to_bytes();
            interrupted = exported.spawn();
            interrupted.restore(&Snapshot::from_bytes(&saved).unwrap()).unwrap();
        } else {
            interrupted.swap(&effect);
        }
        assert!(bits(&interrupted) == bits(&straight), "round {round}");
    }
}

#[test]
fn children_keep_their_parents_when_the_graph_is_edited() {
    let mut instance = sketch(&parents::solar_system()).play(0.5);
    let edited =
        parents::solar_system().replace("b: (0, 400, 0)", "b: 0").replace("b: (0, 90, 0)", "b: 0");
    instance.swap(&sketch(&format!("first = rate_emitter; {edited}")).effect());
    instance.run_until(1.0);
    assert_near!(instance.system("moon")[0].position, DVec3::X * 4.5, 1e-4);
}

#[test]
fn a_swap_to_another_space_leaves_each_particle_where_it_is() {
    let in_space = |space: &str| sketch(&parents::solar_system().replace("space: parent", space));
    for (from, to) in [("space: parent", "space: world"), ("space: local", "space: parent")] {
        let mut instance = in_space(from).play(0.5);
        let before = instance.system("moon")[0].position;
        instance.swap(&in_space(to).effect());
        instance.run_steps(1);
        assert_near!(instance.system("moon")[0].position, before, 0.2, "{from} to {to}");
    }
}

#[test]
fn a_graph_that_uses_none_of_it_has_the_rows_and_versions_of_the_first_release() {
    for name in ["trails", "springs", "events"] {
        let [compiled, released] = ["ron", "plan.ron"].map(|ending| {
            Effect::load(repository(&format!("tests/fixtures/version_1/{name}.{ending}"))).unwrap()
        });
        for (new, old) in compiled.plan().systems.iter().zip(&released.plan().systems) {
            assert_eq!(new.attributes, old.attributes, "{name}");
        }
        let [new, old] = [&compiled, &released].map(|effect| effect.plan().to_ron().unwrap());
        assert!(new.contains("version: 1,") && new.len() <= old.len(), "{name}");
    }
}
