//! Graphs that are used as nodes.

use super::{assert_reports, work};
use crate::measure::{assert_near, assert_uniform};
use crate::sketch::{Observed, sketch};
use emberwire_nodes::Severity::Error;
use glam::{DVec3, dvec3, dvec4};

#[test]
fn two_uses_draw_different_numbers() {
    let graph = sketch(
        "a = group file: dice.ron; b = group file: dice.ron; random; combine x: @a, y: @b, z: @random
         burst_emitter count: 2000; point_source position: @combine",
    );
    let particles = graph.with_group("dice.ron", "random; group_output value: @random").newborn();
    assert_uniform(&particles, |particle| particle.position.to_array());
}

#[test]
fn a_port_has_its_default_its_value_or_its_wire() {
    let group = "group_input name: shade, type: color, default: (1, 2, 3, 0.5)
        group_output name: shade, type: color, value: @group_input; group_output name: fixed, value: 9";
    for (input, expected) in [
        ("", dvec4(1.0, 2.0, 3.0, 0.5)),
        ("shade: 4", dvec4(4.0, 4.0, 4.0, 1.0)),
        ("shade: @vector", dvec4(5.0, 6.0, 7.0, 1.0)),
    ] {
        let nodes = format!(
            "vector value: (5, 6, 7); group file: g.ron, {input}; burst_emitter; color color: @group; size size: @group.fixed"
        );
        let particle = sketch(&nodes).with_group("g.ron", group).newborn()[0];
        assert_eq!((particle.color, particle.size), (expected, 9.0));
    }
}

const FLOOR: &str = "in = group_input name: particles, type: particles; bounce = group_input name: bounce
    gravity particles: @in; drag quadratic: 0.1; floor = plane_collider restitution: @bounce
    group_output name: particles, type: particles, value: @floor; group_output name: hit, type: event, value: @floor.hit";

const DUST: &str =
    "in = group_input name: event, type: event; dust = event_emitter event: @in, count: 3
    velocity; group_output name: particles, type: particles, value: @velocity";

#[test]
fn particles_and_events_pass_through_ports_at_no_cost() {
    let start = "random; rate_emitter; sphere_source center: (0, 1, 0)";
    let grouped = sketch(&format!(
        "{start}; ground = group file: floor.ron, particles: @sphere_source, bounce: @random; point_renderer
         puff = group file: dust.ron, event: @ground.hit; size particles: @puff; point_renderer"
    ));
    let grouped = grouped.with_group("floor.ron", FLOOR).with_group("dust.ron", DUST);
    let by_hand = sketch(&format!(
        "{start}; gravity; drag quadratic: 0.1; floor = plane_collider restitution: @random; point_renderer
         dust = event_emitter event: @floor.hit, count: 3; velocity; size; point_renderer"
    ));
    assert_eq!(grouped.compile().diagnostics, []);
    assert_eq!(work(&grouped.plan()), work(&by_hand.plan()));
    let (grouped, by_hand) = (grouped.play(2.0), by_hand.play(2.0));
    assert!(grouped.counts("puff/dust").born > 300);
    assert_eq!(grouped.state_hash(), by_hand.state_hash());
}

#[test]
fn nested_groups_find_their_files_beside_themselves() {
    let inner = "in = group_input name: particles, type: particles; mesh_source particles: @in, mesh: ../speck.obj
        group_output name: particles, type: particles, value: @mesh_source";
    let outer = "in = group_input name: particles, type: particles; a = group file: deep/inner.ron, particles: @in
        b = group file: deep/inner.ron, particles: @a; group_output name: particles, type: particles, value: @b";
    let graph = sketch("burst_emitter; group file: parts/outer.ron, particles: @burst_emitter")
        .with_group("parts/outer.ron", outer)
        .with_group("parts/deep/inner.ron", inner)
        .with_file("parts/speck.obj", "v 1 2 3\nv 1.001 2 3\nv 1 2.001 3\nf 1 2 3\n");
    assert_eq!(graph.compile().files.len(), 3);
    assert_near!(graph.newborn()[0].position, dvec3(2.0, 4.0, 6.0), 0.003);
}

#[test]
fn a_value_that_enters_and_leaves_by_unrelated_ports_is_no_cycle() {
    let group = "a = group_input name: a; b = group_input name: b
        group_output name: a, value: @a; group_output name: b, value: @b";
    let graph =
        sketch("g = group file: g.ron, a: 3, b: @g.a; burst_emitter; point_source position: @g.b");
    assert_eq!(graph.with_group("g.ron", group).newborn()[0].position, DVec3::splat(3.0));
}

#[test]
fn a_group_that_includes_itself_is_an_error() {
    let direct = sketch("it = group file: ./effect.ron").with_group("effect.ron", "");
    assert_reports(&direct, Error, &[("it.file", "includes itself")]);
    let indirect = sketch("it = group file: a.ron")
        .with_group("a.ron", "second = group file: in/b.ron")
        .with_group("in/b.ron", "third = group file: ../a.ron");
    assert_reports(&indirect, Error, &[("it/second/third.file", "includes itself")]);
}

#[test]
fn faults_within_a_group_are_reported_by_their_path() {
    let graph = sketch("vector; it = group file: g.ron, amont: 1, amount: @vector; lost = group file: lost.ron; torn = group file: torn.ron")
        .with_group("g.ron", "group_input name: amount; twin = group_input name: amount; odd = gravty; sum = math operation: ad")
        .with_file("torn.ron", "(version: 1, nodes: [");
    let expected = [
        ("it.amont", "\"amount\""),
        ("it.amount", "takes a number"),
        ("it/twin.name", "twice"),
        ("it/odd", "\"gravity\""),
        ("it/sum.operation", "\"add\""),
        ("lost.file", "lost.ron"),
        ("torn.file", "torn.ron"),
    ];
    assert_reports(&graph, Error, &expected);
}

#[test]
fn nesting_and_multiplying_groups_stop_at_the_limits() {
    let nested = |depth: u32, uses: usize| {
        let level = |nth: u32| {
            if nth < depth {
                format!("group file: {}.ron;", nth + 1).repeat(uses)
            } else {
                String::new()
            }
        };
        (1..=depth).fold(sketch(&level(0)), |graph, nth| {
            graph.with_group(&format!("{nth}.ron"), &level(nth))
        })
    };
    assert_reports(&nested(32, 1), Error, &[]);
    assert_reports(
        &nested(33, 1),
        Error,
        &[(&format!("{}.file", ["group"; 33].join("/")), "limit of 32")],
    );
    assert_reports(&nested(30, 10), Error, &[("", "limit of 10000")]);
}

#[test]
fn a_bypassed_group_passes_its_particles_on() {
    let mut graph =
        sketch("burst_emitter; group file: floor.ron, particles: @burst_emitter; size size: 2")
            .with_group("floor.ron", FLOOR);
    graph.graph.node_mut("group").unwrap().bypass = true;
    let particle = graph.after(0.5)[0];
    assert_eq!((particle.size, particle.position), (2.0, DVec3::ZERO));
}
