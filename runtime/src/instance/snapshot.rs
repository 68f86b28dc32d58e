//! Saves an instance's state, and carries it over to an effect that may have been edited since.
//! Systems, attributes, parameters and events are all matched by name.

use super::events::{MOST_WAITING, Pending};
use super::{Instance, Playback};
use crate::simd::finite_number;
use crate::simulation::{Emitter, History, SystemCode, SystemState, row};
use crate::{Effect, ParameterValue};
use emberwire_nodes::limits;
use emberwire_nodes::plan::{CORE_ATTRIBUTES, Response, System};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The bytes begin with this, then the version as a little-endian u32, then a checksum of the rest
/// as a little-endian u64. The rest is [`Saved`] in postcard's format.
const MAGIC: &[u8; 8] = b"EMBRSNAP";
const VERSION: u32 = 1;

/// All of an instance's state, for save games and rollback. It holds neither the effect nor the
/// game's colliders.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot(Saved);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Saved {
    effect: String,
    steps_per_second: u32,
    playback: Playback,
    parameters: Vec<SavedParameter>,
    triggers: Vec<String>,
    pending: Vec<Pending>,
    systems: Vec<SavedSystem>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedParameter {
    name: String,
    value: Vec<f64>,
    settled: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedSystem {
    name: String,
    emitter: Emitter,
    born: u64,
    dropped: u64,
    alive: u32,
    columns: Vec<Column>,
    history: History,
}

/// The little-endian bits of a row: of each particle, or once for all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Column {
    name: String,
    bits: Vec<[u8; 4]>,
}

/// Why a snapshot was not read or restored. The instance is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes are something else.
    #[error("the bytes are not an Emberwire snapshot")]
    NotASnapshot,
    /// The bytes have this version, which a later release wrote.
    #[error("the snapshot has version {0}, from a newer Emberwire; this one reads up to {VERSION}")]
    Newer(u32),
    /// The bytes are cut short or corrupt.
    #[error("the snapshot is cut short or corrupt")]
    Damaged,
    /// The snapshot is of another effect.
    #[error("the snapshot is of another effect: it is of {saved}, and this is {playing}")]
    #[non_exhaustive]
    Unrelated {
        /// The name and the emitters of the effect that was saved.
        saved: String,
        /// Those of the effect that the instance plays.
        playing: String,
    },
}

impl Snapshot {
    /// The snapshot in a form that every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let body = postcard::to_stdvec(&self.0).expect("a vector takes any amount of plain data");
        [&MAGIC[..], &VERSION.to_le_bytes(), &checksum(&body).to_le_bytes(), &body].concat()
    }

    /// Reads and checks what [`to_bytes`](Self::to_bytes) gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SnapshotError> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(SnapshotError::NotASnapshot)?;
        let (version, rest) = rest.split_first_chunk().ok_or(SnapshotError::Damaged)?;
        if u32::from_le_bytes(*version) > VERSION {
            return Err(SnapshotError::Newer(u32::from_le_bytes(*version)));
        }
        let (sum, body) = rest.split_first_chunk().ok_or(SnapshotError::Damaged)?;
        let is_whole =
            u32::from_le_bytes(*version) == VERSION && u64::from_le_bytes(*sum) == checksum(body);
        let saved = is_whole.then(|| postcard::from_bytes::<Saved>(body).ok()).flatten();
        saved.filter(Saved::is_sound).map(Self).ok_or(SnapshotError::Damaged)
    }

    /// About how much memory it takes.
    pub fn size_in_bytes(&self) -> usize {
        let columns = self.0.systems.iter().flat_map(|system| &system.columns);
        size_of::<Saved>()
            + self.0.systems.iter().map(|system| system.history.size_in_bytes()).sum::<usize>()
            + columns
                .map(|column| size_of::<Column>() + column.name.len() + 4 * column.bits.len())
                .sum::<usize>()
    }
}

fn checksum(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let words = words
        .iter()
        .map(|word| u64::from_le_bytes(*word))
        .chain(rest.iter().map(|&byte| byte.into()));
    words.fold(bytes.len() as u64, |sum, word| crate::simd::random::mix(sum ^ word))
}

impl Saved {
    fn is_sound(&self) -> bool {
        let playback = &self.playback;
        let is_pose =
            |pose: &crate::transform::Pose| pose.or(crate::transform::Pose::IDENTITY) == *pose;
        let is_value = |value: &[f64]| {
            matches!(value.len(), 1 | 3 | 4) && value.iter().all(|number| number.is_finite())
        };
        let is_system = |system: &SavedSystem| {
            let has = |name: &str| {
                system
                    .columns
                    .iter()
                    .any(|column| column.name == name && column.bits.len() == system.alive as usize)
            };
            let fits = |column: &Column| [1, system.alive as usize].contains(&column.bits.len());
            system.emitter.is_sound()
                && system.history.is_sound()
                && u64::from(system.alive) <= system.born
                && system.born < 1 << 63
                && system.columns.iter().all(fits)
                && CORE_ATTRIBUTES.iter().chain(&[ID]).all(|name| has(name))
        };
        (1..=limits::STEPS_PER_SECOND).contains(&self.steps_per_second)
            && playback.epoch <= playback.steps
            && playback.steps < 1 << 53
            && (0.0..1.0).contains(&playback.leftover)
            && (0.0..=100.0).contains(&playback.time_scale)
            && (0.0..=1.0).contains(&playback.emission_scale)
            && playback.catch_up_limit > 0.0
            && [playback.placed, playback.advanced, playback.stepped].iter().all(is_pose)
            && self
                .parameters
                .iter()
                .all(|parameter| is_value(&parameter.value) && is_value(&parameter.settled))
            && self.pending.len() <= MOST_WAITING
            && self.pending.iter().all(Pending::is_sound)
            && self.pending.iter().all(|pending| (pending.trigger as usize) < self.triggers.len())
            && self.systems.iter().map(|system| u64::from(system.alive)).sum::<u64>()
                <= limits::PARTICLES as u64
            && self.systems.iter().all(is_system)
    }
}

const ID: &str = "%id";
/// 1 for a particle whose previous position is stored.
const DETOUR: &str = "%detour";
const PREVIOUS: [&str; 3] = ["%previous.x", "%previous.y", "%previous.z"];

/// The rows that are state, with their names.
fn named_rows<'a>(system: &'a System, code: &SystemCode) -> impl Iterator<Item = (usize, &'a str)> {
    let own = [ID, DETOUR].into_iter().chain(PREVIOUS);
    system
        .attributes
        .iter()
        .map(|attribute| attribute.name.as_str())
        .enumerate()
        .chain((code.layout.id..).zip(own))
}

impl SavedSystem {
    fn new(state: &SystemState, system: &System, code: &SystemCode) -> Self {
        let (particles, layout) = (&state.particles, &code.layout);
        // What no particle uses is left out, so that equal states give equal bytes.
        let detours = || (0..particles.len()).map(|place| particles.has_detour(layout, place));
        let any_detour = detours().any(|has_detour| has_detour);
        let stored = named_rows(system, code)
            .filter(|&(row, _)| row < layout.detours || any_detour)
            .map(|(row, name)| {
                let mut bits: Vec<[u8; 4]> = Vec::with_capacity(particles.len());
                if row < layout.detours {
                    particles.chunks().for_each(|(rows, count)| {
                        bits.extend(rows[row].0[..count].iter().map(|number| number.to_le_bytes()))
                    });
                } else {
                    bits.extend(detours().enumerate().map(|(place, has_detour)| {
                        let is_read = has_detour && name != DETOUR;
                        if is_read { particles.get(row, place) } else { has_detour.into() }
                            .to_le_bytes()
                    }));
                }
                Column { name: name.into(), bits }
            });
        let constants = system.constants.iter().map(|constant| Column {
            name: constant.name.clone(),
            bits: vec![constant.initial.to_le_bytes()],
        });
        Self {
            name: system.name.clone(),
            emitter: state.emitter.clone(),
            born: state.born,
            dropped: state.dropped,
            alive: particles.len() as u32,
            columns: stored.chain(constants).collect(),
            history: state.history.clone(),
        }
    }

    fn load(&self, state: &mut SystemState, system: &System, code: &SystemCode) {
        state.reset(code);
        (state.emitter, state.born, state.dropped) =
            (self.emitter.clone(), self.born, self.dropped);
        state.history.clone_from(&self.history);
        state.particles.resize(self.alive as usize);
        for (row, name) in named_rows(system, code) {
            let missing = system.attributes.get(row).map_or(0.0, |attribute| attribute.initial);
            let missing = [missing.to_le_bytes()];
            let bits = self
                .columns
                .iter()
                .find(|column| column.name == name)
                .map_or(&missing[..], |column| &column.bits);
            let saved = bits.iter().cycle().map(|&bits| f32::from_le_bytes(bits));
            if name == DETOUR {
                for (place, saved) in saved.take(self.alive as usize).enumerate() {
                    state.particles.set_detour(&code.layout, place, saved != 0.0);
                }
                continue;
            }
            for (number, saved) in state.particles.column_mut(row).zip(saved) {
                *number =
                    if name == ID || saved.is_finite() { saved } else { finite_number(saved) };
            }
        }
    }
}

fn describe<'a>(name: &str, emitters: impl Iterator<Item = &'a String>) -> String {
    format!(
        "{name:?} with the emitters [{}]",
        emitters.take(8).map(String::as_str).collect::<Vec<_>>().join(", ")
    )
}

impl Instance {
    /// Saves everything that its future depends on.
    pub fn snapshot(&self) -> Snapshot {
        let effect = &self.effect.0;
        let systems = self.systems.iter().zip(&effect.plan.systems).zip(&effect.systems);
        let systems =
            systems.map(|((state, system), code)| SavedSystem::new(state, system, code)).collect();
        Snapshot(Saved { systems, ..self.save_all_but_systems() })
    }

    fn save_all_but_systems(&self) -> Saved {
        let effect = &self.effect.0;
        let parameters = effect
            .plan
            .parameters
            .iter()
            .zip(&effect.parameters)
            .zip(&self.is_set)
            .filter(|(_, is_set)| **is_set);
        let parameters = parameters.map(|((declared, place), _)| SavedParameter {
            name: declared.name.clone(),
            value: self.parameters[place.slots.clone()].into(),
            settled: self.settled_parameters[place.slots.clone()].into(),
        });
        Saved {
            effect: effect.plan.name.clone(),
            steps_per_second: effect.plan.steps_per_second,
            playback: self.playback.clone(),
            parameters: parameters.collect(),
            triggers: effect.plan.triggers.clone(),
            pending: self.pending.clone(),
            systems: Vec::new(),
        }
    }

    /// Goes back to a snapshot of this effect, or of an earlier edit of it. What the effect no
    /// longer has is left out, and what is new starts afresh.
    ///
    /// A snapshot is of another effect if both have a title and the titles differ, or, where either
    /// has none, if they have no emitter's id in common.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), SnapshotError> {
        let (saved, effect) = (&snapshot.0, self.effect.clone());
        let plan = &effect.0.plan;
        let by_name: HashMap<&str, &SavedSystem> =
            saved.systems.iter().map(|system| (system.name.as_str(), system)).collect();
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
                Some(own) => own.load(state, system, code),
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
                    if !named_rows(old_system, old_code).eq(named_rows(system, code)) {
                        SavedSystem::new(&state, old_system, old_code)
                            .load(&mut state, system, code);
                    }
                }
            }
            self.systems.push(state);
        }
        self.adopt(&saved);
    }

    /// Takes on all but the systems, and fits those to the effect.
    fn adopt(&mut self, saved: &Saved) {
        let effect = self.effect.clone();
        let plan = &effect.0.plan;
        self.playback = saved.playback.clone();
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
        self.pending.clone_from(&saved.pending);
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
