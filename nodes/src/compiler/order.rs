//! Sorts the nodes so that each comes after all that feed it.

use super::FlatNode;
use crate::{Diagnostic, Problem};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed, Walker};

/// The nodes and their wires, with the same indices.
pub(super) struct Wiring(DiGraph<(), ()>);

impl Wiring {
    /// Has the wires that values travel along, by themselves or in a material.
    pub fn of_values(nodes: &[FlatNode]) -> Self {
        Self::new(nodes, |port_type| port_type.is_value() || port_type == crate::PortType::Material)
    }

    /// Has the wires whose inputs' types `keep` accepts.
    fn new(nodes: &[FlatNode], keep: fn(crate::PortType) -> bool) -> Self {
        let mut graph = DiGraph::with_capacity(nodes.len(), nodes.len());
        for _ in nodes {
            graph.add_node(());
        }
        for (index, node) in nodes.iter().enumerate() {
            for (input, wire) in node.kind.inputs.iter().zip(&node.wires) {
                if let Some(source) = wire.filter(|_| keep(input.port_type)) {
                    graph.add_edge(NodeIndex::new(source.node), NodeIndex::new(index), ());
                }
            }
        }
        Self(graph)
    }

    /// The given nodes and all that feed them.
    pub fn upstream(&self, nodes: impl Iterator<Item = usize>) -> Vec<usize> {
        let reversed = Reversed(&self.0);
        let mut search = Dfs::empty(reversed);
        search.stack.extend(nodes.map(NodeIndex::new));
        search.iter(reversed).map(NodeIndex::index).collect()
    }
}

/// Reports each cycle and cuts its wires.
pub(super) fn sort(nodes: &mut [FlatNode], diagnostics: &mut Vec<Diagnostic>) -> Vec<usize> {
    let Wiring(graph) = Wiring::new(nodes, |_| true);
    let mut order = Vec::with_capacity(nodes.len());
    // The components come with those that are fed first.
    for mut component in kosaraju_scc(&graph).into_iter().rev() {
        if component.len() > 1 || graph.contains_edge(component[0], component[0]) {
            component.sort();
            let ids: Vec<String> =
                component.iter().map(|member| nodes[member.index()].id.clone()).collect();
            diagnostics.push(Diagnostic::at(
                &nodes[component[0].index()].id,
                None,
                Problem::Cycle(ids),
            ));
            for member in &component {
                let node = &mut nodes[member.index()];
                node.cut_off = true;
                for wire in &mut node.wires {
                    wire.take_if(|source| {
                        component.binary_search(&NodeIndex::new(source.node)).is_ok()
                    });
                }
            }
        }
        order.extend(component.iter().map(|member| member.index()));
    }
    order
}
