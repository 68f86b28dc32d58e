//! Everything about the picked particle.

use super::labelled;
use crate::app::playback::Trace;
use crate::app::theme;
use egui::{RichText, Ui};
use emberwire_runtime::NamedValue;

pub fn show(ui: &mut Ui, picked: &mut Option<Trace>) {
    let Some(trace) = picked else {
        ui.weak("Click a particle in the viewport to see its attributes, its path, and its value on every wire.");
        return;
    };
    let heading = ui.horizontal(|ui| {
        let is_released = theme::icon_button(ui, "×", false, "Let the particle go", "").clicked();
        ui.add(
            egui::Label::new(
                RichText::new(format!("Particle {} of {}", trace.id, trace.emitter)).strong(),
            )
            .truncate(),
        );
        is_released
    });
    match &trace.now {
        Some(now) => {
            values(ui, &now.attributes);
            if !now.wires.is_empty() {
                theme::section(ui, "Wires");
            }
            values(ui, &now.wires);
        }
        None => _ = ui.weak("It is not alive at this moment."),
    }
    if heading.inner {
        *picked = None;
    }
}

fn values(ui: &mut Ui, values: &[NamedValue]) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for NamedValue { name, components, .. } in values {
        let unit = match name.as_str() {
            "position" | "size" => " m",
            "velocity" => " m/s",
            "age" | "lifetime" => " s",
            "mass" => " kg",
            _ => "",
        };
        let text = RichText::new(theme::numbers(components) + unit).size(12.0).color(theme::TEXT);
        labelled(ui, name.strip_suffix(".value").unwrap_or(name), |ui| {
            ui.add(egui::Label::new(text).truncate())
        });
    }
}
