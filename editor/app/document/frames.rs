//! Which nodes are in which frame. A node is in one at most, and a frame goes with its last node.

use crate::app::diagram::{Diagram, FrameBox, Item, Selection, selected_nodes};
use crate::app::theme;
use egui::Vec2;
use emberwire_nodes::{Frame, Graph};

pub fn leave(graph: &mut Graph, items: &Selection) {
    for frame in &mut graph.frames {
        frame.nodes.retain(|id| !items.contains(&Item::Node(id.clone())));
    }
    graph.frames.retain(|frame| !frame.nodes.is_empty());
}

/// The nodes of a deleted frame stay, unless they are deleted too.
pub fn delete(graph: &mut Graph, items: &Selection) {
    let frames = graph.frames.iter_mut().enumerate();
    frames.filter(|(at, _)| items.contains(&Item::Frame(*at))).for_each(|(_, it)| it.nodes.clear());
    leave(graph, items);
}

/// The color that the fewest frames have.
pub fn fresh_color(graph: &Graph) -> [u8; 3] {
    let uses = |color: &[u8; 3]| graph.frames.iter().filter(|it| it.color == *color).count();
    theme::FRAME_COLORS.into_iter().map(|(_, color)| color).min_by_key(uses).unwrap_or_default()
}

pub fn add(graph: &mut Graph, items: &Selection, title: &str, color: [u8; 3]) -> Option<Selection> {
    selected_nodes(items).next()?;
    leave(graph, items);
    let mut frame = Frame::default();
    frame.color = color;
    (frame.title, frame.nodes) = (title.into(), selected_nodes(items).map(String::from).collect());
    graph.frames.push(frame);
    Some([Item::Frame(graph.frames.len() - 1)].into())
}

fn is_framed(graph: &Graph, id: &str) -> bool {
    graph.frames.iter().flat_map(|frame| &frame.nodes).any(|framed| framed == id)
}

/// Puts a node that is in no frame into that of another.
pub fn join_beside(graph: &mut Graph, id: &str, neighbor: &str) {
    if !is_framed(graph, id)
        && let Some(frame) =
            graph.frames.iter_mut().find(|it| it.nodes.iter().any(|it| it == neighbor))
    {
        frame.nodes.push(id.into());
    }
}

/// Puts nodes that are in no frame into the one that they have been moved onto. `diagram` is from before the move.
pub fn join_where_dropped(graph: &mut Graph, diagram: &Diagram, items: &Selection, by: Vec2) {
    let moved = diagram.with_contents(items);
    let stays = |&card: &usize| !moved.contains(&Item::Node(diagram.cards[card].id.clone()));
    for card in selected_nodes(items).filter_map(|id| diagram.card(id)) {
        let covers =
            |it: &FrameBox| it.rect.contains(card.rect.center() + by) && it.cards.iter().all(stays);
        if let Some(frame) =
            diagram.frames.iter().position(covers).filter(|_| !is_framed(graph, &card.id))
        {
            graph.frames[frame].nodes.push(card.id.clone());
        }
    }
}
