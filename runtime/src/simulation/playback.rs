//! An instance's clock, place and seed.

use crate::simd::random::Key;
use crate::transform::Pose;

/// The clock, the place and the settings that the results depend on.
#[derive(Clone, Debug, PartialEq)]
pub struct Playback {
    pub seed: u64,
    /// Whether the game chose the seed. If not, it follows the effect's.
    pub has_own_seed: bool,
    pub steps: u64,
    /// The step at which the emitters last began.
    pub epoch: u64,
    /// The time that has been given and not yet stepped, in steps.
    pub leftover: f64,
    pub time_scale: f32,
    pub catch_up_limit: f32,
    pub emission_scale: f32,
    pub is_emitting: bool,
    /// Where the game last put it, where it was after the last `advance`, and after the last step.
    pub placed: Pose,
    pub advanced: Pose,
    pub stepped: Pose,
    /// Whether the next placement is interpolated to.
    pub is_placed: bool,
}

impl Playback {
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            has_own_seed: false,
            steps: 0,
            epoch: 0,
            leftover: 0.0,
            time_scale: 1.0,
            catch_up_limit: 0.25,
            emission_scale: 1.0,
            is_emitting: true,
            placed: Pose::IDENTITY,
            advanced: Pose::IDENTITY,
            stepped: Pose::IDENTITY,
            is_placed: false,
        }
    }

    pub fn key(&self) -> Key {
        Key::seed(self.seed)
    }

    /// The graph's `time` in seconds, `steps` after the end of the last step.
    pub fn graph_time(&self, steps: f64, steps_per_second: u32) -> f64 {
        ((self.steps - self.epoch) as f64 + steps).max(0.0) / f64::from(steps_per_second)
    }
}
