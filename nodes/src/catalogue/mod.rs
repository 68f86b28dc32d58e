//! Every built-in kind of node. A kind is one function here, and one name in its file's `KINDS`.

mod beam;
mod birth;
mod colliders;
mod easing;
mod emitters;
mod events;
mod expression;
mod forces;
pub(crate) mod groups;
mod inputs;
mod interactions;
mod lights;
mod look;
mod materials;
mod math;
mod noise;
mod path;
mod pose;
mod renderers;
mod sampling;
mod shading;
mod sources;
mod spacing;
mod values;
mod velocities;

use crate::{NodeKind, names};
use std::sync::Arc;

type Kinds = &'static [fn() -> NodeKind];

const CATALOGUE: &[Kinds] = &[
    emitters::KINDS,
    sources::KINDS,
    beam::KINDS,
    velocities::KINDS,
    birth::KINDS,
    pose::AT_BIRTH,
    forces::KINDS,
    interactions::KINDS,
    colliders::KINDS,
    events::KINDS,
    look::KINDS,
    pose::KINDS,
    lights::KINDS,
    renderers::KINDS,
    values::KINDS,
    easing::KINDS,
    materials::VALUES,
    shading::KINDS,
    math::KINDS,
    expression::KINDS,
    groups::KINDS,
    materials::KINDS,
];

/// The kinds of node that a compiler and an editor know.
#[derive(Clone, Debug)]
pub struct Registry {
    kinds: Vec<Arc<NodeKind>>,
}

impl Registry {
    /// All built-in kinds.
    pub fn standard() -> Self {
        Self {
            kinds: CATALOGUE.iter().copied().flatten().map(|declare| Arc::new(declare())).collect(),
        }
    }

    /// Adds a kind. It replaces any of the same name, so a program's own kinds keep working when
    /// a later release builds one in.
    pub fn add(&mut self, kind: NodeKind) {
        self.kinds.retain(|other| !names::same(&other.name, &kind.name));
        let place = self.kinds.partition_point(|other| other.family <= kind.family);
        self.kinds.insert(place, Arc::new(kind));
    }

    /// The kind of this name, in any letter case and either spelling of color.
    pub fn get(&self, name: &str) -> Option<&NodeKind> {
        self.shared(name).map(|kind| &**kind)
    }

    pub(crate) fn shared(&self, name: &str) -> Option<&Arc<NodeKind>> {
        let exact = self.kinds.iter().find(|kind| kind.name == name);
        exact.or_else(|| self.kinds.iter().find(|kind| names::same(&kind.name, name)))
    }

    /// All kinds, family by family.
    pub fn kinds(&self) -> impl Iterator<Item = &NodeKind> {
        self.kinds.iter().map(|kind| &**kind)
    }
}
