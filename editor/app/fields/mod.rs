//! Widgets for each type of value. Each is given a value, and returns another if the user
//! changed it.

mod color;
mod completion;
mod curve;
mod easing;
mod formula;
mod gradient;
mod number;
mod thumbnail;

pub use color::{color_field, color_swatch, displayed};
pub use completion::{select, takes_tab};
pub use curve::{curve_field, paint_curve};
pub use formula::formula_field;
pub use gradient::{gradient_field, paint_checkerboard, paint_gradient};
pub use number::{NumberField, vector_cell, vector_field};
pub use thumbnail::Thumbnails;

use super::theme;
use egui::{Id, Key, Rect, Sense, Ui, vec2};

const HEIGHT: f32 = 20.0;

/// The rest of the line, cut into equal cells.
fn cells<const N: usize>(ui: &mut Ui) -> [Rect; N] {
    const GAP: f32 = 2.0;
    let (line, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
    let width = (line.width() + GAP) / N as f32;
    std::array::from_fn(|cell| {
        Rect::from_min_size(line.min + vec2(cell as f32 * width, 0.0), vec2(width - GAP, HEIGHT))
    })
}

/// The entries of a menu of words.
pub fn choices(ui: &mut Ui, words: &[&str], chosen: &str) -> Option<String> {
    let list = egui::ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
        let mut clicked = None;
        for &word in words {
            if ui.selectable_label(word == chosen, word.replace('_', " ")).clicked() {
                clicked = Some(word.to_owned());
            }
        }
        clicked
    });
    list.inner
}

pub fn choice_field(
    ui: &mut Ui,
    id: Id,
    name: &str,
    words: &[&str],
    chosen: &str,
) -> Option<String> {
    let list = egui::ComboBox::from_id_salt(id).selected_text(chosen.replace('_', " ")).truncate();
    let shown =
        list.width(ui.available_width()).height(440.0).show_ui(ui, |ui| choices(ui, words, chosen));
    theme::name(shown.response, name);
    shown.inner.flatten()
}

/// A line of text that counts only once it is entered, since half a name or a path is an error.
pub fn text_field(ui: &mut Ui, id: Id, name: &str, text: &str) -> Option<String> {
    let draft = ui.data_mut(|data| data.remove_temp::<String>(id));
    let was_focused = ui.memory(|memory| memory.has_focus(id) || memory.had_focus_last_frame(id));
    let mut draft = draft.filter(|_| was_focused).unwrap_or_else(|| text.into());
    let field = egui::TextEdit::singleline(&mut draft).id(id);
    let response = theme::name(ui.add_sized([ui.available_width(), HEIGHT], field), name);
    if response.lost_focus() {
        return (draft != text && !ui.input(|input| input.key_pressed(Key::Escape)))
            .then_some(draft);
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, draft));
    }
    None
}

pub fn points_field(ui: &mut Ui, id: Id, name: &str, points: &[[f64; 3]]) -> Option<Vec<[f64; 3]>> {
    let mut changed = points.to_vec();
    for (index, &point) in points.iter().enumerate() {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
            let name = format!("{name} {}", index + 1);
            let remove = theme::icon_button(ui, "×", false, &format!("Remove {name}"), "");
            if let Some(point) = vector_field(ui, id.with(index), NumberField::new(&name), point) {
                changed[index] = point;
            } else if remove.clicked() && points.len() > 2 {
                changed.remove(index);
            }
        });
    }
    if ui.button("Add a point").clicked() {
        let [x, y, z] = points.last().copied().unwrap_or_default();
        changed.push([x + 1.0, y, z]);
    }
    (changed != points).then_some(changed)
}

/// The key that is selected in a curve or a gradient.
fn selected_key(ui: &Ui, id: Id, count: usize) -> usize {
    ui.data(|data| data.get_temp::<usize>(id)).unwrap_or(0).min(count - 1)
}

/// Whether Delete is pressed with the pointer on a field.
fn is_key_deleted(ui: &Ui, field: Rect) -> bool {
    ui.rect_contains_pointer(field)
        && !ui.text_edit_focused()
        && ui.input(|input| input.key_pressed(Key::Delete))
}

/// The places that a key can move to without passing its neighbors.
fn room_for_key(places: &[f64], key: usize, span: [f64; 2]) -> [f64; 2] {
    let before = key.checked_sub(1).map_or(span[0], |before| places[before]);
    [before, places.get(key + 1).copied().unwrap_or(span[1])]
}

/// From 0 to 1, or further if keys stand outside that.
fn span_of_keys(places: &[f64]) -> [f64; 2] {
    [places[0].min(0.0), places[places.len() - 1].max(1.0)]
}
