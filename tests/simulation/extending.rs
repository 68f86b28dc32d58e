//! The shipped groups, kinds from another crate, and the examples of `docs/extending.md`.

#[path = "../../examples/custom_node.rs"]
#[expect(dead_code, reason = "its `main` opens the editor")]
mod custom_node;

use crate::measure::{assert_near, mean};
use crate::sketch::{Observed, Sketch, repository, shipped, sketch, with_shipped};
use emberwire_nodes::{Family, Graph, Input, Node, NodeKind, Output, PortType, Problem};
use emberwire_runtime::Effect;
use glam::{DVec3, DVec4, dvec3, dvec4};
use std::f64::consts::{FRAC_PI_2, TAU};
use std::fs::read_to_string;

#[test]
fn every_shipped_group_is_clean_explained_and_listed() {
    let manual = read_to_string(repository("docs/extending.md")).unwrap();
    for (name, text) in shipped() {
        let graph = Graph::from_ron(&text).unwrap();
        assert_eq!(Sketch::of(graph.clone()).with_shipped().compile().diagnostics, [], "{name}");
        let node = Node::new("it", "group").with_value("file", name.as_str());
        let kind = with_shipped("").compiler().kind_of(&node, "effect.ron".as_ref()).unwrap();
        assert_eq!(kind.help, graph.notes[0].text);
        let helps = kind
            .inputs
            .iter()
            .map(|input| &input.help)
            .chain(kind.outputs.iter().map(|output| &output.help));
        helps.for_each(|help| assert!(help.ends_with('.'), "{name}"));
        let inputs =
            Vec::from_iter(kind.inputs[1..].iter().map(|input| format!("`{}`", input.name)))
                .join(", ");
        assert!(
            manual.contains(&format!("| `{}` | {inputs} |", name.trim_end_matches(".ron"))),
            "{name}"
        );
    }
}

#[test]
fn fade_ramps_the_alpha_in_seconds() {
    for (rise, fall) in [(0.25, 1.0), (0.0, 0.0)] {
        let nodes = format!(
            "rate_emitter lifetime: 3, lifetime_variation: 1
             group file: fade.ron, particles: @rate_emitter, fade_in: {rise}, fade_out: {fall}; point_renderer"
        );
        for p in with_shipped(&nodes).after(4.0) {
            let alpha = (p.age / rise).min((p.lifetime - p.age) / fall).min(1.0);
            assert_near!(p.color, dvec4(1.0, 1.0, 1.0, alpha), 1e-4);
        }
    }
}

#[test]
fn twinkle_swings_each_particle_by_itself_and_keeps_the_mean() {
    let nodes = "burst_emitter count: 2000; group file: twinkle.ron, particles: @burst_emitter, amount: 0.5; point_renderer";
    let mut instance = with_shipped(nodes).play(0.5);
    let before = instance.last_system();
    instance.run_steps(5);
    let swings = Vec::from_iter(
        before.iter().zip(instance.last_system()).map(|(a, b)| [a.color.x - 1.0, b.color.x - 1.0]),
    );
    assert_near!(mean(swings.iter().map(|[a, _]| *a)), 0.0, 0.03);
    assert_near!(mean(swings.iter().map(|[a, _]| a * a)), 0.125, 0.01);
    assert!(
        mean(swings.iter().map(|[a, b]| a * b)) < -0.09,
        "half a swing later, it is the other way"
    );
}

#[test]
fn color_by_speed_passes_from_slow_to_fast() {
    let nodes = "burst_emitter; random_velocity speed_variation: 6
        group file: color_by_speed.ron, particles: @random_velocity, slow: (0, 0, 0, 0), fast: (1, 2, 3, 1); point_renderer";
    for p in with_shipped(nodes).after(0.1) {
        assert_near!(
            p.color,
            dvec4(1.0, 2.0, 3.0, 1.0) * (p.velocity.length() / 5.0).min(1.0),
            1e-5
        );
    }
}

#[test]
fn a_wake_drifts_apart_from_its_parents_path() {
    let nodes = "burst_emitter count: 1; color color: (2, 2, 2, 2); velocity velocity: (5, 0, 0)
        group file: wake.ron, particles: @velocity, rate: 100, lifetime: 0.505; point_renderer particles: @group.wake";
    let wake = with_shipped(nodes).after(1.0);
    assert_eq!(wake.len(), 50);
    for p in wake {
        assert_near!(p.position - p.velocity * p.age, DVec3::X * 5.0 * (1.0 - p.age), 1e-4);
        assert!(p.velocity.length() <= 0.3 && p.color == DVec4::splat(2.0));
    }
}

#[test]
fn a_splash_is_a_crown_about_the_normal() {
    let nodes = "burst_emitter count: 1; velocity velocity: (10, 0, 7)
        wall = plane_collider point: (1, 0, 0), normal: (-1, 0, 0); group file: splash.ron, event: @wall.hit, count: 200";
    let droplets = with_shipped(nodes).after(0.3);
    assert_eq!(droplets.len(), 200);
    for droplet in droplets {
        let launch = droplet.velocity + DVec3::Y * 9.81 * droplet.age;
        assert_near!(launch.length(), 3.0, 0.901);
        assert_near!(launch.angle_between(DVec3::NEG_X).to_degrees(), 37.5, 12.51);
    }
}

#[test]
fn circling_goes_round() {
    let nodes = "group file: circling.ron, center: (0, 5, 0), radius: 3, phase: 90; rate_emitter; point_source position: @group";
    for particle in with_shipped(nodes).after(1.9) {
        let (sine, cosine) = (f64::from(particle.id) / 200.0 * TAU + FRAC_PI_2).sin_cos();
        assert_near!(particle.position, dvec3(3.0 * cosine, 5.0, -3.0 * sine), 1e-5);
    }
}

#[test]
fn a_prop_stays_put_and_rides_along() {
    let mut instance = with_shipped(
        "group file: prop.ron, position: 1, size: 3; point_renderer particles: @group",
    )
    .play(10.0);
    instance.teleport(emberwire_runtime::Transform::at([1.0; 3]));
    let prop = instance.last_system()[0];
    assert_eq!((instance.alive(), prop.position, prop.size), (1, DVec3::splat(2.0), 3.0));
}

#[test]
fn a_plume_rises_and_takes_up_the_wind() {
    let puffs = with_shipped(
        "group file: plume.ron, size: 2, wind: (1, 0, 0); point_renderer particles: @group",
    )
    .after(3.1);
    assert_eq!(puffs.len(), 6);
    for puff in puffs {
        assert_eq!(puff.size, 2.0);
        let share = 1.0 - (-2.5 * puff.age).exp();
        assert_near!(puff.velocity, dvec3(1.0, 2.9 / 2.5, 0.0) * share, 0.03);
    }
}

#[test]
fn leaves_wither_with_their_parent() {
    let nodes =
        "burst_emitter count: 1; on_interval; group file: leaves.ron, buds: @on_interval.event";
    assert_eq!([1.95, 2.05].map(|seconds| with_shipped(nodes).after(seconds).len()), [20, 0]);
}

#[test]
fn the_manuals_examples_are_real() {
    let manual = read_to_string(repository("docs/extending.md")).unwrap();
    let blocks = |language| {
        Vec::from_iter(manual.split("```").filter_map(|block| block.strip_prefix(language)))
    };
    assert!(include_str!("../../examples/custom_node.rs").ends_with(blocks("rust\n")[0]));
    let [group, graph] = blocks("ron\n")[..] else { panic!("the manual has two graphs") };
    let lifted = Sketch::of(Graph::from_ron(graph).unwrap()).with_file("updraft.ron", group);
    assert_eq!(lifted.compile().diagnostics, []);
    assert_near!(lifted.at(1000).after(1.0)[0].velocity.y, 6.0, 0.01);
}

#[test]
fn a_kind_from_another_crate_plays_from_its_plan_alone() {
    let mut tethered = sketch(
        "burst_emitter count: 1; mass mass: 2; velocity velocity: (4, 0, 0)
         tether particles: @velocity, length: 2, stiffness: 8",
    )
    .at(1000);
    assert!(tethered.compile().has_errors());
    tethered.registry.add(custom_node::tether());
    let mut instance =
        Effect::from_bytes(tethered.plan().to_ron().unwrap().as_bytes()).unwrap().spawn();
    instance.run_until(1.5);
    // Slack for half a second, and then a spring of 2 radians per second.
    assert_near!(instance.last_system()[0].position, DVec3::X * (2.0 + 2.0 * 2f64.sin()), 0.01);
}

#[test]
fn a_kind_replaces_a_built_in_one_and_its_faults_name_the_port() {
    let mut doubled = sketch("number value: 4; burst_emitter; size size: @number");
    let kind = NodeKind::new("number", Family::Value, "Doubles.")
        .input(Input::number("value", 0.0, "Half."))
        .output(Output::new("double", PortType::Number, "Whole."));
    doubled
        .registry
        .add(kind.clone().lower(|node| node.output("double", node.number("value") * 2.0)));
    assert_eq!(doubled.after(0.1)[0].size, 8.0);

    doubled.registry.add(kind.lower(|node| {
        node.output("double", node.number("misspelled"));
        node.fail("value", "too even");
    }));
    let faults = doubled
        .compile()
        .into_plan()
        .unwrap_err()
        .into_iter()
        .map(|fault| (fault.port.unwrap(), fault.problem));
    let expected = [
        ("misspelled".into(), Problem::Undeclared),
        ("value".into(), Problem::Other("too even".into())),
    ];
    assert_eq!(Vec::from_iter(faults), expected);
}
