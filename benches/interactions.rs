//! How the cost of particles that act on each other grows with their number, at equal density.

use crate::race::{Contender, Ratio, Track};
use crate::workload::compile;
use emberwire_nodes::{Graph, Node};

const PER_CUBIC_METER: f64 = 250.0;

/// A gas in a closed box. The forces are too weak to change its density while it is timed.
fn gas(name: &'static str, count: f64, interaction: &Node) -> Contender<'static> {
    let side = (count / PER_CUBIC_METER).cbrt();
    let walls =
        Node::new("walls", "box_collider").with_value("side", "inside").with_value("size", side);
    let mut graph = Graph::default();
    graph.nodes = vec![
        Node::new("all", "burst_emitter").with_value("count", count).with_value("lifetime", 1e6),
        Node::new("fill", "box_source").with_value("size", side),
        Node::new("stir", "random_velocity").with_value("speed", 0.3),
        interaction.clone(),
        walls.with_value("restitution", 1.0).with_value("friction", 0.0),
    ];
    for index in 1..graph.nodes.len() {
        let before = graph.nodes[index - 1].id.as_str().into();
        graph.nodes[index].wires.insert("particles".into(), before);
    }
    let mut instance = compile(&graph).spawn();
    // Balls that are born overlapping have parted by then.
    instance.run_steps(10);
    Contender::stepping(name, instance)
}

pub fn run(track: &mut Track) {
    let node = |kind, values: &[(&str, f64)]| {
        values
            .iter()
            .fold(Node::new("act", kind), |node, &(input, value)| node.with_value(input, value))
    };
    let flocking =
        [("radius", 0.25), ("separation", 1e-3), ("alignment", 1e-3), ("cohesion", 1e-3)];
    // The ratios are per particle, so 1.3 is 13 times the time for 10 times as many.
    for (interaction, at_most) in [
        (node("mutual_gravity", &[("strength", 1e-8)]), 1.6),
        (node("repulsion", &[("radius", 0.25), ("strength", 1e-3)]), 1.3),
        (node("flock", &flocking), 1.3),
        (node("particle_collisions", &[("restitution", 1.0), ("friction", 0.0)]), 1.3),
        (
            node("springs", &[("columns", 100.0), ("stiffness", 1e-3), ("damping", 0.0)])
                .with_value("layout", "grid"),
            1.3,
        ),
    ] {
        let name = format!("interactions_{}", interaction.kind);
        track.race(&name, &[Ratio { of: "100,000", over: "10,000", at_most }], || {
            vec![gas("10,000", 1e4, &interaction), gas("100,000", 1e5, &interaction)]
        });
    }
}
