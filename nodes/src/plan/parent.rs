//! What ties the particles of one system to those whose events gave birth to them.

use super::{Operand, Program};
use serde::{Deserialize, Serialize};

/// A particle as its children see it, in the effect's space. The program is a look program. It runs
/// at the moment of each event, and for children in a [`Frame`] also at the end of each step and at
/// the drawn moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ParentPose {
    pub program: Program,
    pub position: [Operand; 3],
    /// A unit quaternion.
    pub rotation: [Operand; 4],
    /// The factors of its size since birth, along its own axes.
    pub scale: [Operand; 3],
    /// Red, green and blue, under white light.
    pub tint: [Operand; 3],
}

/// How children depend on their parent after their birth. They store the attribute
/// [`PARENT`](super::attribute_name::PARENT).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ParentLink {
    /// If present, their positions and velocities are in this frame, and the system's space is that
    /// of its parents.
    pub frame: Option<Frame>,
    pub dies_with_parent: bool,
}

/// The parts of a [`ParentPose`] that a frame has beside the position. A point is scaled, then
/// turned, then moved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Frame {
    pub rotates: bool,
    pub scales: bool,
}
