//! What materials and self-shadowing add to the speed workload.

use crate::race::{Contender, Ratio, Track, view};
use crate::workload::{self, compile, warmed};
use emberwire_nodes::{Graph, Node};
use emberwire_runtime::DrawList;
use std::hint::black_box;

fn renderer(graph: &mut Graph) -> &mut Node {
    graph.nodes.iter_mut().find(|node| node.kind.ends_with("_renderer")).unwrap()
}

fn drawing(name: &'static str, graph: &Graph) -> Contender<'static> {
    let (instance, mut list) = (warmed(&compile(graph), 100_000), DrawList::default());
    Contender::new(name, move || {
        instance.draw(&view(), black_box(&mut list));
        instance.alive()
    })
}

fn with_material() -> Graph {
    let mut graph = workload::graph();
    renderer(&mut graph).wires.insert("material".into(), "material".into());
    let formula = "surface.color * ((surface.uv.x < life) + surface.uv.y * age \
        + surface.facing * velocity.y + surface.screen.x * random())";
    graph.nodes.extend([
        Node::new("shade", "expression").with_value("formula", formula),
        Node::new("material", "material").with_wire("color", "shade"),
    ]);
    graph
}

fn in_sunlight(self_shadow: f64) -> Graph {
    let mut graph = workload::graph();
    let before = renderer(&mut graph).wires.insert("particles".into(), "lit".into()).unwrap();
    graph.nodes.extend([
        Node::new("lit", "lit")
            .with_value("self_shadow", self_shadow)
            .with_wire("particles", &before.node),
        Node::new("sun", "sun_light"),
    ]);
    graph
}

pub fn run(track: &mut Track) {
    let ratio = Ratio { of: "with four numbers", over: "draw data", at_most: 1.5 };
    track.race("material_100k", &[ratio], || {
        vec![
            drawing("draw data", &workload::graph()),
            drawing("with four numbers", &with_material()),
        ]
    });
    let ratio =
        Ratio { of: "self-shadowed draw data", over: "a frame of the workload", at_most: 8.0 };
    track.race("self_shadow_100k", &[ratio], || {
        vec![
            Contender::playing(
                "a frame of the workload",
                warmed(&compile(&workload::graph()), 100_000),
            ),
            drawing("lit draw data", &in_sunlight(0.0)),
            drawing("self-shadowed draw data", &in_sunlight(1.0)),
        ]
    });
}
