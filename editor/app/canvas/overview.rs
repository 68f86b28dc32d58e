//! The graph from afar: plain blocks with large titles. It is one mesh, made anew only when it
//! changes, so that a frame costs much the same for any number of nodes.

use super::routes::Leg;
use super::view::View;
use super::{Pass, frames, links};
use crate::app::diagram::{Card, Item, LANE_GAP, Selection};
use crate::app::theme;
use egui::epaint::{TessellationOptions, Tessellator};
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, Ui, Vec2, vec2};
use emberwire_nodes::{Family, Node};

/// The least size of a title.
const TITLE: f32 = 11.0;
/// A card that is narrower on the screen has no title of its own.
const NARROWEST: f32 = 38.0;

/// All that it is made of.
#[derive(PartialEq)]
struct Source {
    preview: u64,
    routes: u64,
    zoom: f32,
    dragged: Vec2,
    pixels_per_point: f32,
}

#[derive(Default)]
pub struct Overview {
    source: Option<Source>,
    selection: Selection,
    /// Where the document's origin was on the screen.
    origin: Pos2,
    /// How full the font atlas was. It drops when the titles' letters are thrown out.
    atlas: f32,
    shapes: Vec<Shape>,
}

impl Overview {
    /// `routes` is the revision of `legs`.
    pub(super) fn paint(&mut self, ui: &Ui, view: &View, pass: &Pass, legs: &[Leg], routes: u64) {
        let (dragged, pixels_per_point) = (pass.dragged, ui.pixels_per_point());
        let source = Some(Source {
            preview: pass.sheet.revision,
            routes,
            zoom: view.zoom,
            dragged,
            pixels_per_point,
        });
        let atlas = || ui.fonts(|fonts| fonts.font_atlas_fill_ratio());
        let origin = view.on_screen(Pos2::ZERO);
        if source != self.source || *pass.selection != self.selection || atlas() < self.atlas {
            self.shapes = vec![blocks(ui, view, pass, legs).into()];
            self.shapes.extend(titles(ui.painter(), view, pass));
            (self.source, self.selection) = (source, pass.selection.clone());
        } else if origin != self.origin {
            self.shapes.iter_mut().for_each(|shape| shape.translate(origin - self.origin));
        }
        (self.origin, self.atlas) = (origin, atlas());
        ui.painter().extend(self.shapes.iter().cloned());
    }
}

fn blocks(ui: &Ui, view: &View, pass: &Pass, legs: &[Leg]) -> Mesh {
    let (sheet, mut mesh) = (pass.sheet, Mesh::default());
    let options = TessellationOptions { coarse_tessellation_culling: false, ..Default::default() };
    let mut tessellator = Tessellator::new(ui.pixels_per_point(), options, [1, 1], Vec::new());
    for frame in 0..sheet.diagram.frames.len() {
        tessellator.tessellate_shape(frames::shape(view, pass, frame), &mut mesh);
    }
    let mut add_wires = |mesh: &mut Mesh, is_clear: bool| {
        for leg in legs.iter().filter(|leg| leg.is_clear == is_clear) {
            tessellator.tessellate_shape(links::shape(view, pass, leg, false), mesh);
        }
    };
    add_wires(&mut mesh, true);
    let mut add = |item: Item, rect: Rect, fill: Color32, outline: Option<Color32>| {
        let rect = view.rect_on_screen(rect.translate(pass.offset(&item)));
        if let Some(color) = pass.selection.contains(&item).then_some(theme::TEXT).or(outline) {
            mesh.add_colored_rect(rect.expand(1.5), color);
        }
        mesh.add_colored_rect(rect, fill);
    };
    for (index, note) in sheet.diagram.notes.iter().enumerate() {
        add(Item::Note(index), note.rect, theme::NOTE, None);
    }
    for (node, card) in sheet.graph.nodes.iter().zip(&sheet.diagram.cards) {
        let dimming = if node.bypass || sheet.muted.contains(&node.id) { 0.7 } else { 0.15 };
        let fill = theme::family_color(card.family()).lerp_to_gamma(theme::CANVAS, dimming);
        let outline = sheet.remarks.worst(&node.id).map(theme::severity_color);
        add(Item::Node(node.id.clone()), card.rect, fill, outline);
    }
    add_wires(&mut mesh, false);
    mesh
}

/// As many as fit without covering each other: the frames' and the emitters' first.
fn titles(painter: &Painter, view: &View, pass: &Pass) -> Vec<Shape> {
    let (sheet, mut shapes, mut taken) = (pass.sheet, Vec::new(), Vec::<Rect>::new());
    let mut add = |text: &str, size: f32, room: Rect, align: Align2, plate: Option<Color32>| {
        let mut job =
            LayoutJob::simple_singleline(text.into(), FontId::proportional(size), Color32::WHITE);
        let max_rows = if text.contains(' ') && room.height() > 2.3 * size { 2 } else { 1 };
        job.wrap = TextWrapping {
            max_rows,
            break_anywhere: max_rows == 1,
            ..TextWrapping::wrap_at_width(room.width())
        };
        let galley = painter.layout_job(job);
        let rect = align.align_size_within_rect(galley.size(), room);
        let ink = rect.shrink2(vec2(0.0, 2.0));
        let is_free = !taken.iter().any(|other| other.intersects(ink));
        if is_free {
            taken.push(ink);
            shapes.extend(
                plate.map(|color| Shape::rect_filled(rect.expand2(vec2(3.0, 0.0)), 2.0, color)),
            );
            shapes.push(Shape::galley(rect.min, galley, Color32::WHITE));
        }
    };
    for (index, frame) in sheet.graph.frames.iter().enumerate() {
        if let Some(strip) = frames::title_strip(view, pass, index) {
            add(&frame.title, 15.0, strip.shrink2(vec2(4.0, 0.0)), Align2::LEFT_BOTTOM, None);
        }
    }
    let mut cards: Vec<(&Node, &Card)> =
        sheet.graph.nodes.iter().zip(&sheet.diagram.cards).collect();
    cards.sort_by_key(|(_, card)| (card.family() != Some(Family::Emitter), !card.is_in_chain()));
    for (node, card) in cards {
        let rect = card.rect.translate(pass.offset_of(&card.id));
        let room = view.rect_on_screen(rect.expand2(vec2(LANE_GAP / 3.0, 0.0)));
        let name = node.id.replace('_', " ");
        if card.family() == Some(Family::Emitter) && room.width() < 2.0 * NARROWEST {
            let room = Rect::from_center_size(room.center(), vec2(2.4 * NARROWEST, TITLE));
            add(
                &name,
                TITLE + 1.0,
                room,
                Align2::CENTER_CENTER,
                Some(theme::family_color(card.family())),
            );
        } else if room.width() >= NARROWEST {
            add(&name, (26.0 * view.zoom).round().max(TITLE), room, Align2::CENTER_CENTER, None);
        }
    }
    for (index, note) in sheet.diagram.notes.iter().enumerate() {
        let room = view.rect_on_screen(note.rect.translate(pass.offset(&Item::Note(index))));
        add("Note", TITLE, room, Align2::CENTER_CENTER, None);
    }
    shapes
}
