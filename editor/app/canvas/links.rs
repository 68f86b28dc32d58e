//! The wires of the canvas, and what is written on them.

use super::gesture::{Gesture, Landing, LooseWire};
use super::node::paint_tag;
use super::wire::WirePath;
use super::{Canvas, Pass};
use crate::app::diagram::{Diagram, Item, Link, selected_nodes};
use crate::app::document::Attachment;
use crate::app::theme;
use egui::{Align2, Color32, Pos2, Response, Ui, vec2};
use emberwire_nodes::{PortType, Severity};
use std::collections::HashSet;

impl Canvas {
    /// One for each link.
    pub(super) fn wire_paths(&self, pass: &Pass) -> Vec<WirePath> {
        let cards = &pass.sheet.diagram.cards;
        let corner = |card: usize| cards[card].rect.min + pass.offset_of(&cards[card].id);
        let path = |link: &Link| {
            let output = &cards[link.from].outputs[link.output];
            let start = self.view.on_screen(corner(link.from) + output.offset);
            let end =
                self.view.on_screen(corner(link.to) + cards[link.to].inputs[link.input].offset);
            WirePath::new(start, end, output.is_chain(), self.view.zoom)
        };
        pass.sheet.diagram.links.iter().map(path).collect()
    }

    pub(super) fn pointed_link(&self, canvas: &Response, paths: &[WirePath]) -> Option<usize> {
        let pointer = canvas.hover_pos().filter(|_| self.gesture.is_none())?;
        let distances = paths.iter().map(|path| path.distance_to(pointer)).enumerate();
        Some(distances.filter(|it| it.1 < 6.0).min_by(|a, b| a.1.total_cmp(&b.1))?.0)
    }

    /// The link that the dragged node would be spliced into. A node that is in use moves freely,
    /// unless Alt is held to take it out of its chain.
    pub(super) fn spliced_link(&self, ui: &Ui, pass: &Pass, paths: &[WirePath]) -> Option<usize> {
        let diagram = pass.sheet.diagram;
        if !matches!(self.gesture, Some(Gesture::Move { .. })) || pass.selection.len() != 1 {
            return None;
        }
        let index = diagram.index(selected_nodes(pass.selection).next()?)?;
        let card = &diagram.cards[index];
        let is_chained = diagram.chain_into(index).is_some();
        let is_used = is_chained || diagram.links.iter().any(|link| link.from == index);
        let is_lifted = is_chained && ui.input(|input| input.modifiers.alt);
        let rect = self.view.rect_on_screen(card.rect.translate(pass.dragged));
        let fits = |link: &Link| match diagram.carried(link) == PortType::Particles {
            _ if link.from == index || link.to == index => false,
            true if is_lifted => card.outputs.iter().any(|socket| socket.is_chain()),
            is_chain => {
                !is_used
                    && is_chain == card.is_in_chain()
                    && diagram.way_through(card, link).is_some()
            }
        };
        let distance = |link: usize| paths[link].distance_to(rect.center());
        (0..paths.len())
            .filter(|&link| paths[link].crosses(rect) && fits(&diagram.links[link]))
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    pub(super) fn paint_links(
        &self,
        ui: &Ui,
        pass: &Pass,
        paths: &[WirePath],
        marked: Option<usize>,
    ) {
        let diagram = pass.sheet.diagram;
        let pulled = match &self.gesture {
            Some(Gesture::Wire(wire)) => wire.moved_from.as_ref(),
            _ => None,
        };
        let is_selected = |id: &String| pass.selection.contains(&Item::Node(id.clone()));
        for (index, (link, path)) in diagram.links.iter().zip(paths).enumerate() {
            let carried = diagram.carried(link);
            let is_near = is_selected(&link.source.node) || is_selected(&link.target.node);
            let is_long = path.points[0].distance(path.middle()) > 120.0 * self.view.zoom;
            let mut faults = pass.sheet.remarks.on_port(&link.target.node, &link.target.name);
            let color = match theme::port_color(carried) {
                _ if pulled == Some(&link.target) => continue,
                _ if marked == Some(index) => Color32::WHITE,
                _ if faults.any(|remark| remark.severity == Severity::Error) => theme::ERROR,
                color if is_near => color,
                // Far-reaching values would otherwise drown the chains.
                color if is_long && carried.is_value() => color.gamma_multiply(0.4),
                color => color.gamma_multiply(0.8),
            };
            path.paint(ui.painter(), color, marked == Some(index));
        }
    }

    /// Values on wires, and the reasons of errors beside their nodes.
    pub(super) fn show_tags(
        &self,
        ui: &Ui,
        pass: &Pass,
        paths: &[WirePath],
        pointed: Option<usize>,
    ) {
        let (sheet, screen) = (pass.sheet, self.view.screen);
        let mut tagged = HashSet::new();
        for (index, (link, path)) in sheet.diagram.links.iter().zip(paths).enumerate() {
            let (at, align) = match pointed == Some(index) {
                true => (self.view.on_screen(pass.pointer) - vec2(0.0, 8.0), Align2::CENTER_BOTTOM),
                false if sheet.shows_values && tagged.insert(&link.source) => {
                    (path.points[0] + vec2(2.0, -6.0), Align2::RIGHT_BOTTOM)
                }
                false => continue,
            };
            if let Some(value) = (sheet.value_of)(&link.source).filter(|_| screen.contains(at)) {
                let color = theme::port_color(sheet.diagram.carried(link));
                paint_tag(ui.painter(), at, align, &value, color);
            }
        }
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
        let mut ends = [card.rect.min + socket.offset, end].map(|end| self.view.on_screen(end));
        if matches!(wire.anchor, Attachment::Before(_)) {
            ends.reverse();
        }
        let color = if is_refused { theme::ERROR } else { theme::port_color(socket.port_type) };
        WirePath::new(ends[0], ends[1], socket.is_chain(), self.view.zoom).paint(
            ui.painter(),
            color,
            false,
        );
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
        if let Some(search) = &self.search
            && let (Some(end), [anchor]) = (search.loose_end(), &search.attachments[..])
        {
            self.paint_wire_to(ui, diagram, &LooseWire::new(anchor.clone(), None), end, false);
        }
    }
}
