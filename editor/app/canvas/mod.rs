//! The node canvas. It shows a [`Diagram`], and answers the pointer with commands.

mod detour;
mod drag;
mod find;
mod frames;
mod gesture;
mod items;
mod links;
mod minimap;
mod node;
mod overview;
mod picker;
mod routes;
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
use super::swatches::Swatches;
use super::{menus, theme};
use egui::{Align2, FontId, Id, PointerButton, Pos2, Rect, Response, Sense, Ui, Vec2, vec2};
use emberwire_nodes::Graph;
use gesture::Gesture;
use minimap::Minimap;
use overview::Overview;
use picker::Outcome;
use routes::{Leg, Routes};
use search::{Goal, Search};
use std::collections::HashSet;
use view::View;

/// What the canvas shows.
pub struct Sheet<'a> {
    /// Changes with the graph, the remarks and what is muted.
    pub revision: u64,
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
    pub swatches: &'a Swatches,
    pub has_minimap: bool,
}

/// A place on a wire.
#[derive(Clone)]
struct WireSpot {
    input: Port,
    /// How many reroute points come before it.
    index: usize,
    at: Pos2,
}

impl WireSpot {
    fn reroute(self) -> Command {
        Edit::AddReroute { input: self.input, index: self.index, at: self.at }.into()
    }
}

#[derive(Default)]
pub struct Canvas {
    view: View,
    gesture: Option<Gesture>,
    search: Option<Search>,
    /// Where the pointer last was on the canvas.
    pointer: Option<Pos2>,
    /// Where the context menu was opened, if on a wire.
    menu_wire: Option<WireSpot>,
    /// What the pointer is on in the overview.
    pointed: Option<Item>,
    routes: Routes,
    overview: Overview,
    minimap: Minimap,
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
    /// What goes along with it.
    moving: Selection,
}

impl Pass<'_> {
    fn offset(&self, item: &Item) -> Vec2 {
        if self.moving.contains(item) { self.dragged } else { Vec2::ZERO }
    }

    fn offset_of(&self, id: &str) -> Vec2 {
        if self.moving.is_empty() { Vec2::ZERO } else { self.offset(&Item::Node(id.into())) }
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
        self.search = Some(Search::for_node(self.view.on_screen(at), Some(at), Vec::new()));
    }

    fn open_picker(&mut self, goal: Goal) {
        let corner = self.view.screen.center_top() + vec2(-picker::WIDTH / 2.0, 12.0);
        self.search = Some(Search::new(corner, goal));
    }

    /// Asks for the renderer of a new layer. `parent` is a node of the chain that gives birth to it.
    pub fn add_layer(&mut self, parent: Option<String>) {
        self.open_picker(Goal::Layer { parent });
    }

    pub fn open_find(&mut self) {
        self.open_picker(Goal::Existing);
    }

    /// The part of the document whose cards show in full.
    pub fn detailed(&self) -> Rect {
        if self.view.shows_detail() { self.view.in_sight() } else { Rect::NOTHING }
    }

    /// Whether some wires are yet to find their way.
    pub fn is_routing(&self) -> bool {
        self.routes.is_busy()
    }

    #[cfg(test)]
    pub fn routed(diagram: &Diagram) -> Self {
        let mut canvas = Self::default();
        while canvas.routes.revision == 0 || canvas.is_routing() {
            canvas.routes.update(diagram);
        }
        canvas
    }

    #[cfg(test)]
    pub fn on_screen(&self, place: Pos2) -> Pos2 {
        self.view.on_screen(place)
    }

    /// The index of its link and the points of each piece of wire.
    #[cfg(test)]
    pub fn wires(&self) -> impl Iterator<Item = (usize, &[Pos2])> {
        self.routes.legs.iter().map(|leg| (leg.link, &leg.path.points[..]))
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
        self.search = Some(Search::for_node(self.view.screen.clamp(corner), None, ports));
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
            let text = "Press Shift+E to add a whole layer, or double-click to add a node.\n\n\
                A layer starts with an emitter and ends with a renderer.\n\
                Press E to add the next node of a chain.";
            let font = FontId::proportional(15.0);
            ui.painter().text(screen.center(), Align2::CENTER_CENTER, text, font, theme::FAINT);
        }

        let pointer = self.view.in_document(ui.pointer_latest_pos().unwrap_or(screen.center()));
        let dragged = match self.gesture {
            Some(Gesture::Move { start }) => pointer - start,
            _ => Vec2::ZERO,
        };
        let moving = if dragged == Vec2::ZERO {
            Selection::new()
        } else {
            sheet.diagram.with_contents(selection)
        };
        let mut pass = Pass { sheet, selection, commands, pointer, dragged, moving };
        let mut routes = std::mem::take(&mut self.routes);
        routes.update(sheet.diagram);
        let moved = (dragged != Vec2::ZERO).then(|| links::dragged_legs(&pass, &routes.legs));
        let legs = moved.as_ref().unwrap_or(&routes.legs);
        let spliced = self.spliced_link(ui, &pass, legs).filter(|_| self.view.shows_detail());
        if self.view.shows_detail() {
            self.show_detail(ui, &canvas, &mut pass, legs, spliced);
        } else {
            self.overview.paint(ui, &self.view, &pass, legs, routes.revision);
            self.answer_overview(ui, &canvas, &mut pass);
        }
        self.routes = routes;
        if self.is_routing() {
            ui.request_repaint();
        }
        self.show_reasons(ui, &pass);
        self.continue_gesture(
            ui,
            &mut pass,
            spliced.map(|link| sheet.diagram.links[link].target.clone()),
        );
        if let Some(place) =
            sheet.has_minimap.then(|| self.minimap.show(ui, &self.view, sheet)).flatten()
        {
            self.view.look_at(place);
            self.settle();
        }

        self.paint_waiting_wire(ui, sheet.diagram);
        match self.search.as_mut().map(|search| search.show(ui, sheet)) {
            Some(Outcome::Chosen(command)) => {
                commands.push(command);
                self.search = None;
            }
            Some(Outcome::Cancelled) => self.search = None,
            Some(Outcome::Open) | None => {}
        }
    }

    /// `spliced` is the link that the dragged node is over.
    fn show_detail(
        &mut self,
        ui: &mut Ui,
        canvas: &Response,
        pass: &mut Pass,
        legs: &[Leg],
        spliced: Option<usize>,
    ) {
        let pointed = self.pointed_leg(canvas, legs);
        let marked = pointed.map(|leg| leg.link).or(spliced);
        self.show_frames(ui, pass);
        self.paint_legs(ui, pass, legs.iter().filter(|leg| leg.is_clear), marked);
        self.show_notes(ui, pass);
        self.show_cards(ui, pass);
        self.paint_legs(ui, pass, legs.iter().filter(|leg| !leg.is_clear), marked);
        self.show_reroutes(ui, pass);
        self.show_values(ui, pass, legs, pointed.map(|leg| leg.link));
        let spot = |leg: &Leg| WireSpot {
            input: pass.sheet.diagram.links[leg.link].target.clone(),
            index: leg.index,
            at: pass.pointer,
        };
        let wire = pointed.map(spot);
        self.answer_background(ui, canvas, pass, wire);
    }

    fn navigate(&mut self, ui: &Ui, canvas: &Response, diagram: &Diagram, selection: &Selection) {
        self.view.resize(canvas.rect);
        if !self.is_settled
            && let Some(bounds) = diagram.extent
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

    fn answer_background(
        &mut self,
        ui: &Ui,
        canvas: &Response,
        pass: &mut Pass,
        wire: Option<WireSpot>,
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
        let insert = |input| Search::for_node(corner, None, vec![Attachment::Before(input)]);
        match wire {
            Some(spot) if canvas.clicked() && modifiers.command => {
                pass.commands.push(spot.reroute())
            }
            Some(spot) if canvas.double_clicked() => self.search = Some(insert(spot.input)),
            None if canvas.double_clicked() => self.open_search(),
            _ if canvas.clicked() && modifiers.is_none() => pass.selection.clear(),
            _ => {}
        }
        canvas.context_menu(|ui| match &self.menu_wire {
            Some(spot @ WireSpot { input, .. }) => {
                if ui.button("Insert a node…").clicked() {
                    self.search = Some(insert(input.clone()));
                }
                if ui
                    .add(egui::Button::new("Add a reroute point").shortcut_text("Ctrl+click"))
                    .clicked()
                {
                    pass.commands.push(spot.clone().reroute());
                }
                if ui.button("Unwire").clicked() {
                    pass.commands.push(Edit::Disconnect(input.clone()).into());
                }
            }
            None => menus::canvas_menu(ui, pass.commands),
        });
    }
}
