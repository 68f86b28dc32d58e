//! The nodes, ports, notes, frames and reroute points of the canvas, as things to point at.

use super::gesture::{Gesture, LooseWire};
use super::node::{NodePicture, paint_socket};
use super::search::{Search, summary};
use super::{Canvas, Pass, Sheet, frames};
use crate::app::commands::{Action, Command};
use crate::app::diagram::{Card, FORMULA, Item, NOTE_LINE, NOTE_MARGIN, Port, Socket};
use crate::app::document::{Attachment, Edit};
use crate::app::{menus, theme};
use egui::{
    Align2, Color32, Id, PointerButton, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2, vec2,
};
use emberwire_nodes::Node;

const NOTE_TEXT: Color32 = Color32::from_rgb(238, 226, 190);

impl Canvas {
    pub(super) fn show_frames(&mut self, ui: &Ui, pass: &mut Pass) {
        for (index, frame) in pass.sheet.graph.frames.iter().enumerate() {
            let Some(strip) = frames::title_strip(&self.view, pass, index) else { continue };
            ui.painter().add(frames::shape(&self.view, pass, index));
            let (start, font) = (
                strip.left_center() + vec2(8.0, 0.0),
                self.view.font(15.0f32.max(13.0 / self.view.zoom)),
            );
            ui.painter_at(strip).text(
                start,
                Align2::LEFT_CENTER,
                &frame.title,
                font,
                Color32::WHITE,
            );
            let response =
                ui.interact(strip, Id::new(Item::Frame(index)), Sense::CLICK | Sense::DRAG);
            self.answer_item(
                ui,
                &theme::name(response, format_args!("Frame {}", frame.title)),
                Item::Frame(index),
                pass,
            );
        }
    }

    pub(super) fn show_reroutes(&mut self, ui: &Ui, pass: &mut Pass) {
        let diagram = pass.sheet.diagram;
        for link in &diagram.links {
            for (index, &at) in link.reroutes.iter().enumerate() {
                let item = Item::Reroute(link.target.clone(), index);
                let center = self.view.on_screen(at + pass.offset(&item));
                let outline =
                    if pass.selection.contains(&item) { Color32::WHITE } else { theme::CANVAS };
                let color = theme::port_color(diagram.carried(link));
                ui.painter().circle(center, 5.0 * self.view.zoom, color, Stroke::new(1.5, outline));
                let area = Rect::from_center_size(center, Vec2::splat(16.0));
                let response = ui.interact(area, Id::new(&item), Sense::CLICK | Sense::DRAG);
                let Port { node, name } = &link.target;
                let response =
                    theme::name(response, format_args!("Reroute {} of {node}.{name}", index + 1));
                self.answer_item(ui, &response, item, pass);
            }
        }
    }

    /// The overview has no widgets, so the canvas answers for what is under the pointer.
    pub(super) fn answer_overview(&mut self, ui: &Ui, canvas: &Response, pass: &mut Pass) {
        let Sheet { graph, diagram, .. } = *pass.sheet;
        let pointer = ui.input(|input| input.pointer.press_origin()).or(canvas.hover_pos());
        if !egui::Popup::is_any_open(ui) {
            self.pointed = pointer.and_then(|pointer| {
                let place = self.view.in_document(pointer);
                let card = diagram.cards.iter().rfind(|card| card.rect.contains(place));
                let note = || diagram.notes.iter().rposition(|note| note.rect.contains(place));
                let has_title = |&frame: &usize| {
                    frames::title_strip(&self.view, pass, frame)
                        .is_some_and(|it| it.contains(pointer))
                };
                let frame = || (0..diagram.frames.len()).rfind(has_title).map(Item::Frame);
                card.map(|card| Item::Node(card.id.clone()))
                    .or_else(|| note().map(Item::Note))
                    .or_else(frame)
            });
        }
        let Some(item) = self.pointed.clone() else {
            return self.answer_background(ui, canvas, pass, None);
        };
        if let Item::Node(id) = &item
            && let Some(index) = diagram.index(id).filter(|_| self.shows_help())
        {
            let (node, card) = (&graph.nodes[index], &diagram.cards[index]);
            canvas.clone().on_hover_ui_at_pointer(|ui| describe_node(ui, node, card, pass));
        }
        if canvas.double_clicked() {
            pass.commands.push(Command::Show(item.clone()));
        }
        self.answer_item(ui, canvas, item, pass);
    }

    pub(super) fn show_notes(&mut self, ui: &Ui, pass: &mut Pass) {
        let zoom = self.view.zoom;
        for (index, note) in pass.sheet.diagram.notes.iter().enumerate() {
            let item = Item::Note(index);
            let is_selected = pass.selection.contains(&item);
            let rect = self.view.rect_on_screen(note.rect.translate(pass.offset(&item)));
            let response = ui.interact(rect, Id::new(&item), Sense::CLICK | Sense::DRAG);
            self.answer_item(
                ui,
                &theme::name(response, format_args!("Note {}", index + 1)),
                item,
                pass,
            );
            let outline = if is_selected { theme::TEXT } else { Color32::from_rgb(92, 82, 52) };
            let painter = ui.painter_at(rect.expand(2.0));
            painter.rect(
                rect,
                4.0 * zoom,
                theme::NOTE,
                Stroke::new(1.0, outline),
                StrokeKind::Outside,
            );
            for (row, line) in note.lines.iter().enumerate() {
                let start =
                    rect.min + vec2(NOTE_MARGIN, NOTE_MARGIN + row as f32 * NOTE_LINE) * zoom;
                painter.text(start, Align2::LEFT_TOP, line, self.view.font(12.0), NOTE_TEXT);
            }
        }
    }

    pub(super) fn show_cards(&mut self, ui: &mut Ui, pass: &mut Pass) {
        let sheet = pass.sheet;
        let opened = match &self.gesture {
            Some(Gesture::Wire(wire)) => wire.opened.clone(),
            _ => None,
        };
        let is_opened = |index| opened.as_ref().is_some_and(|(opened, _)| *opened == index);
        let is_selected = |card: &Card| pass.selection.contains(&Item::Node(card.id.clone()));
        let in_sight = self.view.screen.expand(20.0);
        let place =
            |card: &Card| self.view.rect_on_screen(card.rect.translate(pass.offset_of(&card.id)));
        let cards = sheet.diagram.cards.iter().enumerate().filter(|(index, _)| !is_opened(*index));
        let cards = cards.map(|(index, card)| (index, card, place(card), is_selected(card)));
        let mut cards: Vec<_> = cards.filter(|it| it.2.intersects(in_sight)).collect();
        cards.sort_by_key(|&(.., is_selected)| is_selected);
        cards.extend(opened.as_ref().map(|(index, card)| (*index, &**card, place(card), false)));

        for (index, card, rect, is_selected) in cards {
            let node = &sheet.graph.nodes[index];
            let item = Item::Node(node.id.clone());
            let response = ui.interact(rect, Id::new(&item), Sense::CLICK | Sense::DRAG);
            let mut response = theme::name(response, format_args!("Node {}", node.id));
            if self.shows_help() {
                response = response.on_hover_ui(|ui| describe_node(ui, node, card, pass));
            }
            self.answer_item(ui, &response, item, pass);
            if response.double_clicked() && node.kind.eq_ignore_ascii_case("group") {
                pass.commands.push(Action::OpenGroup.into());
            }
            NodePicture { sheet, view: &self.view, node, card, rect, is_selected }
                .show(ui, pass.commands);
            for socket in card.inputs.iter().filter(|socket| socket.wirable) {
                self.show_socket(ui, pass, card, rect, socket, false);
            }
            for socket in &card.outputs {
                self.show_socket(ui, pass, card, rect, socket, true);
            }
        }
    }

    fn answer_item(&mut self, ui: &Ui, response: &Response, item: Item, pass: &mut Pass) {
        let is_adding = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        let is_selected = pass.selection.contains(&item);
        let is_dragged = response.drag_started_by(PointerButton::Primary);
        if response.clicked() && is_adding && is_selected {
            pass.selection.remove(&item);
        } else if response.clicked()
            || (!is_selected && (is_dragged || response.secondary_clicked()))
        {
            if !is_adding {
                pass.selection.clear();
            }
            pass.selection.insert(item);
            ui.request_repaint();
        }
        if is_dragged {
            self.gesture = Some(Gesture::Move { start: self.drag_start(ui) });
        }
        self.start_pan(response);
        response.context_menu(|ui| menus::node_menu(ui, pass.commands));
    }

    fn show_socket(
        &mut self,
        ui: &Ui,
        pass: &mut Pass,
        card: &Card,
        card_rect: Rect,
        socket: &Socket,
        is_output: bool,
    ) {
        let (diagram, zoom) = (pass.sheet.diagram, self.view.zoom);
        let center = card_rect.min + socket.offset * zoom;
        let port = Port::new(&card.id, &socket.name);
        let size = if socket.is_chain() { vec2(26.0, 14.0) } else { Vec2::splat(15.0) };
        let area = Rect::from_center_size(center, size * zoom);
        let response = ui.interact(area, Id::new((&port, is_output)), Sense::CLICK | Sense::DRAG);
        let side = if is_output { "Output" } else { "Input" };
        let response = theme::name(response, format_args!("{side} {}.{}", port.node, port.name));

        let suits = match &self.gesture {
            Some(Gesture::Wire(wire)) => {
                wire.fixed_end(diagram).map(|(_, it)| wire.suits(it.port_type, socket, is_output))
            }
            _ => None,
        };
        let color = theme::port_color(socket.port_type);
        let color =
            if suits == Some(false) { color.lerp_to_gamma(theme::CARD, 0.75) } else { color };
        let radius = if response.hovered() || suits == Some(true) { 5.0 } else { 4.0 };
        paint_socket(ui.painter(), center, socket.port_type, (radius * zoom).max(2.0), color);

        let attachment = if is_output { Attachment::After } else { Attachment::Before };
        self.start_pan(&response);
        if response.drag_started_by(PointerButton::Primary) {
            self.gesture =
                Some(Gesture::Wire(match diagram.link_into(&port).filter(|_| !is_output) {
                    Some(link) => {
                        LooseWire::new(Attachment::After(link.source.clone()), Some(port))
                    }
                    None => LooseWire::new(attachment(port), None),
                }));
        } else if response.clicked() {
            self.search =
                Some(Search::for_node(center + Vec2::splat(8.0), None, vec![attachment(port)]));
        } else if response.secondary_clicked() && !is_output {
            pass.commands.push(Edit::Disconnect(port).into());
        } else if self.shows_help() {
            response.on_hover_ui(|ui| describe_socket(ui, card, socket, is_output));
        }
    }
}

fn describe_node(ui: &mut Ui, node: &Node, card: &Card, pass: &Pass) {
    ui.strong(format!("{}  ·  {}", theme::title(&node.kind), node.id));
    if let Some(kind) = &card.kind {
        ui.label(summary(&kind.help).replace('`', ""));
    }
    if let Some(formula) = card.text(node, FORMULA) {
        ui.monospace(formula);
    }
    for remark in pass.sheet.remarks.on_node(&node.id) {
        ui.colored_label(theme::severity_color(remark.severity), theme::sentence(&remark.reason));
    }
}

fn describe_socket(ui: &mut Ui, card: &Card, socket: &Socket, is_output: bool) {
    ui.horizontal(|ui| {
        if socket.name != socket.port_type.name() {
            ui.strong(&socket.name);
        }
        ui.colored_label(theme::port_color(socket.port_type), socket.port_type.name());
    });
    let help = card.kind.as_ref().and_then(|kind| match is_output {
        true => Some(&kind.find_output(Some(&socket.name))?.help),
        false => Some(&kind.find_input(&socket.name)?.help),
    });
    if let Some(help) = help {
        ui.label(help.replace('`', ""));
    }
    ui.weak("Drag to wire it, or click to add a node here.");
}
