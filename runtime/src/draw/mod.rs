//! Turns particles into plain data for a renderer.
//!
//! `list` orders the renderers of some instances into `batches`. For each, a `sitting` runs the
//! `look` program on the particles as they are at the drawn moment, and `fill` writes the results out
//! with their `paint`. `strands` does trails, ribbons and glows, with the geometry in `strip`,
//! `profile` and `sheet`, and the sums in `glow`. `alpha` orders a layer with `sort` and `interleave`.

mod alpha;
mod batches;
mod bounds;
mod buffer;
pub mod data;
mod fill;
mod gather;
mod glow;
mod instance_view;
mod interleave;
mod lights;
mod list;
mod look;
mod paint;
mod prefetch;
mod profile;
mod sheet;
mod sitting;
mod sort;
mod strands;
mod strip;
mod textures;
mod triangles;
mod view;

pub use bounds::Bounds;
pub(crate) use bounds::system_bounds;
pub(crate) use instance_view::{Drawable, InstanceView};
pub use list::DrawList;
pub(crate) use look::Look;
pub(crate) use paint::{Channels, Paint};
pub(crate) use sitting::{Moment, Sitter, Sitting};
pub use view::View;
