//! What a drag on the canvas would do if it ended now.

use super::view::View;
use crate::app::diagram::{Card, Diagram, Port, ROW, Refusal, Socket};
use crate::app::document::Attachment;
use egui::Pos2;
use emberwire_nodes::PortType;

/// How near a port the pointer must be, in points.
const REACH: f32 = 12.0;

/// A drag in progress. Its places are in the document's coordinates.
pub enum Gesture {
    Pan,
    Box { start: Pos2 },
    Move { start: Pos2 },
    Wire(LooseWire),
}

/// A wire with one end in the hand.
pub struct LooseWire {
    /// The end that is fixed.
    pub anchor: Attachment,
    /// The input that the wire was pulled out of.
    pub moved_from: Option<Port>,
    /// The card under the pointer, and the time at which the pointer came to it.
    resting: Option<(usize, f64)>,
    /// That card with its hidden inputs shown, once the pointer has stayed on it.
    pub opened: Option<(usize, Box<Card>)>,
}

/// What lies under the loose end of a wire.
pub enum Landing {
    Canvas,
    /// The node that the wire starts from.
    Home,
    Fits {
        source: Port,
        target: Port,
        end: Pos2,
    },
    Refused(Refusal),
}

impl LooseWire {
    /// Seconds on a card before it shows its hidden inputs.
    pub const DWELL: f64 = 0.6;

    pub fn new(anchor: Attachment, moved_from: Option<Port>) -> Self {
        Self { anchor, moved_from, resting: None, opened: None }
    }

    /// The card and the socket of the fixed end.
    pub fn fixed_end<'a>(&self, diagram: &'a Diagram) -> Option<(&'a Card, &'a Socket)> {
        let (Attachment::After(port) | Attachment::Before(port)) = &self.anchor;
        let card = diagram.card(&port.node)?;
        let is_output = matches!(self.anchor, Attachment::After(_));
        Some((card, if is_output { card.output(&port.name)? } else { card.input(&port.name)? }))
    }

    /// Whether a socket could take the loose end, by its type alone.
    pub fn suits(&self, fixed: PortType, socket: &Socket, is_output: bool) -> bool {
        match self.anchor {
            Attachment::After(_) => !is_output && socket.wirable && fixed.fits(socket.port_type),
            Attachment::Before(_) => is_output && socket.port_type.fits(fixed),
        }
    }

    /// Opens the card that the pointer rests on. Returns whether one is about to open.
    pub fn dwell(&mut self, diagram: &Diagram, pointer: Pos2, now: f64) -> bool {
        if self.opened.as_ref().is_some_and(|(_, card)| card.rect.expand(REACH).contains(pointer)) {
            return false;
        }
        self.opened = None;
        let under = diagram.cards.iter().rposition(|card| card.rect.contains(pointer));
        self.resting =
            under.map(|card| self.resting.filter(|it| it.0 == card).unwrap_or((card, now)));
        let (Some((index, since)), Attachment::After(_)) = (self.resting, &self.anchor) else {
            return false;
        };
        let Some((home, socket)) = self.fixed_end(diagram) else { return false };
        let opened = diagram.cards[index].opened_for(socket.port_type);
        let has_more =
            opened.inputs.len() > diagram.cards[index].inputs.len() && home.id != opened.id;
        if has_more && now - since >= Self::DWELL {
            self.opened = Some((index, Box::new(opened)));
        }
        has_more && self.opened.is_none()
    }

    pub fn landing(&self, diagram: &Diagram, view: &View, pointer: Pos2) -> Landing {
        let Some((home, fixed)) = self.fixed_end(diagram) else { return Landing::Home };
        let reach = REACH / view.zoom.min(1.0);
        let cards = match &self.opened {
            Some((_, card)) => std::slice::from_ref(&**card),
            None => &diagram.cards,
        };
        let near = || cards.iter().filter(|card| card.rect.expand(reach).contains(pointer));
        let sockets = near().filter(|card| card.id != home.id).flat_map(|card| {
            let inputs = card.inputs.iter().map(move |socket| (card, socket, false));
            inputs.chain(card.outputs.iter().map(move |socket| (card, socket, true)))
        });
        let distance =
            |card: &Card, socket: &Socket| pointer.distance(card.rect.min + socket.offset);
        let nearest = sockets
            .filter(|(card, socket, _)| distance(card, socket) < reach)
            .min_by(|a, b| distance(a.0, a.1).total_cmp(&distance(b.0, b.1)));
        let wants_output = matches!(self.anchor, Attachment::Before(_));
        let (card, name) = match (nearest, near().rfind(|card| card.rect.contains(pointer))) {
            (Some((card, socket, is_output)), _) if is_output == wants_output => {
                (card, socket.name.as_str())
            }
            // Both ends of a small card are within reach of its middle.
            (Some(_), None) => return Landing::Refused(Refusal::SameSide),
            (_, Some(card)) if card.id == home.id => return Landing::Home,
            (_, Some(card)) => match self.port_of(card, diagram, fixed, pointer) {
                Ok(name) => (card, name),
                Err(refusal) => return Landing::Refused(refusal),
            },
            (None, None) if near().any(|card| card.id == home.id) => return Landing::Home,
            (None, None) => return Landing::Canvas,
        };
        let loose = Port::new(&card.id, name);
        let (source, target, socket) = match &self.anchor {
            Attachment::After(source) => (source.clone(), loose, card.input(name)),
            Attachment::Before(target) => (loose, target.clone(), card.output(name)),
        };
        let end = socket.map_or(pointer, |socket| card.rect.min + socket.offset);
        match diagram.check(&source, &target) {
            Ok(()) => Landing::Fits { source, target, end },
            Err(refusal) => Landing::Refused(refusal),
        }
    }

    /// The port that is meant on a card's body: the row under the pointer, or else the best fit.
    fn port_of<'a>(
        &self,
        card: &'a Card,
        diagram: &Diagram,
        fixed: &Socket,
        pointer: Pos2,
    ) -> Result<&'a str, Refusal> {
        let is_from_output = matches!(self.anchor, Attachment::After(_));
        let mut rows = card.inputs.iter().filter(|it| !it.is_chain() && is_from_output);
        let row = rows.find(|it| (card.rect.top() + it.offset.y - pointer.y).abs() <= ROW / 2.0);
        if let Some(row) = row.filter(|_| fixed.port_type.is_value()) {
            return Ok(&row.name);
        }
        let kind = card.kind.as_ref().ok_or(Refusal::Unknown)?;
        let missing = if is_from_output { Refusal::NoInput } else { Refusal::NoOutput };
        self.anchor.port_on(kind, diagram).ok_or_else(|| missing(card.id.clone(), fixed.port_type))
    }
}
