//! One emitter and all that happens to its particles.

use super::{Frame, Operand, ParentLink, ParentPose, Probe, Program, Renderer, is_default};
use serde::{Deserialize, Serialize};

/// A step does these in order: `emission`, `birth`, `kept`, the interactions that accelerate,
/// `step`, `motion` with `colliders`, `after`, `kill`, the interactions that constrain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct System {
    /// The emitter's id. Live particles find their system by it after an edit.
    pub name: String,
    pub space: Space,
    #[serde(default, skip_serializing_if = "is_default")]
    pub parent: Option<ParentLink>,
    /// Whether it only sets the scene, and so does not keep an effect from finishing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_scenery: bool,
    /// 0 grows as needed.
    pub capacity: u32,
    pub emission: Emission,
    /// The numbers stored per particle, beginning with [`CORE_ATTRIBUTES`].
    pub attributes: Vec<Attribute>,
    /// Attributes that are equal for all particles, and so are not stored.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constants: Vec<Attribute>,
    pub birth: Program,
    /// Read after `birth`: where true, the particle is gone at once and fires no events.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub discard: Option<Operand>,
    /// Values that follow from the id alone. They are computed at birth and again after a swap or
    /// a restore, and are no part of the state.
    #[serde(default, skip_serializing_if = "Program::is_empty")]
    pub kept: Program,
    #[serde(default, skip_serializing_if = "Program::is_empty")]
    pub step: Program,
    /// Its operands, and the colliders', are read after `step`.
    pub motion: Motion,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub colliders: Vec<Collider>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub interactions: Vec<Interaction>,
    /// Runs on the moved particles. It has no stores.
    #[serde(default, skip_serializing_if = "Program::is_empty")]
    pub after: Program,
    /// Read after `after`, like the operands of `events`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kill: Option<Operand>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<Event>,
    /// In the order of the graph file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub renderers: Vec<Renderer>,
    /// Computes `probes`. Never stored.
    #[serde(skip)]
    pub probe: Program,
    #[serde(skip)]
    pub probes: Vec<Probe>,
    /// The pose that each node which turns the particles starts from, by its id. Never stored.
    #[serde(skip)]
    pub poses_before: Vec<(String, ParentPose)>,
}

impl System {
    /// All that are stored.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        let count = match &self.emission {
            Emission::Events { program, .. } => Some(program),
            _ => None,
        };
        let looks = self.renderers.iter().map(|renderer| &renderer.look);
        let poses = self.events.iter().flat_map(|event| &event.pose).map(|pose| &pose.program);
        [&self.birth, &self.kept, &self.step, &self.after]
            .into_iter()
            .chain(count)
            .chain(looks)
            .chain(poses)
    }

    /// The frame of each particle's parent, if the particles live in it.
    pub fn frame(&self) -> Option<Frame> {
        self.parent?.frame
    }

    /// The source of its events, if that is an earlier system: the indices of both.
    pub fn parent_event(&self) -> Option<(usize, usize)> {
        match self.emission {
            Emission::Events { source: EventSource::System { system, event }, .. } => {
                Some((system as usize, event as usize))
            }
            _ => None,
        }
    }
}

/// The attributes that every system stores, in order. `age` is counted in steps, so that adding
/// one loses nothing; `lifetime` is in seconds.
pub const CORE_ATTRIBUTES: [&str; 8] = [
    "position.x",
    "position.y",
    "position.z",
    "velocity.x",
    "velocity.y",
    "velocity.z",
    "age",
    "lifetime",
];

/// Attributes that the runtime itself reads or writes, where a system has them.
pub mod attribute_name {
    pub const SIZE: &str = "size";
    pub const MASS: &str = "mass";
    pub const COLOR: [&str; 4] = ["color.r", "color.g", "color.b", "color.a"];
    /// The number of collisions so far.
    pub const HITS: &str = "hits";
    /// The age in seconds at which a particle that has hit something dies.
    pub const DEADLINE: &str = "#deadline";
    /// 1 more than the index of the collider that a particle sticks to, or 0.
    pub const STUCK: &str = "#stuck";
    /// The acceleration that interactions give in this step, for the motion to add.
    pub const PULL: [&str; 3] = ["#pull.x", "#pull.y", "#pull.z"];
    /// The last velocity that was not rest. Only looks read it, and it turns with the velocity.
    pub const HEADING: [&str; 3] = ["#heading.x", "#heading.y", "#heading.z"];
    /// Where springs are at rest. [`LARGEST`](crate::plan::LARGEST) takes the present position.
    pub const HOME: [&str; 3] = ["#home.x", "#home.y", "#home.z"];
    /// The quaternion that a particle's own rotation starts from. It turns with the velocity, so
    /// that what stays behind in the world keeps its bearing.
    pub const AXES: [&str; 4] = ["#axes.r", "#axes.g", "#axes.b", "#axes.a"];
    /// Where the runtime has a child's parent on record.
    pub const PARENT: &str = "#parent";
    /// The particle's [`SpawnValue::Group`](crate::plan::SpawnValue::Group).
    pub const GROUP: &str = "#group";
}

/// One number per particle. A name that begins with `#` is the plan's own bookkeeping.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Attribute {
    pub name: String,
    /// What a particle has until something is stored.
    pub initial: f32,
}

/// Whether particles stay behind or ride along when the effect moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Space {
    #[default]
    World,
    Local,
}

/// When particles are born. The operands are uniform, but for the count of `Events`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Emission {
    #[default]
    Never,
    Steady {
        rate: Operand,
        per_meter: Operand,
        delay: Operand,
        duration: Operand,
    },
    Bursts {
        count: Operand,
        variation: Operand,
        stream: u32,
        delay: Operand,
        spread: Operand,
        interval: Operand,
        repeats: Operand,
    },
    /// `program` runs over the events, whose serial numbers stand in for ids.
    Events {
        source: EventSource,
        program: Program,
        count: Operand,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum EventSource {
    System {
        system: u32,
        event: u32,
    },
    /// An index into [`Plan::triggers`](super::Plan::triggers).
    Game(u32),
}

/// The numbers of an event. Those of its [`Event::pose`] follow, if it has one, and then
/// [`Event::carried`].
pub mod event_slot {
    pub const POSITION: usize = 0;
    pub const VELOCITY: usize = 3;
    pub const NORMAL: usize = 6;
    pub const COLOR: usize = 9;
    /// The parent's age in seconds.
    pub const AGE: usize = 13;
    /// The parent's id.
    pub const ID: usize = 14;
    /// How many every event has.
    pub const COMMON: usize = 15;
    pub const ROTATION: usize = 15;
    pub const SCALE: usize = 19;
    pub const TINT: usize = 22;
    /// How many an event with a pose has.
    pub const POSED: usize = 25;
}

/// Something that happens to a particle, and that a child system or the game is told of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Event {
    pub cause: Cause,
    /// Further attributes or constants of the parent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub carried: Vec<Operand>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pose: Option<Box<ParentPose>>,
}

impl Event {
    /// The slot of the first of `carried`.
    pub fn first_carried(&self) -> usize {
        if self.pose.is_some() { event_slot::POSED } else { event_slot::COMMON }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Cause {
    Birth,
    Death,
    /// With the collider of this index.
    Hit(u32),
    /// The attribute `due` holds the share of an interval that is left until the next event.
    Interval {
        rate: Operand,
        due: u32,
        /// The age in seconds at which the first fires.
        #[serde(default, skip_serializing_if = "is_default")]
        delay: Option<Operand>,
        #[serde(default, skip_serializing_if = "is_default")]
        repeats: Option<Repeats>,
    },
    /// The attribute `was` holds the condition of the step before.
    Condition {
        condition: Operand,
        was: u32,
    },
}

/// A limit on the events of one particle.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Repeats {
    /// 0 is no limit.
    pub most: Operand,
    /// The attribute that counts them.
    pub fired: u32,
}

/// Integrates dv/dt = acceleration − drag · v, and then moves by the new velocity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Motion {
    pub acceleration: [Operand; 3],
    pub drag: Operand,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_speed: Option<Operand>,
    /// Scales how far the velocity moves a particle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub travel: Option<Operand>,
}

/// A surface. Its shape and pose are uniform; the rest may differ between particles.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Collider {
    pub shape: Shape,
    pub position: [Operand; 3],
    /// A quaternion.
    pub rotation: [Operand; 4],
    pub scale: Operand,
    pub response: Response,
    pub restitution: Operand,
    pub friction: Operand,
    pub particle_radius: Operand,
    /// Seconds from the first hit; 0 is never.
    pub die_after: Operand,
}

/// A collider before its pose is applied. `inside` keeps particles in, not out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Shape {
    /// Solid below y = 0.
    Plane,
    /// Of radius 1.
    Sphere {
        inside: bool,
    },
    /// Of radius 1, at y = 0.
    Disc,
    Box {
        half_size: [Operand; 3],
        inside: bool,
    },
    Mesh(u32),
    /// Whatever the game supplies. The pose is ignored.
    Game,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Response {
    Bounce,
    Stick,
    Die,
    /// Dies just past the surface, so that a floor in the same place comes first.
    Cull,
}

/// A way in which the particles of one system act on each other. The operands are uniform.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Interaction {
    Gravity {
        strength: Operand,
        softening: Operand,
        accuracy: Operand,
    },
    Repulsion {
        radius: Operand,
        strength: Operand,
    },
    Flock {
        radius: Operand,
        separation: Operand,
        alignment: Operand,
        cohesion: Operand,
    },
    Balls {
        restitution: Operand,
        friction: Operand,
    },
    /// Joins particles by id: into one chain, or into a grid of this many `columns`.
    Springs {
        columns: Option<u32>,
        stiffness: Operand,
        damping: Operand,
        bending: Operand,
        length: Operand,
        pinned: Pinned,
    },
}

impl Interaction {
    /// Whether it corrects the motion of a step. The others accelerate.
    pub fn constrains(&self) -> bool {
        matches!(self, Self::Balls { .. } | Self::Springs { .. })
    }
}

/// The particles that springs hold in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pinned {
    None,
    First,
    Ends,
    FirstRow,
    FirstColumn,
    Corners,
}
