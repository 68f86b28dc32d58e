//! The timeline's buttons and numbers.

use super::count;
use crate::app::commands::{Action, Command};
use crate::app::fields::NumberField;
use crate::app::playback::Timeline;
use crate::app::theme;
use egui::{Id, Sense, Ui, vec2};

/// The latest time that can be typed, in seconds.
const LATEST: f64 = 86_400.0;

pub fn show(ui: &mut Ui, timeline: &mut Timeline, commands: &mut Vec<Command>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let play = if timeline.is_playing { ("⏸", "Pause") } else { ("⏵", "Play") };
        for (action, (symbol, label), is_on) in [
            (Action::Restart, ("⏮", "Restart"), false),
            (Action::StepBack, ("⏪", "Step back"), false),
            (Action::Play, play, false),
            (Action::StepForward, ("⏩", "Step forward"), false),
            (Action::Loop, ("🔁", "Loop"), timeline.loops),
            (Action::NewSeed, ("🎲", "New seed"), false),
        ] {
            let keys = action.shortcut_text(ui);
            if theme::icon_button(ui, symbol, is_on, label, &keys).clicked() {
                commands.push(action.into());
            }
        }
        ui.add_space(4.0);
        show_numbers(ui, timeline);
    });
}

fn show_numbers(ui: &mut Ui, timeline: &mut Timeline) {
    let field = |ui: &mut Ui, field: NumberField, hint: &str, width: f32, value: f64| {
        let (cell, response) = ui.allocate_exact_size(vec2(width, 20.0), Sense::hover());
        let changed = field.show_in(ui, Id::new(hint), cell, value);
        response.on_hover_text(hint);
        changed
    };
    let seconds = |name| NumberField::new(name).unit("s").limits([0.0, LATEST]);
    let time = theme::rounded(timeline.time(), if timeline.is_playing { 1 } else { 3 });
    if let Some(time) = field(ui, seconds("Time"), "The moment shown", 62.0, time) {
        timeline.is_playing = false;
        timeline.seek_to(time);
    }
    let speed = NumberField::new("Speed").unit("×").slider([0.0, 2.0]).limits([0.01, 16.0]);
    timeline.speed =
        field(ui, speed, "The speed of playback", 52.0, timeline.speed).unwrap_or(timeline.speed);
    if timeline.loops {
        ui.add_space(3.0);
        ui.weak("end");
        let hint = "Where the loop ends. At 0, it ends when the effect does.";
        let loop_end = seconds("Loop end").zero_means("auto");
        if let Some(end) = field(ui, loop_end, hint, 48.0, timeline.loop_end.unwrap_or(0.0)) {
            timeline.loop_end = Some(end).filter(|end| *end > 0.0);
        }
    }
    let alive = timeline.inspect(|instance| instance.alive()).unwrap_or(0);
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.add(egui::Label::new(format!("{} alive", count(alive as u64))).truncate());
    });
}
