//! Reads a card's face from its node.

use super::card::{Card, FORMULA};
use super::face::{Cell, Content, Face, Row};
use crate::app::theme;
use emberwire_nodes::{Family, Input, Node, PortType, Setting};

impl Card {
    /// `node` is the one that the card was made from.
    pub fn face(&self, node: &Node) -> &Face {
        self.face.get_or_init(|| face(self, node))
    }
}

fn face(card: &Card, node: &Node) -> Face {
    let title = title(card, node);
    let stem = node.id.trim_end_matches(|it: char| it.is_ascii_digit() || it == '_');
    let is_named = stem != node.kind && theme::title(stem) != title;
    let sockets = card
        .inputs
        .iter()
        .enumerate()
        .filter(|(_, socket)| !socket.is_chain() && !card.is_collapsed);
    let rows = sockets.map(|(index, socket)| row(card, node, index, &socket.name)).collect();
    Face { title, is_named, rows }
}

/// A group goes by the name of its file, or of the graph that it holds.
fn title(card: &Card, node: &Node) -> String {
    if let Some(graph) = node.graph.as_ref().filter(|graph| !graph.name.is_empty()) {
        return graph.name.clone();
    }
    let file = card.text(node, "file").filter(|_| card.family() == Some(Family::Group));
    let stem = file.as_deref().and_then(|file| std::path::Path::new(file).file_stem()?.to_str());
    theme::title(stem.unwrap_or(&node.kind))
}

fn row(card: &Card, node: &Node, socket: usize, name: &str) -> Row {
    if name == FORMULA
        && let Some(formula) = card.text(node, FORMULA)
    {
        return Row {
            socket,
            label: Vec::from_iter(formula.split_whitespace()).join(" "),
            cell: None,
        };
    }
    let cell = card.declared(name).filter(|_| !card.is_wired(node, name)).map(|input| Cell {
        input: input.clone(),
        name: format!("{}.{}", node.id, input.name),
        content: content(card, node, input),
    });
    Row { socket, label: name.replace('_', " "), cell }
}

fn content(card: &Card, node: &Node, input: &Input) -> Content {
    if let Some(what) = input.unwired.filter(|_| card.written(node, &input.name).is_none()) {
        return Content::Text(what.into());
    }
    match card.setting(node, &input.name) {
        Some(Setting::Number(value)) => {
            match card.setting(node, &format!("{}_variation", input.name)) {
                Some(Setting::Number(variation)) => Content::Number { value, variation },
                _ => Content::Number { value, variation: 0.0 },
            }
        }
        Some(Setting::Vector(vector)) => Content::Vector(vector),
        Some(Setting::Color(color)) => Content::Color(color),
        Some(Setting::Bool(flag)) => Content::Switch(flag),
        Some(Setting::Curve(curve)) => Content::Curve(curve, card.interpolation(node)),
        Some(Setting::Gradient(gradient)) => Content::Gradient(gradient, card.interpolation(node)),
        Some(Setting::Points(points)) => Content::Text(format!("{} points", points.len())),
        Some(Setting::Text(text)) => match input.port_type {
            PortType::Choice => Content::Choice(text),
            PortType::Text => Content::Text(text),
            _ => Content::Text(text.rsplit(['/', '\\']).take(1).collect()),
        },
        _ => Content::Text(
            card.written(node, &input.name).map(ToString::to_string).unwrap_or_default(),
        ),
    }
}
