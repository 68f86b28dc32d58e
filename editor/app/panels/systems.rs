//! The counts and the cost of each system.

use super::count;
use crate::app::commands::{Action, Command};
use crate::app::theme;
use egui::{Align2, FontId, Id, Sense, Ui, pos2, vec2};
use emberwire_runtime::Instance;

/// Where the columns of numbers end, as shares of the width.
const COLUMNS: [f32; 3] = [0.53, 0.77, 0.98];

pub fn show(ui: &mut Ui, instance: &Instance, commands: &mut Vec<Command>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    row(ui, "system", ["alive", "dropped", "µs/step"].map(Into::into), [theme::FAINT; 4]);
    for system in instance.systems() {
        // Smoothed, or the number could not be read while the effect plays.
        let (id, micros) =
            (Id::new(("step time", system.emitter)), system.step_time.as_secs_f32() * 1e6);
        let micros = ui.data_mut(|data| {
            let mean = data.get_temp_mut_or(id, micros);
            *mean += (micros - *mean) * 0.1;
            *mean
        });
        let numbers = [count(system.alive as u64), count(system.dropped), format!("{micros:.1}")];
        let dropped = if system.dropped > 0 { theme::WARNING } else { theme::LABEL };
        let response =
            row(ui, system.emitter, numbers, [theme::TEXT, theme::TEXT, dropped, theme::LABEL]);
        let mut hint = format!("{} born, {} died.", count(system.born), count(system.died));
        if system.dropped > 0 {
            hint.push_str("\nBirths are dropped when the emitter's capacity is full.");
        }
        if response.on_hover_text(hint).clicked() {
            commands.extend(system.emitter.split('/').next().map(|id| Command::Select(id.into())));
        }
    }
    ui.add_space(8.0);
    if ui.button("Show the compiled plan").clicked() {
        commands.push(Action::Listing.into());
    }
}

fn row(
    ui: &mut Ui,
    name: &str,
    numbers: [String; 3],
    colors: [egui::Color32; 4],
) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::CLICK);
    if response.hovered() {
        ui.painter().rect_filled(rect, 2.0, ui.visuals().faint_bg_color);
    }
    let (font, mut room) = (FontId::proportional(12.0), rect);
    for ((text, share), color) in numbers.iter().zip(COLUMNS).zip(&colors[1..]) {
        let end = pos2(rect.left() + rect.width() * share, rect.center().y);
        let used = ui.painter().text(end, Align2::RIGHT_CENTER, text, font.clone(), *color);
        room.max.x = room.max.x.min(used.left() - 4.0);
    }
    ui.painter_at(room).text(rect.left_center(), Align2::LEFT_CENTER, name, font, colors[0]);
    let [alive, dropped, micros] = numbers;
    theme::name(response, format_args!("{name}: {alive} alive, {dropped} dropped, {micros} µs"))
}
