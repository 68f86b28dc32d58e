//! What a lowered node asks of its system or of the plan. Parts of the plan hold placeholders
//! for their operands here; see [`TermId::placeholder`].

use super::terms::{Name, TermId};
use crate::plan::{Cause, Collider, Emission, Interaction, Light, Renderer, Space};

/// The order in which a chain's nodes work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Birth,
    Forces,
    Collisions,
    Death,
    Look,
}

/// What an emitter's particles take from their parents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Inheritance {
    /// Whether they live in their parent's frame.
    pub frame: bool,
    pub rotation: bool,
    pub scale: bool,
    pub tint: bool,
    pub death: bool,
}

impl Inheritance {
    pub fn union(self, other: Self) -> Self {
        Self {
            frame: self.frame || other.frame,
            rotation: self.rotation || other.rotation,
            scale: self.scale || other.scale,
            tint: self.tint || other.tint,
            death: self.death || other.death,
        }
    }

    pub fn needs_pose(self) -> bool {
        self.frame || self.rotation || self.scale || self.tint
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// Particles that are in the effect's space, and in no parent's frame.
    EffectSpace,
    /// Particles that are born together.
    Burst,
}

#[derive(Clone)]
pub(crate) enum Action {
    /// Starts a system. The source of [`Emission::Events`] is filled in from the `event` wire.
    Emit {
        emission: Emission,
        space: Space,
        capacity: u32,
        inheritance: Inheritance,
    },
    /// All values are computed before any is written.
    Set {
        stage: Stage,
        values: Vec<(Name, TermId)>,
    },
    Interact(Interaction),
    /// Also gives the node's event output.
    Collide(Collider),
    /// Gives the node's event output.
    Fire(Cause),
    /// `earlier` is how many seconds ago the tail of a line was.
    Draw {
        renderer: Renderer,
        earlier: Option<TermId>,
    },
    /// Asks the system to remember each particle's last velocity, for when it rests.
    KeepHeading,
    /// Asks a system in world space to keep each particle's axes as they were in the world at birth.
    KeepAxes,
    /// Says that an input makes sense only in some systems.
    Needs {
        input: &'static str,
        need: Need,
    },
    AddLight(Light),
    /// Gives the node's event output, which the game fires by this name.
    GameEvent(String),
    /// Passes the `event` wire to the game by this name.
    SendToGame(String),
}

impl Action {
    /// When it works on a chain's particles, if it does.
    pub fn stage(&self) -> Option<Stage> {
        match self {
            Self::Emit { .. } => Some(Stage::Birth),
            Self::Set { stage, .. } => Some(*stage),
            Self::Interact(_) => Some(Stage::Forces),
            Self::Collide(_) => Some(Stage::Collisions),
            Self::Fire(_) => Some(Stage::Death),
            Self::Draw { .. } | Self::KeepHeading | Self::KeepAxes => Some(Stage::Look),
            Self::Needs { .. } | Self::AddLight(_) | Self::GameEvent(_) | Self::SendToGame(_) => {
                None
            }
        }
    }
}
