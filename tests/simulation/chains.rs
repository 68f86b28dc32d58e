//! Short graphs, written as lists of nodes.

use emberwire_nodes::{Compiler, Graph};
use emberwire_runtime::{DrawList, Effect, Instance, View};
use std::path::Path;

/// Nodes that are wired one after the other, each written as its kind and then its values. An
/// emitter or a light starts anew, and renderers in a row draw the same particles.
pub fn graph(nodes: &[&str]) -> String {
    let node = |(index, node): (usize, &&str)| {
        let (kind, values) = node.split_once(' ').unwrap_or((node, ""));
        let stands_alone =
            kind.ends_with("_emitter") || ["point_light", "ambient_light"].contains(&kind);
        let is_renderer = |node: &&str| node.split(' ').next().unwrap().ends_with("_renderer");
        let source = nodes[..index].iter().rposition(|node| !is_renderer(node));
        let source = source.filter(|_| !stands_alone);
        let wire = source.map_or(String::new(), |source| format!(r#""particles": "n{source}""#));
        format!(r#"(id: "n{index}", kind: "{kind}", values: {{{values}}}, wires: {{{wire}}}),"#)
    };
    format!("(version: 1, nodes: [{}])", nodes.iter().enumerate().map(node).collect::<String>())
}

pub const ONE: &str = r#"burst_emitter "count": 1, "lifetime": 100"#;

pub fn effect(nodes: &[&str]) -> Effect {
    Effect::from_bytes(graph(nodes).as_bytes()).unwrap()
}

/// A graph's file as the editor shows it.
pub fn with_scenery(path: &Path) -> Effect {
    let graph = Graph::from_ron(&std::fs::read_to_string(path).unwrap()).unwrap();
    let plan = Compiler::default().with_scenery().compile(&graph, path).into_plan();
    Effect::from_plan(plan.unwrap()).unwrap()
}

/// The chain, after this many steps.
pub fn play(nodes: &[&str], steps: u64) -> Instance {
    let mut instance = effect(nodes).spawn();
    instance.run_steps(steps);
    instance
}

/// The state after the last step.
pub fn drawn_from(instance: &Instance, mut view: View) -> DrawList {
    let mut list = DrawList::default();
    view.latest = true;
    instance.draw(&view, &mut list);
    list
}
