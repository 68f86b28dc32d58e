//! Version 2 of the stored snapshot: all of version 1, and then a list with one [`System`] for each
//! of its systems. The rules of `version1` hold here too.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct System {
    /// For each burst that is under way, how many came before it.
    pub burst_serials: Vec<u64>,
    pub parents: Option<Parents>,
    /// For each renderer's trails, those of its paths that have a detail.
    pub path_details: Vec<Vec<PathDetail>>,
}

/// What the column `#parent` holds indices into.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parents {
    /// The id of their emitter.
    pub emitter: String,
    /// Whether the children's positions and velocities are in these frames.
    pub has_frames: bool,
    /// The first stands for no parent.
    pub records: Vec<Parent>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parent {
    pub id: u32,
    pub status: Status,
    /// Two moments of the last step, and the frame at each: a position, a quaternion and a scale.
    pub moments: [f32; 2],
    pub frames: [[f32; 10]; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Status {
    Alive,
    /// It died in the last step.
    Dying,
    Dead,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PathDetail {
    /// The index of its path.
    pub path: u32,
    /// The newest point's place within a repeat of the texture.
    pub tiles: f32,
    /// Newest first.
    pub sides: Vec<[f32; 3]>,
    pub end: Option<TrailEnd>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrailEnd {
    pub position: [f32; 3],
    pub side: [f32; 3],
    pub size: f32,
    pub color: [f32; 4],
    /// Those of its renderer's material.
    pub numbers: [f32; 16],
    /// The low bits of the step count after the particle died, and how many steps before that it did.
    pub step: u32,
    pub early: f32,
}
