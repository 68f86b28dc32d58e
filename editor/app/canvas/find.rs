//! Finds something on the canvas by its name, its kind or any text that it holds.

use super::picker::Entry;
use crate::app::diagram::{Diagram, Item};
use crate::app::theme;
use emberwire_nodes::{Graph, Node, Value};

const MOST: usize = 100;

/// The texts that a node holds, with the ids in its own graph.
fn contents(node: &Node) -> String {
    let texts = node.values.values().filter_map(|value| match value {
        Value::Text(text) => Some(text.clone()),
        _ => None,
    });
    let inner = node.graph.iter().flat_map(|graph| &graph.nodes).map(|it| it.id.clone());
    Vec::from_iter(texts.chain(inner)).join(", ")
}

pub fn entries(query: &str, graph: &Graph, diagram: &Diagram) -> Vec<Entry<Item>> {
    let frames = graph.frames.iter().enumerate().map(|(index, frame)| Entry {
        title: frame.title.clone(),
        color: theme::frame_color(frame.color),
        category: "Frames",
        help: format!("A frame of {} nodes", frame.nodes.len()),
        value: Item::Frame(index),
    });
    let nodes = graph.nodes.iter().zip(&diagram.cards).map(|(node, card)| Entry {
        title: node.id.clone(),
        color: theme::family_tint(card.family()),
        category: "Nodes",
        help: format!("{}  {}", theme::title(&node.kind), contents(node)),
        value: Item::Node(node.id.clone()),
    });
    let notes = graph.notes.iter().enumerate().map(|(index, note)| Entry {
        title: note.text.lines().next().unwrap_or_default().chars().take(36).collect(),
        color: theme::WARNING,
        category: "Notes",
        help: note.text.clone(),
        value: Item::Note(index),
    });
    let plain = |text: &str| text.trim().to_lowercase().replace('_', " ");
    let query = plain(query);
    let rank = |entry: &Entry<Item>| {
        let (title, help) = (plain(&entry.title), plain(&entry.help));
        let has_all = query.split_whitespace().all(|it| title.contains(it) || help.contains(it));
        [title == query, title.starts_with(&query), title.contains(&query), has_all]
            .iter()
            .position(|&it| it)
    };
    let all = frames.chain(nodes).chain(notes);
    let mut found = Vec::from_iter(all.filter_map(|entry| Some((rank(&entry)?, entry))));
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, entry)| entry).take(MOST).collect()
}
