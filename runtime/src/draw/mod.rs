//! Turns particles into plain data for a renderer.
//!
//! `list` orders the renderers of some instances into batches. For each, a `sitting` runs the
//! `look` program on the particles as they are at the drawn moment, `fill` writes the results out,
//! and `sort` puts alpha particles in order.

mod buffer;
pub mod data;
mod fill;
mod lights;
mod list;
mod look;
mod sitting;
mod sort;
mod textures;
mod view;

pub use list::DrawList;
pub(crate) use look::Look;
pub(crate) use sitting::{Moment, Sitting, extent};
pub use view::View;
