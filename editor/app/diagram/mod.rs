//! A graph as it stands on the canvas: cards, links and notes, in the document's coordinates.
//! It is derived from the document after every edit, and never saved.

mod card;
mod face;
mod frames;
mod layout;
mod outline;
mod read_face;
mod refusal;
mod room;

pub use card::{Card, FORMULA, HEADER, ROW, Socket};
pub use face::{Cell, Content, Row};
pub use frames::{FRAME_TITLE, FrameBox};
pub use refusal::Refusal;

use super::library::Library;
use egui::{Pos2, Rect, Vec2, vec2};
use emberwire_nodes::{Graph, PortType, Wire};
use outline::Outline;
use std::collections::{BTreeSet, HashMap};
use std::sync::atomic::{AtomicU64, Ordering};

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
    Frame(usize),
    /// One of the points that the wire into an input passes through.
    Reroute(Port, usize),
}

pub type Selection = BTreeSet<Item>;

/// The ids of the selected nodes.
pub fn selected_nodes(selection: &Selection) -> impl Iterator<Item = &str> {
    selection.iter().filter_map(|item| match item {
        Item::Node(id) => Some(id.as_str()),
        _ => None,
    })
}

/// An input or an output of a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
    pub reroutes: Vec<Pos2>,
}

/// A note, broken into lines.
#[derive(Clone, Debug)]
pub struct NoteCard {
    pub rect: Rect,
    pub lines: Vec<String>,
}

/// Cards, notes and frames are in the graph's order, and links in that of the cards that they feed.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub cards: Vec<Card>,
    pub links: Vec<Link>,
    pub notes: Vec<NoteCard>,
    pub frames: Vec<FrameBox>,
    /// The box around everything.
    pub extent: Option<Rect>,
    /// A number that changes whenever something moves, is resized or is rewired.
    pub layout: u64,
    by_id: HashMap<String, usize>,
    /// For each card, the indices of the links that leave it.
    outgoing: Vec<Vec<usize>>,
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
        diagram.outgoing = vec![Vec::new(); graph.nodes.len()];
        for (to, node) in graph.nodes.iter().enumerate() {
            for (written, wire) in &node.wires {
                if let Some(mut link) = diagram.link(to, written, wire) {
                    let points = node.reroutes.get(&link.target.name).into_iter().flatten();
                    link.reroutes = points.map(Pos2::from).collect();
                    diagram.outgoing[link.from].push(diagram.links.len());
                    diagram.links.push(link);
                }
            }
        }
        for note in &graph.notes {
            let lines = wrap(&note.text);
            let size = vec2(NOTE_WIDTH, lines.len() as f32 * NOTE_LINE + 2.0 * NOTE_MARGIN);
            let rect = Rect::from_min_size(note.at.unwrap_or_default().into(), size);
            diagram.notes.push(NoteCard { rect, lines });
        }
        diagram.frames = frames::of(graph, &diagram);
        diagram.outline = Outline::new(&diagram, graph);
        diagram.layout = earlier.layout;
        if diagram.outline == earlier.outline {
            diagram.cards.iter_mut().zip(&earlier.cards).for_each(|(it, old)| it.rect = old.rect);
            diagram.notes.iter_mut().zip(&earlier.notes).for_each(|(it, old)| it.rect = old.rect);
        } else {
            static NEXT: AtomicU64 = AtomicU64::new(1);
            diagram.layout = NEXT.fetch_add(1, Ordering::Relaxed);
            layout::place_the_rest(&mut diagram, graph);
        }
        diagram.frames.iter_mut().for_each(|frame| frame.fit(&diagram.cards));
        diagram.extent = diagram.bounds(|_| true);
        diagram
    }

    fn link(&mut self, to: usize, written: &str, wire: &Wire) -> Option<Link> {
        let from = *self.by_id.get(&wire.node)?;
        let name = self.cards[to].input_name(written).to_owned();
        let input = self.cards[to].inputs.iter().position(|socket| socket.name == name)?;
        let wanted = self.cards[to].inputs[input].port_type;
        let output = self.cards[from].output_for(wire.output.as_deref(), wanted)?;
        let source = Port::new(&wire.node, &self.cards[from].outputs[output].name);
        let target = Port::new(&self.cards[to].id, &name);
        Some(Link { source, target, from, to, output, input, reroutes: Vec::new() })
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
        self.links_into(self.index(&input.node)?).iter().find(|link| link.target == *input)
    }

    pub fn links_into(&self, card: usize) -> &[Link] {
        let [first, end] =
            [card, card + 1].map(|card| self.links.partition_point(|it| it.to < card));
        &self.links[first..end]
    }

    pub fn links_from(&self, card: usize) -> impl Iterator<Item = &Link> {
        self.outgoing[card].iter().map(|&link| &self.links[link])
    }

    /// The index of the frame that a card is in.
    pub fn frame_of(&self, card: usize) -> Option<usize> {
        self.frames.iter().position(|frame| frame.cards.contains(&card))
    }

    /// A card and those before it in its chain.
    pub fn chain_before(&self, card: usize) -> impl Iterator<Item = usize> {
        let before = |&card: &usize| Some(self.chain_into(card)?.from);
        std::iter::successors(Some(card), before).take(self.cards.len())
    }

    /// For each card, whether it is one of `ends` or feeds one through such links.
    pub fn upstream(
        &self,
        ends: impl IntoIterator<Item = usize>,
        follows: impl Fn(&Link) -> bool,
    ) -> Vec<bool> {
        let (mut reached, mut open) = (vec![false; self.cards.len()], Vec::from_iter(ends));
        while let Some(card) = open.pop() {
            if !std::mem::replace(&mut reached[card], true) {
                open.extend(
                    self.links_into(card).iter().filter(|it| follows(it)).map(|it| it.from),
                );
            }
        }
        reached
    }

    /// What a link carries.
    pub fn carried(&self, link: &Link) -> PortType {
        self.cards[link.from].outputs[link.output].port_type
    }

    /// The link that brings particles to a card.
    pub fn chain_into(&self, card: usize) -> Option<&Link> {
        self.links_into(card).iter().find(|link| self.carried(link) == PortType::Particles)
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
        let mut reached = vec![false; self.cards.len()];
        let mut open: Vec<usize> = starts.into_iter().collect();
        while let Some(card) = open.pop() {
            if !std::mem::replace(&mut reached[card], true) {
                open.extend(self.links_from(card).filter(|it| follows(it)).map(|it| it.to));
            }
        }
        reached
    }

    /// The notes and the cards, which take room of their own.
    pub fn items(&self) -> impl Iterator<Item = (Item, Rect)> {
        let notes = self.notes.iter().enumerate();
        let notes = notes.map(|(index, note)| (Item::Note(index), note.rect));
        notes.chain(self.cards.iter().map(|card| (Item::Node(card.id.clone()), card.rect)))
    }

    /// Those, the frames and the reroute points.
    pub fn all_items(&self) -> impl Iterator<Item = (Item, Rect)> {
        let frames = self.frames.iter().enumerate().filter(|(_, frame)| !frame.cards.is_empty());
        let points = self.links.iter().flat_map(|link| {
            let item =
                |(index, &at)| (Item::Reroute(link.target.clone(), index), Rect::from_pos(at));
            link.reroutes.iter().enumerate().map(item)
        });
        self.items()
            .chain(frames.map(|(index, frame)| (Item::Frame(index), frame.rect)))
            .chain(points)
    }

    /// The box around the items that are `wanted`, if there are any.
    pub fn bounds(&self, wanted: impl Fn(&Item) -> bool) -> Option<Rect> {
        self.all_items().filter(|(item, _)| wanted(item)).map(|(_, rect)| rect).reduce(Rect::union)
    }

    /// A selection with what goes along with it: the nodes of its frames, and the points on the wires among its nodes.
    pub fn with_contents(&self, selection: &Selection) -> Selection {
        let mut all = selection.clone();
        for (index, frame) in self.frames.iter().enumerate() {
            if selection.contains(&Item::Frame(index)) {
                all.extend(frame.cards.iter().map(|&card| Item::Node(self.cards[card].id.clone())));
            }
        }
        for link in self.links.iter().filter(|link| !link.reroutes.is_empty()) {
            if [&link.source, &link.target]
                .iter()
                .all(|end| all.contains(&Item::Node(end.node.clone())))
            {
                all.extend(
                    (0..link.reroutes.len()).map(|at| Item::Reroute(link.target.clone(), at)),
                );
            }
        }
        all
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
