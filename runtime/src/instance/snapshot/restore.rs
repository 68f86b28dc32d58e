//! Fits saved or live state to an effect that may differ from the one that it came from.

use super::convert::each;
use super::system::{has_same_rows, load, save};
use super::{Snapshot, SnapshotError, additions, stored, version2};
use crate::simd::finite_number;
use crate::simulation::SystemState;
use crate::storage::row;
use crate::{Effect, Instance, ParameterValue};
use emberwire_nodes::plan::Response;
use std::collections::HashMap;

fn describe<'a>(name: &str, emitters: impl Iterator<Item = &'a String>) -> String {
    format!(
        "{name:?} with the emitters [{}]",
        emitters.take(8).map(String::as_str).collect::<Vec<_>>().join(", ")
    )
}

impl Instance {
    /// Goes back to a snapshot of this effect, or of an earlier edit of it. What the effect no
    /// longer has is left out, and what is new starts afresh.
    ///
    /// A snapshot is of another effect if both have a title and the titles differ, or, where either
    /// has none, if they have no emitter's id in common.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), SnapshotError> {
        let (saved, effect) = (&snapshot.base, self.effect.clone());
        let plan = &effect.0.plan;
        let by_name: HashMap<&str, usize> =
            saved.systems.iter().map(|system| system.name.as_str()).zip(0..).collect();
        let nothing_added = version2::System::default();
        let in_common =
            plan.systems.iter().filter(|system| by_name.contains_key(system.name.as_str())).count();
        let has_same_emitters = in_common == plan.systems.len() && in_common == saved.systems.len();
        let is_related = match saved.effect.is_empty() || plan.name.is_empty() {
            true => in_common > 0 || has_same_emitters,
            false => saved.effect == plan.name,
        };
        if !is_related {
            return Err(SnapshotError::Unrelated {
                saved: describe(&saved.effect, saved.systems.iter().map(|system| &system.name)),
                playing: describe(&plan.name, plan.systems.iter().map(|system| &system.name)),
            });
        }
        for ((state, system), code) in
            self.systems.iter_mut().zip(&plan.systems).zip(&effect.0.systems)
        {
            match by_name.get(system.name.as_str()) {
                Some(&index) => {
                    let added =
                        snapshot.additions.as_ref().map_or(&nothing_added, |all| &all[index]);
                    load(&saved.systems[index], state, system, code);
                    additions::load(added, &saved.systems[index], state, code);
                }
                None => state.reset(code),
            }
        }
        self.adopt(saved);
        Ok(())
    }

    /// Plays another effect from here on, as in a hot reload. Systems whose emitters have the same
    /// id keep their particles, and parameters that were set keep their values.
    pub fn swap(&mut self, effect: &Effect) {
        let (saved, old_effect) =
            (self.save_all_but_systems(), std::mem::replace(&mut self.effect, effect.clone()));
        let (old, new) = (&*old_effect.0, &*effect.0);
        let mut old_states: HashMap<&str, (usize, SystemState)> = old
            .plan
            .systems
            .iter()
            .map(|system| system.name.as_str())
            .zip(self.systems.drain(..).enumerate())
            .collect();
        for (system, code) in new.plan.systems.iter().zip(&new.systems) {
            let (old_index, mut state) = old_states
                .remove(system.name.as_str())
                .map_or((None, SystemState::default()), |(index, state)| (Some(index), state));
            match old_index.map(|index| (&old.plan.systems[index], &old.systems[index])) {
                None => state.reset(code),
                Some((old_system, old_code)) => {
                    if !has_same_rows([(old_system, old_code), (system, code)]) {
                        let (base, added) =
                            (save(&state, old_system, old_code), additions::save(&state, old_code));
                        load(&base, &mut state, system, code);
                        additions::load(&added, &base, &mut state, code);
                    }
                }
            }
            self.systems.push(state);
        }
        self.adopt(&saved);
    }

    /// Takes on all but the systems, and fits those to the effect.
    fn adopt(&mut self, saved: &stored::Instance) {
        let effect = self.effect.clone();
        let plan = &effect.0.plan;
        self.playback = (&saved.playback).into();
        if !self.playback.has_own_seed {
            self.playback.seed = plan.seed;
        }
        if saved.steps_per_second != plan.steps_per_second {
            let ratio = f64::from(plan.steps_per_second) / f64::from(saved.steps_per_second);
            for count in [&mut self.playback.steps, &mut self.playback.epoch] {
                *count = (*count as f64 * ratio).round() as u64;
            }
            self.systems
                .iter_mut()
                .flat_map(|state| state.particles.column_mut(row::AGE))
                .for_each(|age| *age = finite_number(*age * ratio as f32));
            for state in &mut self.systems {
                state.history.retime(saved.playback.steps, self.playback.steps, ratio);
            }
        }
        for ((state, system), code) in
            self.systems.iter_mut().zip(&plan.systems).zip(&effect.0.systems)
        {
            state.history.fit(&code.history);
            // A particle lets go of a collider that no longer holds any.
            let holds = |stuck: f32| {
                system
                    .colliders
                    .get((stuck - 1.0) as usize)
                    .is_some_and(|collider| collider.response == Response::Stick)
            };
            if let Some(stuck) = code.layout.stuck.filter(|_| !code.has_game_collider) {
                state
                    .particles
                    .column_mut(stuck)
                    .filter(|stuck| !holds(**stuck))
                    .for_each(|stuck| *stuck = 0.0);
            }
        }

        self.reset_parameters();
        for parameter in &saved.parameters {
            let Some(index) =
                effect.parameter(&parameter.name).map(|declared| declared.handle.index as usize)
            else {
                continue;
            };
            let slots = effect.0.parameters[index].slots.clone();
            let write = |value: &[f64], all: &mut [f64]| {
                ParameterValue::from_components(value).write("", &mut all[slots.clone()]).is_ok()
            };
            self.is_set[index] = write(&parameter.value, &mut self.parameters)
                && write(&parameter.settled, &mut self.settled_parameters);
        }
        self.pending = each(&saved.pending);
        let by_name: HashMap<&String, u32> = plan.triggers.iter().zip(0..).collect();
        let indices: Vec<_> = saved.triggers.iter().map(|name| by_name.get(name)).collect();
        self.pending.retain_mut(|pending| {
            let index = indices[pending.trigger as usize];
            pending.trigger = index.copied().unwrap_or(0);
            index.is_some()
        });
        self.reported.clear();
        self.refresh();
        self.recompute_kept();
    }
}
