//! The list of errors and warnings, below the canvas.

use crate::app::commands::Command;
use crate::app::remarks::{Remark, Remarks};
use crate::app::theme;
use egui::{RichText, Sense, Ui};

const LINE_HEIGHT: f32 = 18.0;

/// A few lines show, and the rest scroll.
pub fn height(remarks: &Remarks) -> f32 {
    remarks.iter().len().min(4) as f32 * LINE_HEIGHT
}

pub fn show(ui: &mut Ui, remarks: &Remarks, commands: &mut Vec<Command>) {
    let remarks: Vec<&Remark> = remarks.iter().collect();
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = LINE_HEIGHT;
    egui::ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show_rows(
        ui,
        LINE_HEIGHT,
        remarks.len(),
        |ui, rows| {
            for remark in &remarks[rows] {
                let text = RichText::new(format!("{}: {}", remark.severity, remark.message));
                let label = egui::Label::new(text.color(theme::severity_color(remark.severity)));
                if ui.horizontal(|ui| ui.add(label.truncate().sense(Sense::CLICK))).inner.clicked()
                {
                    commands.extend(remark.nodes.first().cloned().map(Command::Select));
                }
            }
        },
    );
}
