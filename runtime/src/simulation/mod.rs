//! One step of one system.
//!
//! `emitter` and `spawn` add the step's particles. Then `update_pass` takes each chunk through a
//! `chunk_step`: the step program, `integrate`, `contacts` and `events`. Last, the dead are
//! removed. `static_plane` is a faster way through the commonest contacts, and `fused_step` through
//! the whole of the commonest step.

mod chunk_step;
mod contacts;
mod emitter;
mod events;
mod fused_step;
mod integrate;
mod playback;
mod spawn;
mod spawn_cache;
mod static_plane;
mod system;
mod system_code;
mod trail_history;
mod update_pass;

pub use emitter::{Burst, Emitter, MOST_BURSTS};
pub use events::{EventList, EventSample};
pub use playback::Playback;
pub use spawn_cache::SpawnDependency;
pub use system::{Step, SystemState, Workspace};
pub use system_code::SystemCode;
pub use trail_history::{History, Path, TrailPoint, Trails};
