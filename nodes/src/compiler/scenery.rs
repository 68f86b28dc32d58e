//! Finds the nodes that only set the scene: those that are marked so, and all that their particles
//! and events reach.

use super::FlatNode;
use crate::{Diagnostic, Family, PortType, Problem};

/// `order` has each node after those that feed it.
pub(super) fn mark(
    nodes: &mut [FlatNode],
    order: &[usize],
    is_kept: bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for &index in order {
        let node = &nodes[index];
        let mut wires = node.kind.inputs.iter().zip(&node.wires);
        let follows = wires.any(|(input, wire)| {
            matches!(input.port_type, PortType::Particles | PortType::Event)
                && wire.is_some_and(|source| nodes[source.node].is_scenery)
        });
        let node = &mut nodes[index];
        if node.is_scenery
            && matches!(node.kind.family, Family::Value | Family::Material)
            && !node.id.contains('/')
        {
            diagnostics.push(Diagnostic::at(&node.id, None, Problem::ValueAsScenery));
        }
        node.is_scenery |= follows;
        node.is_left_out = node.is_scenery && !is_kept;
    }
}
