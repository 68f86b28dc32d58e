//! Turns particles into plain data for a renderer.
//!
//! `list` orders the renderers of some instances into batches. For each, a `sitting` runs the
//! `look` program on the particles as they are at the drawn moment, `fill` writes the results out
//! with their `paint`, and `sort` puts alpha particles in order. `strands` does trails, ribbons and glows, with the
//! geometry in `ribbons` and `profile`, and the sums in `glow`.

mod buffer;
pub mod data;
mod fill;
mod glow;
mod lights;
mod list;
mod look;
mod paint;
mod profile;
mod ribbons;
mod sitting;
mod sort;
mod strands;
mod textures;
mod view;

pub use list::DrawList;
pub(crate) use look::Look;
pub(crate) use paint::{Channels, Paint};
pub(crate) use sitting::{Moment, Sitter, Sitting, extent};
pub use view::View;
