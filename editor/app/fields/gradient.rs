//! A gradient with keys to drag.

use super::color::{color_swatch, displayed};
use super::easing::{self, Easing};
use super::{NumberField, cells, is_key_deleted, room_for_key, selected_key, span_of_keys};
use crate::app::theme;
use egui::{Color32, Id, Painter, Rect, Sense, Shape, Stroke, Ui, Vec2, pos2, vec2};
use emberwire_nodes::{Gradient, GradientKey, Interpolation};

const KEY_SIZE: Vec2 = vec2(12.0, 16.0);

type Preset = (&'static str, &'static [(f64, [f64; 4])]);
const PRESETS: [Preset; 8] = [
    ("Fade out", &[(0.0, [1.0; 4]), (1.0, [1.0, 1.0, 1.0, 0.0])]),
    (
        "Fade in and out",
        &[
            (0.0, [1.0, 1.0, 1.0, 0.0]),
            (0.15, [1.0; 4]),
            (0.6, [1.0; 4]),
            (1.0, [1.0, 1.0, 1.0, 0.0]),
        ],
    ),
    (
        "Fire",
        &[(0.0, [4.0, 2.6, 0.9, 1.0]), (0.4, [2.5, 0.6, 0.06, 0.8]), (1.0, [0.5, 0.02, 0.0, 0.0])],
    ),
    (
        "Sparks",
        &[(0.0, [9.0, 7.0, 4.0, 1.0]), (0.5, [6.0, 1.8, 0.25, 1.0]), (1.0, [2.0, 0.15, 0.0, 0.0])],
    ),
    (
        "Smoke",
        &[(0.0, [0.1, 0.1, 0.1, 0.0]), (0.2, [0.2, 0.2, 0.2, 0.5]), (1.0, [0.4, 0.4, 0.4, 0.0])],
    ),
    (
        "Water",
        &[(0.0, [0.8, 0.95, 1.0, 0.9]), (0.7, [0.2, 0.5, 1.0, 0.6]), (1.0, [0.1, 0.3, 0.9, 0.0])],
    ),
    (
        "Magic",
        &[(0.0, [1.5, 5.0, 6.0, 1.0]), (0.5, [2.0, 0.5, 6.0, 1.0]), (1.0, [3.0, 0.1, 1.2, 0.0])],
    ),
    (
        "Rainbow",
        &[
            (0.0, [1.0, 0.0, 0.0, 1.0]),
            (0.2, [1.0, 1.0, 0.0, 1.0]),
            (0.4, [0.0, 1.0, 0.0, 1.0]),
            (0.6, [0.0, 1.0, 1.0, 1.0]),
            (0.8, [0.0, 0.0, 1.0, 1.0]),
            (1.0, [1.0, 0.0, 1.0, 1.0]),
        ],
    ),
];

fn places(gradient: &Gradient) -> Vec<f64> {
    gradient.keys.iter().map(|key| key.t).collect()
}

pub fn paint_checkerboard(painter: &Painter, rect: Rect) {
    let mut mesh = egui::Mesh::default();
    mesh.add_colored_rect(rect, Color32::from_gray(26));
    let side = (rect.height() / (rect.height() / 8.0).round().max(2.0)).max(2.0);
    for column in 0..(rect.width() / side).ceil() as u32 {
        for row in (column % 2..(rect.height() / side).round() as u32).step_by(2) {
            let corner = rect.min + vec2(column as f32, row as f32) * side;
            let square = Rect::from_min_size(corner, Vec2::splat(side)).intersect(rect);
            mesh.add_colored_rect(square, Color32::from_gray(62));
        }
    }
    painter.add(mesh);
}

/// The gradient over a checkerboard, which shows its alpha.
pub fn paint_gradient(
    painter: &Painter,
    rect: Rect,
    gradient: &Gradient,
    interpolation: Interpolation,
) {
    paint_checkerboard(painter, rect);
    let mut mesh = egui::Mesh::default();
    let [start, end] = span_of_keys(&places(gradient));
    let (sample, steps) = (gradient.sampler(interpolation), (rect.width() / 2.0).max(1.0) as u32);
    for step in 0..=steps {
        let share = f64::from(step) / f64::from(steps);
        let color = displayed(sample((start + (end - start) * share) as f32).map(f64::from));
        let x = rect.left() + rect.width() * share as f32;
        let top = mesh.vertices.len() as u32;
        mesh.colored_vertex(pos2(x, rect.top()), color);
        mesh.colored_vertex(pos2(x, rect.bottom()), color);
        if step > 0 {
            mesh.add_triangle(top - 2, top - 1, top);
            mesh.add_triangle(top - 1, top, top + 1);
        }
    }
    painter.add(mesh);
}

pub fn gradient_field(
    ui: &mut Ui,
    id: Id,
    name: &str,
    original: &Gradient,
    interpolation: Interpolation,
    height: f32,
) -> Option<Gradient> {
    let size = vec2(ui.available_width(), height + KEY_SIZE.y);
    let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
    let bar = rect.shrink2(vec2(KEY_SIZE.x / 2.0, 0.0)).with_max_y(rect.top() + height);
    let response = theme::name(ui.interact(rect, id, Sense::CLICK), name)
        .on_hover_text("Double-click to add a key. Right-click a key to remove it.");
    paint_gradient(ui.painter(), bar, original, interpolation);

    let mut gradient = original.clone();
    let places = places(original);
    let [start, end] = span_of_keys(&places);
    let at_pointer = |x: f32| {
        let share = ((x - bar.left()) / bar.width()).clamp(0.0, 1.0);
        theme::rounded(start + (end - start) * f64::from(share), 2)
    };
    let mut selected = selected_key(ui, id, places.len());
    let mut removed = is_key_deleted(ui, rect).then_some(selected);
    for (index, key) in gradient.keys.iter_mut().enumerate() {
        let tip =
            bar.left_bottom() + Vec2::X * bar.width() * ((key.t - start) / (end - start)) as f32;
        let area = Rect::from_min_size(tip - Vec2::X * KEY_SIZE.x / 2.0, KEY_SIZE);
        let handle = ui.interact(area, id.with(("key", index)), Sense::CLICK | Sense::DRAG);
        let handle = theme::name(handle, format_args!("{name} key {}", index + 1));
        if handle.is_pointer_button_down_on() || handle.clicked() {
            selected = index;
        }
        if let Some(pointer) = handle.interact_pointer_pos().filter(|_| handle.dragged()) {
            let [low, high] = room_for_key(&places, index, [start, end]);
            key.t = at_pointer(pointer.x).clamp(low, high);
        }
        if handle.secondary_clicked() {
            removed = Some(index);
        }
        let body = area.shrink(1.0).with_min_y(area.top() + 5.0);
        let corners =
            vec![tip, body.right_top(), body.right_bottom(), body.left_bottom(), body.left_top()];
        let outline = if index == selected {
            Stroke::new(2.0, Color32::WHITE)
        } else {
            Stroke::new(1.0, theme::FAINT)
        };
        let [red, green, blue, _] = key.color;
        ui.painter().add(Shape::convex_polygon(
            corners,
            displayed([red, green, blue, 1.0]),
            outline,
        ));
    }
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.double_clicked()) {
        let t = at_pointer(pointer.x);
        let color =
            original.sampler(interpolation)(t as f32).map(|it| theme::rounded(it.into(), 4));
        selected = gradient.keys.partition_point(|key| key.t <= t);
        gradient.keys.insert(selected, GradientKey { t, color });
    }

    show_key(ui, id, name, &mut gradient, selected);
    ui.horizontal(|ui| {
        if let Some(preset) = ui.menu_button("Presets", presets).inner.flatten() {
            (gradient, selected) = (preset, 0);
        }
        if gradient.keys.len() > 1
            && let Some(easing) =
                ui.menu_button("Ease", |ui| easing::menu(ui, false)).inner.flatten()
        {
            ease(&mut gradient, selected, easing);
        }
        if ui.add_enabled(gradient.keys.len() > 1, egui::Button::new("Remove key")).clicked() {
            removed = Some(selected);
        }
    });
    if let Some(index) = removed.filter(|_| gradient.keys.len() > 1) {
        gradient.keys.remove(index);
    }
    ui.data_mut(|data| data.insert_temp(id, selected));
    (gradient != *original).then_some(gradient)
}

/// Adds keys on the way from a key to the next, or to the last key from the one before.
fn ease(gradient: &mut Gradient, key: usize, easing: Easing) {
    let first = key.min(gradient.keys.len() - 2);
    let (from, to) = (gradient.keys[first], gradient.keys[first + 1]);
    let mix = |from: f64, to: f64, share: f64| theme::rounded(from + (to - from) * share, 4);
    let between = [0.2, 0.4, 0.6, 0.8].map(|t| GradientKey {
        t: mix(from.t, to.t, t),
        color: std::array::from_fn(|channel| {
            mix(from.color[channel], to.color[channel], easing.at(t))
        }),
    });
    gradient.keys.splice(first + 1..first + 1, between);
}

fn show_key(ui: &mut Ui, id: Id, name: &str, gradient: &mut Gradient, selected: usize) {
    let room = room_for_key(&places(gradient), selected, [-1e15, 1e15]);
    let key = &mut gradient.keys[selected];
    let [left, middle, right] = cells(ui);
    let names = ["place", "color", "alpha"].map(|part| format!("{name} {part}"));
    let place = NumberField::new(&names[0]).limits(room).prefix("at ");
    key.t = place.show_in(ui, id.with("place"), left, key.t).unwrap_or(key.t);
    key.color =
        color_swatch(ui, id.with("color"), middle, &names[1], key.color).unwrap_or(key.color);
    let alpha = NumberField::new(&names[2]).slider([0.0, 1.0]).limits([0.0, 1.0]).prefix("alpha ");
    key.color[3] = alpha.show_in(ui, id.with("alpha"), right, key.color[3]).unwrap_or(key.color[3]);
}

fn presets(ui: &mut Ui) -> Option<Gradient> {
    let mut chosen = None;
    for (name, keys) in PRESETS {
        let preset =
            Gradient { keys: keys.iter().map(|&(t, color)| GradientKey { t, color }).collect() };
        ui.horizontal(|ui| {
            let picture = ui.allocate_response(vec2(70.0, 16.0), Sense::CLICK);
            paint_gradient(ui.painter(), picture.rect, &preset, Interpolation::Linear);
            if ui.button(name).union(picture).clicked() {
                chosen = Some(preset);
            }
        });
    }
    chosen
}
