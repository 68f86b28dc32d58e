//! One step of one system.
//!
//! `emitter` and `births` add the step's particles to `storage`. Then `sweep` takes each `chunk`
//! through the step program, `motion`, `contacts` and `events`, and the dead are removed. `floor` is
//! a faster way through the commonest contacts, and `fused` through the whole of the commonest step.

mod births;
mod chunk;
mod code;
mod contacts;
mod emitter;
mod events;
mod floor;
mod fused;
mod history;
mod motion;
mod playback;
mod reserve;
mod sweep;
mod system;

pub use code::SystemCode;
pub use emitter::{Burst, Emitter, MOST_BURSTS};
pub use events::{EventList, Occurrence};
pub use history::{History, Mark, Path, Trails};
pub use playback::Playback;
pub use reserve::Births;
pub use system::{Step, SystemState, Workspace};
