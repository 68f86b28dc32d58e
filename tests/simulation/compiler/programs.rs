//! Each value is computed no more often than it changes, and in few registers.

use super::{Work, work};
use crate::measure::assert_near;
use crate::sketch::{Observed, sketch};

#[test]
fn a_value_is_computed_no_more_often_than_it_changes() {
    let none = Work::default;
    for (source, user, expected) in [
        ("number value: 2", "gravity acceleration", none()),
        ("time", "gravity acceleration", Work { per_step: 1, ..none() }),
        ("parameter", "point_source position", Work { per_step: 1, ..none() }),
        ("random", "gravity acceleration", Work { per_birth: 1, ..none() }),
        ("random", "tint color", Work { per_birth: 1, ..none() }),
        ("attribute name: lifetime", "point_source position", Work { per_birth: 1, ..none() }),
        ("attribute name: age", "gravity acceleration", Work { per_particle: 1, ..none() }),
        ("attribute name: age", "tint color", Work { per_drawing: 1, ..none() }),
    ] {
        let [one, two] = ["once", "twice"].map(|last| {
            let nodes = format!(
                "it = {source}; once = math operation: sine, a: @it; twice = math operation: sine, a: @once
                 rate_emitter lifetime_variation: 1; {user}: @{last}; point_renderer"
            );
            work(&sketch(&nodes).plan())
        });
        let added = Work {
            per_step: two.per_step - one.per_step,
            per_birth: two.per_birth - one.per_birth,
            per_particle: two.per_particle - one.per_particle,
            per_drawing: two.per_drawing - one.per_drawing,
        };
        assert_eq!(added, expected, "{source} into {user}");
    }
}

#[test]
fn constant_forces_cost_no_operations_for_each_particle() {
    let plan =
        sketch("rate_emitter; mass mass: 2; gravity; force; drag; wind gust: 1; plane_collider")
            .plan();
    assert_eq!(work(&plan).per_particle, 0);
}

#[test]
fn what_nothing_uses_is_left_out() {
    let plain = "rate_emitter; random_velocity; gravity; fork = drag; point_renderer";
    let cluttered =
        "rate_emitter; random_velocity; gravity; on_death; on_interval; fork = drag; point_renderer
        time; noise position: @time; random max: @noise; color_over_life; tint color: @random";
    assert_eq!(sketch(cluttered).plan(), sketch(plain).plan());
}

#[test]
fn equal_values_are_computed_once() {
    let sized = |second: &str| {
        let nodes = format!(
            "age = attribute name: age; a = math operation: sine, a: @age; b = math operation: sine, a: @age
             rate_emitter; scale factor: @a; tint color: @{second}; point_renderer"
        );
        work(&sketch(&nodes).plan())
    };
    assert_eq!(sized("b"), sized("a"));
}

#[test]
fn long_chains_compile_on_a_small_stack_and_reuse_their_registers() {
    let compile = || {
        let sums = (1..=9000).map(|nth| format!("n{nth} = math a: @n{}, b: 1;", nth - 1));
        let mut values = sketch(&format!(
            "n0 = attribute name: id; {} burst_emitter count: 3; set_attribute name: size, value: @n9000",
            String::from_iter(sums)
        ));
        values.graph.nodes.reverse();
        let instance = values.play(0.1);
        assert!(instance.effect().plan().systems[0].birth.register_count() <= 2);
        assert_eq!(instance.last_system()[2].size, 9002.0);

        let pushes = (0..9000).map(|nth| format!("n{nth} = velocity velocity: (0.001, 0, 0);"));
        let chain = sketch(&format!("burst_emitter count: 1; {}", String::from_iter(pushes)));
        assert_near!(chain.after(0.1)[0].velocity.x, 9.0, 1e-5);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(compile).unwrap().join().unwrap();
}

#[test]
fn a_value_that_is_used_twice_at_every_level_does_not_blow_up() {
    let doublings = (1..=40).map(|nth| format!("n{nth} = math a: @n{0}, b: @n{0};", nth - 1));
    let nodes = format!(
        "n0 = attribute name: id; {} burst_emitter; size size: @n40",
        String::from_iter(doublings)
    );
    assert_eq!(sketch(&nodes).after(0.1)[3].size, 3.0 * 2f64.powi(40));
}

#[test]
fn more_random_values_than_a_particle_keeps_are_still_fixed_for_life() {
    let draws = String::from_iter((0..50).map(|nth| {
        format!("r{nth} = random; s{nth} = math operation: multiply, a: @r{nth}, b: @time; gravity acceleration: @s{nth};")
    }));
    let mut instance =
        sketch(&format!("time; burst_emitter count: 20, lifetime: 9; {draws}")).at(1).play(2.0);
    let sums = instance.last_system();
    instance.run_steps(1);
    for (first, second) in sums.iter().zip(instance.last_system()) {
        assert_near!(first.velocity.x, 25.0, 8.0);
        assert_near!(second.velocity, first.velocity * 3.0, 1e-3);
    }
}

#[test]
fn adding_or_moving_a_node_changes_no_draw() {
    let chain = "jet = rate_emitter rate_variation: 50, lifetime_variation: 1; sphere_source; random; cone_velocity speed: @random";
    let paths = |nodes: &str, is_reversed: bool| {
        let mut graph = sketch(&format!("{nodes}; jitter; turbulence"));
        if is_reversed {
            graph.graph.nodes.reverse();
        }
        Vec::from_iter(graph.play(1.5).system("jet").iter().map(|p| (p.id, p.lifetime, p.position)))
    };
    let crowded = format!(
        "early = random; burst_emitter; box_source size: @early; {chain}; size size: @early; spin axis: 0"
    );
    assert!(paths(chain, false).len() > 100);
    assert_eq!(paths(&crowded, true), paths(chain, false));
}
