//! Turns the game's time into whole steps.

use super::Instance;
use crate::storage::PrefetchCursor;

impl Instance {
    /// Lets some seconds pass, in as many whole steps as fit. The rest is kept for the next call,
    /// and drawing interpolates across it.
    pub fn advance(&mut self, seconds: f32) {
        self.advance_before(seconds, None);
    }

    /// `advance`, while prefetching the particles of the instance that comes next.
    pub(crate) fn advance_before(&mut self, seconds: f32, following: Option<PrefetchCursor>) {
        self.reported.clear();
        if !(seconds.is_finite() && seconds > 0.0) {
            return;
        }
        let playback = &self.playback;
        let length = f64::from(seconds.min(playback.catch_up_limit))
            * f64::from(playback.time_scale)
            * f64::from(self.effect.steps_per_second());
        // The tolerance covers the rounding of a frame's length to f32, and taking a sum that near
        // a whole step as one keeps the rounding from adding up.
        let (total, tolerance) = (playback.leftover + length, 1e-4 + 2e-7 * length);
        let steps = (total + tolerance).floor();
        let leftover = if steps > 0.0 && total - steps < tolerance { 0.0 } else { total - steps };
        self.pass(steps as u64, leftover, following);
    }

    /// Runs this many whole steps, whatever the time scale and the catch-up limit.
    pub fn run_steps(&mut self, steps: u64) {
        self.reported.clear();
        if steps > 0 {
            self.pass(steps, self.playback.leftover, None);
        }
    }

    /// Runs steps, and moves evenly to where it was put, which it reaches `leftover` after the last.
    fn pass(&mut self, steps: u64, leftover: f64, following: Option<PrefetchCursor>) {
        let (from, to, behind) =
            (self.playback.advanced, self.playback.placed, self.playback.leftover);
        let length = steps as f64 + leftover - behind;
        if steps > 0 {
            self.step_in_workspace(steps, |instance, step, workspace| {
                let steps_left = (steps - step) as f64 + leftover;
                let placement = from.lerp(&to, 1.0 - steps_left / length);
                instance.step(placement, steps_left, following, workspace)
            });
        }
        (self.playback.advanced, self.playback.leftover) = (to, leftover);
    }

    /// Runs ahead by some seconds where it stands, so that it is first seen in full flow. No events
    /// reach the game. It takes as long as stepping that far does, and goes an hour at most.
    pub fn prewarm(&mut self, seconds: f32) {
        self.seek(self.time() + f64::from(seconds.clamp(0.0, 3600.0)));
    }

    /// Goes to the step nearest to a time, where it stands and with its present parameters. To go
    /// back, it restarts. It steps all the way, and goes an hour at most in one call.
    pub fn seek(&mut self, seconds: f64) {
        if !seconds.is_finite() {
            return;
        }
        let per_second = self.effect.steps_per_second();
        let target = (seconds * f64::from(per_second)).round() as u64;
        if target < self.playback.steps {
            self.restart();
        }
        let is_placed = self.playback.is_placed;
        self.jump_to(self.playback.placed);
        (self.playback.leftover, self.playback.is_placed) = (0.0, is_placed);
        self.run_steps((target - self.playback.steps).min(3600 * u64::from(per_second)));
        self.reported.clear();
    }

    /// The steps that it has run.
    pub fn steps(&self) -> u64 {
        self.playback.steps
    }

    /// The seconds that those steps make.
    pub fn time(&self) -> f64 {
        self.playback.steps as f64 / f64::from(self.effect.steps_per_second())
    }

    /// Makes `advance` run faster or slower, by a factor from 0 to 100.
    pub fn set_time_scale(&mut self, scale: f32) {
        if !scale.is_nan() {
            self.playback.time_scale = scale.clamp(0.0, 100.0);
        }
    }

    /// Sets the most seconds that one `advance` catches up; 0.25 at first. Past that the effect's
    /// clock slips, and no birth is skipped. Infinity is no limit.
    pub fn set_catch_up_limit(&mut self, seconds: f32) {
        if seconds > 0.0 {
            self.playback.catch_up_limit = seconds;
        }
    }
}
