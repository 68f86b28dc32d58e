//! A graph as it stands on the canvas: cards, links and notes, in the document's coordinates.
//! It is derived from the document after every edit, and never saved.

mod card;
mod face;
mod layout;
mod outline;
mod read_face;
mod refusal;

pub use card::{CHAIN_WIDTH, Card, FORMULA, HEADER, ROW, Socket};
pub use face::{Cell, Content, Row};
pub use refusal::Refusal;

use super::library::Library;
use egui::{Pos2, Rect, Vec2, vec2};
use emberwire_nodes::{Graph, PortType, Wire};
use outline::Outline;
use std::collections::{BTreeSet, HashMap};

/// The height of the wire between two nodes of a tidy chain.
pub const CHAIN_GAP: f32 = 16.0;
/// The width of the wire between a value and what it feeds.
pub const LANE_GAP: f32 = 26.0;
pub const NOTE_LINE: f32 = 16.0;
pub const NOTE_MARGIN: f32 = 8.0;
const NOTE_WIDTH: f32 = 310.0;
const NOTE_COLUMNS: usize = 50;

/// Something on the canvas that can be selected.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Item {
    Node(String),
    Note(usize),
}

pub type Selection = BTreeSet<Item>;

/// The ids of the selected nodes.
pub fn selected_nodes(selection: &Selection) -> impl Iterator<Item = &str> {
    selection.iter().filter_map(|item| match item {
        Item::Node(id) => Some(id.as_str()),
        Item::Note(_) => None,
    })
}

/// An input or an output of a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    pub node: String,
    pub name: String,
}

impl Port {
    pub fn new(node: &str, name: &str) -> Self {
        Self { node: node.into(), name: name.into() }
    }
}

/// A wire whose two ends exist.
#[derive(Clone, Debug)]
pub struct Link {
    pub source: Port,
    pub target: Port,
    /// Indices into [`Diagram::cards`].
    pub from: usize,
    pub to: usize,
    /// Indices into the outputs of `from` and the inputs of `to`.
    pub output: usize,
    pub input: usize,
}

/// A note, broken into lines.
#[derive(Clone, Debug)]
pub struct NoteCard {
    pub rect: Rect,
    pub lines: Vec<String>,
}

/// Cards and notes are in the order of the graph's nodes and notes.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub cards: Vec<Card>,
    pub links: Vec<Link>,
    pub notes: Vec<NoteCard>,
    by_id: HashMap<String, usize>,
    outline: Outline,
}

impl Diagram {
    /// Whatever has no place in the graph is laid out here.
    pub fn new(graph: &Graph, library: &mut Library) -> Self {
        Self::after(&Self::default(), graph, library)
    }

    /// The same as [`new`](Self::new), but takes the layout of an earlier diagram where that fits.
    pub fn after(earlier: &Self, graph: &Graph, library: &mut Library) -> Self {
        let mut diagram = Self::default();
        for (index, node) in graph.nodes.iter().enumerate() {
            diagram.cards.push(Card::new(node, library.kind_of(node)));
            diagram.by_id.insert(node.id.clone(), index);
        }
        for (to, node) in graph.nodes.iter().enumerate() {
            for (written, wire) in &node.wires {
                let link = diagram.link(to, written, wire);
                diagram.links.extend(link);
            }
        }
        for note in &graph.notes {
            let lines = wrap(&note.text);
            let size = vec2(NOTE_WIDTH, lines.len() as f32 * NOTE_LINE + 2.0 * NOTE_MARGIN);
            let rect = Rect::from_min_size(note.at.unwrap_or_default().into(), size);
            diagram.notes.push(NoteCard { rect, lines });
        }
        diagram.outline = Outline::new(&diagram, graph);
        if diagram.outline == earlier.outline {
            diagram.cards.iter_mut().zip(&earlier.cards).for_each(|(it, old)| it.rect = old.rect);
            diagram.notes.iter_mut().zip(&earlier.notes).for_each(|(it, old)| it.rect = old.rect);
        } else {
            layout::place_the_rest(&mut diagram, graph);
        }
        diagram
    }

    fn link(&mut self, to: usize, written: &str, wire: &Wire) -> Option<Link> {
        let from = *self.by_id.get(&wire.node)?;
        let name = self.cards[to].input_name(written).to_owned();
        let input = self.cards[to].inputs.iter().position(|socket| socket.name == name)?;
        let wanted = self.cards[to].inputs[input].port_type;
        let output = self.cards[from].output_for(wire.output.as_deref(), wanted)?;
        let source = Port::new(&wire.node, &self.cards[from].outputs[output].name);
        Some(Link { source, target: Port::new(&self.cards[to].id, &name), from, to, output, input })
    }

    /// Gives the outputs of any type the type that the compiler found for them.
    pub fn refine(&mut self, found: impl Fn(&str, &str) -> Option<PortType>) {
        for card in &mut self.cards {
            for socket in card.outputs.iter_mut().filter(|s| s.port_type == PortType::Any) {
                socket.port_type = found(&card.id, &socket.name).unwrap_or(PortType::Any);
            }
        }
    }

    pub fn index(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    pub fn card(&self, id: &str) -> Option<&Card> {
        self.index(id).map(|index| &self.cards[index])
    }

    pub fn link_into(&self, input: &Port) -> Option<&Link> {
        self.links.iter().find(|link| link.target == *input)
    }

    /// What a link carries.
    pub fn carried(&self, link: &Link) -> PortType {
        self.cards[link.from].outputs[link.output].port_type
    }

    /// The link that brings particles to a card.
    pub fn chain_into(&self, card: usize) -> Option<&Link> {
        self.links.iter().find(|link| link.to == card && self.carried(link) == PortType::Particles)
    }

    /// How a graph file names an output: the first one goes without saying.
    pub fn wire_from(&self, output: &Port) -> Wire {
        let first = self.card(&output.node).and_then(|card| card.outputs.first());
        let is_first = first.is_some_and(|socket| socket.name == output.name);
        Wire { node: output.node.clone(), output: (!is_first).then(|| output.name.clone()) }
    }

    /// For each card, whether it is one of `starts` or is fed by one through such links.
    pub fn downstream(
        &self,
        starts: impl IntoIterator<Item = usize>,
        follows: impl Fn(&Link) -> bool,
    ) -> Vec<bool> {
        let mut fed = vec![Vec::new(); self.cards.len()];
        for link in self.links.iter().filter(|link| follows(link)) {
            fed[link.from].push(link.to);
        }
        let mut reached = vec![false; self.cards.len()];
        let mut open: Vec<usize> = starts.into_iter().collect();
        while let Some(card) = open.pop() {
            if !std::mem::replace(&mut reached[card], true) {
                open.extend(&fed[card]);
            }
        }
        reached
    }

    pub fn items(&self) -> impl Iterator<Item = (Item, Rect)> {
        let notes = self.notes.iter().enumerate();
        let notes = notes.map(|(index, note)| (Item::Note(index), note.rect));
        notes.chain(self.cards.iter().map(|card| (Item::Node(card.id.clone()), card.rect)))
    }

    /// The box around the items that are `wanted`, if there are any.
    pub fn bounds(&self, wanted: impl Fn(&Item) -> bool) -> Option<Rect> {
        self.items().filter(|(item, _)| wanted(item)).map(|(_, rect)| rect).reduce(Rect::union)
    }

    /// Pushes down whatever a card covers, and whatever that covers in turn.
    pub fn make_room(&mut self, card: usize) {
        let mut moved = vec![self.cards[card].rect];
        let cards = self.cards.iter_mut().enumerate().filter(|(index, _)| *index != card);
        let notes = self.notes.iter_mut().map(|note| &mut note.rect);
        let mut others: Vec<_> = cards.map(|(_, card)| &mut card.rect).chain(notes).collect();
        others.sort_by(|a, b| a.top().total_cmp(&b.top()));
        for rect in others {
            let before = *rect;
            let margin = vec2(0.0, CHAIN_GAP - 1.0);
            while let Some(over) = moved.iter().find(|it| it.expand2(margin).intersects(*rect)) {
                let top = over.bottom() + CHAIN_GAP;
                if top <= rect.top() {
                    // So far from the origin that the gap is lost to rounding.
                    break;
                }
                *rect = Rect::from_min_size(Pos2::new(rect.left(), top), rect.size());
            }
            if *rect != before {
                moved.push(*rect);
            }
        }
    }

    /// Writes every place into the graph, so that nothing is laid out anew.
    pub fn pin(&self, graph: &mut Graph) {
        for (node, card) in graph.nodes.iter_mut().zip(&self.cards) {
            node.at = Some(card.rect.min.into());
        }
        for (note, card) in graph.notes.iter_mut().zip(&self.notes) {
            note.at = Some(card.rect.min.into());
        }
    }
}

/// A place as it is saved: whole numbers keep files easy to read.
pub fn place(at: Pos2, offset: Vec2) -> Option<[f32; 2]> {
    Some((at + offset).round().into())
}

/// Breaks by the count of letters, so that a layout does not depend on fonts.
fn wrap(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.trim().split('\n') {
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            let letters: Vec<char> = word.chars().collect();
            for piece in letters.chunks(NOTE_COLUMNS) {
                if line.chars().count() + piece.len() > NOTE_COLUMNS {
                    lines.push(std::mem::take(&mut line));
                }
                line.extend(piece);
                line.push(' ');
            }
        }
        lines.push(line);
    }
    lines
}
