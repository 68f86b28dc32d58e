//! What a new graph can start as.

use super::{Answer, modal};
use crate::app::theme;
use crate::examples;
use egui::{Context, Key, RichText};
use emberwire_nodes::Graph;

/// The title of each, its file, and what it is for.
pub const STARTERS: [(&str, Option<&str>, &str); 6] = [
    ("One-shot", Some("one_shot"), "A flash and sparks that play once: a hit, a pickup, a blast."),
    ("Loop", Some("loop"), "Embers that never end: a fire, an aura, weather."),
    ("Trail", Some("trail"), "A head with a tail, for what flies or swings."),
    ("Beam", Some("beam"), "A ray to a target that the game sets."),
    ("2D", Some("flat"), "Stars in a plane, seen head on."),
    ("Empty", None, "No nodes."),
];

pub fn graph(index: usize) -> Graph {
    STARTERS[index].1.and_then(examples::starter).unwrap_or_default()
}

const KEYS: [Key; STARTERS.len()] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6];

/// Each has a number key, and Enter takes the first.
pub fn show(context: &Context) -> Answer {
    let shown = modal(context, "New effect", 470.0, |ui| {
        let is_entered = !ui.is_sizing_pass()
            && ui.memory(|it| it.focused().is_none())
            && ui.input(|it| it.key_pressed(Key::Enter));
        let mut answer = if is_entered { Answer::Chose(0) } else { Answer::Waiting };
        for (index, (title, _, help)) in STARTERS.into_iter().enumerate() {
            if ui.input(|input| input.key_pressed(KEYS[index])) {
                answer = Answer::Chose(index);
            }
            ui.horizontal(|ui| {
                ui.weak(KEYS[index].name());
                if ui
                    .add_sized([96.0, 28.0], egui::Button::new(title).selected(index == 0))
                    .clicked()
                {
                    answer = Answer::Chose(index);
                }
                ui.label(RichText::new(help).color(theme::LABEL));
            });
        }
        if ui.button("Cancel").clicked() { Answer::Cancelled } else { answer }
    });
    shown.unwrap_or(Answer::Cancelled)
}
