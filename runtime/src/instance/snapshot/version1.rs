//! Version 1 of the stored snapshot. It is frozen.
//!
//! postcard writes fields by position and without names, so adding, removing or reordering one here
//! breaks every saved game. These types therefore use nothing from the live state or from another
//! crate. New state gets a new version, with a conversion from this one.

use serde::{Deserialize, Serialize};

/// The column of the particles' ids, as the bits of a u32.
pub const ID: &str = "%id";
/// The column that is 1 for a particle whose previous position is stored.
pub const HAS_PREVIOUS: &str = "%detour";
pub const PREVIOUS: [&str; 3] = ["%previous.x", "%previous.y", "%previous.z"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instance {
    /// The effect's title.
    pub effect: String,
    pub steps_per_second: u32,
    pub playback: Playback,
    /// Those that the game has set.
    pub parameters: Vec<Parameter>,
    /// The names that `pending` refers to.
    pub triggers: Vec<String>,
    pub pending: Vec<PendingTrigger>,
    pub systems: Vec<System>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Playback {
    pub seed: u64,
    pub has_own_seed: bool,
    pub steps: u64,
    /// The step at which the emitters last began.
    pub epoch: u64,
    /// The time that is not yet stepped, in steps.
    pub leftover: f64,
    pub time_scale: f32,
    /// In seconds.
    pub catch_up_limit: f32,
    pub emission_scale: f32,
    pub is_emitting: bool,
    /// Where the game last put it, where it was after the last `advance`, and after the last step.
    pub placed: Pose,
    pub advanced: Pose,
    pub stepped: Pose,
    pub is_placed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pose {
    pub position: [f64; 3],
    /// A quaternion, as x, y, z and w.
    pub rotation: [f64; 4],
    pub scale: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    /// As set, and as the last step had it.
    pub value: Vec<f64>,
    pub settled: Vec<f64>,
}

/// In the world.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PendingTrigger {
    /// An index into [`Instance::triggers`].
    pub trigger: u32,
    pub position: [f64; 3],
    pub velocity: [f64; 3],
    pub normal: [f64; 3],
    pub color: [f32; 4],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct System {
    /// The emitter's id.
    pub name: String,
    pub emitter: Emitter,
    pub born: u64,
    pub dropped: u64,
    pub alive: u32,
    pub columns: Vec<Column>,
    pub trails: Vec<Trails>,
    /// The ids at which a ribbon begins anew, oldest first.
    pub ribbon_breaks: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Emitter {
    /// The share of a steady birth's interval that is left until the next.
    pub due: f64,
    /// The bursts begun, and the time of the last in seconds.
    pub bursts: u64,
    pub last_burst: f64,
    pub under_way: Vec<Burst>,
    pub is_spent: bool,
    pub events_taken: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Burst {
    /// Both in seconds.
    pub start: f64,
    pub spacing: f64,
    pub count: u64,
    pub born: u64,
}

/// The little-endian bits of one attribute: of each particle, or once for all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    pub bits: Vec<[u8; 4]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trails {
    /// The renderer's id.
    pub renderer: String,
    /// By rising id.
    pub paths: Vec<TrailPath>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrailPath {
    pub id: u32,
    /// The low bits of the step count when its particle was last known to live.
    pub seen: u32,
    /// Newest first.
    pub points: Vec<TrailPoint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrailPoint {
    pub position: [f32; 3],
    /// The low bits of the step count when the particle was there.
    pub step: u32,
}
