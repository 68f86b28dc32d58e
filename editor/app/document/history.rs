//! Undo and redo. A step is the difference between two graphs, so no edit needs an inverse.

use emberwire_nodes::{Graph, Node};
use std::mem;

#[derive(Default)]
pub struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
    /// The label of the step in progress, and the graph before it.
    open: Option<(String, Graph)>,
}

/// Exchanging a step with a graph turns each into its other state.
struct Step {
    label: String,
    /// The other state, with only the nodes that differ.
    other: Graph,
    /// How many nodes are the same at the start and at the end.
    same: [usize; 2],
}

impl Step {
    fn new(label: String, mut before: Graph, after: &Graph) -> Self {
        let is_same = |(a, b): &(&Node, &Node)| a == b;
        let start = before.nodes.iter().zip(&after.nodes).take_while(is_same).count();
        let from_end = before.nodes[start..].iter().rev().zip(after.nodes[start..].iter().rev());
        let end = from_end.take_while(is_same).count();
        before.nodes = before.nodes[start..before.nodes.len() - end].to_vec();
        Self { label, other: before, same: [start, end] }
    }

    fn exchange(&mut self, graph: &mut Graph) {
        let mut nodes = mem::take(&mut graph.nodes);
        let differing = self.same[0]..nodes.len() - self.same[1];
        graph.nodes = nodes.splice(differing, mem::take(&mut self.other.nodes)).collect();
        mem::swap(graph, &mut self.other);
        graph.nodes = nodes;
    }
}

impl History {
    /// Goes on with the open step if it has this label, or else starts another.
    pub fn begin(&mut self, label: String, graph: &Graph) {
        if self.open.as_ref().is_none_or(|(open, _)| *open != label) {
            self.end(graph);
            self.open = Some((label, graph.clone()));
        }
    }

    pub fn end(&mut self, graph: &Graph) {
        if let Some((label, before)) = self.open.take().filter(|(_, before)| before != graph) {
            self.done.push(Step::new(label, before, graph));
            self.undone.clear();
        }
    }

    pub fn undo(&mut self, graph: &mut Graph) {
        self.end(graph);
        if let Some(mut step) = self.done.pop() {
            step.exchange(graph);
            self.undone.push(step);
        }
    }

    pub fn redo(&mut self, graph: &mut Graph) {
        self.end(graph);
        if let Some(mut step) = self.undone.pop() {
            step.exchange(graph);
            self.done.push(step);
        }
    }

    pub fn undo_label(&self) -> Option<&str> {
        let open = self.open.as_ref().map(|(label, _)| label);
        open.or(self.done.last().map(|step| &step.label)).map(String::as_str)
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.undone.last().map(|step| step.label.as_str())
    }

    pub fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        self.done.iter_mut().chain(&mut self.undone).flat_map(|step| &mut step.other.nodes)
    }
}
