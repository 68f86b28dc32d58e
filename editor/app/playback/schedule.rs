//! When each emitter gives birth, and how long its particles stay.

use super::estimate::Estimator;
use emberwire_nodes::plan::{Cause, Emission, Plan, Response, System};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Births {
    Steady,
    /// At the first birth, and then at this interval unless it is 0.
    Bursts {
        interval: f64,
    },
    /// At events that only playing reveals.
    Possible,
}

/// Its times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    /// The emitter's path.
    pub emitter: String,
    /// The number of its ancestors.
    pub depth: usize,
    pub births: Births,
    pub first: f64,
    /// Infinite if it never stops, or if its particles are sustained.
    pub last: f64,
    /// The shortest and the longest.
    pub lifetimes: [f64; 2],
    pub is_scenery: bool,
}

impl Track {
    /// When its last particle is gone.
    pub fn end(&self) -> f64 {
        self.last + self.lifetimes[1]
    }
}

/// Each is followed by its children.
pub fn tracks(plan: &Plan, parameters: Vec<f64>) -> Vec<Track> {
    let estimator = Estimator::new(plan, parameters);
    // The path of each from its root, which is what they are sorted by.
    let mut tracks: Vec<(Vec<usize>, Track)> = Vec::new();
    for (index, system) in plan.systems.iter().enumerate() {
        let mut path = Vec::new();
        let (births, [first, last]) = match system.parent_event() {
            Some((parent, event)) => {
                path.clone_from(&tracks[parent].0);
                of_child(&estimator, &plan.systems[parent], &tracks[parent].1, event)
            }
            None => of_root(&estimator, system),
        };
        let last = if estimator.is_sustained(system) { f64::INFINITY } else { last };
        let (emitter, depth, lifetimes) =
            (system.name.clone(), path.len(), estimator.lifetimes(system));
        path.push(index);
        tracks.push((
            path,
            Track { emitter, depth, births, first, last, lifetimes, is_scenery: system.is_scenery },
        ));
    }
    tracks.sort_by(|a, b| a.0.cmp(&b.0));
    tracks.into_iter().map(|(_, track)| track).collect()
}

/// From the first of some repeats to the last. A count of 0 is endless.
fn repeating(interval: f64, count: f64) -> f64 {
    match () {
        () if interval <= 0.0 => 0.0,
        () if count < 1.0 => f64::INFINITY,
        () => interval * (count.round() - 1.0),
    }
}

fn of_root(estimator: &Estimator, system: &System) -> (Births, [f64; 2]) {
    let read = |operand| estimator.uniform(operand).max(0.0);
    match system.emission {
        Emission::Steady { delay, duration, .. } => {
            let duration = Some(read(duration)).filter(|&it| it > 0.0).unwrap_or(f64::INFINITY);
            (Births::Steady, [read(delay), read(delay) + duration])
        }
        Emission::Bursts { delay, spread, interval, repeats, .. } => {
            let (first, interval) = (read(delay), read(interval));
            (
                Births::Bursts { interval },
                [first, first + repeating(interval, read(repeats)) + read(spread)],
            )
        }
        _ => (Births::Possible, [0.0, f64::INFINITY]),
    }
}

fn of_child(
    estimator: &Estimator,
    system: &System,
    parent: &Track,
    event: usize,
) -> (Births, [f64; 2]) {
    let (&Track { births, first, last, lifetimes: [shortest, longest], .. }, read) =
        (parent, |it| estimator.uniform(it).max(0.0));
    let kills = |it: &emberwire_nodes::plan::Collider| {
        matches!(it.response, Response::Die | Response::Cull) || read(it.die_after) > 0.0
    };
    let dies_early = system.kill.is_some() || system.colliders.iter().any(kills);
    // Events that all come at one age keep the parent's rhythm.
    let at_ages = |young: f64, old: f64| {
        (
            if young == old || births == Births::Possible { births } else { Births::Steady },
            [first + young, last + old],
        )
    };
    match system.events[event].cause {
        Cause::Birth => at_ages(0.0, 0.0),
        Cause::Death if !dies_early => at_ages(shortest, longest),
        Cause::Interval { rate, delay, repeats, .. } if read(rate) > 0.0 => {
            let (delay, count) = (delay.map_or(0.0, read), repeats.map_or(0.0, |it| read(it.most)));
            at_ages(delay, (delay + repeating(1.0 / read(rate), count)).min(longest).max(delay))
        }
        _ => (Births::Possible, [first, parent.end()]),
    }
}
