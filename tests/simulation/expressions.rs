//! Formulas whose values differ between particles, against the same arithmetic in Rust.

use emberwire_nodes::{Graph, Node};
use emberwire_runtime::glam::{Vec3, Vec4};
use emberwire_runtime::{Effect, ParticleState};

/// 2,000 particles after half a second, colored by a formula. They fly from a parent's birth.
fn colored(formula: &str) -> Vec<ParticleState> {
    let mut graph = Graph::default();
    graph.nodes = vec![
        Node::new("parent", "burst_emitter").with_value("count", 1.0),
        Node::new("big", "size").with_value("size", 7.0).with_wire("particles", "parent"),
        Node::new("born", "on_birth").with_wire("particles", "big"),
        Node::new("child", "event_emitter")
            .with_value("count", 2000.0)
            .with_wire("event", "born.event"),
        Node::new("go", "random_velocity").with_value("speed", 4.0).with_wire("particles", "child"),
        Node::new("f", "expression").with_value("formula", formula).with_wire("a", "speed"),
        Node::new("speed", "attribute").with_value("name", "speed"),
        Node::new("own", "set_attribute")
            .with_value("name", "heat")
            .with_value("value", [1.0, 2.0, 3.0])
            .with_wire("particles", "go"),
        Node::new("dye", "tint").with_wire("color", "f").with_wire("particles", "own"),
        Node::new("draw", "point_renderer").with_wire("particles", "dye"),
    ];
    let mut instance = Effect::from_bytes(graph.to_ron().as_bytes()).unwrap().spawn();
    instance.run_steps(30);
    instance.particles(1)
}

#[test]
fn a_formula_reads_time_and_attributes() {
    let particles = colored(
        "(5 + sin(time * 3 + position.x) * a, length(position.xz) > 1 ? exp(position.y) : id % 7,
          life * heat.z + event.size + acos(velocity.y / speed), 1 / (1 + (position.z / 0)))",
    );
    assert_eq!(particles.len(), 2000);
    for particle in particles {
        let Vec3 { x, y, z } = particle.position.into();
        let green = if x.hypot(z) > 1.0 { y.exp() } else { (particle.id % 7) as f32 };
        let blue = 0.25 * 3.0 + 7.0 + (particle.velocity[1] / 4.0).acos();
        let expected = Vec4::new(5.0 + (1.5 + x).sin() * 4.0, green, blue, 1.0);
        assert!(expected.abs_diff_eq(particle.color.into(), 1e-4), "{particle:?}, not {expected}");
    }
}

#[test]
fn each_random_draws_its_own() {
    let particles = colored("(random(vec(2), vec(4)).xz + (0, 0, random(2, 4)), random())");
    let mean =
        |of: &dyn Fn([f32; 4]) -> f32| particles.iter().map(|p| of(p.color)).sum::<f32>() / 2000.0;
    assert!((mean(&|color| color[3]) - 0.5).abs() < 0.03);
    for (a, b) in [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)] {
        let covariance = mean(&|color| (color[a] - 3.0) * (color[b] - 3.0));
        assert!(
            (covariance - if a == b { 1.0 / 3.0 } else { 0.0 }).abs() < 0.03,
            "{a} {b}: {covariance}"
        );
    }
}

#[test]
fn noise_is_smooth_and_varies() {
    let particles = colored("2 + (noise(position), noise(position + 0.001), noise(id))");
    assert!(particles.iter().all(|particle| (particle.color[0] - particle.color[1]).abs() < 0.01));
    for channel in [0, 2] {
        let farthest = particles
            .iter()
            .map(|particle| (particle.color[channel] - 2.0).abs())
            .fold(0.0, f32::max);
        assert!((0.3..1.2).contains(&farthest), "{farthest}");
    }
}

#[test]
fn the_manual_lists_every_function() {
    let source = include_str!("../../nodes/src/expression/functions.rs");
    let table = source.split_once("const FUNCTIONS").unwrap().1.split_once("\n];").unwrap().0;
    let entries = ["componentwise!(", "of_vectors!(", " function(\""]
        .into_iter()
        .flat_map(|opening| table.split(opening).skip(1));
    let names: Vec<&str> =
        entries.map(|entry| entry.trim_start().split(['(', '"']).next().unwrap()).collect();
    assert!(names.len() >= 44);
    for name in names {
        assert!(include_str!("../../docs/expressions.md").contains(&format!("`{name}(")), "{name}");
    }
}
