//! One step of one system.
//!
//! `emitter` and `births` add the step's particles to `storage`. Then each `chunk` goes through
//! the step program, `motion`, `contacts` and `events`, and the dead are removed.

mod births;
mod chunk;
mod code;
mod contacts;
mod emitter;
mod events;
mod floor;
mod history;
mod motion;
mod storage;
mod system;

pub use code::{Attribute, SystemCode};
pub use emitter::Emitter;
pub use events::{EventList, Occurrence};
pub use history::History;
pub use storage::{Storage, row};
pub use system::{Step, SystemState, Workspace};
