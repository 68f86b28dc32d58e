//! What an edit costs, and what a frame of the editor does.

use crate::race::{Contender, Ratio, Track};
use crate::workload;
use emberwire::EditorBench;
use emberwire_nodes::{Compiler, Graph};
use emberwire_runtime::Effect;
use std::cell::RefCell;
use std::rc::Rc;

/// Copies of the workload's ten nodes.
fn copies(copies: usize) -> Graph {
    let mut graph = Graph::default();
    for copy in 0..copies {
        for mut node in workload::graph().nodes {
            node.id = format!("{}{copy}", node.id);
            node.wires.values_mut().for_each(|wire| wire.node = format!("{}{copy}", wire.node));
            graph.nodes.push(node);
        }
    }
    graph
}

/// Compiles the graph, and swaps the plan under a playing instance.
fn editing(name: &'static str, graph: Graph) -> Contender<'static> {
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
        || vec![editing("100 nodes", copies(10)), editing("1,000 nodes", copies(100))],
    );
    track.race(
        "editor_frame",
        &[Ratio { of: "500 nodes", over: "50 nodes", at_most: 2.0 }],
        || {
            [("50 nodes", 5), ("500 nodes", 50)]
                .map(|(name, count)| {
                    let mut editor = EditorBench::new(copies(count), 0.05);
                    Contender::new(name, move || {
                        editor.move_pointer();
                        1
                    })
                })
                .into()
        },
    );
    track.race(
        "editor_paused",
        &[Ratio { of: "the pointer moves", over: "the camera turns", at_most: 0.05 }],
        || {
            let editor = Rc::new(RefCell::new(EditorBench::drawing("waterfall", 3.0).unwrap()));
            let frames = |name, frame: fn(&mut EditorBench)| {
                let editor = editor.clone();
                Contender::new(name, move || {
                    frame(&mut editor.borrow_mut());
                    1
                })
            };
            vec![
                frames("the pointer moves", EditorBench::move_pointer),
                frames("the camera turns", EditorBench::turn_camera),
            ]
        },
    );
}
