//! All that the automatic layout depends on. Dragging a value leaves it as it is, and so needs no
//! new layout.

use super::Diagram;
use egui::{Pos2, Vec2};
use emberwire_nodes::{Graph, PortType};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    /// The places that the graph gives its nodes, and then its notes.
    places: Vec<Option<[f32; 2]>>,
    /// The size of each card, and whether particles pass it.
    cards: Vec<(Vec2, bool)>,
    notes: Vec<Vec2>,
    /// The card and the place on it of both ends of each link, and what the link carries.
    links: Vec<([(usize, Vec2); 2], PortType)>,
    reroutes: Vec<Vec<Pos2>>,
    /// The cards of each frame.
    frames: Vec<Vec<usize>>,
}

impl Outline {
    /// Of a diagram that is not laid out yet.
    pub fn new(diagram: &Diagram, graph: &Graph) -> Self {
        let Diagram { cards, notes, links, .. } = diagram;
        let nodes = graph.nodes.iter().map(|node| node.at);
        let links = links.iter().map(|link| {
            let start = (link.from, cards[link.from].outputs[link.output].offset);
            let end = (link.to, cards[link.to].inputs[link.input].offset);
            ([start, end], diagram.carried(link))
        });
        Self {
            places: nodes.chain(graph.notes.iter().map(|note| note.at)).collect(),
            cards: cards.iter().map(|card| (card.rect.size(), card.is_in_chain())).collect(),
            notes: notes.iter().map(|note| note.rect.size()).collect(),
            links: links.collect(),
            reroutes: diagram.links.iter().map(|link| link.reroutes.clone()).collect(),
            frames: diagram.frames.iter().map(|frame| frame.cards.clone()).collect(),
        }
    }
}
