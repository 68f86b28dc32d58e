//! When and where events happen, and what children make of them.

use crate::measure::{assert_near, assert_uniform, between, mean};
use crate::sketch::{Counts, Observed, STEP_RATES, sketch};
use glam::{DVec3, dvec3};

const VELOCITY: DVec3 = dvec3(3.0, -4.0, 12.0);

#[test]
fn births_deaths_and_intervals_have_their_exact_times_and_places() {
    // The shortest life is less than a step at every rate but the highest.
    for lifetime in [0.0f64, 0.0043, 0.25, 0.617] {
        let intervals = (0..).map(|nth| f64::from(nth) / 400.0).take_while(|&age| age < lifetime);
        for (node, ages) in [
            ("on_birth", vec![0.0]),
            ("on_death", vec![lifetime]),
            ("on_interval rate: 400", intervals.collect()),
        ] {
            let births = (0..5).map(|nth| 0.05 + f64::from(nth) / 13.0);
            let mut expected: Vec<_> =
                births.flat_map(|birth| ages.iter().map(move |&age| (birth + age, age))).collect();
            expected.sort_by(|a, b| a.0.total_cmp(&b.0));
            for rate in STEP_RATES {
                let children = sketch(&format!(
                    "rate_emitter rate: 13, delay: 0.05, duration: 0.35, lifetime: {lifetime}
                     velocity velocity: {VELOCITY}; it = {node}
                     event_emitter event: @it.event; time; size size: @time"
                ));
                let (children, case) =
                    (children.at(rate).after(1.0), format!("{node}, {lifetime} s, at {rate}"));
                assert_eq!(children.len(), expected.len(), "{case}");
                for (child, &(time, age)) in children.iter().zip(&expected) {
                    assert_near!(1.0 - child.age, time, 1e-5, "{case}");
                    assert_near!(child.size, time, 1e-5, "{case}");
                    assert_near!(child.position, VELOCITY * age, 3e-4, "{case}");
                }
            }
        }
    }
}

#[test]
fn interval_events_follow_a_parent_round_its_bounces() {
    for response in ["bounce", "stick"] {
        for rate in STEP_RATES {
            let trail = sketch(&format!(
                "burst_emitter count: 1; velocity velocity: (23, 0, 0); on_interval rate: 100
                 box_collider size: 2, side: inside, restitution: 1, response: {response}
                 event_emitter event: @on_interval.event; event_attribute name: velocity
                 set_attribute name: color, value: @event_attribute"
            ));
            for mark in trail.at(rate).after(1.0) {
                let way = f64::from(mark.id) * 0.23;
                let (folded, is_back) = ((way + 3.0) % 4.0 - 2.0, (way + 3.0) % 4.0 < 2.0);
                let (x, speed) = match response {
                    "stick" => (way.min(1.0), if way < 1.0 { 23.0 } else { 0.0 }),
                    _ => (folded.abs() - 1.0, if is_back { -23.0 } else { 23.0 }),
                };
                assert_near!(mark.position.x, x, 0.005, "{response} at {rate}");
                assert_near!(mark.color.x, speed, 1e-3, "{response} at {rate}");
            }
        }
    }
}

#[test]
fn counts_of_events_do_not_depend_on_the_step_rate() {
    let counts = |rate| {
        let instance = sketch(
            "rate_emitter rate: 301, duration: 1, lifetime: 0.4, lifetime_variation: 0.4
             random min: 0.5, max: 90; on_birth; on_interval rate: @random; on_death
             born = event_emitter event: @on_birth.event, lifetime: 0
             dead = event_emitter event: @on_death.event, lifetime: 0
             ticks = event_emitter event: @on_interval.event, lifetime: 0",
        )
        .at(rate)
        .play(2.0);
        ["born", "dead", "ticks"].map(|emitter| instance.counts(emitter).born)
    };
    let expected = counts(60);
    assert_eq!(expected[..2], [301, 301]);
    assert_near!(expected[2] as f64, 301.0 * (0.4 * 45.25 + 0.5), 600.0);
    STEP_RATES.into_iter().for_each(|rate| assert_eq!(counts(rate), expected, "at {rate}"));
}

#[test]
fn a_long_life_fires_the_exact_number_of_intervals() {
    for rate in STEP_RATES {
        for per_second in [1, 7, 60, 333] {
            let nodes = format!(
                "burst_emitter count: 1, lifetime: 20; on_interval rate: {per_second}
                 event_emitter event: @on_interval.event, lifetime: 0"
            );
            let born = sketch(&nodes).at(rate).play(21.0).counts("event_emitter").born;
            assert_eq!(born, 20 * per_second, "at {rate}");
        }
    }
}

#[test]
fn forty_generations_pass_within_a_step_or_across_many() {
    let generation = |nth: u32| {
        format!(
            "velocity velocity: {VELOCITY}; end{nth} = on_death
             event_emitter event: @end{nth}.event, lifetime: {};",
            if nth == 39 { 9.0 } else { 0.003 }
        )
    };
    let mut family = sketch(&format!(
        "burst_emitter count: 2, lifetime: 0.003; {}",
        String::from_iter((0..40).map(generation))
    ));
    family.graph.nodes.reverse();
    for rate in STEP_RATES {
        let heirs = family.clone().at(rate).after(1.0);
        assert_eq!(heirs.len(), 2);
        assert_near!(heirs[0].age, 1.0 - 0.12, 1e-5, "at {rate}");
        assert_near!(heirs[0].position, VELOCITY * 0.12, 1e-4, "at {rate}");
    }
}

#[test]
fn death_fires_once_from_any_cause() {
    for cause in [
        "kill_if condition: 1",
        "kill_distance distance: 0.1",
        "plane_collider point: (0, -1, 0), die_after: 0.1",
        "",
    ] {
        let nodes = format!(
            "burst_emitter lifetime: 1; gravity; {cause}; on_death; event_emitter event: @on_death.event"
        );
        assert_eq!(sketch(&nodes).play(1.5).counts("event_emitter").born, 100, "{cause}");
    }
}

#[test]
fn a_condition_fires_each_time_that_it_turns_true() {
    for rate in [30, 60, 1000] {
        let marks = sketch(
            "burst_emitter count: 1, lifetime: 9; attribute name: age; wave t: @attribute, phase: -100
             compare operation: greater, a: @wave; on_condition condition: @compare
             event_emitter event: @on_condition.event, lifetime: 9",
        );
        let marks = marks.at(rate).after(3.0);
        assert_eq!(marks.len(), 3);
        for mark in marks {
            let late = (3.0 - mark.age) - (f64::from(mark.id) + 100.0 / 360.0);
            assert!((0.0..1.0 / f64::from(rate)).contains(&late), "{late} at {rate}");
        }
    }
}

#[test]
fn events_are_ordered_by_time_and_then_parent_and_the_last_are_dropped() {
    let parents = "random min: 1, max: 4; math operation: floor, a: @random
        life = math operation: multiply, a: @math, b: 0.02; burst_emitter count: 900, lifetime: @life";
    let mut expected = sketch(parents).newborn();
    expected.sort_by(|a, b| a.lifetime.total_cmp(&b.lifetime));
    for rate in STEP_RATES {
        let nodes = format!(
            "{parents}; on_death; event_emitter event: @on_death.event, count: 2, capacity: 1001
             event_attribute name: id; size size: @event_attribute"
        );
        let instance = sketch(&nodes).at(rate).play(1.0);
        assert_eq!(
            instance.counts("event_emitter"),
            Counts { alive: 1001, born: 1001, dropped: 799 }
        );
        for child in instance.last_system() {
            assert_eq!(child.size, f64::from(expected[child.id as usize / 2].id), "at {rate}");
        }
    }
}

#[test]
fn counts_vary_and_a_probability_picks_whole_events() {
    let litters = |inputs: &str| {
        let nodes = format!(
            "burst_emitter count: 1000; on_birth; event_emitter event: @on_birth.event, {inputs}
             event_attribute name: id; size size: @event_attribute"
        );
        let mut litters = vec![0.0; 1000];
        sketch(&nodes).newborn().iter().for_each(|child| litters[child.size as usize] += 1.0);
        litters
    };
    assert_uniform(&litters("count: 30, count_variation: 25"), |&litter| {
        [between(litter, 5.0, 55.0)]
    });
    let chosen = litters("count: 3, probability: 0.2");
    assert!(chosen.iter().all(|litter| [0.0, 3.0].contains(litter)));
    assert_near!(mean(chosen), 0.6, 0.15);
    assert_eq!(mean(litters("probability: 0")), 0.0);
    assert_eq!(
        litters("count: @event_attribute, capacity: 45")[..11],
        [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 0.]
    );
}

#[test]
fn a_child_inherits_and_its_sources_are_relative_to_the_event() {
    for rate in STEP_RATES {
        let child = sketch(&format!(
            "burst_emitter count: 1, lifetime: 0.31; velocity velocity: {VELOCITY}; on_death
             event_emitter event: @on_death.event, inherit_velocity: 0.5
             point_source position: (0, 1, 0); velocity velocity: (1, 0, 0)"
        ));
        let (child, velocity) = (child.at(rate).after(1.0)[0], VELOCITY * 0.5 + DVec3::X);
        assert_near!(child.velocity, velocity, 1e-5);
        assert_near!(child.position, VELOCITY * 0.31 + DVec3::Y + velocity * 0.69, 1e-3);
    }
}

#[test]
fn an_aligned_childs_up_is_the_normal_or_the_direction_of_travel() {
    for (node, up, place) in [
        ("on_death", VELOCITY / 13.0, VELOCITY * 0.5),
        ("plane_collider point: (0, 0, 3), normal: (0, 0, -1)", DVec3::NEG_Z, VELOCITY * 0.25),
    ] {
        let output = if node == "on_death" { "event" } else { "hit" };
        let nodes = format!(
            "burst_emitter count: 1, lifetime: 0.5; velocity velocity: {VELOCITY}; it = {node}
             event_emitter event: @it.{output}, align_to_normal: true, count: 20
             disc_source center: (0, 2, 0), fill: edge; velocity velocity: (0, 5, 0)"
        );
        let children = sketch(&nodes).after(1.0);
        assert_eq!(children.len(), 20);
        for child in children {
            let offset = child.position - child.velocity * child.age - place;
            assert_near!(child.velocity, up * 5.0, 1e-4);
            assert_near!(offset.dot(up), 2.0, 1e-3);
            assert_near!(offset.reject_from(up).length(), 1.0, 1e-3);
        }
    }
}

#[test]
fn a_child_reads_any_attribute_of_its_parent_for_all_its_life() {
    for (name, expected) in [
        ("position", dvec3(1.0, 0.0, 0.0)),
        ("velocity", dvec3(4.0, 0.0, 0.0)),
        ("normal", dvec3(-1.0, 0.0, 0.0)),
        ("heat", dvec3(7.0, 8.0, 9.0)),
        ("speed", DVec3::splat(4.0)),
        ("age", DVec3::splat(0.25)),
        ("life", DVec3::splat(0.125)),
        ("size", DVec3::splat(0.1)),
        ("mass", DVec3::splat(3.0)),
        ("hits", DVec3::ONE),
    ] {
        let nodes = format!(
            "burst_emitter count: 1, delay: 0.11; velocity velocity: (4, 0, 0); mass mass: 3
             set_attribute name: heat, value: (7, 8, 9), when: step
             wall = plane_collider point: (1, 0, 0), normal: (-1, 0, 0); event_emitter event: @wall.hit
             event_attribute name: {name}; tint color: @event_attribute; point_renderer"
        );
        assert_near!(sketch(&nodes).after(1.0)[0].color.truncate(), expected, 1e-3, "{name}");
    }
}

#[test]
fn children_start_at_their_parent_while_the_effect_moves() {
    for (parent, speed) in [("world", 0.0), ("local", 6.0)] {
        for (child, carried) in [("world", 0.0), ("local", 6.0)] {
            let mut instance = sketch(&format!(
                "burst_emitter count: 1, space: {parent}; on_interval rate: 47
                 event_emitter event: @on_interval.event, space: {child}"
            ))
            .at(10)
            .play(0.0);
            instance.set_position([0.0; 3]);
            instance.set_position([6.0, 0.0, 0.0]);
            instance.run_steps(10);
            assert_eq!(instance.counts("event_emitter").alive, 47);
            for mark in instance.last_system() {
                let expected = speed * (1.0 - mark.age) + carried * mark.age;
                assert_near!(mark.position, DVec3::X * expected, 1e-4, "{parent} to {child}");
            }
        }
    }
}
