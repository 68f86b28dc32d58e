//! What is allocated, and when. Only this thread is counted, so all runs on a pool of one.

use super::{FRAME, examples, load};
use crate::battle::Battle;
use crate::chains::effect;
use allocation_counter::measure;
use emberwire_runtime::*;

fn alone(test: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(test);
}

#[test]
fn a_steady_frame_allocates_nothing() {
    for path in [
        "tests/cases/benchmark.ron",
        "graphs/campfire.ron",
        "graphs/fountain.ron",
        "graphs/orbit.ron",
    ] {
        alone(|| {
            let (mut instance, mut list) = (load(path).spawn(), DrawList::default());
            let view = View::new([0.0, 1.0, 5.0], [0.0, 0.0, -1.0]);
            let frames = |instance: &mut Instance, list: &mut DrawList| {
                for frame in 0..40 {
                    instance.set_position([frame as f32 * 0.01, 0.0, 0.0]);
                    instance.advance(FRAME);
                    instance.draw(&view, list);
                }
            };
            instance.prewarm(12.0);
            (0..20).for_each(|_| frames(&mut instance, &mut list));
            assert_eq!(measure(|| frames(&mut instance, &mut list)).count_total, 0, "{path}");
        });
    }
}

/// Each run is the first one again, so no buffer meets a new peak, and a one-shot effect is
/// measured while it lasts.
#[test]
fn no_example_allocates_once_it_is_warm() {
    let allocations = |effect: &Effect| {
        let (mut instance, mut list) = (effect.spawn(), DrawList::default());
        let camera = effect.camera().unwrap();
        let forward = glam::Vec3::from(camera.target) - glam::Vec3::from(camera.eye());
        let view = View::new(camera.eye(), forward.normalize());
        let mut run = || {
            instance.teleport(Transform::IDENTITY);
            instance.restart();
            let counted = measure(|| {
                for frame in 0..60 {
                    instance.set_position([frame as f32 * 0.01, 0.0, 0.0]);
                    instance.advance(0.07);
                    instance.draw(&view, &mut list);
                }
            });
            counted.count_total
        };
        assert!(run() > 0, "the first run makes the buffers");
        // The lists of parents' frames trade places, so one may meet its peak only in the second run.
        run();
        run()
    };
    alone(|| {
        let effects = examples();
        let counts = effects.iter().map(|effect| (effect.name(), allocations(effect)));
        assert_eq!(Vec::from_iter(counts.filter(|(_, count)| *count > 0)), []);
    });
}

#[test]
fn the_benchmark_holds_at_most_56_bytes_per_particle() {
    let mut instance = load("tests/cases/benchmark.ron").spawn();
    instance.run_steps(180);
    let per_particle =
        measure(|| drop(instance.clone())).bytes_total as f64 / instance.alive() as f64;
    assert!((36.0..=56.0).contains(&per_particle), "{per_particle}");
}

#[test]
fn memory_follows_live_particles_and_not_capacity() {
    alone(|| {
        let mut instance =
            effect(&[r#"burst_emitter "count": 200000, "lifetime": 0.1, "capacity": 16000000"#])
                .spawn();
        assert!(measure(|| instance.run_steps(1)).bytes_max < 40_000_000);
        assert!(measure(|| instance.run_steps(1500)).bytes_current < -10_000_000);
    });
}

#[test]
fn spawning_from_the_pool_allocates_nothing() {
    alone(|| {
        let (explosion, mut world) = (load("graphs/explosion.ron"), World::new());
        let mut round = || {
            let ids = [0.0, 1.0, 2.0].map(|x| world.play(&explosion, Transform::at([x, 0.0, 0.0])));
            ids.into_iter().for_each(|id| world.get_mut(id).unwrap().set_seed(1));
            (0..20).for_each(|_| world.advance(FRAME));
            assert!(world.alive() > 0 && ids.into_iter().all(|id| world.remove(id)));
        };
        round();
        assert_eq!(measure(round).count_total, 0);
    });
}

#[test]
fn an_hour_of_coming_and_going_holds_memory_level() {
    alone(|| {
        let spark = effect(&[
            r#"burst_emitter "count": 4, "count_variation": 3, "lifetime": 0.3"#,
            "random_velocity",
            "trail_renderer",
        ]);
        let smoke = effect(&[
            r#"rate_emitter "rate": 20, "lifetime": 0.5"#,
            "gravity",
            "plane_collider",
            r#"sprite_renderer "blend": "alpha""#,
        ]);
        let (mut world, mut list, view) =
            (World::new(), DrawList::default(), View::new([0.0; 3], [0.0, 0.0, -1.0]));
        let mut stream = world.spawn(&smoke, Transform::IDENTITY);
        let mut minutes = |minutes: u32| {
            for frame in 0..minutes * 60 * 5 {
                (0..frame % 3).for_each(|_| {
                    _ = world.play(&spark, Transform::at([frame as f32 % 50.0, 0.0, 0.0]))
                });
                if frame % 7 == 0 {
                    world.release(stream);
                    stream = world.spawn(&smoke, Transform::IDENTITY);
                }
                world.advance(0.2);
                world.draw(&view, &mut list);
            }
        };
        // Each pooled instance grows until it has held its largest burst, and then no more.
        let growth = [20, 20, 20].map(|length| measure(|| minutes(length)).bytes_current);
        assert!(growth[0] + growth[1] < 200_000 && growth[2] == 0, "{growth:?}");
    });
}

#[test]
fn the_memory_of_one_large_effect_is_given_back() {
    alone(|| {
        let (burst, alpha) =
            (r#"burst_emitter "count": 60000, "lifetime": 0.1"#, r#""blend": "alpha""#);
        let renderers = ["sprite", "trail"].map(|kind| format!("{kind}_renderer {alpha}"));
        let large =
            effect(&[burst, "random_velocity", "plane_collider", &renderers[0], &renderers[1]]);
        let small = effect(&[r#"rate_emitter "rate": 20"#, &renderers[0]]);
        let (mut world, mut list) = (World::new(), DrawList::default());
        world.spawn(&small, Transform::IDENTITY);
        let mut frames = |world: &mut World, count: usize| {
            for _ in 0..count {
                world.advance(FRAME);
                world.draw(&View::new([0.0, 0.0, 9.0], [0.0, 0.0, -1.0]), &mut list);
            }
        };
        frames(&mut world, 200);
        let held = measure(|| {
            world.play(&large, Transform::IDENTITY);
            frames(&mut world, 700);
        });
        assert!(held.bytes_max > 30_000_000 && held.bytes_current < 1_500_000, "{held:?}");
    });
}

/// The same battle again takes each instance from the pool, and meets no new peak.
#[test]
fn a_battle_allocates_nothing_once_it_is_warm() {
    alone(|| {
        let (mut battle, mut list, view) = (Battle::new(60), DrawList::default(), Battle::view());
        let mut round = || {
            battle.restart();
            let counted = measure(|| {
                for _ in 0..400 {
                    battle.advance();
                    battle.world.draw(&view, &mut list);
                }
            });
            counted.count_total
        };
        let counts = [(); 8].map(|()| round());
        assert!(counts[0] > 1000 && counts[7] == 0, "{counts:?}");
    });
}
