//! The wires of the canvas, and what is written on them.

use super::gesture::{Gesture, Landing, LooseWire};
use super::node::{paint_tag, tag_size};
use super::routes::Leg;
use super::search::{Goal, Search};
use super::view::View;
use super::wire::{self, Stop, WirePath};
use super::{Canvas, Pass};
use crate::app::diagram::{Diagram, Item, Link, selected_nodes};
use crate::app::document::Attachment;
use crate::app::theme;
use egui::{Align2, Color32, Pos2, Rect, Response, Shape, Stroke, Ui, Vec2, vec2};
use emberwire_nodes::{PortType, Severity};
use std::collections::HashSet;

/// The legs, with plain curves for the wires of what is being dragged.
pub(super) fn dragged_legs(pass: &Pass, resting: &[Leg]) -> Vec<Leg> {
    let (diagram, mut legs) = (pass.sheet.diagram, Vec::new());
    for own in resting.chunk_by(|a, b| a.link == b.link) {
        let link = &diagram.links[own[0].link];
        let cards = [link.from, link.to].map(|card| &diagram.cards[card]);
        let corners = cards.map(|card| card.rect.min + pass.offset_of(&card.id));
        let moved = |(index, &at): (usize, &Pos2)| {
            at + pass.offset(&Item::Reroute(link.target.clone(), index))
        };
        let points = Vec::from_iter(link.reroutes.iter().enumerate().map(moved));
        match corners == cards.map(|card| card.rect.min) && points == link.reroutes {
            true => legs.extend_from_slice(own),
            false => legs.extend(Leg::all(diagram, own[0].link, corners, &points)),
        }
    }
    legs
}

pub(super) fn shape(view: &View, pass: &Pass, leg: &Leg, is_marked: bool) -> Shape {
    let (diagram, link) = (pass.sheet.diagram, &pass.sheet.diagram.links[leg.link]);
    let carried = diagram.carried(link);
    let is_near =
        selected_nodes(pass.selection).any(|id| id == link.source.node || id == link.target.node);
    let is_long = leg.path.bounds.size().length() > 240.0;
    let mut faults = pass.sheet.remarks.on_port(&link.target.node, &link.target.name);
    let color = match theme::port_color(carried) {
        _ if is_marked => Color32::WHITE,
        _ if faults.any(|remark| remark.severity == Severity::Error) => theme::ERROR,
        color if is_near => color,
        // Far-reaching values would otherwise drown the chains.
        color if is_long && carried.is_value() => color.gamma_multiply(0.45),
        color => color.gamma_multiply(0.8),
    };
    let width =
        wire::width(carried == PortType::Particles, view) + if is_marked { 1.5 } else { 0.0 };
    leg.path.shape(view, Stroke::new(width, color))
}

impl Canvas {
    pub(super) fn pointed_leg<'a>(&self, canvas: &Response, legs: &'a [Leg]) -> Option<&'a Leg> {
        let pointer =
            canvas.hover_pos().filter(|_| self.gesture.is_none() && self.view.shows_detail())?;
        let (pointer, reach) = (self.view.in_document(pointer), 6.0 / self.view.zoom);
        let near = legs.iter().filter(|leg| leg.path.bounds.expand(reach).contains(pointer));
        let distances = near.map(|leg| (leg, leg.path.distance_to(pointer)));
        Some(distances.filter(|it| it.1 < reach).min_by(|a, b| a.1.total_cmp(&b.1))?.0)
    }

    /// The link that the dragged node would be spliced into. A node that is in use moves freely,
    /// unless Alt is held to take it out of its chain.
    pub(super) fn spliced_link(&self, ui: &Ui, pass: &Pass, legs: &[Leg]) -> Option<usize> {
        let diagram = pass.sheet.diagram;
        if !matches!(self.gesture, Some(Gesture::Move { .. })) || pass.selection.len() != 1 {
            return None;
        }
        let index = diagram.index(selected_nodes(pass.selection).next()?)?;
        let card = &diagram.cards[index];
        let is_chained = diagram.chain_into(index).is_some();
        let is_used = is_chained || diagram.links.iter().any(|link| link.from == index);
        let is_lifted = is_chained && ui.input(|input| input.modifiers.alt);
        let rect = card.rect.translate(pass.dragged);
        let fits = |link: &Link| match diagram.carried(link) == PortType::Particles {
            _ if link.from == index || link.to == index => false,
            true if is_lifted => card.outputs.iter().any(|socket| socket.is_chain()),
            is_chain => {
                !is_used
                    && is_chain == card.is_in_chain()
                    && diagram.way_through(card, link).is_some()
            }
        };
        let distance = |leg: &Leg| leg.path.distance_to(rect.center());
        let crossing =
            legs.iter().filter(|leg| leg.path.crosses(rect) && fits(&diagram.links[leg.link]));
        Some(crossing.min_by(|a, b| distance(a).total_cmp(&distance(b)))?.link)
    }

    /// `marked` is the link that is pointed at.
    pub(super) fn paint_legs<'a>(
        &self,
        ui: &Ui,
        pass: &Pass,
        legs: impl Iterator<Item = &'a Leg>,
        marked: Option<usize>,
    ) {
        let pulled = match &self.gesture {
            Some(Gesture::Wire(wire)) => wire.moved_from.as_ref(),
            _ => None,
        };
        let in_sight = self.view.in_sight().expand(8.0);
        for leg in legs.filter(|leg| leg.path.bounds.intersects(in_sight)) {
            if pulled != Some(&pass.sheet.diagram.links[leg.link].target) {
                ui.painter().add(shape(&self.view, pass, leg, marked == Some(leg.link)));
            }
        }
    }

    /// The value on the wire that is pointed at, or on all of them, clear of each other.
    pub(super) fn show_values(&self, ui: &Ui, pass: &Pass, legs: &[Leg], pointed: Option<usize>) {
        let (sheet, painter) = (pass.sheet, ui.painter());
        let value_on = |link: usize| {
            let link = &sheet.diagram.links[link];
            Some(((sheet.value_of)(&link.source)?, theme::port_color(sheet.diagram.carried(link))))
        };
        let (mut tagged, mut taken) = (HashSet::new(), Vec::new());
        if let Some((value, color)) = pointed.and_then(value_on) {
            let at = self.view.on_screen(pass.pointer) - vec2(0.0, 8.0);
            taken.push(paint_tag(painter, at, Align2::CENTER_BOTTOM, &value, color));
        }
        for leg in legs.iter().take_while(|_| sheet.shows_values) {
            let port = self.view.on_screen(leg.path.points[0]);
            if !self.view.screen.contains(port)
                || !tagged.insert(&sheet.diagram.links[leg.link].source)
            {
                continue;
            }
            let Some((value, color)) = value_on(leg.link) else { continue };
            let size = tag_size(painter, &value);
            let rows =
                [0.0, 1.0, -1.0, 2.0, -2.0].map(|row| port + vec2(0.0, row * (size.y + 1.0)));
            let mut places = [Align2::RIGHT_BOTTOM.anchor_size(port + vec2(2.0, -6.0), size)]
                .into_iter()
                .chain(rows.map(|at| Align2::LEFT_CENTER.anchor_size(at + vec2(7.0, 0.0), size)));
            let room = self.view.screen.shrink(2.0);
            let is_free = |place: &Rect| {
                room.contains_rect(*place) && !taken.iter().any(|it| place.intersects(*it))
            };
            if let Some(place) = places.find(is_free) {
                let nearest = place.shrink2(Vec2::X).clamp(port);
                painter.line_segment([port, nearest], Stroke::new(1.0, color));
                taken.push(paint_tag(painter, place.min, Align2::LEFT_TOP, &value, color));
            }
        }
    }

    /// The reasons of errors, beside their nodes.
    pub(super) fn show_reasons(&self, ui: &Ui, pass: &Pass) {
        let (sheet, screen) = (pass.sheet, self.view.screen);
        let mut told = HashSet::new();
        for remark in sheet.remarks.iter().filter(|it| it.severity == Severity::Error) {
            let Some(card) = remark.nodes.first().and_then(|id| sheet.diagram.card(id)) else {
                continue;
            };
            let at = self.view.on_screen(card.rect.right_top() + pass.offset_of(&card.id));
            if told.insert(&card.id) && screen.contains(at) && self.gesture.is_none() {
                let (at, align) = match screen.right() - at.x > 300.0 {
                    true => (at + vec2(11.0, -8.0), Align2::LEFT_TOP),
                    false => (at - vec2(0.0, 9.0), Align2::RIGHT_BOTTOM),
                };
                paint_tag(ui.painter(), at, align, &remark.reason, theme::ERROR);
            }
        }
    }

    fn paint_wire_to(
        &self,
        ui: &Ui,
        diagram: &Diagram,
        wire: &LooseWire,
        end: Pos2,
        is_refused: bool,
    ) {
        let Some((card, socket)) = wire.fixed_end(diagram) else { return };
        let mut ends =
            [card.rect.min + socket.offset, end].map(|at| Stop::port(at, socket.is_chain()));
        if matches!(wire.anchor, Attachment::Before(_)) {
            ends.reverse();
        }
        let color = if is_refused { theme::ERROR } else { theme::port_color(socket.port_type) };
        let stroke = Stroke::new(wire::width(socket.is_chain(), &self.view), color);
        ui.painter().add(WirePath::curved(ends[0], ends[1]).shape(&self.view, stroke));
    }

    pub(super) fn paint_loose_wire(
        &self,
        ui: &Ui,
        pass: &Pass,
        wire: &LooseWire,
        landing: &Landing,
        is_opening: bool,
    ) {
        let end = if let Landing::Fits { end, .. } = landing { *end } else { pass.pointer };
        self.paint_wire_to(
            ui,
            pass.sheet.diagram,
            wire,
            end,
            matches!(landing, Landing::Refused(_)),
        );
        let (text, color) = match landing {
            Landing::Refused(refusal) => (refusal.to_string(), theme::ERROR),
            _ if is_opening => ("Hold still for more inputs".into(), theme::LABEL),
            Landing::Canvas if wire.moved_from.is_some() => {
                ("Let go to unwire".into(), theme::LABEL)
            }
            Landing::Canvas => ("Let go to add a node".into(), theme::LABEL),
            _ => return,
        };
        let at = self.view.on_screen(pass.pointer) + vec2(16.0, 14.0);
        paint_tag(ui.painter(), at, Align2::LEFT_TOP, &text, color);
    }

    /// The wire that was dropped to open the search.
    pub(super) fn paint_waiting_wire(&self, ui: &Ui, diagram: &Diagram) {
        if let Some(Search { goal: Goal::Node { at: Some(end), attachments }, .. }) = &self.search
            && let [anchor] = &attachments[..]
        {
            self.paint_wire_to(ui, diagram, &LooseWire::new(anchor.clone(), None), *end, false);
        }
    }
}
