//! The plan: what a graph compiles to, and what the runtime plays.
//!
//! The stored format is a promise. These Rust types are not: they are shared with the runtime
//! of the same version only.
//!
//! Everything in a plan is in the effect's space, in meters, seconds and radians.

mod curve;
mod file;
mod light;
mod listing;
mod material;
mod media;
pub(crate) mod operands;
mod parent;
mod program;
mod renderer;
mod system;
mod validate;
mod version;

pub use curve::*;
pub use file::PlanError;
pub use light::*;
pub use material::*;
pub use media::*;
pub use parent::*;
pub use program::*;
pub use renderer::*;
pub use system::*;
pub use version::PLAN_VERSION;

use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A field that version 1 lacks is left out at its default.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A compiled effect, with its textures and meshes. Its `Display` is a readable listing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Plan {
    /// The format's version. The field's name also tells a plan from a graph.
    #[doc(hidden)]
    pub plan_version: u32,
    #[doc(hidden)]
    pub name: String,
    #[doc(hidden)]
    pub seed: u64,
    #[doc(hidden)]
    pub steps_per_second: u32,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub camera: Option<crate::Camera>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Parameter>,
    /// Values that are the same for all particles, in f64. Each operation appends its results to
    /// one list, which [`Operand::Shared`] indexes.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "program::stored_shared")]
    pub shared: Vec<Operation>,
    /// Parents come before their children.
    #[doc(hidden)]
    pub systems: Vec<System>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lights: Vec<Light>,
    /// The names of the events that the game can fire.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub triggers: Vec<String>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reports: Vec<Report>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curves: Vec<Curve>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub meshes: Vec<Arc<Mesh>>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub textures: Vec<Arc<Texture>>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub samplers: Vec<Sampler>,
    /// The value wires that are the same for all particles. Never stored.
    #[doc(hidden)]
    #[serde(skip)]
    pub probes: Vec<Probe>,
}

/// A value that the game sets. The components of all parameters form one list, which
/// [`Function::Parameter`] indexes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    pub name: String,
    /// One number, the three of a vector, or the four of a color.
    pub default: Vec<f64>,
    pub min: f64,
    pub max: f64,
    /// Whether it is a place in the world, which moves when the game shifts its origin.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_place: bool,
}

/// Events that the game reads under a name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Report {
    pub name: String,
    pub source: EventSource,
}

/// Where an editor reads the value of an output.
#[derive(Clone, Debug, PartialEq)]
pub struct Probe {
    pub node: String,
    pub output: String,
    pub components: Vec<Operand>,
}
