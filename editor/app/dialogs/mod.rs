//! What the editor shows over its window.

pub mod bake;
pub mod chooser;
pub mod gallery;
pub mod help;
pub mod starters;

use super::theme;
use egui::{Color32, Context, Id, Key, Ui};

/// Shows a modal frame with a heading. Returns `None` if the user presses Escape.
pub fn modal<R>(
    context: &Context,
    heading: &str,
    width: f32,
    contents: impl FnOnce(&mut Ui) -> R,
) -> Option<R> {
    let id = Id::new(("dialog", heading));
    let is_escaped =
        !context.any_popup_open() && context.input(|input| input.key_pressed(Key::Escape));
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(16.0).corner_radius(8.0);
    let modal =
        egui::Modal::new(id).area(egui::Modal::default_area(id).fade_in(false)).frame(frame);
    let shown = modal.backdrop_color(Color32::from_black_alpha(140)).show(context, |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 6.0;
        ui.label(egui::RichText::new(heading).heading().color(theme::TEXT));
        contents(ui)
    });
    (!is_escaped).then_some(shown.inner)
}

/// A row of buttons, of which Enter presses the first. Returns the index of the one pressed.
pub fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.add_space(6.0);
    let mut pressed = None;
    ui.horizontal(|ui| {
        for (index, &label) in labels.iter().enumerate() {
            let button =
                egui::Button::new(label).min_size(egui::vec2(84.0, 26.0)).selected(index == 0);
            if ui.add(button).clicked() {
                pressed = Some(index);
            }
        }
    });
    let is_entered = !ui.is_sizing_pass() && ui.input(|input| input.key_pressed(Key::Enter));
    pressed.or(is_entered.then_some(0))
}

pub enum Answer {
    Waiting,
    Cancelled,
    /// The index of the button.
    Chose(usize),
}

/// Asks with buttons. The last one cancels, like Escape.
pub fn ask(context: &Context, heading: &str, text: &str, labels: &[&str]) -> Answer {
    let shown = modal(context, heading, 420.0, |ui| {
        ui.label(text);
        buttons(ui, labels)
    });
    match shown {
        Some(None) => Answer::Waiting,
        Some(Some(index)) if index + 1 < labels.len() => Answer::Chose(index),
        _ => Answer::Cancelled,
    }
}
