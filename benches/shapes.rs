//! What parents and rings cost, beside the speed workload.

use crate::race::{Contender, Ratio, Track, view};
use crate::workload::{self, compile, warmed};
use emberwire_nodes::{Graph, Node};
use emberwire_runtime::{DrawList, Geometry, Instance};
use std::hint::black_box;

/// A thousand parents that fly and turn, each with a hundred of the workload's particles.
fn children(space: &str) -> Instance {
    let mut graph = workload::graph();
    let emitter = graph.nodes.iter_mut().find(|node| node.kind == "rate_emitter").unwrap();
    *emitter = Node::new(&emitter.id, "event_emitter")
        .with_wire("event", "beat.event")
        .with_value("lifetime", 2.0)
        .with_value("capacity", 200_000.0)
        .with_value("space", space)
        .with_value("inherit_rotation", true);
    graph.nodes.extend([
        Node::new("parents", "burst_emitter")
            .with_value("count", 1000.0)
            .with_value("lifetime", 1e6),
        Node::new("fly", "random_velocity")
            .with_value("speed", 0.001)
            .with_wire("particles", "parents"),
        Node::new("turn", "spin").with_value("speed", 90.0).with_wire("particles", "fly"),
        Node::new("beat", "on_interval").with_value("rate", 50.0).with_wire("particles", "turn"),
    ]);
    warmed(&compile(&graph), 100_000)
}

/// About 100,000 vertices of tilted rings, whose arcs and radii change as they age.
fn rings() -> Contender<'static> {
    let mut graph = Graph::default();
    graph.nodes.extend([
        Node::new("sweep", "ease").with_value("to", 360.0),
        Node::new("thin", "ease").with_value("to", 0.5),
        Node::new("rings", "rate_emitter").with_value("rate", 500.0).with_value("lifetime", 2.0),
        Node::new("tilt", "rotation")
            .with_value("angles_variation", 90.0)
            .with_wire("particles", "rings"),
        Node::new("arcs", "ring_renderer")
            .with_value("fade_start", 30.0)
            .with_wire("end_angle", "sweep")
            .with_wire("inner_radius", "thin")
            .with_wire("particles", "tilt"),
    ]);
    let (mut instance, mut list) = (compile(&graph).spawn(), DrawList::default());
    instance.run_steps(180);
    Contender::new("a ring's vertex", move || {
        instance.run_steps(1);
        instance.draw(&view(), black_box(&mut list));
        let count = |geometry| match geometry {
            Geometry::Triangles { vertices, .. } => vertices.len(),
            _ => 0,
        };
        list.batches().map(|batch| count(batch.geometry)).sum()
    })
}

pub fn run(track: &mut Track) {
    let ratios = [
        Ratio { of: "parent space, drawn", over: "world space, drawn", at_most: 2.0 },
        Ratio { of: "parent space", over: "world space", at_most: 2.0 },
    ];
    track.race("parents_100k", &ratios, || {
        vec![
            Contender::playing("world space, drawn", children("world")),
            Contender::playing("parent space, drawn", children("parent")),
            Contender::stepping("world space", children("world")),
            Contender::stepping("parent space", children("parent")),
        ]
    });
    track.race(
        "rings",
        &[Ratio { of: "a ring's vertex", over: "a particle of the workload", at_most: 3.0 }],
        || {
            let workload = warmed(&compile(&workload::graph()), 100_000);
            vec![Contender::playing("a particle of the workload", workload), rings()]
        },
    );
}
