//! Copies of nodes. On the clipboard they are a graph file, so any window or text editor takes them.

use super::ids::free_id;
use crate::app::diagram::{Diagram, Item, LANE_GAP, Selection, place};
use crate::app::library::Library;
use crate::app::paths;
use egui::{Pos2, Vec2, vec2};
use emberwire_nodes::{Graph, GraphError};
use std::collections::{HashMap, HashSet};

/// Some of a graph's nodes and notes, each with its place and all its wires.
pub(super) fn extract(graph: &Graph, diagram: &Diagram, items: &Selection) -> Graph {
    let mut whole = graph.clone();
    diagram.pin(&mut whole);
    let mut part = Graph::default();
    let is_wanted = |id: &str| items.contains(&Item::Node(id.into()));
    part.nodes = whole.nodes.into_iter().filter(|node| is_wanted(&node.id)).collect();
    let notes = whole.notes.into_iter().enumerate();
    part.notes = notes.filter(|(i, _)| items.contains(&Item::Note(*i))).map(|it| it.1).collect();
    let frames = whole.frames.into_iter().enumerate();
    part.frames = frames.filter(|(i, _)| items.contains(&Item::Frame(*i))).map(|it| it.1).collect();
    part
}

/// The items as text. Its paths are absolute, since it may be pasted in another folder.
pub fn copy(graph: &Graph, diagram: &Diagram, items: &Selection, library: &mut Library) -> String {
    let mut part = extract(graph, diagram, items);
    let graph_path = library.path().to_owned();
    for node in &mut part.nodes {
        node.wires.retain(|_, wire| items.contains(&Item::Node(wire.node.clone())));
        for written in library.file_values(node) {
            *written = paths::resolve(&graph_path, written).to_string_lossy().into_owned();
        }
    }
    part.to_ron()
}

/// Reads a graph, or bare nodes cut from the middle of one.
pub fn read_fragment(text: &str) -> Result<Graph, GraphError> {
    Graph::from_ron(text).or_else(|error| {
        Graph::from_ron(&format!("(version: 1, nodes: [\n{text}\n])")).map_err(|_| error)
    })
}

pub fn paste(graph: &mut Graph, mut part: Graph, at: Pos2, library: &mut Library) -> Selection {
    let graph_path = library.path().to_owned();
    let ids: HashSet<String> = part.nodes.iter().map(|node| node.id.clone()).collect();
    for node in &mut part.nodes {
        node.wires.retain(|_, wire| ids.contains(&wire.node) || graph.node(&wire.node).is_some());
        for written in library.file_values(node) {
            *written = paths::relative(&graph_path, &paths::resolve(&graph_path, written));
        }
    }
    let diagram = Diagram::new(&part, library);
    diagram.pin(&mut part);
    insert(graph, part, diagram.bounds(|_| true).map_or(Vec2::ZERO, |bounds| at - bounds.min))
}

/// The copies keep the wires that feed the originals values and events, but start loose from their
/// chain.
pub fn duplicate(graph: &mut Graph, diagram: &Diagram, items: &Selection) -> Option<Selection> {
    let bounds = diagram.bounds(|item| items.contains(item))?;
    let mut part = extract(graph, diagram, items);
    for node in &mut part.nodes {
        let card = diagram.card(&node.id)?;
        let is_chain = |key: &str| card.input(card.input_name(key)).is_some_and(|it| it.is_chain());
        node.wires.retain(|key, it| !is_chain(key) || items.contains(&Item::Node(it.node.clone())));
    }
    let stride = vec2(bounds.width() + LANE_GAP, 0.0);
    let is_clear = |by: &Vec2| diagram.items().all(|(_, it)| !it.intersects(bounds.translate(*by)));
    let by = (1..64).map(|count| stride * count as f32).find(is_clear);
    Some(insert(graph, part, by.unwrap_or(stride)))
}

pub(super) fn insert(graph: &mut Graph, part: Graph, by: Vec2) -> Selection {
    let mut taken: HashSet<String> = graph.nodes.iter().map(|node| node.id.clone()).collect();
    let mut renamed = HashMap::new();
    for node in &part.nodes {
        let id = free_id(&node.id, |id| taken.contains(id));
        taken.insert(id.clone());
        renamed.insert(node.id.clone(), id);
    }
    let mut added = Selection::new();
    for mut node in part.nodes {
        for id in node.wires.values_mut().map(|wire| &mut wire.node).chain([&mut node.id]) {
            *id = renamed.get(id).unwrap_or(id).clone();
        }
        node.at = place(node.at.unwrap_or_default().into(), by);
        for point in node.reroutes.values_mut().flatten() {
            *point = (Pos2::from(*point) + by).round().into();
        }
        added.insert(Item::Node(node.id.clone()));
        graph.nodes.push(node);
    }
    for mut note in part.notes {
        note.at = place(note.at.unwrap_or_default().into(), by);
        added.insert(Item::Note(graph.notes.len()));
        graph.notes.push(note);
    }
    for mut frame in part.frames {
        frame.nodes = frame.nodes.iter().filter_map(|id| renamed.get(id).cloned()).collect();
        if !frame.nodes.is_empty() {
            added.insert(Item::Frame(graph.frames.len()));
            graph.frames.push(frame);
        }
    }
    added
}
