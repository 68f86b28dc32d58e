//! Draws the frames, which are held by their titles.

use super::Pass;
use super::view::View;
use crate::app::diagram::{FRAME_TITLE, FrameBox, Item};
use crate::app::theme;
use egui::{Rect, Shape, Stroke, StrokeKind, Vec2};

/// The least height of a title on the screen. From afar, it grows upward.
const LEAST_TITLE: f32 = 19.0;

/// On the screen, around its cards as they are being dragged. An empty frame has none.
fn rect(view: &View, pass: &Pass, index: usize) -> Option<Rect> {
    let diagram = pass.sheet.diagram;
    let frame = diagram.frames.get(index).filter(|frame| !frame.cards.is_empty())?;
    let cards = frame.cards.iter().map(|&card| &diagram.cards[card]);
    let moved = cards.map(|card| card.rect.translate(pass.offset_of(&card.id)));
    let rect = if pass.dragged == Vec2::ZERO { frame.rect } else { FrameBox::around(moved) };
    let rect = view.rect_on_screen(rect);
    Some(rect.with_min_y(rect.top() - (LEAST_TITLE - FRAME_TITLE * view.zoom).max(0.0)))
}

pub(super) fn title_strip(view: &View, pass: &Pass, index: usize) -> Option<Rect> {
    let rect = rect(view, pass, index)?;
    Some(rect.with_max_y(rect.top() + (FRAME_TITLE * view.zoom).max(LEAST_TITLE)))
}

/// All but the title's text.
pub(super) fn shape(view: &View, pass: &Pass, index: usize) -> Shape {
    let Some((rect, strip)) = rect(view, pass, index).zip(title_strip(view, pass, index)) else {
        return Shape::Noop;
    };
    let color = theme::frame_color(pass.sheet.graph.frames[index].color);
    let is_selected = pass.selection.contains(&Item::Frame(index));
    let outline =
        Stroke::new(1.0, if is_selected { theme::TEXT } else { color.gamma_multiply(0.6) });
    Shape::Vec(vec![
        Shape::rect_filled(rect, 5.0, color.gamma_multiply(0.13)),
        Shape::rect_filled(
            strip,
            egui::CornerRadius { nw: 5, ne: 5, sw: 0, se: 0 },
            color.gamma_multiply(0.5),
        ),
        Shape::rect_stroke(rect, 5.0, outline, StrokeKind::Outside),
    ])
}
