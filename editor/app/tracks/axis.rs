//! Between seconds and the screen, for the ruler and the tracks.

use egui::{Rangef, Ui};

/// The fewest steps that the axis zooms in to.
const FEWEST_STEPS: f64 = 6.0;

#[derive(Clone, Copy, Debug)]
pub struct TimeAxis {
    pub screen: Rangef,
    /// The seconds at its ends.
    pub times: [f64; 2],
    pub step_rate: f64,
}

impl TimeAxis {
    pub fn seconds_per_point(&self) -> f64 {
        (self.times[1] - self.times[0]) / f64::from(self.screen.span().max(1.0))
    }

    pub fn points_per_step(&self) -> f64 {
        1.0 / (self.seconds_per_point() * self.step_rate)
    }

    /// What is far off the screen stands just off it.
    pub fn x_of(&self, time: f64) -> f32 {
        self.screen
            .expand(40.0)
            .clamp(self.screen.min + ((time - self.times[0]) / self.seconds_per_point()) as f32)
    }

    pub fn time_at(&self, x: f32) -> f64 {
        self.times[0] + f64::from(x - self.screen.min) * self.seconds_per_point()
    }

    /// To a whole step where those can be told apart, and otherwise to few digits.
    pub fn snapped(&self, seconds: f64) -> f64 {
        if self.points_per_step() < 4.0 {
            return crate::app::theme::rounded(seconds, 2);
        }
        // Rounded up, or a burst would fall into the step before.
        ((seconds * self.step_rate).round() / self.step_rate * 1e4 - 1e-6).ceil() / 1e4 + 0.0
    }

    /// The times after this frame's pinch or wheel about `x`, and a drag by `panned`. Nothing shows past `span`.
    pub fn moved(&self, ui: &Ui, x: f32, wheel_zooms: bool, panned: f32, span: f64) -> [f64; 2] {
        let (pinch, scroll) = ui.input(|input| (input.zoom_delta(), input.smooth_scroll_delta()));
        let zoom = f64::from(pinch * if wheel_zooms { (scroll.y * 0.005).exp() } else { 1.0 });
        let ([start, end], held) = (self.times, self.time_at(self.screen.clamp(x)));
        let length = ((end - start) / zoom).max(FEWEST_STEPS / self.step_rate).min(span);
        let start = held
            - (held - start) * length / (end - start)
            - f64::from(panned + scroll.x) * self.seconds_per_point();
        let start = start.clamp(0.0, span - length);
        [start, start + length]
    }

    /// The labelled times: whole steps from near, and round seconds otherwise.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let in_steps = self.points_per_step() >= 14.0;
        let unit = if in_steps { 1.0 / self.step_rate } else { 1.0 };
        let least = (56.0 * self.seconds_per_point() / unit).max(if in_steps { 1.0 } else { 1e-6 });
        let decade = 10_f64.powf(least.log10().floor());
        let apart = [1.0, 2.0, 5.0]
            .map(|it| it * decade)
            .into_iter()
            .find(|it| *it >= least)
            .unwrap_or(10.0 * decade);
        let [first, last] = self.times.map(|time| (time / unit / apart) as u64);
        (first..=last).map(move |index| {
            let number = crate::app::theme::number(index as f64 * apart);
            (
                index as f64 * apart * unit,
                if in_steps { format!("step {number}") } else { format!("{number} s") },
            )
        })
    }
}
