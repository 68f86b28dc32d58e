//! The node canvas. It shows a [`Diagram`], and answers the pointer with commands.

mod gesture;
mod items;
mod links;
mod node;
mod search;
mod view;
mod wire;

pub use node::paint_tag;
pub use wire::distance_to_segment;

use super::commands::Command;
use super::diagram::{Diagram, Item, Port, Selection, selected_nodes};
use super::document::{Attachment, Edit};
use super::library::Template;
use super::remarks::Remarks;
use super::{menus, theme};
use egui::{
    Align2, FontId, Id, Key, PointerButton, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui,
    Vec2, vec2,
};
use emberwire_nodes::Graph;
use gesture::{Gesture, Landing};
use search::{Outcome, Search};
use std::collections::HashSet;
use view::View;

/// What the canvas shows.
pub struct Sheet<'a> {
    pub graph: &'a Graph,
    pub diagram: &'a Diagram,
    pub templates: &'a [Template],
    pub remarks: &'a Remarks,
    pub solo: &'a Selection,
    /// The renderers that solo has switched off.
    pub muted: &'a HashSet<String>,
    /// What an output gives now, where that is known.
    pub value_of: &'a dyn Fn(&Port) -> Option<String>,
    /// Whether every value wire shows its value, and not only the one pointed at.
    pub shows_values: bool,
}

#[derive(Default)]
pub struct Canvas {
    view: View,
    gesture: Option<Gesture>,
    search: Option<Search>,
    /// Where the pointer last was on the canvas.
    pointer: Option<Pos2>,
    /// The input whose wire the context menu was opened on.
    menu_wire: Option<Port>,
    /// Until the user moves the view or edits, it follows the size of the canvas.
    is_settled: bool,
    /// Whether to bring the selection into sight.
    is_revealing: bool,
    /// Whether a key was pressed since the pointer last moved.
    is_pointer_idle: bool,
}

/// One frame of the canvas.
struct Pass<'a> {
    sheet: &'a Sheet<'a>,
    selection: &'a mut Selection,
    commands: &'a mut Vec<Command>,
    /// In the document's coordinates, like `dragged`.
    pointer: Pos2,
    /// How far the selection has been dragged.
    dragged: Vec2,
}

impl Pass<'_> {
    fn offset_of(&self, id: &str) -> Vec2 {
        let is_moving =
            self.dragged != Vec2::ZERO && self.selection.contains(&Item::Node(id.into()));
        if is_moving { self.dragged } else { Vec2::ZERO }
    }
}

impl Canvas {
    /// Where new things go: at the pointer, or else in the middle.
    pub fn drop_point(&self) -> Pos2 {
        self.view.in_document(self.pointer.unwrap_or(self.view.screen.center() - vec2(90.0, 160.0)))
    }

    /// Whether a drag or the search has the keyboard.
    pub fn is_busy(&self) -> bool {
        self.gesture.is_some() || self.search.is_some()
    }

    pub fn frame_all(&mut self) {
        self.is_settled = false;
    }

    pub fn frame(&mut self, bounds: Rect) {
        self.view.frame(bounds);
        self.is_settled = true;
    }

    /// Keeps the view where it is, as when the graph is edited.
    pub fn settle(&mut self) {
        self.is_settled = true;
    }

    pub fn reveal_selection(&mut self) {
        self.is_revealing = true;
    }

    pub fn open_search(&mut self) {
        let at = self.drop_point();
        self.search = Some(Search::new(self.view.on_screen(at), Some(at), Vec::new()));
    }

    /// Searches for a node to follow the selected one, or to precede one that ends a chain.
    pub fn extend(&mut self, diagram: &Diagram, selection: &Selection) {
        let Some(card) = selected_nodes(selection).last().and_then(|id| diagram.card(id)) else {
            return self.open_search();
        };
        let port = |name: &str| Port::new(&card.id, name);
        let mut ports: Vec<_> =
            card.outputs.iter().map(|it| Attachment::After(port(&it.name))).collect();
        if ports.is_empty() {
            ports.extend(card.inputs.first().map(|it| Attachment::Before(port(&it.name))));
        }
        let corner = self.view.on_screen(card.rect.right_top()) + vec2(16.0, 0.0);
        self.search = Some(Search::new(self.view.screen.clamp(corner), None, ports));
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        sheet: &Sheet,
        selection: &mut Selection,
        commands: &mut Vec<Command>,
    ) {
        let screen = ui.available_rect_before_wrap();
        ui.set_clip_rect(screen);
        let canvas = ui.interact(screen, Id::new("canvas"), Sense::CLICK | Sense::DRAG);
        let canvas = theme::name(canvas, "Canvas");
        self.navigate(ui, &canvas, sheet.diagram, selection);
        self.follow_pointer(ui, &canvas);
        ui.painter().rect_filled(screen, 0.0, theme::CANVAS);
        self.view.paint_grid(ui.painter());
        if sheet.graph.nodes.is_empty() && sheet.graph.notes.is_empty() {
            let text = "Double-click or press Shift+A to add a node.\n\n\
                An effect starts with an emitter and ends with a renderer.\n\
                Press E to add the next node of a chain.";
            let font = FontId::proportional(15.0);
            ui.painter().text(screen.center(), Align2::CENTER_CENTER, text, font, theme::FAINT);
        }

        let pointer = self.view.in_document(ui.pointer_latest_pos().unwrap_or(screen.center()));
        let dragged = match self.gesture {
            Some(Gesture::Move { start }) => pointer - start,
            _ => Vec2::ZERO,
        };
        let mut pass = Pass { sheet, selection, commands, pointer, dragged };
        let paths = self.wire_paths(&pass);
        let pointed = self.pointed_link(&canvas, &paths);
        let spliced = self.spliced_link(ui, &pass, &paths);
        self.paint_links(ui, &pass, &paths, pointed.or(spliced));
        self.show_notes(ui, &mut pass);
        self.show_cards(ui, &mut pass);
        self.show_tags(ui, &pass, &paths, pointed);
        let target_of = |link: usize| sheet.diagram.links[link].target.clone();
        self.answer_background(ui, &canvas, &mut pass, pointed.map(target_of));
        self.continue_gesture(ui, &mut pass, spliced.map(target_of));

        self.paint_waiting_wire(ui, sheet.diagram);
        match self.search.as_mut().map(|it| it.show(ui, sheet.templates, sheet.diagram)) {
            Some(Outcome::Chosen(edit)) => {
                commands.push((*edit).into());
                self.search = None;
            }
            Some(Outcome::Cancelled) => self.search = None,
            Some(Outcome::Open) | None => {}
        }
    }

    fn navigate(&mut self, ui: &Ui, canvas: &Response, diagram: &Diagram, selection: &Selection) {
        self.view.resize(canvas.rect);
        if !self.is_settled
            && let Some(bounds) = diagram.bounds(|_| true)
        {
            self.view.frame(bounds);
        }
        if std::mem::take(&mut self.is_revealing)
            && let Some(bounds) = diagram.bounds(|item| selection.contains(item))
        {
            self.view.reveal(bounds);
        }
        let before = self.view.rect_on_screen(Rect::from_min_size(Pos2::ZERO, Vec2::splat(1.0)));
        self.view.follow_wheel(ui, canvas);
        match (&self.gesture, ui.pointer_latest_pos()) {
            (Some(Gesture::Pan), _) => self.view.pan(ui.input(|input| input.pointer.delta())),
            // A drag past the edge scrolls.
            (Some(_), Some(pointer)) if !canvas.rect.contains(pointer) => {
                let past = (canvas.rect.clamp(pointer) - pointer)
                    .clamp(-Vec2::splat(80.0), Vec2::splat(80.0));
                self.view.pan(past * 10.0 * ui.input(|input| input.stable_dt.min(0.05)));
                ui.request_repaint();
            }
            _ => {}
        }
        self.is_settled |= before.min != self.view.on_screen(Pos2::ZERO);
    }

    /// Help would cover the nodes that are added by keyboard, next to where the pointer was left.
    fn shows_help(&self) -> bool {
        self.gesture.is_none() && !self.is_pointer_idle
    }

    fn follow_pointer(&mut self, ui: &Ui, canvas: &Response) {
        let is_key = |event: &egui::Event| matches!(event, egui::Event::Key { .. });
        self.is_pointer_idle |= ui.input(|input| input.raw.events.iter().any(is_key));
        self.is_pointer_idle &= ui.input(|input| input.pointer.delta() == Vec2::ZERO);
        if !egui::Popup::is_any_open(ui) {
            self.pointer = ui.pointer_hover_pos().filter(|_| canvas.contains_pointer());
        }
    }

    /// Where the press that began a drag was.
    fn drag_start(&self, ui: &Ui) -> Pos2 {
        self.view.in_document(ui.input(|input| input.pointer.press_origin()).unwrap_or_default())
    }

    /// The middle and the right button pan, whatever they are pressed on.
    fn start_pan(&mut self, response: &Response) {
        if response.drag_started() && !response.drag_started_by(PointerButton::Primary) {
            self.gesture = Some(Gesture::Pan);
        }
    }

    /// `wire` is the input whose wire is pointed at.
    fn answer_background(
        &mut self,
        ui: &Ui,
        canvas: &Response,
        pass: &mut Pass,
        wire: Option<Port>,
    ) {
        let modifiers = ui.input(|input| input.modifiers);
        self.start_pan(canvas);
        if canvas.drag_started_by(PointerButton::Primary) {
            let start = self.drag_start(ui);
            self.gesture = Some(if modifiers.alt { Gesture::Pan } else { Gesture::Box { start } });
        }
        if canvas.secondary_clicked() {
            self.menu_wire = wire.clone();
        }
        let corner = self.view.on_screen(pass.pointer);
        let insert = |input| Search::new(corner, None, vec![Attachment::Before(input)]);
        match wire {
            Some(input) if canvas.double_clicked() => self.search = Some(insert(input)),
            None if canvas.double_clicked() => self.open_search(),
            _ if canvas.clicked() && modifiers.is_none() => pass.selection.clear(),
            _ => {}
        }
        canvas.context_menu(|ui| match &self.menu_wire {
            Some(input) => {
                if ui.button("Insert a node…").clicked() {
                    self.search = Some(insert(input.clone()));
                }
                if ui.button("Unwire").clicked() {
                    pass.commands.push(Edit::Disconnect(input.clone()).into());
                }
            }
            None => menus::canvas_menu(ui, pass.commands),
        });
    }

    /// `spliced` is the input whose wire the dragged node is over.
    fn continue_gesture(&mut self, ui: &Ui, pass: &mut Pass, spliced: Option<Port>) {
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
                    let inside = diagram.items().filter(|(_, rect)| rect.intersects(area));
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
                        self.search = Some(Search::new(corner, Some(pass.pointer), anchors));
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
