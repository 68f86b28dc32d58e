//! The same bits on any number of threads, and from one commit to the next.

use super::{FRAME, example_paths, load};
use crate::chains::with_scenery;
use emberwire_runtime::*;

fn on_threads<T: Send + PartialEq + std::fmt::Debug>(job: impl Fn() -> T + Sync) {
    let [one, others @ ..] = [1, 2, 7].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&job)
    });
    others.into_iter().for_each(|other| assert_eq!(other, one));
}

#[test]
fn a_large_instance_with_events_is_the_same_on_1_2_and_7_threads() {
    let effect = load("tests/fixtures/everything.ron");
    on_threads(|| {
        let mut instance = effect.spawn();
        instance.set("rate", 100_000).unwrap();
        instance.run_steps(40);
        assert!(
            instance.systems().next().unwrap().alive > 50_000
                && instance.systems().all(|system| system.born > 0)
        );
        (
            instance.state_hash(),
            instance
                .snapshot()
                .to_bytes()
                .iter()
                .fold(0u64, |sum, &byte| sum.rotate_left(5) ^ u64::from(byte)),
        )
    });
}

#[test]
fn a_world_with_a_budget_is_the_same_on_1_2_and_7_threads() {
    let effect = load("tests/fixtures/everything.ron");
    on_threads(|| {
        let mut world = World::new();
        world.set_budget(Some(9000));
        (0..200).for_each(|index| _ = world.play(&effect, Transform::at([index as f32, 0.0, 0.0])));
        (0..30).for_each(|_| world.advance(FRAME));
        assert_eq!(world.alive(), 9000);
        world.iter().map(|(_, instance)| instance.state_hash()).collect::<Vec<_>>()
    });
}

/// These guard against accidents. A change that is meant to round differently updates them.
#[test]
fn pinned_hashes_hold() {
    let hashes = ["tests/cases/benchmark.ron", "tests/fixtures/everything.ron"].map(|path| {
        let mut instance = load(path).spawn();
        instance.set("rate", 1000).unwrap();
        for frame in 0..150 {
            instance.set_position([frame as f32 / 64.0, 0.0, 0.0]);
            instance.advance(FRAME);
        }
        format!("{:016x}", instance.state_hash())
    });
    assert_eq!(hashes, ["9a8db317577b134c", "00eef1df988035a0"]);
}

/// After two seconds, or at twice the moment of an earlier picture in the gallery. A change of an example, or
/// of how the runtime rounds, is meant to update these.
#[test]
fn every_example_has_its_pinned_hash() {
    let pins = example_paths().into_iter().map(|path| {
        let mut instance = with_scenery(&path).spawn();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut lines =
            include_str!("../../../graphs/gallery.txt").lines().map(str::split_whitespace);
        let moment = lines.find_map(|mut words| (words.next()? == name).then(|| words.nth(1))?);
        let (seconds, rate) = (
            moment.expect(name).parse::<f64>().unwrap().min(1.0),
            instance.effect().steps_per_second(),
        );
        instance.run_steps(2 * (seconds * f64::from(rate)).round() as u64);
        assert!(instance.alive() > 0, "{name}");
        format!("{name} {:016x}\n", instance.state_hash())
    });
    let (found, pinned) =
        (String::from_iter(pins), include_str!("../../fixtures/state_hashes.txt"));
    assert!(found.lines().eq(pinned.lines()), "tests/fixtures/state_hashes.txt would be:\n{found}");
}

#[test]
fn the_example_games_plans_are_the_exports_of_their_graphs() {
    for name in ["exhaust", "beacon"] {
        let [graph, plan] = ["ron", "plan.ron"]
            .map(|ending| load(&format!("runtime/examples/effects/{name}.{ending}")));
        assert!(graph.plan() == plan.plan(), "export {name} again");
    }
}
