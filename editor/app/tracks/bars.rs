//! The bar of one track, and what dragging its parts sets.

use super::axis::TimeAxis;
use crate::app::commands::Command;
use crate::app::diagram::Card;
use crate::app::document::Edit;
use crate::app::playback::{Births, Track};
use crate::app::theme;
use egui::{
    Color32, CursorIcon, Id, Painter, PointerButton, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2,
    pos2,
};
use emberwire_nodes::{Node, Setting};

/// Keys that would be nearer than this many points give way to a plain bar.
const KEYS_APART: f64 = 9.0;

/// A node on the canvas.
pub type Owner<'a> = (&'a Node, &'a Card);

/// One input that a drag changes.
#[derive(Clone, Copy)]
struct Change {
    input: &'static str,
    /// Its value when the drag began.
    from: f64,
    /// How much of the drag it takes.
    share: f64,
    least: f64,
}

pub struct Bar<'a> {
    pub track: &'a Track,
    pub axis: &'a TimeAxis,
    pub rect: Rect,
    pub color: Color32,
    pub emitter: Option<Owner<'a>>,
    /// The node whose `delay` moves the bar: the emitter, or a child's timer.
    pub timer: Option<Owner<'a>>,
}

impl Bar<'_> {
    /// Where the line of the lifetime begins: at the last birth, or at the first if there is no last.
    fn lingers_from(&self) -> f64 {
        if self.track.last.is_finite() { self.track.last } else { self.track.first }
    }

    /// The number and the place of each burst in sight. `None` if it is drawn as a bar.
    fn keys(&self) -> Option<Vec<(u64, Pos2)>> {
        let (&Track { first, last, .. }, axis) = (self.track, self.axis);
        let Births::Bursts { interval } = self.track.births else { return None };
        let key = |number: u64| {
            (number, pos2(axis.x_of(first + number as f64 * interval), self.rect.center().y))
        };
        if interval == 0.0 {
            return Some(vec![key(0)]);
        }
        let [from, to] = [axis.times[0], axis.times[1].min(last + 1e-9)]
            .map(|time| ((time - first) / interval) as u64);
        (interval / axis.seconds_per_point() >= KEYS_APART).then(|| (from..=to).map(key).collect())
    }

    fn between(&self, from: f64, to: f64, height: f32) -> Rect {
        let (left, middle) = (self.axis.x_of(from), self.rect.center().y);
        Rect::from_x_y_ranges(
            left..=self.axis.x_of(to).max(left + 2.0),
            middle - height / 2.0..=middle + height / 2.0,
        )
    }

    pub fn paint(&self, painter: &Painter) {
        let (track, color, keys) = (self.track, self.color, self.keys());
        let strength = if track.births == Births::Possible || keys.is_some() { 0.3 } else { 0.8 };
        painter.rect_filled(
            self.between(track.first, track.last, 12.0),
            2.0,
            color.gamma_multiply(strength),
        );
        let (from, [shortest, longest]) = (self.lingers_from(), track.lifetimes);
        let ink = if track.last.is_finite() { color } else { Color32::WHITE };
        painter.rect_filled(self.between(from, from + shortest, 4.0), 1.0, ink.gamma_multiply(0.5));
        painter.rect_filled(
            self.between(from + shortest, from + longest, 4.0),
            1.0,
            ink.gamma_multiply(0.25),
        );
        painter.rect_filled(
            self.between(from + longest, from + longest, 10.0),
            0.0,
            ink.gamma_multiply(0.8),
        );
        for (_, center) in keys.into_iter().flatten() {
            let corners =
                [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| center + way * 7.0);
            painter.add(Shape::convex_polygon(
                corners.into(),
                color,
                Stroke::new(1.0, theme::FIELD),
            ));
        }
    }

    pub fn show_grips(&self, ui: &Ui, commands: &mut Vec<Command>) {
        let (track, axis) = (self.track, self.axis);
        let step = axis.snapped(1.0 / axis.step_rate);
        let number = |owner: Option<Owner>, input: &'static str, share: f64, least: f64| {
            let (node, card) = owner.filter(|(node, card)| !card.is_wired(node, input))?;
            let Setting::Number(from) = card.setting(node, input)? else { return None };
            Some(Change { input, from, share, least })
        };
        let at = |x: f32| Rect::from_x_y_ranges(x - 5.0..=x + 5.0, self.rect.y_range());
        let mut grip =
            |role: &str, area: Rect, owner: Option<Owner>, changes: &[Option<Change>]| {
                if let Some(((node, _), changes)) = owner.zip(changes.iter().copied().collect()) {
                    commands.extend(self.drag(ui, role, area, node, changes));
                }
            };
        let delay = number(self.timer, "delay", 1.0, 0.0);
        grip(
            "delay",
            self.between(track.first, track.end(), self.rect.height()),
            self.timer,
            &[delay],
        );
        let lifetime = number(self.emitter, "lifetime", 1.0, step);
        grip(
            "lifetime",
            at(axis.x_of(self.lingers_from() + track.lifetimes[1])),
            self.emitter,
            &[lifetime],
        );
        if let Some(duration) = number(self.emitter, "duration", 1.0, step) {
            // An endless bar is held at the edge of the panel.
            let end = if track.last.is_finite() {
                track.last
            } else {
                axis.time_at(axis.screen.max - 5.0)
            };
            grip(
                "duration",
                at(axis.x_of(end)),
                self.emitter,
                &[Some(Change { from: end - track.first, ..duration })],
            );
            let rest = Some(Change { share: -1.0, ..duration });
            grip(
                "start",
                at(axis.x_of(track.first)),
                self.emitter,
                &[delay, rest][..1 + usize::from(track.last.is_finite())],
            );
        }
        for (key, center) in self.keys().into_iter().flatten() {
            let (owner, change) = match key {
                0 => (self.timer, delay),
                _ => (self.emitter, number(self.emitter, "interval", 1.0 / key as f64, step)),
            };
            grip(&format!("burst {}", key + 1), at(center.x), owner, &[change]);
        }
    }

    fn drag(
        &self,
        ui: &Ui,
        role: &str,
        area: Rect,
        node: &Node,
        changes: Vec<Change>,
    ) -> Option<Command> {
        let name = format!("{} {role}", self.track.emitter);
        let id = Id::new(("grip", &name));
        // One that is dragged out of sight stays in the hand.
        let area = Rect::from_min_max(self.rect.clamp(area.min), self.rect.clamp(area.max));
        let response = theme::name(ui.interact(area, id, Sense::CLICK | Sense::DRAG), &name);
        let cursor = if role == "delay" { CursorIcon::Grab } else { CursorIcon::ResizeHorizontal };
        let response = response.on_hover_and_drag_cursor(cursor);
        if response.hovered() || response.dragged() {
            let told = changes
                .iter()
                .map(|it| format!("{} {} s", it.input, theme::number(theme::rounded(it.from, 3))));
            let (layer, text) =
                (egui::LayerId::new(egui::Order::Tooltip, id), Vec::from_iter(told).join(", "));
            let at = pos2(ui.pointer_latest_pos()?.x, self.rect.top() - 2.0);
            crate::app::canvas::paint_tag(
                &ui.layer_painter(layer),
                at,
                egui::Align2::CENTER_BOTTOM,
                &text,
                theme::TEXT,
            );
        }
        if response.clicked() {
            return Some(Command::Select(self.emitter.unwrap_or(self.timer?).0.id.clone()));
        }
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(id, changes.clone()));
        }
        let moved =
            response.total_drag_delta().filter(|_| response.dragged_by(PointerButton::Primary))?;
        let present = Vec::from_iter(changes.iter().map(|it| (it.input, it.from)));
        let changes: Vec<Change> = ui.data(|data| data.get_temp(id))?;
        // It stops where any of them would pass its least.
        let seconds = changes
            .iter()
            .fold(f64::from(moved.x) * self.axis.seconds_per_point(), |seconds, it| {
                (seconds * it.share).max(it.least - it.from) / it.share
            });
        let changed =
            |it: &Change| (it.input, self.axis.snapped(it.from + seconds * it.share).max(it.least));
        let seconds = Vec::from_iter(changes.iter().map(changed));
        let has_moved = response.drag_started() || response.drag_delta().x != 0.0;
        (has_moved && seconds != present)
            .then(|| Edit::Retime { node: node.id.clone(), seconds }.into())
    }
}
