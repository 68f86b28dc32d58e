//! The shape of one node. Particles flow from its top to its bottom; values and events come in at
//! the left and leave at the right.

use super::face::Face;
use egui::{Pos2, Rect, Vec2, vec2};
use emberwire_nodes::{Family, Input, Interpolation, Node, NodeKind, PortType, Setting, Value};
use std::cell::OnceCell;
use std::sync::Arc;

pub const HEADER: f32 = 21.0;
pub const ROW: f32 = 17.0;
/// The height of a picture or a plot of a node's result.
const PREVIEW: f32 = 88.0;
const FOOT: f32 = 4.0;
pub const CHAIN_WIDTH: f32 = 176.0;
const VALUE_WIDTH: f32 = 124.0;
const FORMULA_WIDTH: f32 = 150.0;
/// An input of this name has its row to itself, and hides the inputs that it does not mention.
pub const FORMULA: &str = "formula";

/// A port as a card shows it.
#[derive(Clone, Debug)]
pub struct Socket {
    pub name: String,
    pub port_type: PortType,
    /// From the card's top left corner.
    pub offset: Vec2,
    pub wirable: bool,
}

impl Socket {
    fn new(name: &str, port_type: PortType, wirable: bool) -> Self {
        Self { name: name.into(), port_type, offset: Vec2::ZERO, wirable }
    }

    pub fn is_chain(&self) -> bool {
        self.port_type == PortType::Particles
    }
}

#[derive(Clone, Debug)]
pub struct Card {
    pub id: String,
    /// `None` for a kind that this program does not know.
    pub kind: Option<Arc<NodeKind>>,
    pub rect: Rect,
    /// The inputs that are wired or often used.
    pub inputs: Vec<Socket>,
    pub outputs: Vec<Socket>,
    pub is_collapsed: bool,
    pub has_preview: bool,
    /// Read when the card first comes into sight.
    pub(super) face: OnceCell<Face>,
}

impl Card {
    pub fn new(node: &Node, kind: Option<Arc<NodeKind>>) -> Self {
        let rect = Rect::from_min_size(node.at.unwrap_or_default().into(), Vec2::ZERO);
        let (inputs, outputs, face) = Default::default();
        let (id, is_collapsed, has_preview) = (node.id.clone(), node.collapsed, false);
        let mut card = Self { id, kind, rect, inputs, outputs, is_collapsed, has_preview, face };
        let wired: Vec<String> = node.wires.keys().map(|key| card.input_name(key).into()).collect();
        if let Some(kind) = &card.kind {
            let formula = card.text(node, FORMULA);
            let is_unused = |input: &Input| {
                input.wirable
                    && formula.as_ref().is_some_and(|formula| {
                        !formula
                            .split(|it: char| !it.is_alphanumeric() && it != '_')
                            .any(|word| word.eq_ignore_ascii_case(&input.name))
                    })
            };
            let inputs = kind
                .inputs
                .iter()
                .filter(|it| it.port_type != PortType::Graph || node.graph.is_none());
            let shown = inputs.filter(|it| {
                wired.contains(&it.name)
                    || !(it.advanced || is_unused(it) || (is_collapsed && it.default.is_some()))
            });
            card.inputs = shown.map(|it| Socket::new(&it.name, it.port_type, it.wirable)).collect();
            let outputs = kind.outputs.iter();
            card.outputs = outputs.map(|it| Socket::new(&it.name, it.port_type, true)).collect();
        }
        for name in wired {
            if card.inputs.iter().all(|socket| socket.name != name) {
                let port_type = match name.as_str() {
                    "particles" => PortType::Particles,
                    "event" => PortType::Event,
                    "material" => PortType::Material,
                    _ => PortType::Any,
                };
                card.inputs.push(Socket::new(&name, port_type, true));
            }
        }
        let is_wanted = node.preview.unwrap_or(card.family() == Some(Family::Material));
        card.has_preview = is_wanted && !is_collapsed && card.previewed().is_some();
        card.arrange();
        card
    }

    /// The output that a preview would show.
    pub fn previewed(&self) -> Option<&Socket> {
        let shows = |it: &&Socket| it.port_type.is_value() || it.port_type == PortType::Material;
        self.outputs.iter().find(shows).filter(|_| !self.is_in_chain())
    }

    /// From the card's top left corner.
    pub fn preview_area(&self) -> Rect {
        let size = self.rect.size();
        Rect::from_min_max(Pos2::new(6.0, size.y - PREVIEW), (size - vec2(6.0, 6.0)).to_pos2())
    }

    /// The card with its hidden inputs below the others, where they take a wire of this type.
    pub fn opened_for(&self, carried: PortType) -> Self {
        let mut card = Self { face: OnceCell::new(), is_collapsed: false, ..self.clone() };
        for input in self.kind.iter().flat_map(|kind| &kind.inputs) {
            if input.wirable && carried.fits(input.port_type) && self.input(&input.name).is_none() {
                card.inputs.push(Socket::new(&input.name, input.port_type, true));
            }
        }
        card.arrange();
        card
    }

    fn arrange(&mut self) {
        let width = match self.family() {
            _ if self.declared(FORMULA).is_some() => FORMULA_WIDTH,
            Some(Family::Value) => VALUE_WIDTH,
            _ => CHAIN_WIDTH,
        };
        let mut rows = 0.0;
        let is_collapsed = self.is_collapsed;
        let mut next_row = || {
            if is_collapsed {
                return HEADER / 2.0;
            }
            rows += 1.0;
            HEADER + 2.0 + (rows - 0.5) * ROW
        };
        let is_alone = self.outputs.len() == 1;
        for socket in self.outputs.iter_mut().filter(|socket| !socket.is_chain()) {
            socket.offset = vec2(width, if is_alone { HEADER / 2.0 } else { next_row() });
        }
        for socket in self.inputs.iter_mut().filter(|socket| !socket.is_chain()) {
            socket.offset = vec2(0.0, next_row());
        }
        let height = HEADER + rows * ROW + if rows > 0.0 { FOOT + 2.0 } else { 0.0 };
        let height = height + if self.has_preview { PREVIEW } else { 0.0 };
        for (sockets, y) in [(&mut self.inputs, 0.0), (&mut self.outputs, height)] {
            let count = sockets.iter().filter(|socket| socket.is_chain()).count() as f32;
            for (index, socket) in sockets.iter_mut().filter(|it| it.is_chain()).enumerate() {
                socket.offset = vec2(width * (index as f32 + 1.0) / (count + 1.0), y);
            }
        }
        self.rect = Rect::from_min_size(self.rect.min, vec2(width, height));
    }

    /// The index of the output that a wire means. An unknown kind gains whatever is asked of it.
    pub(super) fn output_for(&mut self, name: Option<&str>, wanted: PortType) -> Option<usize> {
        let name = match &self.kind {
            Some(kind) => kind.find_output(name)?.name.as_str(),
            None => name.unwrap_or_default(),
        };
        if self.output(name).is_none() {
            self.outputs.push(Socket::new(name, wanted, false));
            self.arrange();
            return Some(self.outputs.len() - 1);
        }
        self.outputs.iter().position(|socket| socket.name == name)
    }

    /// The catalogue's spelling of an input that a file names.
    pub fn input_name<'a>(&'a self, written: &'a str) -> &'a str {
        self.declared(written).map_or(written, |input| &input.name)
    }

    pub fn declared(&self, input: &str) -> Option<&Input> {
        // Most names are spelled exactly, which is much quicker to find.
        let kind = self.kind.as_ref()?;
        kind.inputs.iter().find(|it| it.name == input).or_else(|| kind.find_input(input))
    }

    pub fn input(&self, name: &str) -> Option<&Socket> {
        self.inputs.iter().find(|socket| socket.name == name)
    }

    pub fn output(&self, name: &str) -> Option<&Socket> {
        self.outputs.iter().find(|socket| socket.name == name)
    }

    pub fn family(&self) -> Option<Family> {
        self.kind.as_ref().map(|kind| kind.family)
    }

    pub fn is_in_chain(&self) -> bool {
        self.inputs.iter().chain(&self.outputs).any(Socket::is_chain)
    }

    pub fn move_to(&mut self, corner: Pos2) {
        self.rect = Rect::from_min_size(corner, self.rect.size());
    }

    /// The value that this card's node writes for an input, in whatever spelling.
    pub fn written<'a>(&self, node: &'a Node, input: &str) -> Option<&'a Value> {
        node.values.iter().find(|(key, _)| self.input_name(key) == input).map(|(_, value)| value)
    }

    pub fn is_wired(&self, node: &Node, input: &str) -> bool {
        node.wires.keys().any(|key| self.input_name(key) == input)
    }

    /// What an input is set to; `None` if it cannot read what is written.
    pub fn setting(&self, node: &Node, input: &str) -> Option<Setting> {
        let declared = self.declared(input)?;
        match self.written(node, &declared.name) {
            Some(value) => declared.read(value).ok(),
            None => declared.default.clone(),
        }
    }

    /// How the node passes between the keys of its curves and gradients.
    pub fn interpolation(&self, node: &Node) -> Interpolation {
        let name = self.text(node, "interpolation");
        name.and_then(|name| Interpolation::from_name(&name)).unwrap_or_default()
    }

    /// What a choice, a name or a path is set to.
    pub fn text(&self, node: &Node, input: &str) -> Option<String> {
        match self.setting(node, input)? {
            Setting::Text(text) => Some(text),
            _ => None,
        }
    }
}
