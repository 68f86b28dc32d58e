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

#[derive(Clone)]
pub(crate) enum Action {
    /// Starts a system. The source of [`Emission::Events`] is filled in from the `event` wire.
    Emit {
        emission: Emission,
        space: Space,
        capacity: u32,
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
            Self::Draw { .. } | Self::KeepHeading => Some(Stage::Look),
            Self::AddLight(_) | Self::GameEvent(_) | Self::SendToGame(_) => None,
        }
    }
}
