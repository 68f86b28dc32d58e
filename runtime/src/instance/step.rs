//! One step of all of an instance's systems.

use super::Instance;
use crate::collision::ColliderPlacement;
use crate::draw::Drawable;
use crate::machine::Inputs;
use crate::simulation::{EventList, SpawnDependency, Step, SystemState, Workspace};
use crate::storage::{PrefetchCursor, Storage};
use crate::transform::Pose;
use emberwire_nodes::plan::Space;
use std::time::Instant;

/// The most numbers that the particles of an instance hold together: 2 GiB. Births past it are
/// dropped, which happens before the limit of particles only where they have many attributes.
/// Unit tests get 4 MiB, which they can afford to fill.
const MOST_NUMBERS: usize = if cfg!(test) { 1 << 20 } else { 1 << 29 };

/// The values that are the same for all particles.
#[derive(Clone, Default)]
pub(crate) struct SharedValues {
    /// At the end of the step before the last, and at the last one's start and end.
    before: Vec<f64>,
    pub start: Vec<f64>,
    pub end: Vec<f64>,
    /// Whether all three are equal, and the obstacles stand still where they say.
    is_steady: bool,
}

impl Instance {
    /// The graph's `time` after some steps.
    fn graph_time(&self, steps: f64) -> f64 {
        self.playback.graph_time(steps, self.effect.steps_per_second())
    }

    /// Computes the shared values after something other than a step has changed what they depend on.
    pub(super) fn refresh(&mut self) {
        let effect = &self.effect.0;
        let inputs = Inputs {
            parameters: &self.settled_parameters,
            placement: &self.playback.stepped,
            seed: self.playback.key(),
            is_emitting: self.playback.is_emitting,
        };
        effect.shared.evaluate(&effect.plan, inputs, self.graph_time(0.0), &mut self.shared.end);
        self.shared.is_steady = false;
        self.systems.iter_mut().for_each(|state| state.spawn_cache.clear());
    }

    pub(super) fn recompute_kept(&mut self) {
        let mut systems = std::mem::take(&mut self.systems);
        for (index, state) in systems.iter_mut().enumerate() {
            state.recompute_kept(&self.effect.0.systems[index], &self.view().context(index, &[]));
        }
        self.systems = systems;
    }

    /// Brings the shared values to the coming step. True if the colliders may have changed.
    fn update_shared(&mut self, placement: &Pose) -> bool {
        let effect = &*self.effect.0;
        let is_changed =
            *placement != self.playback.stepped || self.parameters != self.settled_parameters;
        if self.shared.is_steady && !is_changed {
            return false;
        }
        let (seed, start, end) = (self.playback.key(), self.graph_time(0.0), self.graph_time(1.0));
        let shared = &mut self.shared;
        std::mem::swap(&mut shared.before, &mut shared.end);
        if is_changed {
            self.settled_parameters.clone_from(&self.parameters);
            effect.shared.evaluate(
                &effect.plan,
                Inputs {
                    parameters: &self.parameters,
                    placement,
                    seed,
                    is_emitting: self.playback.is_emitting,
                },
                start,
                &mut shared.start,
            );
        } else {
            shared.start.clone_from(&shared.before);
        }
        shared.end.clone_from(&shared.start);
        effect.shared.retime(&effect.plan, None, seed, end, &mut shared.end);
        shared.is_steady = !is_changed && !effect.shared.reads_time();
        true
    }

    /// Runs a step that ends with the effect at `placement`, some steps before the `advance` does.
    /// Gives the number of particles and events that it worked on.
    pub(super) fn step(
        &mut self,
        placement: Pose,
        steps_left: f64,
        following: Option<PrefetchCursor>,
        workspace: &mut Workspace,
    ) -> usize {
        let are_colliders_changed = self.update_shared(&placement);
        let event_lists = self.effect.0.event_lists;
        if workspace.lists.len() < event_lists {
            workspace.lists.resize_with(event_lists, EventList::default);
        }
        workspace.lists[..event_lists].iter_mut().for_each(EventList::clear);
        self.release_triggers(&placement, &mut workspace.lists);

        let (effect, playback, before) = (&*self.effect.0, &self.playback, self.playback.stepped);
        let drift = (placement != before).then(|| placement.inverse().after(&before));
        let mut step = Step {
            plan: &effect.plan,
            shared_code: &effect.shared,
            level: self.level,
            seed: playback.key(),
            count: playback.steps,
            epoch: playback.epoch,
            time: self.graph_time(0.0),
            seconds: 1.0 / f64::from(effect.plan.steps_per_second),
            shared: &self.shared.start,
            shared_after: &self.shared.end,
            drift,
            distance: drift.map_or(0.0, |_| placement.position.distance(before.position)),
            is_emitting: playback.is_emitting,
            emission_scale: (playback.emission_scale * self.detail).into(),
            following,
        };
        let mut alive = self.alive();
        let mut load = alive;
        let held = |state: &SystemState| state.particles.len() * state.particles.stride();
        let mut numbers: usize = self.systems.iter().map(held).sum();
        for (index, (code, system)) in effect.systems.iter().zip(&effect.plan.systems).enumerate() {
            let next = self.systems.get(index + 1).map(|next| &next.particles);
            next.into_iter().for_each(Storage::prefetch_few);
            step.following = next.map(Storage::ahead).or(following);
            let (earlier, later) = self.systems.split_at_mut(index);
            let state = &mut later[0];
            if are_colliders_changed && code.spawn_dependency == SpawnDependency::Shared {
                state.spawn_cache.clear();
            }
            let started = self.is_timing.then(Instant::now);
            let drift = drift.filter(|_| system.space == Space::World);
            if let Some(drift) = &drift {
                state.rebase(code, self.level, drift, false);
            }
            if code.parent.is_some() {
                state.follow_parents(code, earlier, &effect.systems, &step, &workspace.lists);
            }
            if are_colliders_changed || code.has_game_collider {
                let colliders = ColliderPlacement {
                    plan: &effect.plan,
                    before: &self.shared.before,
                    after: &self.shared.end,
                    placement_before: &before,
                    placement: &placement,
                    drift: drift.filter(|_| !code.has_frames()),
                    game: &self.game_colliders,
                    step_seconds: step.seconds,
                    seconds_left: steps_left * step.seconds,
                };
                colliders.place(&system.colliders, &mut state.obstacles);
            }
            let fitting = MOST_NUMBERS.saturating_sub(numbers) / code.layout.stride;
            let room = self.allowance.saturating_sub(alive).min(fitting);
            (alive, numbers) = (alive - state.particles.len(), numbers - held(state));
            state.step(system, code, &step, room, workspace);
            load += workspace.births();
            (alive, numbers) = (alive + state.particles.len(), numbers + held(state));
            if let Some(started) = started {
                state.step_time = started.elapsed();
            }
        }
        self.report(&placement, &workspace.lists);
        (self.playback.steps, self.playback.stepped) = (self.playback.steps + 1, placement);
        load + workspace.lists[..event_lists].iter().map(|list| list.heads.len()).sum::<usize>()
    }
}

#[cfg(all(test, feature = "graphs"))]
mod tests {
    use super::MOST_NUMBERS;
    use crate::Effect;

    #[test]
    fn wide_particles_are_fewer() {
        const BURST: u64 = 20_000;
        let alive = [0, 60, 120].map(|attributes| {
            let mut nodes =
                format!(r#"(id: "n0", kind: "burst_emitter", values: {{"count": {BURST}}}),"#);
            for (before, nth) in (0..attributes).zip(1..) {
                nodes += &format!(
                    r#"(id: "n{nth}", kind: "on_interval", values: {{"rate": 0}}, wires: {{"particles": "n{before}"}}),
                    (id: "c{nth}", kind: "send_to_game", wires: {{"event": "n{nth}.event"}}),"#
                );
            }
            let graph = format!("(version: 1, nodes: [{nodes}])");
            let mut instance = Effect::from_bytes(graph.as_bytes()).unwrap().spawn();
            instance.run_steps(1);
            let (system, stride) =
                (instance.systems().next().unwrap(), instance.systems[0].particles.stride());
            assert_eq!(system.born + system.dropped, BURST);
            assert_eq!(system.alive, (MOST_NUMBERS / stride).min(BURST as usize));
            system.alive
        });
        assert!(alive[0] == BURST as usize && alive[0] > alive[1] && alive[1] > alive[2]);
    }
}
