//! Easing functions, as the few keys that draw each one.

use egui::Ui;
use std::f64::consts::{FRAC_PI_2, TAU};

/// How a family eases in, and the times of the keys that follow it closely.
struct Family {
    name: &'static str,
    ease_in: fn(f64) -> f64,
    keys: &'static [f64],
}

/// Those that overshoot come last.
const FAMILIES: [Family; 7] = [
    Family { name: "Sine", ease_in: |t| 1.0 - (t * FRAC_PI_2).cos(), keys: &[0.0, 0.5, 1.0] },
    Family { name: "Quadratic", ease_in: |t| t * t, keys: &[0.0, 1.0] },
    Family { name: "Cubic", ease_in: |t| t * t * t, keys: &[0.0, 1.0] },
    Family {
        name: "Exponential",
        ease_in: |t| ((10.0 * t).exp2() - 1.0) / 1023.0,
        keys: &[0.0, 0.5, 0.8, 1.0],
    },
    Family { name: "Back", ease_in: |t| t * t * (2.7 * t - 1.7), keys: &[0.0, 1.0] },
    Family {
        name: "Elastic",
        ease_in: |t| t.powi(4) * (t * 3.0 * TAU).cos(),
        keys: &[0.0, 0.35, 0.53, 0.69, 0.85, 1.0],
    },
    Family { name: "Bounce", ease_in: bounce, keys: &[0.0, 0.1, 0.3, 0.65, 1.0] },
];
const STEADY_FAMILIES: usize = 4;

/// Arcs of one parabola, of which the last ends at its top.
fn bounce(t: f64) -> f64 {
    let arcs = [(0.0, 0.1), (0.1, 0.3), (0.3, 0.65), (0.65, 1.35)];
    let (from, to) = arcs.into_iter().rfind(|(from, _)| t >= *from).unwrap_or(arcs[0]);
    (t - from) * (to - t) / (0.35 * 0.35)
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy)]
pub struct Easing(&'static Family, Mode);

impl Easing {
    /// From 0 at 0 to 1 at 1.
    pub fn at(self, t: f64) -> f64 {
        let ease_in = self.0.ease_in;
        match self.1 {
            Mode::In => ease_in(t),
            Mode::Out => 1.0 - ease_in(1.0 - t),
            Mode::InOut if t < 0.5 => ease_in(2.0 * t) / 2.0,
            Mode::InOut => 1.0 - ease_in(2.0 - 2.0 * t) / 2.0,
        }
    }

    /// Into a time, and out of it.
    pub fn slopes(self, t: f64) -> [f64; 2] {
        [-1e-6, 1e-6].map(|step| (self.at(t + 2.0 * step) - self.at(t + step)) / step)
    }

    /// Where a curve needs keys, from 0 to 1.
    pub fn times(self) -> Vec<f64> {
        let (forward, backward) =
            (self.0.keys.iter().copied(), self.0.keys.iter().rev().map(|t| 1.0 - t));
        match self.1 {
            Mode::In => forward.collect(),
            Mode::Out => backward.collect(),
            Mode::InOut => {
                forward.chain(backward.skip(1).map(|t| t + 1.0)).map(|t| t / 2.0).collect()
            }
        }
    }
}

/// The entries of a menu, each with its picture.
pub fn menu(ui: &mut Ui, may_overshoot: bool) -> Option<Easing> {
    let mut chosen = None;
    ui.weak("From the selected key to the next");
    egui::Grid::new("easings").show(ui, |ui| {
        for family in &FAMILIES[..if may_overshoot { FAMILIES.len() } else { STEADY_FAMILIES }] {
            ui.label(family.name);
            for (mode, name) in [(Mode::In, "in"), (Mode::Out, "out"), (Mode::InOut, "in and out")]
            {
                let easing = Easing(family, mode);
                let label = format!("{} {name}", family.name);
                let button = ui.add(egui::Button::new("").min_size(egui::vec2(52.0, 34.0)));
                let plot = button.rect.shrink(7.0);
                let point = |step: u8| {
                    plot.lerp_inside([
                        f32::from(step) / 40.0,
                        1.0 - easing.at(f64::from(step) / 40.0) as f32,
                    ])
                };
                ui.painter().line(
                    (0..=40).map(point).collect(),
                    egui::Stroke::new(1.4, crate::app::theme::ACCENT),
                );
                if crate::app::theme::name(button, &label).on_hover_text(label).clicked() {
                    chosen = Some(easing);
                }
            }
            ui.end_row();
        }
    });
    chosen
}
