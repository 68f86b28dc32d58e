//! When a steady or a bursting emitter gives birth.

use super::system::Step;
use crate::machine::{uniform, uniforms};
use crate::simd::random::Key;
use emberwire_nodes::limits::PARTICLES;
use emberwire_nodes::plan::Emission;

/// A birth this near the end of a step, in steps or in births, belongs to the next one.
const TOLERANCE: f64 = 1e-6;
/// Bursts come no more often than this in a step, and no more than this are under way.
pub const MOST_BURSTS: usize = 1024;

/// Evenly spaced births within a step, whose moments run from 0 to 1.
#[derive(Clone, Copy)]
pub struct Run {
    pub count: u64,
    pub first: f64,
    pub spacing: f64,
    /// The burst that they are part of, as it was before them. `None` for steady births.
    pub burst: Option<BurstPart>,
}

#[derive(Clone, Copy)]
pub struct BurstPart {
    pub serial: u64,
    pub count: u64,
    pub born: u64,
}

impl Run {
    /// The moment of a birth. At the slowest rates the spacing is infinite, and 0 times that is NaN.
    #[inline]
    pub fn moment(&self, nth: u64) -> f64 {
        let moment = self.first + nth as f64 * self.spacing;
        if moment > 0.0 { moment.min(1.0) } else { 0.0 }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Emitter {
    /// The share of a steady birth's interval that is left until the next.
    pub due: f64,
    /// The bursts begun, and the time of the last.
    pub bursts: u64,
    pub last_burst: f64,
    pub under_way: Vec<Burst>,
    /// Whether it will give no more births.
    pub is_spent: bool,
    /// The events taken so far, which picks their random numbers.
    pub events_taken: u32,
}

/// A burst that takes some time.
#[derive(Clone, Debug, PartialEq)]
pub struct Burst {
    pub start: f64,
    pub spacing: f64,
    pub count: u64,
    pub born: u64,
    /// How many bursts came before it.
    pub serial: u64,
}

impl Emitter {
    /// Begins again from time 0.
    pub fn rewind(&mut self) {
        self.under_way.clear();
        (self.due, self.bursts, self.last_burst, self.is_spent) = (0.0, 0, 0.0, false);
    }

    /// Adds the step's births to `runs`.
    pub fn emit(&mut self, emission: &Emission, step: &Step<'_>, runs: &mut Vec<Run>) {
        match *emission {
            Emission::Steady { rate, per_meter, delay, duration } => {
                let [rate, per_meter, delay, duration] =
                    uniforms([rate, per_meter, delay, duration], step.shared);
                let per_step = (rate.max(0.0) * step.seconds + per_meter.max(0.0) * step.distance)
                    * step.emission_scale;
                let end = if duration > 0.0 {
                    (delay + duration - step.time) / step.seconds
                } else {
                    f64::INFINITY
                };
                self.is_spent = end <= 1.0 + TOLERANCE;
                runs.extend(self.flow(
                    per_step.min(1e15),
                    ((delay - step.time) / step.seconds).max(0.0),
                    end.min(1.0),
                ));
            }
            Emission::Bursts { .. } => self.burst(emission, step, runs),
            Emission::Never | Emission::Events { .. } => self.is_spent = true,
        }
    }

    /// The births between two moments of a step.
    fn flow(&mut self, per_step: f64, from: f64, to: f64) -> Option<Run> {
        if per_step <= 0.0 || to - from <= TOLERANCE {
            return None;
        }
        let (due, passed) = (self.due, per_step * (to - from));
        let count = (passed - due - TOLERANCE * passed.min(1.0)).ceil().max(0.0);
        self.due = (due + count - passed).clamp(-TOLERANCE, 1.0);
        Some(Run {
            count: count as u64,
            first: from + due / per_step,
            spacing: 1.0 / per_step,
            burst: None,
        })
    }

    fn burst(&mut self, emission: &Emission, step: &Step<'_>, runs: &mut Vec<Run>) {
        let Emission::Bursts { count, variation, stream, delay, spread, interval, repeats } =
            *emission
        else {
            return;
        };
        let [delay, spread, interval, repeats] =
            uniforms([delay, spread, interval, repeats], step.shared);
        let end = step.time + step.seconds * (1.0 - TOLERANCE);
        let is_done = |bursts: u64| {
            bursts > 0 && (interval <= 0.0 || (repeats >= 0.5 && bursts as f64 >= repeats.round()))
        };
        for _ in 0..MOST_BURSTS {
            let start =
                if self.bursts == 0 { delay } else { self.last_burst + interval }.max(step.time);
            if is_done(self.bursts) || start >= end {
                break;
            }
            let draw = step
                .seed
                .and(Key::stream(stream))
                .and(Key::step(self.bursts ^ step.epoch.rotate_left(32)))
                .unit();
            let count = (uniform(count, step.shared)
                + uniform(variation, step.shared) * (2.0 * draw - 1.0))
                .round();
            // Rounding up keeps the one rocket of a distant firework.
            let count = (count * step.emission_scale).ceil().clamp(0.0, (PARTICLES as f64).powi(2));
            let spacing = if self.under_way.len() < MOST_BURSTS {
                spread.max(0.0) / count.max(1.0)
            } else {
                0.0
            };
            let (count, serial) = (count as u64, self.bursts);
            if spacing > 0.0 {
                self.under_way.push(Burst { start, spacing, count, born: 0, serial });
            } else {
                runs.push(Run {
                    count,
                    first: (start - step.time) / step.seconds,
                    spacing: 0.0,
                    burst: Some(BurstPart { serial, count, born: 0 }),
                });
            }
            (self.bursts, self.last_burst) = (self.bursts.saturating_add(1), start);
        }
        self.under_way.retain_mut(|burst| {
            let reached = (((end - burst.start) / burst.spacing).ceil() as u64)
                .clamp(burst.born, burst.count);
            let first =
                (burst.start + burst.born as f64 * burst.spacing - step.time) / step.seconds;
            runs.push(Run {
                count: reached - burst.born,
                first,
                spacing: burst.spacing / step.seconds,
                burst: Some(BurstPart {
                    serial: burst.serial,
                    count: burst.count,
                    born: burst.born,
                }),
            });
            burst.born = reached;
            reached < burst.count
        });
        self.is_spent = is_done(self.bursts) && self.under_way.is_empty();
    }
}
