//! Saves an instance's state, and carries it over to an effect that may have been edited since.
//! Systems, attributes, parameters and events are all matched by name.
//!
//! `version1` and `version2` are the stored form, `bytes` its encoding and `validate` its check.
//! `convert`, `system` and `additions` translate the live state, and `restore` fits it to an effect.

mod additions;
mod bytes;
mod convert;
mod restore;
mod system;
mod validate;
mod version1;
mod version2;

use super::Instance;
use bytes::VERSION;
use version1 as stored;

/// All of an instance's state, for save games and rollback. It holds neither the effect nor the
/// game's colliders.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    base: stored::Instance,
    /// One for each system. An effect that the first version of the plan can hold has none.
    additions: Option<Vec<version2::System>>,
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
    /// About how much memory it takes.
    pub fn size_in_bytes(&self) -> usize {
        let systems = || self.base.systems.iter();
        let columns = systems().flat_map(|system| &system.columns);
        let columns = columns
            .map(|column| size_of_val(column) + column.name.len() + size_of_val(&column.bits[..]));
        let paths = systems().flat_map(|system| &system.trails).flat_map(|trails| &trails.paths);
        let paths = paths.map(|path| size_of_val(path) + size_of_val(&path.points[..]));
        let added = || self.additions.iter().flatten();
        let parents = added()
            .flat_map(|system| &system.parents)
            .map(|parents| size_of_val(&parents.records[..]));
        let details = added().flat_map(|system| &system.path_details).flatten();
        let details = details.map(|detail| size_of_val(detail) + size_of_val(&detail.sides[..]));
        size_of::<Self>() + columns.chain(paths).chain(parents).chain(details).sum::<usize>()
    }
}

impl Instance {
    /// Saves everything that its future depends on.
    pub fn snapshot(&self) -> Snapshot {
        let effect = &self.effect.0;
        let systems = self.systems.iter().zip(&effect.plan.systems).zip(&effect.systems);
        let systems = systems.map(|((state, declared), code)| system::save(state, declared, code));
        let additions = self
            .systems
            .iter()
            .zip(&effect.systems)
            .map(|(state, code)| additions::save(state, code));
        Snapshot {
            base: stored::Instance { systems: systems.collect(), ..self.save_all_but_systems() },
            additions: (effect.plan.plan_version > 1).then(|| additions.collect()),
        }
    }

    fn save_all_but_systems(&self) -> stored::Instance {
        let effect = &self.effect.0;
        let parameters = effect.plan.parameters.iter().zip(&effect.parameters).zip(&self.is_set);
        let parameters = parameters.filter(|(_, is_set)| **is_set).map(|((declared, place), _)| {
            stored::Parameter {
                name: declared.name.clone(),
                value: self.parameters[place.slots.clone()].into(),
                settled: self.settled_parameters[place.slots.clone()].into(),
            }
        });
        stored::Instance {
            effect: effect.plan.name.clone(),
            steps_per_second: effect.plan.steps_per_second,
            playback: (&self.playback).into(),
            parameters: parameters.collect(),
            triggers: effect.plan.triggers.clone(),
            pending: convert::each(&self.pending),
            systems: Vec::new(),
        }
    }
}
