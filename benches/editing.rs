//! What one edit costs: compiling the graph, and swapping the plan under a playing instance.

use crate::race::{Contender, Ratio, Track};
use crate::workload;
use emberwire_nodes::{Compiler, Graph};
use emberwire_runtime::Effect;

/// Copies of the workload's ten nodes.
fn editing(name: &'static str, copies: usize) -> Contender<'static> {
    let mut graph = Graph::default();
    for copy in 0..copies {
        for mut node in workload::graph().nodes {
            node.id = format!("{}{copy}", node.id);
            node.wires.values_mut().for_each(|wire| wire.node = format!("{}{copy}", wire.node));
            graph.nodes.push(node);
        }
    }
    let mut instance = workload::warmed(&workload::compile(&graph), 1000);
    let mut compiler = Compiler::default().with_probes();
    Contender::new(name, move || {
        instance.swap(
            &Effect::from_plan(
                compiler.compile(&graph, "edited.ron".as_ref()).into_plan().unwrap(),
            )
            .unwrap(),
        );
        1
    })
}

pub fn run(track: &mut Track) {
    track.race(
        "compile_and_swap",
        &[Ratio { of: "1,000 nodes", over: "100 nodes", at_most: 15.0 }],
        || vec![editing("100 nodes", 10), editing("1,000 nodes", 100)],
    );
}
