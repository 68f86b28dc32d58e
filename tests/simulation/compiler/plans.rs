//! Plans as files: whole, damaged, and from earlier releases.

use crate::measure::is_finite;
use crate::random_graphs::seeds;
use crate::sketch::{Observed, sketch};
use emberwire_nodes::plan::Operand;
use emberwire_nodes::{Plan, PlanError};
use emberwire_runtime::Effect;

/// It has most parts that a plan can have.
fn rich_plan() -> Plan {
    let nodes = "parameter; wave; random; jet = rate_emitter rate: 40, capacity: 99; grid_source skip: 0.1
        mesh_source mesh: shard.obj; random_velocity speed: @wave; turbulence strength: @parameter; steer; jitter
        springs layout: grid; floor = plane_collider die_after: 1; mesh_collider mesh: shard.obj, response: stick
        on_interval; on_condition condition: @wave; kill_if condition: @parameter; lit; emit_light; point_light
        scale factor: @random; color_over_life; trail_renderer; sprite_renderer texture: flame; mesh_renderer mesh: shard.obj
        child = event_emitter event: @on_interval.event, capacity: 99; event_attribute name: lifetime
        size size: @event_attribute; line_renderer; ribbon_renderer; send_to_game event: @on_condition.event
        game_event; event_emitter event: @game_event, capacity: 9; burst_emitter count: 5, capacity: 9";
    sketch(nodes).with_file("shard.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n").plan()
}

#[test]
fn a_plan_survives_its_file_and_is_written_the_same_each_time() {
    let text = rich_plan().to_ron().unwrap();
    assert!(Plan::is_plan(&text));
    assert_eq!(Plan::from_ron(&text).unwrap(), rich_plan());
    assert_eq!(rich_plan().to_ron().unwrap(), text);
}

#[test]
fn a_plan_that_contradicts_itself_is_neither_written_nor_played() {
    let damages: [fn(&mut Plan); 12] = [
        |plan| plan.steps_per_second = 0,
        |plan| plan.steps_per_second = 1001,
        |plan| plan.systems.swap(0, 1),
        |plan| plan.systems[0].capacity = 16_000_001,
        |plan| plan.systems[0].attributes.swap(0, 1),
        |plan| plan.systems[0].birth.operations.reverse(),
        |plan| plan.systems[0].motion.drag = Operand::Constant(f64::NAN),
        |plan| plan.systems[0].colliders[0].scale = Operand::Attribute(0),
        |plan| plan.systems[0].events.clear(),
        |plan| plan.shared.clear(),
        |plan| plan.curves.clear(),
        |plan| plan.meshes.clear(),
    ];
    let whole = rich_plan();
    for (index, damage) in damages.into_iter().enumerate() {
        let mut plan = whole.clone();
        damage(&mut plan);
        assert!(plan.to_ron().is_err() && Effect::from_plan(plan).is_err(), "damage {index}");
    }
}

#[test]
fn a_newer_or_cut_plan_says_so() {
    let text = rich_plan().to_ron().unwrap();
    let newer = text.replacen("plan_version: 1", "plan_version: 3, novelty: 0", 1);
    assert_eq!(Plan::from_ron(&newer), Err(PlanError::Newer(3)));
    assert!(matches!(Plan::from_ron(&text[..text.len() / 2]), Err(PlanError::Syntax(_))));
}

#[test]
fn a_plan_with_a_wrong_number_or_operand_is_refused_or_plays_safely() {
    let text = rich_plan().to_ron().unwrap();
    // The long lists of operations would otherwise take nearly all of the damage.
    let lines = Vec::from_iter(text.lines());
    let (operations, settings): (Vec<usize>, Vec<usize>) = (0..lines.len())
        .filter(|&line| lines[line].contains(|letter: char| letter.is_ascii_digit()))
        .partition(|&line| lines[line].trim_start().starts_with('('));
    let (mut played, mut refused) = (0, 0);
    for seed in seeds(120) {
        let mut random = fastrand::Rng::with_seed(seed);
        let line = *random.choice(if seed % 3 == 0 { &operations } else { &settings }).unwrap();
        let mut damaged = lines[line].to_owned();
        let digit = random
            .choice(Vec::from_iter(damaged.match_indices(char::is_numeric).map(|(at, _)| at)))
            .unwrap();
        damaged.replace_range(
            digit..=digit,
            random.choice(["0", "1", "7", "30", "-1", "4000000000"]).unwrap(),
        );
        if random.u32(0..4) == 0 {
            damaged = damaged.replacen(
                "Register",
                random.choice(["Attribute", "Shared", "Kept", "Event"]).unwrap(),
                1,
            );
        }
        let text = [&lines[..line], &[damaged.as_str()], &lines[line + 1..]].concat().join("\n");
        let Ok(effect) = Effect::from_bytes(text.as_bytes()) else {
            refused += 1;
            continue;
        };
        let mut instance = effect.spawn();
        instance.run_steps(20);
        assert!(is_finite(&instance), "seed {seed}: {damaged}");
        played += 1;
    }
    assert!(played > 10 && refused > 10, "{played} played, and {refused} were refused");
}

#[test]
fn a_plan_of_the_first_version_still_plays() {
    let mut instance =
        Effect::from_bytes(include_bytes!("../../fixtures/plan_version_1_small.plan.ron"))
            .unwrap()
            .spawn();
    instance.run_until(1.0);
    assert_eq!(["jet", "burst_emitter"].map(|emitter| instance.counts(emitter).born), [40, 5]);
    assert!(instance.counts("child").alive == 99 && is_finite(&instance));
}

#[test]
fn the_listing_names_what_a_system_does() {
    let listing = sketch(
        "shells = burst_emitter count: 5, interval: 2; repulsion radius: 0.5, strength: 3; on_death
        event_emitter count: 7, event: @on_death.event",
    )
    .plan()
    .to_string();
    let lines = Vec::from_iter(listing.lines().map(str::trim));
    for line in [
        "emits a burst of 5, interval 2",
        "interacts by repulsion, radius 0.5, strength 3",
        "fires at death",
        "emits 7 for each event from shells",
        "position.y <- event.position.y",
    ] {
        assert!(lines.contains(&line), "{line:?} is not in {listing}");
    }
}
