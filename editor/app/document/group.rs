//! Turns some nodes into a graph of their own, and puts a group in their place.

use super::clipboard::extract;
use super::frames;
use super::ids::free_id;
use super::wiring::set_wire;
use crate::app::diagram::{Diagram, Item, Port, Selection, Socket, place, selected_nodes};
use egui::{Rect, Vec2, vec2};
use emberwire_nodes::{Graph, Node, PortType, Wire};

/// The two graphs that one becomes.
pub struct Grouping {
    /// The graph with the group in it.
    pub outer: Graph,
    /// What the group's file holds. Its paths are still relative to the outer graph.
    pub inner: Graph,
    /// The id of the group's node.
    pub id: String,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum GroupingError {
    #[error("Select the nodes to make a group of")]
    Empty,
    #[error("{0} stands between the selected nodes: select it too")]
    Between(String),
    #[error("A wire into {0} comes from no known output: mend it first")]
    Broken(String),
}

impl Grouping {
    /// Whether these items can be a group.
    pub fn check(graph: &Graph, diagram: &Diagram, items: &Selection) -> Result<(), GroupingError> {
        let is_inside = |card: usize| items.contains(&Item::Node(diagram.cards[card].id.clone()));
        let inside: Vec<usize> = (0..diagram.cards.len()).filter(|&card| is_inside(card)).collect();
        if inside.is_empty() {
            return Err(GroupingError::Empty);
        }
        for (to, node) in graph.nodes.iter().enumerate() {
            let crosses = |wire: &&Wire| {
                diagram.index(&wire.node).is_some_and(|from| is_inside(from) != is_inside(to))
            };
            let linked = diagram
                .links
                .iter()
                .filter(|it| it.to == to && is_inside(it.from) != is_inside(to));
            let crossing = node.wires.values().filter(crosses).count();
            if crossing > 0 && crossing != linked.count() {
                return Err(GroupingError::Broken(node.id.clone()));
            }
        }
        let is_fed = diagram.downstream(inside, |_| true);
        let mut entering =
            diagram.links.iter().filter(|it| !is_inside(it.from) && is_inside(it.to));
        match entering.find(|link| is_fed[link.from]) {
            Some(link) => Err(GroupingError::Between(link.source.node.clone())),
            None => Ok(()),
        }
    }

    /// `file` is the group's path as the outer graph writes it. With none, the group holds its graph.
    pub fn new(
        graph: &Graph,
        diagram: &Diagram,
        items: &Selection,
        name: &str,
        file: Option<&str>,
    ) -> Result<Self, GroupingError> {
        Self::check(graph, diagram, items)?;
        let is_inside = |id: &str| items.contains(&Item::Node(id.into()));
        let mut outer = graph.clone();
        diagram.pin(&mut outer);
        let mut inner = extract(graph, diagram, items);
        inner.name = name.into();
        let id = free_id(&name.to_lowercase(), |id| graph.node(id).is_some() && !is_inside(id));
        let mut group = Node::new(&id, "group");
        group.values.extend(file.map(|file| ("file".into(), file.into())));
        let bounds = diagram.bounds(|item| items.contains(item)).unwrap_or(Rect::ZERO);
        group.at = place(bounds.min, Vec2::ZERO);

        // Each output outside that feeds the group, with the node that stands for it inside.
        let mut entries: Vec<(&Port, String)> = Vec::new();
        for card in diagram.cards.iter().filter(|card| is_inside(&card.id)) {
            for socket in &card.inputs {
                let input = Port::new(&card.id, &socket.name);
                let link = diagram.link_into(&input);
                if link.map_or(!socket.is_chain(), |link| is_inside(&link.source.node)) {
                    continue;
                }
                let known = entries.iter().find(|(it, _)| link.is_some_and(|l| l.source == **it));
                let entry = known.map(|(_, entry)| entry.clone()).unwrap_or_else(|| {
                    let source = link.map(|link| &diagram.cards[link.from].outputs[link.output]);
                    let typed = source.filter(|it| it.port_type != PortType::Any).unwrap_or(socket);
                    let (entry, port) = add_port(&mut inner, "group_input", &socket.name, typed);
                    if let Some(link) = link {
                        group.wires.insert(port, diagram.wire_from(&link.source));
                        entries.push((&link.source, entry.clone()));
                    }
                    entry
                });
                set_wire(&mut inner, diagram, &input, None);
                if let Some(node) = inner.node_mut(&card.id) {
                    node.wires.insert(input.name, entry.as_str().into());
                }
            }
            for socket in &card.outputs {
                let output = Port::new(&card.id, &socket.name);
                let links: Vec<_> = diagram.links.iter().filter(|it| it.source == output).collect();
                let leaving: Vec<_> = links.iter().filter(|l| !is_inside(&l.target.node)).collect();
                if leaving.is_empty() && !(links.is_empty() && socket.is_chain()) {
                    continue;
                }
                let (exit, port) = add_port(&mut inner, "group_output", &socket.name, socket);
                if let Some(node) = inner.node_mut(&exit) {
                    node.wires.insert("value".into(), diagram.wire_from(&output));
                }
                for link in leaving {
                    set_wire(&mut outer, diagram, &link.target, None);
                    let wire = Wire { node: id.clone(), output: Some(port.clone()) };
                    outer.nodes[link.to].wires.insert(link.target.name.clone(), wire);
                }
            }
        }

        place_ports(&mut inner, bounds);
        inner.notes.clear();
        group.graph = file.is_none().then(|| Box::new(inner.clone()));
        if let Some(neighbor) = selected_nodes(items).next().filter(|_| inner.frames.is_empty()) {
            frames::join_beside(&mut outer, "", neighbor);
        }
        frames::delete(&mut outer, items);
        // Until here it had no id, since its own may be that of a node which it replaces.
        let framed = outer.frames.iter_mut().flat_map(|frame| &mut frame.nodes);
        framed.filter(|framed| framed.is_empty()).for_each(|framed| framed.clone_from(&id));
        let first = outer.nodes.iter().position(|node| is_inside(&node.id)).unwrap_or_default();
        outer.nodes.retain(|node| !is_inside(&node.id));
        outer.nodes.insert(first, group);
        Ok(Self { outer, inner, id })
    }
}

/// In a column on either side of the other nodes.
fn place_ports(inner: &mut Graph, others: Rect) {
    for (kind, left) in
        [("group_input", others.left() - 220.0), ("group_output", others.right() + 44.0)]
    {
        for (row, port) in
            inner.nodes.iter_mut().filter(|node| node.kind == kind && node.at.is_none()).enumerate()
        {
            port.at = place(others.min, vec2(left - others.left(), 130.0 * row as f32));
        }
    }
}

/// Adds one of the group's ports, and returns the id of its node and its name.
fn add_port(inner: &mut Graph, kind: &str, wanted: &str, socket: &Socket) -> (String, String) {
    let mut ports = inner.nodes.iter().filter(|node| node.kind == kind);
    let names: Vec<_> = ports.by_ref().filter_map(|node| node.values.get("name")).collect();
    let name = free_id(wanted, |name| name == "file" || names.contains(&&name.into()));
    let side = if kind == "group_input" { "in" } else { "out" };
    let id = free_id(&format!("{name}_{side}"), |id| inner.node(id).is_some());
    let port_type =
        if socket.port_type == PortType::Any { PortType::Number } else { socket.port_type };
    let node = Node::new(&id, kind).with_value("name", name.as_str());
    inner.nodes.push(node.with_value("type", port_type.name()));
    (id, name)
}
