//! Puts a group's nodes in its place.

use super::clipboard::insert;
use super::ids::free_id;
use super::wiring::{make_room, set_wire};
use crate::app::diagram::{Diagram, Item, Port, Selection, selected_nodes};
use crate::app::library::Library;
use egui::Vec2;
use emberwire_nodes::{Graph, Node, PortType, Setting, Value, Wire};

/// What takes the place of a wire from one of a group's ports.
enum Replacement {
    Wire(Wire),
    /// A curve or a gradient, which no node gives.
    Value(Value),
    Nothing,
}

fn replace(graph: &mut Graph, port: &str, replacement: &Replacement) {
    for node in &mut graph.nodes {
        let inputs = Vec::from_iter(node.wires.extract_if(.., |_, wire| wire.node == port));
        for (input, _) in inputs {
            match replacement {
                Replacement::Wire(wire) => _ = node.wires.insert(input, wire.clone()),
                Replacement::Value(value) => _ = node.values.insert(input, value.clone()),
                Replacement::Nothing => {}
            }
        }
    }
    graph.nodes.retain(|node| node.id != port);
}

/// Gives the graph without the group, and the nodes that came out of it. The paths of `inner` must be
/// relative to the outer graph.
pub fn ungroup(
    graph: &Graph,
    id: &str,
    mut inner: Graph,
    library: &mut Library,
) -> Option<(Graph, Selection)> {
    let (mut graph, outer) = (graph.clone(), Diagram::new(graph, library));
    outer.pin(&mut graph);
    let (group, card) = (graph.node(id)?.clone(), outer.card(id)?);
    inner.notes.clear();
    for node in &mut inner.nodes {
        (node.bypass, node.scenery) = (node.bypass || group.bypass, node.scenery || group.scenery);
    }
    let layout = Diagram::new(&inner, library);
    layout.pin(&mut inner);
    let is_port = |id: &str| {
        inner.node(id).is_some_and(|node| node.kind.to_lowercase().starts_with("group_"))
    };
    let bounds = layout.bounds(|item| !matches!(item, Item::Node(id) if is_port(id)));
    let by = bounds.map_or(Vec2::ZERO, |bounds| card.rect.min - bounds.min);
    // The group's own id is free for one of its nodes.
    let placeholder =
        free_id("ungrouped", |id| graph.node(id).is_some() || inner.node(id).is_some());
    graph.node_mut(id)?.id.clone_from(&placeholder);
    let wires = graph.nodes.iter_mut().flat_map(|node| node.wires.values_mut());
    wires.filter(|wire| wire.node == id).for_each(|wire| wire.node.clone_from(&placeholder));
    let mut added = insert(&mut graph, inner, by);

    let diagram = Diagram::new(&graph, library);
    let ports = |kind: &str| {
        let cards = selected_nodes(&added).filter_map(|id| diagram.card(id));
        Vec::from_iter(cards.filter(|card| card.kind.as_ref().is_some_and(|it| it.name == kind)))
    };
    for exit in ports("group_output") {
        let name = exit.text(graph.node(&exit.id)?, "name")?;
        let source = Port::new(&placeholder, name.trim());
        for link in diagram.links.iter().filter(|link| link.source == source) {
            set_wire(&mut graph, &diagram, &link.target, Some(&Port::new(&exit.id, "value")));
        }
    }
    for (port, passed) in (ports("group_input").into_iter().map(|it| (it, "default")))
        .chain(ports("group_output").into_iter().map(|it| (it, "value")))
    {
        let node = graph.node(&port.id)?;
        let name = port.text(node, "name").filter(|_| passed == "default").unwrap_or_default();
        let wire_of = |node: &Node, card: &crate::app::diagram::Card, input: &str| {
            node.wires.iter().find(|(key, _)| card.input_name(key) == input).map(|it| it.1.clone())
        };
        let given =
            card.written(&group, name.trim()).and_then(|_| card.setting(&group, name.trim()));
        let wire = wire_of(&group, card, name.trim())
            .or_else(|| wire_of(node, port, passed).filter(|_| given.is_none()));
        let replacement = match (wire, given.or_else(|| port.setting(node, passed))) {
            (Some(wire), _) => Replacement::Wire(wire),
            (None, Some(keys @ (Setting::Curve(_) | Setting::Gradient(_)))) => {
                Replacement::Value((&keys).into())
            }
            // A value stays a wire, which an input holds within its limits.
            (None, Some(value)) => {
                let kind = match port.declared(passed)?.port_type {
                    PortType::Vector => "vector",
                    PortType::Color => "rgba",
                    _ => "number",
                };
                let mut constant = Node::new(&port.id, kind).with_value("value", &value);
                constant.at = node.at;
                *graph.node_mut(&port.id)? = constant;
                continue;
            }
            (None, None) => Replacement::Nothing,
        };
        replace(&mut graph, &port.id, &replacement);
    }
    replace(&mut graph, &placeholder, &Replacement::Nothing);
    added.retain(|item| matches!(item, Item::Node(id) if graph.node(id).is_some()));

    let frame = graph.frames.iter().position(|frame| frame.nodes.iter().any(|it| it == id));
    for frame in &mut graph.frames {
        frame.nodes.retain(|it| it != id && graph.nodes.iter().any(|node| node.id == *it));
    }
    for node in selected_nodes(&added) {
        let is_framed = graph.frames.iter().flat_map(|frame| &frame.nodes).any(|it| it == node);
        if let Some(frame) = frame.filter(|_| !is_framed) {
            graph.frames[frame].nodes.push(node.into());
        }
        make_room(&mut graph, node, library);
    }
    graph.frames.retain(|frame| !frame.nodes.is_empty());
    Some((graph, added))
}
