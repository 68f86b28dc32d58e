//! The ruler, and below it a track for each emitter.

mod axis;
mod bars;
mod ruler;

use super::commands::Command;
use super::diagram::{Item, Port, Selection};
use super::document::Edit;
use super::playback::Track;
use super::preview::Preview;
use super::theme;
use axis::TimeAxis;
use bars::Bar;
use egui::{Align2, Color32, FontId, Id, PointerButton, Rect, Sense, Ui, UiBuilder, vec2};
use emberwire_nodes::{Family, Graph, PortType};

const NAMES: f32 = 164.0;
const RULER: f32 = 34.0;
const ROW: f32 = 19.0;

/// The height that shows this many tracks.
pub fn height(count: usize) -> f32 {
    RULER + 2.0 + count as f32 * ROW
}

/// What the tracks are of.
pub struct Score<'a> {
    pub graph: &'a Graph,
    pub selection: &'a Selection,
    pub solo: &'a Selection,
    pub preview: &'a mut Preview,
}

#[derive(Default)]
pub struct Tracks {
    /// The seconds in sight, once the user has zoomed in.
    zoomed: Option<[f64; 2]>,
    /// All the seconds. It holds still during a drag, which may change the effect's length.
    span: f64,
}

impl Tracks {
    pub fn show(&mut self, ui: &mut Ui, score: &mut Score, commands: &mut Vec<Command>) {
        let (whole, timeline) = (ui.available_rect_before_wrap(), &mut score.preview.timeline);
        let lanes = whole.with_min_x(whole.left() + NAMES.min(whole.width() / 3.0));
        // Clear of the scroll bar.
        let lanes = lanes.with_max_x(lanes.right() - 10.0);
        let (ruler, rows) = whole.split_top_bottom_at_y(whole.top() + RULER);
        if self.span == 0.0 || !ui.input(|input| input.pointer.any_down()) {
            self.span = timeline.span();
        }
        let mut axis = TimeAxis {
            screen: lanes.x_range(),
            times: self.zoomed.unwrap_or([0.0, self.span]),
            step_rate: timeline.step_rate(),
        };
        if let Some(pointer) = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(lanes)) {
            let pans = [PointerButton::Middle, PointerButton::Secondary];
            let panned = ui.input(|it| {
                if pans.iter().any(|&button| it.pointer.button_down(button)) {
                    it.pointer.delta().x
                } else {
                    0.0
                }
            });
            axis.times = axis.moved(ui, pointer.x, ruler.contains(pointer), panned, self.span);
            self.zoomed = Some(axis.times).filter(|[start, end]| end - start < self.span * 0.999);
        }
        ruler::show(ui, ruler.intersect(lanes), &axis, timeline);
        let corner = ruler.with_max_x(lanes.left() - 6.0).shrink2(vec2(0.0, 7.0));
        if self.zoomed.is_some()
            && ui.place(corner, egui::Button::new("Show all the time")).clicked()
        {
            self.zoomed = None;
        }

        let (score, mut list) =
            (&*score, ui.new_child(UiBuilder::new().max_rect(rows.with_min_y(rows.top() + 2.0))));
        let timeline = &score.preview.timeline;
        list.spacing_mut().item_spacing.y = 0.0;
        let area = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        if rows.height() >= ROW {
            area.show_rows(&mut list, ROW, timeline.tracks().len(), |ui, range| {
                for track in &timeline.tracks()[range] {
                    let (_, row) = ui.allocate_space(vec2(whole.width(), ROW));
                    score.show_row(ui, row, track, &axis, commands);
                }
            });
        }
        ruler::paint_lines(&ui.painter_at(lanes), &axis, timeline.time());
    }
}

impl Score<'_> {
    fn show_row(
        &self,
        ui: &Ui,
        row: Rect,
        track: &Track,
        axis: &TimeAxis,
        commands: &mut Vec<Command>,
    ) {
        let (diagram, painter) = (&self.preview.diagram, ui.painter());
        let (names, lane) = row.with_max_x(axis.screen.max).split_left_right_at_x(axis.screen.min);
        let card = self.preview.card_of(&track.emitter);
        let chain = card.map(|card| self.chain_from(card)).unwrap_or_default();
        let item = |&card: &usize| Item::Node(diagram.cards[card].id.clone());
        let is_selected = !self.selection.is_empty()
            && chain.iter().any(|card| self.selection.contains(&item(card)));
        painter.rect_filled(lane.shrink2(vec2(0.0, 0.5)), 0.0, theme::FIELD);
        if is_selected {
            painter.rect_filled(row, 2.0, theme::ACCENT.gamma_multiply(0.13));
        }
        let response = ui.interact(row, Id::new(("track", &track.emitter)), Sense::CLICK);
        if theme::name(response, format_args!("Track {}", track.emitter)).clicked() {
            commands.extend(card.map(|card| Command::Select(diagram.cards[card].id.clone())));
        }

        // A layer that is not on the canvas is hidden from view, and not edited.
        let emitter = card.filter(|&card| diagram.cards[card].family() == Some(Family::Emitter));
        let draws = |&card: &usize| diagram.cards[card].family() == Some(Family::Renderer);
        let renderers =
            Vec::from_iter(chain.iter().copied().filter(|card| emitter.is_some() && draws(card)));
        let is_muted = self.preview.hidden.contains(&track.emitter)
            || (!renderers.is_empty()
                && renderers.iter().all(|&card| self.graph.nodes[card].bypass));
        let is_solo = self.preview.isolated.contains(&track.emitter)
            || card.is_some_and(|card| self.solo.contains(&item(&card)));
        let switch = |place: f32, name: &str, is_on: bool| {
            let rect =
                Rect::from_center_size(names.right_center() - vec2(place, 0.0), vec2(16.0, 15.0));
            let response = ui.interact(rect, Id::new((name, &track.emitter)), Sense::CLICK);
            let fill = match () {
                () if is_on => theme::BAR,
                () if response.hovered() => theme::LINE,
                () => theme::CARD,
            };
            painter.rect_filled(rect, 2.0, fill);
            painter.text(
                rect.center(),
                Align2::CENTER_CENTER,
                &name[..1],
                FontId::proportional(11.0),
                theme::TEXT,
            );
            theme::name(response, format_args!("{name} {}", track.emitter))
                .on_hover_text(name)
                .clicked()
        };
        let path = || track.emitter.clone();
        if switch(31.0, "Solo", is_solo) {
            let on_canvas = emitter.filter(|_| !self.preview.isolated.contains(&track.emitter));
            commands.push(on_canvas.map_or(Command::Isolate(path()), |card| {
                Command::Solo(diagram.cards[card].id.clone())
            }));
        }
        if switch(13.0, "Mute", is_muted) {
            commands.push(
                match renderers.is_empty() || self.preview.hidden.contains(&track.emitter) {
                    true => Command::Hide(path()),
                    false => Edit::ToggleBypass(renderers.iter().map(item).collect()).into(),
                },
            );
        }
        let has_solo = !self.solo.is_empty() || !self.preview.isolated.is_empty();
        let is_dim = is_muted || track.is_scenery || (has_solo && !is_solo);
        let start = names.left_center() + vec2(3.0 + 10.0 * track.depth.min(5) as f32, 0.0);
        let text =
            if track.depth > 0 { format!("› {}", track.emitter) } else { track.emitter.clone() };
        let ink = if is_dim { theme::FAINT } else { theme::TEXT };
        ui.painter_at(names.with_max_x(names.right() - 42.0)).text(
            start,
            Align2::LEFT_CENTER,
            text,
            FontId::proportional(12.0),
            ink,
        );

        let owner = |card: usize| (&self.graph.nodes[card], &diagram.cards[card]);
        let emitter = emitter.map(owner);
        let event = emitter.and_then(|(node, _)| diagram.link_into(&Port::new(&node.id, "event")));
        let timer = event.map(|link| owner(link.from)).or(emitter);
        let frame = card.and_then(|card| diagram.frame_of(card));
        let color =
            frame.map_or(theme::BAR, |frame| theme::frame_color(self.graph.frames[frame].color));
        let color =
            if is_dim { Color32::from_gray(96) } else { color.lerp_to_gamma(Color32::WHITE, 0.15) };
        let bar = Bar { track, axis, rect: lane, color, emitter, timer };
        bar.paint(&ui.painter_at(lane));
        bar.show_grips(ui, commands);
    }

    /// The cards that an emitter's particles pass.
    fn chain_from(&self, emitter: usize) -> Vec<usize> {
        let (diagram, mut chain) = (&self.preview.diagram, vec![emitter]);
        for next in 0..diagram.cards.len() {
            let Some(&card) = chain.get(next) else { break };
            let onward = diagram
                .links_from(card)
                .filter(|link| diagram.carried(link) == PortType::Particles);
            chain.extend(onward.map(|link| link.to));
        }
        chain
    }
}
