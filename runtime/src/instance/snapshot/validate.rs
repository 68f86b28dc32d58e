//! Checks that a stored snapshot could have come from playing, so that restoring it cannot fail.

use super::version1::{Burst, Emitter, ID, Instance, PendingTrigger, Playback, System};
use crate::instance::events::MOST_WAITING;
use crate::simulation::MOST_BURSTS;
use crate::transform::Pose;
use emberwire_nodes::limits;
use emberwire_nodes::plan::CORE_ATTRIBUTES;

pub fn is_valid(saved: &Instance) -> bool {
    let is_value = |value: &[f64]| matches!(value.len(), 1 | 3 | 4) && is_finite(value);
    let alive: u64 = saved.systems.iter().map(|system| u64::from(system.alive)).sum();
    (1..=limits::STEPS_PER_SECOND).contains(&saved.steps_per_second)
        && is_playback(&saved.playback)
        && saved.parameters.iter().all(|one| is_value(&one.value) && is_value(&one.settled))
        && saved.pending.len() <= MOST_WAITING
        && saved.pending.iter().all(|pending| is_pending(pending, saved.triggers.len()))
        && alive <= limits::PARTICLES as u64
        && saved.systems.iter().all(is_system)
}

fn is_finite<T: Copy + Into<f64>>(numbers: &[T]) -> bool {
    numbers.iter().all(|&number| number.into().is_finite())
}

fn is_playback(playback: &Playback) -> bool {
    let poses = [playback.placed, playback.advanced, playback.stepped].map(Pose::from);
    playback.epoch <= playback.steps
        && playback.steps < 1 << 53
        && (0.0..1.0).contains(&playback.leftover)
        && (0.0..=100.0).contains(&playback.time_scale)
        && (0.0..=1.0).contains(&playback.emission_scale)
        && playback.catch_up_limit > 0.0
        && poses.iter().all(|pose| pose.or(Pose::IDENTITY) == *pose)
}

fn is_pending(pending: &PendingTrigger, triggers: usize) -> bool {
    (pending.trigger as usize) < triggers
        && is_finite([pending.position, pending.velocity, pending.normal].as_flattened())
        && is_finite(&pending.color)
}

fn is_system(system: &System) -> bool {
    let alive = system.alive as usize;
    let has = |name: &&str| {
        system.columns.iter().any(|column| column.name == *name && column.bits.len() == alive)
    };
    let paths = system.trails.iter().flat_map(|trails| &trails.paths);
    is_emitter(&system.emitter)
        && paths.flat_map(|path| &path.points).all(|point| is_finite(&point.position))
        && u64::from(system.alive) <= system.born
        && system.born < 1 << 63
        && system.columns.iter().all(|column| [1, alive].contains(&column.bits.len()))
        && CORE_ATTRIBUTES.iter().chain(&[ID]).all(has)
}

fn is_emitter(emitter: &Emitter) -> bool {
    let is_burst = |burst: &Burst| {
        is_finite(&[burst.start, burst.spacing])
            && burst.spacing >= 0.0
            && burst.born <= burst.count
    };
    emitter.due.abs() <= 1.0
        && emitter.last_burst.is_finite()
        && emitter.under_way.len() <= MOST_BURSTS
        && emitter.under_way.iter().all(is_burst)
}
