//! One step of one system.
//!
//! `emitter` and `spawn` add the step's particles. Then `update_pass` takes each chunk through a
//! `chunk_step`: the step program, `integrate`, `block_contacts` and `contacts`, and `events`. Last,
//! the dead are removed.
//!
//! `parents` keeps track of the particles that children follow. `trail_history` and `ribbon_tiles`
//! record what strips need of the past. Where those need a particle's look, a `look_sampler` gives it.

mod block_contacts;
mod chunk_step;
mod contacts;
mod emitter;
mod event_code;
mod events;
mod integrate;
mod look_sampler;
mod parents;
mod playback;
mod ribbon_tiles;
mod spawn;
mod spawn_cache;
mod system;
mod system_code;
mod trail_history;
mod trail_paths;
mod update_pass;

pub use emitter::{Burst, Emitter, MOST_BURSTS};
pub use events::{EventList, EventSample};
pub use look_sampler::LookSampler;
pub use parents::{ParentCode, ParentRecord, ParentStatus, Parents};
pub use playback::Playback;
pub use ribbon_tiles::RibbonOrder;
pub use spawn_cache::SpawnDependency;
pub use system::{Step, SystemState, Workspace};
pub use system_code::SystemCode;
pub use trail_history::History;
pub use trail_paths::{
    NO_OWNER, Path, PathDetail, PathIndex, TraceTime, TrailEnd, TrailPoint, Trails,
};
