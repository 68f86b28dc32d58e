//! Draws one node, with the values that can be changed in place.

use super::Sheet;
use super::view::View;
use crate::app::commands::Command;
use crate::app::diagram::{Card, Cell, Content, FORMULA, HEADER, Item, ROW, Row, Socket};
use crate::app::document::Edit;
use crate::app::fields::{self, NumberField};
use crate::app::theme;
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, CornerRadius, Id, Painter, Popup, Pos2, Rect, Sense, Shape, Stroke,
    StrokeKind, Ui, Vec2, pos2, vec2,
};
use emberwire_nodes::{Node, PortType, Setting, Severity};

const RADIUS: f32 = 5.0;
const PADDING: f32 = 8.0;

pub struct NodePicture<'a> {
    pub sheet: &'a Sheet<'a>,
    pub view: &'a View,
    pub node: &'a Node,
    pub card: &'a Card,
    /// On the screen.
    pub rect: Rect,
    pub is_selected: bool,
}

impl NodePicture<'_> {
    pub fn show(&self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let (rect, zoom) = (self.rect, self.view.zoom);
        let painter = ui.painter().clone();
        let radius = CornerRadius::from(RADIUS * zoom);
        let shadow = rect.translate(vec2(0.0, 2.0 * zoom)).expand(zoom);
        painter.rect_filled(shadow, radius, Color32::from_black_alpha(90));
        painter.rect_filled(rect, radius, theme::CARD);
        self.paint_header(&painter, radius);
        for socket in self.card.outputs.iter().filter(|it| !it.is_chain() && it.offset.y > HEADER) {
            self.text(&painter, self.row(socket), Align2::RIGHT_CENTER, &socket.name, theme::LABEL);
        }
        for row in self.card.face(self.node).rows.iter().filter(|_| !self.card.is_collapsed) {
            self.show_row(ui, row, commands);
        }
        if self.card.has_preview {
            let area = self.card.preview_area();
            let area =
                Rect::from_min_size(rect.min + area.min.to_vec2() * zoom, area.size() * zoom);
            self.sheet.swatches.paint(&painter, &self.node.id, area, self.view.font(11.0));
            theme::name(
                ui.interact(area, Id::new(("preview", &self.node.id)), Sense::hover()),
                format_args!("Preview of {}", self.node.id),
            );
        }
        if self.node.bypass || self.sheet.muted.contains(&self.node.id) {
            painter.rect_filled(rect, radius, theme::CANVAS.gamma_multiply(0.62));
        }
        let severity = self.sheet.remarks.worst(&self.node.id);
        if let Some(severity) = severity {
            let color = theme::severity_color(severity);
            painter.rect_stroke(rect, radius, Stroke::new(1.5, color), StrokeKind::Outside);
            self.paint_badge(&painter, severity);
        }
        if self.is_selected {
            let outline = if severity.is_some() { rect.expand(2.0) } else { rect };
            painter.rect_stroke(
                outline,
                radius,
                Stroke::new(1.5, theme::TEXT),
                StrokeKind::Outside,
            );
        }
    }

    fn paint_header(&self, painter: &Painter, radius: CornerRadius) {
        let zoom = self.view.zoom;
        let header = Rect::from_min_size(self.rect.min, vec2(self.rect.width(), HEADER * zoom));
        let has_body = self.card.rect.height() > HEADER + 1.0;
        let radius = if has_body { CornerRadius { sw: 0, se: 0, ..radius } } else { radius };
        painter.rect_filled(header, radius, theme::family_color(self.card.family()));
        let mut room = header.shrink2(vec2(PADDING * zoom, 0.0));
        let face = self.card.face(self.node);
        let font = self.view.font(13.0);
        let used =
            paint_text(painter, room, Align2::LEFT_CENTER, &face.title, font, Color32::WHITE);
        room.min.x = used.right() + 6.0 * zoom;
        let id = &self.node.id;
        let aside = match () {
            () if self.node.bypass => "bypassed",
            () if self.sheet.solo.contains(&Item::Node(id.clone())) => "SOLO",
            () if self.node.scenery => "scenery",
            () if face.is_named => id,
            () => return,
        };
        if room.width() > 24.0 * zoom {
            self.text(painter, room, Align2::RIGHT_CENTER, aside, Color32::from_white_alpha(170));
        }
    }

    /// A mark on the corner.
    fn paint_badge(&self, painter: &Painter, severity: Severity) {
        let color = theme::severity_color(severity);
        let badge = self.rect.right_top();
        painter.circle(badge, 7.0, color, Stroke::new(1.5, theme::CANVAS));
        let font = egui::FontId::monospace(11.0);
        painter.text(badge, Align2::CENTER_CENTER, "!", font, Color32::BLACK);
    }

    fn row(&self, socket: &Socket) -> Rect {
        let zoom = self.view.zoom;
        let center = pos2(self.rect.center().x, self.rect.top() + socket.offset.y * zoom);
        Rect::from_center_size(
            center,
            vec2(self.rect.width() - 2.0 * PADDING * zoom, (ROW - 2.0) * zoom),
        )
    }

    fn text(
        &self,
        painter: &Painter,
        room: Rect,
        align: Align2,
        text: &str,
        color: Color32,
    ) -> Rect {
        paint_text(painter, room, align, text, self.view.font(12.0), color)
    }

    fn show_row(&self, ui: &mut Ui, row: &Row, commands: &mut Vec<Command>) {
        let (socket, zoom) = (&self.card.inputs[row.socket], self.view.zoom);
        let color = match self.sheet.remarks.on_port(&self.node.id, &socket.name).next() {
            Some(_) => theme::ERROR,
            None if socket.name == FORMULA => theme::TEXT,
            None => theme::LABEL,
        };
        let line = self.row(socket);
        let label = self.text(ui.painter(), line, Align2::LEFT_CENTER, &row.label, color);
        let room = line.with_min_x(label.right() + 5.0 * zoom).translate(vec2(3.0 * zoom, 0.0));
        let changed = row.cell.as_ref().and_then(|cell| self.show_cell(ui, cell, line, room));
        commands.extend(changed.map(|it| Edit::set(&self.node.id, &socket.name, &it).into()));
    }

    /// `room` is what the label leaves of the line.
    fn show_cell(&self, ui: &mut Ui, cell: &Cell, line: Rect, room: Rect) -> Option<Setting> {
        let Cell { input, name, content } = cell;
        let rect = room.with_min_x(room.left().max(room.right() - 0.56 * line.width()));
        let id = Id::new(("cell", name));
        let field = || NumberField::of(input, name).font(self.view.font(12.0));
        match content {
            Content::Number { value, variation } => {
                field().give_or_take(*variation).show_in(ui, id, rect, *value).map(Setting::Number)
            }
            Content::Vector(vector) => {
                fields::vector_cell(ui, id, field(), rect, room, *vector).map(Setting::Vector)
            }
            Content::Color(color) => {
                fields::color_swatch(ui, id, rect, name, *color).map(Setting::Color)
            }
            Content::Switch(flag) => self.show_switch(ui, id, rect, name, *flag).map(Setting::Bool),
            Content::Choice(word) => self.show_choice(ui, id, rect, cell, word).map(Setting::Text),
            Content::Curve(curve, interpolation) => {
                fields::paint_curve(ui.painter(), rect, curve, *interpolation);
                None
            }
            Content::Gradient(gradient, interpolation) => {
                fields::paint_gradient(ui.painter(), rect, gradient, *interpolation);
                None
            }
            Content::Text(text) => {
                let room = room.with_max_x(line.right());
                self.text(ui.painter(), room, Align2::RIGHT_CENTER, text, theme::TEXT);
                None
            }
        }
    }

    fn show_switch(&self, ui: &Ui, id: Id, cell: Rect, name: &str, flag: bool) -> Option<bool> {
        let square = cell.with_min_x(cell.right() - cell.height());
        ui.painter().rect_filled(square, 2.0, theme::FIELD);
        if flag {
            ui.painter().rect_filled(square.shrink(square.height() / 4.0), 1.0, theme::ACCENT);
        }
        theme::name(ui.interact(square, id, Sense::CLICK), name).clicked().then_some(!flag)
    }

    fn show_choice(&self, ui: &Ui, id: Id, rect: Rect, cell: &Cell, word: &str) -> Option<String> {
        let response = theme::name(ui.interact(rect, id, Sense::CLICK), &cell.name);
        let fill = if response.hovered() { theme::LINE } else { theme::FIELD };
        ui.painter().rect_filled(rect, 3.0 * self.view.zoom, fill);
        self.text(ui.painter(), rect, Align2::CENTER_CENTER, &word.replace('_', " "), theme::TEXT);
        Popup::menu(&response).show(|ui| fields::choices(ui, &cell.input.choices, word))?.inner
    }
}

/// Text on one line, cut short where its room ends. Returns the place that it takes.
fn paint_text(
    painter: &Painter,
    room: Rect,
    align: Align2,
    text: &str,
    font: egui::FontId,
    color: Color32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.into(), font, color);
    job.wrap = TextWrapping::truncate_at_width(room.width().max(0.0));
    let galley = painter.layout_job(job);
    let rect = align.align_size_within_rect(galley.size(), room);
    painter.galley(rect.min, galley, color);
    rect
}

/// Particles and events have shapes of their own, so that color is not the only sign of a type.
pub fn paint_socket(
    painter: &Painter,
    center: Pos2,
    port_type: PortType,
    radius: f32,
    color: Color32,
) {
    let outline = Stroke::new(1.0, theme::CANVAS);
    let polygon = |corners: &[Vec2]| {
        let corners = corners.iter().map(|&corner| center + corner * radius).collect();
        Shape::convex_polygon(corners, color, outline)
    };
    painter.add(match port_type {
        PortType::Particles => polygon(&[vec2(-1.4, -0.7), vec2(1.4, -0.7), vec2(0.0, 1.0)]),
        PortType::Event => {
            polygon(&[Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|it| it * 1.4))
        }
        _ => egui::epaint::CircleShape { center, radius, fill: color, stroke: outline }.into(),
    });
}

const TAG_MARGIN: Vec2 = vec2(5.0, 2.0);

fn tag_text(painter: &Painter, text: &str) -> std::sync::Arc<egui::Galley> {
    painter.layout(text.into(), egui::FontId::proportional(12.0), Color32::PLACEHOLDER, 280.0)
}

pub fn tag_size(painter: &Painter, text: &str) -> Vec2 {
    tag_text(painter, text).size() + 2.0 * TAG_MARGIN
}

/// A few words on a dark plate, for what the canvas has to say at a place.
pub fn paint_tag(painter: &Painter, at: Pos2, align: Align2, text: &str, color: Color32) -> Rect {
    let galley = tag_text(painter, text);
    let plate = align.anchor_size(at, galley.size() + 2.0 * TAG_MARGIN);
    let room = painter.clip_rect().shrink(2.0);
    let plate = plate.translate((room.min - plate.min).max((room.max - plate.max).min(Vec2::ZERO)));
    let outline = Stroke::new(1.0, color.gamma_multiply(0.6));
    painter.rect(plate, 3.0, Color32::from_rgb(14, 14, 17), outline, StrokeKind::Inside);
    painter.galley(plate.min + TAG_MARGIN, galley, color);
    plate
}
