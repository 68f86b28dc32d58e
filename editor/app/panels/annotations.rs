//! The inspector's pages for notes and frames.

use super::labelled;
use crate::app::diagram::Item;
use crate::app::document::Edit;
use crate::app::fields::select;
use crate::app::theme;
use egui::{Context, Id, Sense, Stroke, StrokeKind, TextEdit, Ui, Vec2};
use emberwire_nodes::{Frame, Note};

/// Gives an item's field the keyboard once it shows. A widget that is not there must not have it.
pub fn start_writing(context: &Context, item: &Item) {
    context.data_mut(|data| data.insert_temp(Id::new(("text", item)), true));
}

/// The id of an item's field, which holds this text.
fn field_of(ui: &Ui, item: Item, text: &str) -> Id {
    let id = Id::new(("text", &item));
    if ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some() {
        select(ui, id, 0..text.chars().count());
    }
    id
}

pub fn show_note(ui: &mut Ui, index: usize, note: &Note) -> Option<Edit> {
    ui.heading("Note");
    let (id, mut text) = (field_of(ui, Item::Note(index), &note.text), note.text.clone());
    let field = TextEdit::multiline(&mut text).id(id).desired_rows(8);
    let field = field.desired_width(f32::INFINITY).hint_text("Say how this part works.");
    theme::name(ui.add(field), "Note text").changed().then_some(Edit::SetNote { note: index, text })
}

pub fn show_frame(ui: &mut Ui, index: usize, frame: &Frame) -> Option<Edit> {
    ui.heading("Frame");
    let (mut title, mut color) = (frame.title.clone(), frame.color);
    let field = TextEdit::singleline(&mut title).id(field_of(ui, Item::Frame(index), &frame.title));
    labelled(ui, "title", |ui| {
        theme::name(ui.add(field.desired_width(f32::INFINITY)), "Frame title")
    });
    labelled(ui, "color", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (name, each) in theme::FRAME_COLORS {
            let (rect, response) = ui.allocate_exact_size(Vec2::splat(18.0), Sense::click());
            let outline =
                if each == frame.color { Stroke::new(2.0, theme::TEXT) } else { Stroke::NONE };
            ui.painter().rect(rect, 3.0, theme::frame_color(each), outline, StrokeKind::Inside);
            if theme::name(response, name).clicked() {
                color = each;
            }
        }
    });
    ui.weak("Drag its title to move it with its nodes. Drop a node on it to add that.");
    (title != frame.title || color != frame.color).then_some(Edit::SetFrame {
        frame: index,
        title,
        color,
    })
}
