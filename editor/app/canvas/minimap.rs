//! The whole graph in a corner, while some of it is out of sight.

use super::Sheet;
use super::view::View;
use crate::app::theme;
use egui::emath::RectTransform;
use egui::{Align2, Id, Mesh, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use std::sync::Arc;

const LARGEST: Vec2 = vec2(170.0, 110.0);

/// Keeps its picture, with the revision and the place that it was made for.
#[derive(Default)]
pub struct Minimap(Option<(u64, Rect, Arc<Mesh>)>);

impl Minimap {
    /// Returns the place of the document that is clicked or dragged to.
    pub fn show(&mut self, ui: &Ui, view: &View, sheet: &Sheet) -> Option<Pos2> {
        let (id, sight) = (Id::new("minimap"), view.in_sight());
        let extent = sheet
            .diagram
            .extent
            .filter(|it| !sight.contains_rect(*it) || ui.is_being_dragged(id))?;
        let size = extent.size() * (LARGEST / extent.size()).min_elem();
        let plate = Align2::RIGHT_BOTTOM
            .align_size_within_rect(size + Vec2::splat(12.0), view.screen.shrink(6.0));
        let map = RectTransform::from_to(extent, plate.shrink(6.0));
        self.0.take_if(|(revision, place, _)| (*revision, *place) != (sheet.revision, plate));
        let (.., picture) =
            self.0.get_or_insert_with(|| (sheet.revision, plate, picture(sheet, map).into()));

        let painter = ui.painter_at(plate);
        painter.rect(
            plate,
            4.0,
            theme::FIELD.gamma_multiply(0.94),
            Stroke::new(1.0, theme::LINE),
            StrokeKind::Inside,
        );
        painter.add(picture.clone());
        let shown = map.transform_rect(sight).intersect(plate.shrink(1.0));
        painter.rect_stroke(shown, 1.0, Stroke::new(1.0, theme::TEXT), StrokeKind::Inside);
        let response = theme::name(ui.interact(plate, id, Sense::CLICK | Sense::DRAG), "Minimap");
        response.interact_pointer_pos().map(|pointer| map.inverse().transform_pos_clamped(pointer))
    }
}

fn picture(sheet: &Sheet, map: RectTransform) -> Mesh {
    let mut mesh = Mesh::default();
    for (frame, place) in
        sheet.graph.frames.iter().zip(&sheet.diagram.frames).filter(|it| !it.1.cards.is_empty())
    {
        mesh.add_colored_rect(
            map.transform_rect(place.rect),
            theme::frame_color(frame.color).gamma_multiply(0.3),
        );
    }
    for card in &sheet.diagram.cards {
        let color = sheet
            .remarks
            .worst(&card.id)
            .map_or(theme::family_color(card.family()), theme::severity_color);
        let rect = map.transform_rect(card.rect);
        mesh.add_colored_rect(
            Rect::from_min_size(rect.min, rect.size().max(Vec2::splat(1.0))),
            color,
        );
    }
    mesh
}
