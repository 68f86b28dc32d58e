//! Shows a drag on the canvas, and carries it out when it ends.

use super::gesture::{Gesture, Landing};
use super::search::Search;
use super::{Canvas, Pass};
use crate::app::commands::Command;
use crate::app::diagram::{Item, Port, selected_nodes};
use crate::app::document::Edit;
use crate::app::theme;
use egui::{Key, Rect, Stroke, StrokeKind, Ui};

impl Canvas {
    /// `spliced` is the input whose wire the dragged node is over.
    pub(super) fn continue_gesture(&mut self, ui: &Ui, pass: &mut Pass, spliced: Option<Port>) {
        let (diagram, painter) = (pass.sheet.diagram, ui.painter());
        let is_over = ui.input(|input| !input.pointer.any_down());
        let Some(mut gesture) = self.gesture.take() else { return };
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            return ui.stop_dragging();
        }
        match &mut gesture {
            Gesture::Pan => ui.set_cursor_icon(egui::CursorIcon::Grabbing),
            Gesture::Box { start } => {
                let area = Rect::from_two_pos(*start, pass.pointer);
                let (fill, outline) =
                    (theme::ACCENT.gamma_multiply(0.08), Stroke::new(1.0, theme::ACCENT));
                painter.rect(
                    self.view.rect_on_screen(area),
                    0.0,
                    fill,
                    outline,
                    StrokeKind::Inside,
                );
                if is_over {
                    if ui.input(|input| input.modifiers.is_none()) {
                        pass.selection.clear();
                    }
                    let inside = diagram.all_items().filter(|(item, rect)| match item {
                        Item::Frame(_) => area.contains_rect(*rect),
                        _ => area.intersects(*rect),
                    });
                    pass.selection.extend(inside.map(|(item, _)| item));
                }
            }
            Gesture::Move { .. } if is_over => {
                let by = pass.dragged;
                pass.commands.push(Command::from(
                    match spliced.zip(selected_nodes(pass.selection).next()) {
                        Some((before, node)) => Edit::Splice { node: node.into(), by, before },
                        None => Edit::Move { items: pass.selection.clone(), by },
                    },
                ));
            }
            Gesture::Move { .. } => {}
            Gesture::Wire(wire) => {
                let is_opening = wire.dwell(diagram, pass.pointer, ui.time());
                if is_opening {
                    ui.request_repaint_after_secs(0.1);
                }
                let landing = wire.landing(diagram, &self.view, pass.pointer);
                self.paint_loose_wire(ui, pass, wire, &landing, is_opening);
                let (moved_from, corner) =
                    (wire.moved_from.clone(), self.view.on_screen(pass.pointer));
                match (landing, moved_from) {
                    _ if !is_over => {}
                    (Landing::Fits { source, target, .. }, moved_from) => {
                        pass.commands.push(Edit::Connect { source, target, moved_from }.into());
                    }
                    (Landing::Refused(refusal), _) => {
                        pass.commands.push(Command::Complain(refusal.to_string()));
                    }
                    (_, Some(input)) => pass.commands.push(Edit::Disconnect(input).into()),
                    (Landing::Canvas, None) => {
                        let anchors = vec![wire.anchor.clone()];
                        self.search = Some(Search::for_node(corner, Some(pass.pointer), anchors));
                    }
                    (Landing::Home, None) => {}
                }
            }
        }
        if is_over {
            ui.request_repaint();
        } else {
            self.gesture = Some(gesture);
        }
    }
}
