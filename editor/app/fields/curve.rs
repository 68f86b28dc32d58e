//! A curve with keys and tangents to drag.

use super::easing::{self, Easing};
use super::{NumberField, cells, is_key_deleted, room_for_key, selected_key, span_of_keys};
use crate::app::theme;
use egui::emath::RectTransform;
use egui::{
    Align2, Color32, FontId, Id, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, pos2, vec2,
};
use emberwire_nodes::{Curve, CurveKey, Interpolation};

const TANGENT_LENGTH: f32 = 30.0;

/// Each key is its place, its value and, where it is rounded, its slope.
type Preset = (&'static str, &'static [(f64, f64, Option<f64>)]);
const PRESETS: [Preset; 8] = [
    ("Constant", &[(0.0, 1.0, None), (1.0, 1.0, None)]),
    ("Grow", &[(0.0, 0.0, None), (1.0, 1.0, None)]),
    ("Shrink", &[(0.0, 1.0, None), (1.0, 0.0, None)]),
    ("Ease in", &[(0.0, 0.0, Some(0.0)), (1.0, 1.0, Some(2.0))]),
    ("Ease out", &[(0.0, 0.0, Some(3.0)), (1.0, 1.0, Some(0.0))]),
    ("Swell", &[(0.0, 0.0, Some(4.0)), (0.5, 1.0, Some(0.0)), (1.0, 0.0, Some(-4.0))]),
    ("Pop and fade", &[(0.0, 0.0, None), (0.1, 1.0, Some(0.0)), (1.0, 0.0, Some(0.0))]),
    ("Hold and drop", &[(0.0, 1.0, None), (0.7, 1.0, Some(0.0)), (1.0, 0.0, None)]),
];

fn places(curve: &Curve) -> Vec<f64> {
    curve.keys.iter().map(|key| key.t).collect()
}

/// The part of the curve's plane that a plot shows, with its top first.
fn bounds(curve: &Curve, interpolation: Interpolation) -> Rect {
    let [start, end] = span_of_keys(&places(curve)).map(|t| t as f32);
    let sample = curve.sampler(interpolation);
    let samples = (0..=32).map(|step| sample(start + (end - start) * step as f32 / 32.0));
    let values = samples.chain(curve.keys.iter().map(|key| key.value as f32));
    let (low, high) =
        values.fold((0.0_f32, 1.0_f32), |(low, high), it| (low.min(it), high.max(it)));
    Rect::from_min_max(pos2(start, high), pos2(end, low))
}

fn paint_line(painter: &Painter, plot: RectTransform, curve: &Curve, interpolation: Interpolation) {
    let sample = curve.sampler(interpolation);
    let steps = (plot.to().width() / 2.0).max(2.0) as u32;
    let point = |step| {
        let t = plot.from().left() + plot.from().width() * step as f32 / steps as f32;
        plot * pos2(t, sample(t))
    };
    painter.add(Shape::line((0..=steps).map(point).collect(), Stroke::new(1.4, theme::ACCENT)));
}

/// A small picture of a curve.
pub fn paint_curve(painter: &Painter, rect: Rect, curve: &Curve, interpolation: Interpolation) {
    painter.rect_filled(rect, 2.0, theme::FIELD);
    let plot = RectTransform::from_to(bounds(curve, interpolation), rect.shrink(2.0));
    paint_line(painter, plot, curve, interpolation);
}

pub fn curve_field(
    ui: &mut Ui,
    id: Id,
    name: &str,
    curve: &Curve,
    interpolation: Interpolation,
    height: f32,
) -> Option<Curve> {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let response = theme::name(ui.interact(rect, id, Sense::CLICK), name)
        .on_hover_text("Double-click to add a key. Right-click a key to remove it.");
    // The scale holds still during a drag, or a key would run away from the pointer.
    let held = ui.data(|data| data.get_temp::<Rect>(id)).filter(|_| ui.dragged_id().is_some());
    let shown = held.unwrap_or_else(|| bounds(curve, interpolation));
    ui.data_mut(|data| data.insert_temp(id, shown));
    let plot = RectTransform::from_to(shown, rect.shrink(12.0));
    let selected = selected_key(ui, id, curve.keys.len());
    let mut editor = CurveEditor { id, name, curve: curve.clone(), interpolation, plot, selected };

    editor.paint_grid(&ui.painter_at(rect), rect);
    paint_line(&ui.painter_at(rect), plot, curve, interpolation);
    editor.show_tangents(ui, rect);
    editor.show_keys(ui, rect);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.double_clicked()) {
        let [t, value] = editor.at_pointer(plot.to().clamp(pointer));
        editor.selected = editor.curve.keys.partition_point(|key| key.t <= t);
        editor.curve.keys.insert(editor.selected, CurveKey { t, value, slopes: None });
    }
    editor.show_numbers(ui);
    ui.horizontal_wrapped(|ui| editor.show_buttons(ui));
    ui.data_mut(|data| data.insert_temp(id, editor.selected));
    (editor.curve != *curve).then_some(editor.curve)
}

struct CurveEditor<'a> {
    id: Id,
    name: &'a str,
    curve: Curve,
    interpolation: Interpolation,
    plot: RectTransform,
    selected: usize,
}

impl CurveEditor<'_> {
    fn on_screen(&self, key: &CurveKey) -> Pos2 {
        self.plot * pos2(key.t as f32, key.value as f32)
    }

    fn at_pointer(&self, pointer: Pos2) -> [f64; 2] {
        let place = self.plot.inverse() * pointer;
        [place.x, place.y].map(|it| theme::rounded(it.into(), 2))
    }

    fn has_tangents(&self) -> bool {
        matches!(self.interpolation, Interpolation::Linear | Interpolation::Smooth)
    }

    fn paint_grid(&self, painter: &Painter, rect: Rect) {
        painter.rect_filled(rect, 3.0, theme::FIELD);
        let (inner, faint) = (*self.plot.to(), Stroke::new(1.0, Color32::from_rgb(44, 46, 54)));
        for quarter in 0..=4 {
            let point = inner.lerp_inside(Vec2::splat(quarter as f32 / 4.0));
            painter.vline(point.x, inner.y_range(), faint);
            painter.hline(inner.x_range(), point.y, faint);
        }
        for (value, corner, align) in [
            (self.plot.from().min.y, inner.left_top() + vec2(8.0, 1.0), Align2::LEFT_BOTTOM),
            (self.plot.from().max.y, inner.left_bottom() + vec2(8.0, -1.0), Align2::LEFT_TOP),
        ] {
            let text = theme::number(theme::rounded(value.into(), 2));
            painter.text(corner, align, text, FontId::proportional(10.5), theme::FAINT);
        }
        if self.interpolation == Interpolation::Bezier {
            let controls = self.curve.keys.iter().map(|key| self.on_screen(key)).collect();
            painter.add(Shape::line(controls, Stroke::new(1.0, theme::LINE)));
        }
    }

    fn show_keys(&mut self, ui: &Ui, rect: Rect) {
        let places = places(&self.curve);
        let mut removed = is_key_deleted(ui, rect).then_some(self.selected);
        for index in 0..places.len() {
            let center = rect.clamp(self.on_screen(&self.curve.keys[index]));
            let area = Rect::from_center_size(center, Vec2::splat(14.0));
            let response =
                ui.interact(area, self.id.with(("key", index)), Sense::CLICK | Sense::DRAG);
            let response = theme::name(response, format_args!("{} key {}", self.name, index + 1));
            if response.is_pointer_button_down_on() || response.clicked() {
                self.selected = index;
            }
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                let [t, value] = self.at_pointer(pointer);
                let [low, high] = room_for_key(&places, index, span_of_keys(&places));
                let key = &mut self.curve.keys[index];
                (key.t, key.value) = (t.clamp(low, high), value);
            }
            if response.secondary_clicked() {
                removed = Some(index);
            }
            let fill = if index == self.selected { Color32::WHITE } else { theme::ACCENT };
            let radius = if response.hovered() { 5.5 } else { 4.0 };
            ui.painter().circle(center, radius, fill, Stroke::new(1.0, theme::FIELD));
        }
        if let Some(index) = removed {
            self.remove(index);
        }
    }

    fn remove(&mut self, key: usize) {
        if self.curve.keys.len() > 1 {
            self.curve.keys.remove(key);
            self.selected = self.selected.min(self.curve.keys.len() - 1);
        }
    }

    /// The slopes into and out of the selected key, whether it has its own or not.
    fn slopes(&self) -> [f64; 2] {
        const STEP: f32 = 1e-3;
        let key = self.curve.keys[self.selected];
        let (sample, t) = (self.curve.sampler(self.interpolation), key.t as f32);
        let slope = |step: f32| theme::rounded(((sample(t + step) - sample(t)) / step).into(), 2);
        key.slopes.unwrap_or([slope(-STEP), slope(STEP)])
    }

    /// The two handles turn together, unless Alt is held.
    fn show_tangents(&mut self, ui: &Ui, rect: Rect) {
        let (key, slopes) = (self.curve.keys[self.selected], self.slopes());
        let center = self.on_screen(&key);
        let has_side = [self.selected > 0, self.selected + 1 < self.curve.keys.len()];
        for side in (0..2).filter(|&side| has_side[side]) {
            if !self.has_tangents() {
                break;
            }
            let sign = [-1.0, 1.0][side];
            let along = (vec2(1.0, slopes[side] as f32) * self.plot.scale()).normalized() * sign;
            let end = rect.shrink(4.0).clamp(center + along * TANGENT_LENGTH);
            let area = Rect::from_center_size(end, Vec2::splat(12.0));
            let response = ui.interact(area, self.id.with(("tangent", side)), Sense::DRAG);
            let response = theme::name(
                response,
                format_args!("{} tangent {}", self.name, ["in", "out"][side]),
            )
            .on_hover_text("Drag to bend the curve. Hold Alt to turn one side alone.");
            let painter = ui.painter_at(rect);
            painter.line_segment([center, end], Stroke::new(1.0, theme::LABEL));
            painter.circle(end, 3.0, theme::FIELD, Stroke::new(1.2, theme::TEXT));
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                let reach = (pointer - center) * sign;
                let run = vec2(reach.x.max(2.0), reach.y) / self.plot.scale();
                let mut turned = [theme::rounded((run.y / run.x).into(), 2); 2];
                if ui.input(|input| input.modifiers.alt) {
                    turned[1 - side] = slopes[1 - side];
                }
                self.curve.keys[self.selected].slopes = Some(turned);
            }
        }
    }

    /// Reshapes the way from the selected key to the next, or to the last key from the one before.
    fn ease(&mut self, easing: Easing) {
        let first = self.selected.min(self.curve.keys.len() - 2);
        let [before, after] = [first, first + 1].map(|key| {
            self.selected = key;
            self.slopes()
        });
        let (from, to) = (self.curve.keys[first], self.curve.keys[first + 1]);
        let (run, rise) = (to.t - from.t, to.value - from.value);
        let key = |t: f64| {
            let [arriving, leaving] =
                easing.slopes(t).map(|slope| theme::rounded(slope * rise / run.max(1e-9), 3));
            let slopes = [
                if t == 0.0 { before[0] } else { arriving },
                if t == 1.0 { after[1] } else { leaving },
            ];
            let [t, value] = [from.t + t * run, from.value + easing.at(t) * rise]
                .map(|it| theme::rounded(it, 4));
            CurveKey { t, value, slopes: Some(slopes) }
        };
        self.curve.keys.splice(first..=first + 1, easing.times().into_iter().map(key));
        self.selected = first;
    }

    fn show_numbers(&mut self, ui: &mut Ui) {
        let [left, right] = cells(ui);
        let room = room_for_key(&places(&self.curve), self.selected, [-1e15, 1e15]);
        let key = &mut self.curve.keys[self.selected];
        let names = ["place", "value"].map(|part| format!("{} {part}", self.name));
        let place = NumberField::new(&names[0]).limits(room).prefix("at ");
        key.t = place.show_in(ui, self.id.with("place"), left, key.t).unwrap_or(key.t);
        let value = NumberField::new(&names[1]).prefix("value ");
        key.value = value.show_in(ui, self.id.with("value"), right, key.value).unwrap_or(key.value);
    }

    fn show_buttons(&mut self, ui: &mut Ui) {
        ui.menu_button("Presets", |ui| {
            for (name, keys) in PRESETS {
                let key = |&(t, value, slope): &(f64, f64, Option<f64>)| CurveKey {
                    t,
                    value,
                    slopes: slope.map(|slope| [slope; 2]),
                };
                let preset = Curve { keys: keys.iter().map(key).collect() };
                ui.horizontal(|ui| {
                    let picture = ui.allocate_response(vec2(44.0, 20.0), Sense::CLICK);
                    paint_curve(ui.painter(), picture.rect, &preset, self.interpolation);
                    if ui.button(name).union(picture).clicked() {
                        (self.curve, self.selected) = (preset, 0);
                    }
                });
            }
        });
        if self.has_tangents() && self.curve.keys.len() > 1 {
            if let Some(easing) =
                ui.menu_button("Ease", |ui| easing::menu(ui, true)).inner.flatten()
            {
                self.ease(easing);
            }
            let [arriving, leaving] = self.slopes();
            ui.menu_button("Tangents", |ui| {
                let mean = theme::rounded((arriving + leaving) / 2.0, 2);
                let options = [("Automatic", None), ("Rounded", Some(mean)), ("Level", Some(0.0))];
                for (name, slope) in options {
                    if ui.button(name).clicked() {
                        self.curve.keys[self.selected].slopes = slope.map(|slope| [slope; 2]);
                    }
                }
            });
        }
        if ui.add_enabled(self.curve.keys.len() > 1, egui::Button::new("Remove key")).clicked() {
            self.remove(self.selected);
        }
    }
}
