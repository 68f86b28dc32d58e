//! The panels around the canvas and the viewport.

pub mod annotations;
pub mod controls;
pub mod inspector;
pub mod keys;
pub mod listing;
pub mod particle;
pub mod problems;
pub mod systems;
pub mod transport;

use egui::{Align, Layout, Response, Ui, WidgetText, vec2};

const LINE_HEIGHT: f32 = 20.0;

/// The start of a line of a form. A long label takes two lines, lest it lose its unit.
fn form_label(ui: &mut Ui, label: impl Into<WidgetText>) -> Response {
    let size = vec2((ui.available_width() * 0.36).clamp(70.0, 130.0), LINE_HEIGHT);
    let shown = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(size);
        ui.add(egui::Label::new(label).wrap())
    });
    shown.inner
}

/// A line of a form: a label, and a field that takes the rest.
pub fn labelled<R>(ui: &mut Ui, label: &str, field: impl FnOnce(&mut Ui) -> R) -> R {
    ui.horizontal(|ui| {
        form_label(ui, label);
        field(ui)
    })
    .inner
}

/// Puts a small button at the end of a line, and a field in the rest. Returns whether the button
/// was clicked. With no symbol, its place stays empty so that fields line up.
fn ending_in_button(
    ui: &mut Ui,
    symbol: Option<&str>,
    name: &str,
    field: impl FnOnce(&mut Ui),
) -> bool {
    const WIDTH: f32 = 18.0;
    ui.spacing_mut().item_spacing.x = 2.0;
    let size = vec2((ui.available_width() - WIDTH - 2.0).max(20.0), LINE_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(size);
        field(ui);
    });
    let (rect, _) = ui.allocate_exact_size(vec2(WIDTH, LINE_HEIGHT), egui::Sense::hover());
    symbol.is_some_and(|symbol| {
        // Tab passes it by, on the way from value to value.
        let button = egui::Button::new(symbol).frame(false).sense(egui::Sense::CLICK);
        super::theme::name(ui.place(rect, button), name).on_hover_text(name).clicked()
    })
}

/// A whole number with its thousands set apart.
pub fn count(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}
