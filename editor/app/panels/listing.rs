//! The compiled plan as text.

use egui::{RichText, TextStyle, Ui};

pub fn show(ui: &mut Ui, listing: &str) {
    if ui.button("Copy the listing").clicked() {
        ui.copy_text(listing.into());
    }
    let lines: Vec<&str> = listing.lines().collect();
    ui.spacing_mut().item_spacing.y = 1.0;
    let height = ui.text_style_height(&TextStyle::Monospace);
    egui::ScrollArea::both().auto_shrink(false).show_rows(ui, height, lines.len(), |ui, rows| {
        for line in &lines[rows] {
            let text = RichText::new(*line).monospace();
            ui.add(
                egui::Label::new(if line.starts_with(' ') { text } else { text.strong() }).extend(),
            );
        }
    });
}
