//! Turns particles into plain data for a renderer. It reads an instance through an `instance_view`.
//!
//! `list` orders the renderers of some instances into `batches`. For each, a `look_pass` runs the
//! `look` program on the particles as they are at the drawn moment, and `instance_data` writes the
//! results out. `camera_facing` adds what depends on the view. `triangle_builder` makes
//! `trails`, `ribbons`, sheets and `rings`, as triangles or as `compact` records. Trails and ribbons pass
//! in a `bundle` through `spline`, `miters` and `strip`. `particle_lights` sums particles into lights.
//! `alpha_order` orders a layer with `depth_sort` and `interleave`. A `material` has `numbers` that
//! travel with each particle, and `self_shadow` darkens the light within a cloud.

mod alpha_order;
mod batches;
mod billboard;
mod bounds;
mod buffer;
mod bundle;
mod camera_facing;
pub mod compact;
pub mod data;
mod depth_sort;
mod instance_data;
mod instance_view;
mod interleave;
mod lights;
mod list;
mod look;
mod look_pass;
mod material;
mod miters;
mod node_axes;
mod numbers;
mod parent_frames;
mod particle_lights;
mod prefetch;
mod ribbons;
mod rings;
mod self_shadow;
mod sheet;
mod size_color;
mod spline;
mod strip;
mod trail_profile;
mod trails;
mod triangle_builder;
mod triangle_writer;
mod view;

pub use billboard::Billboard;
pub use bounds::Bounds;
pub(crate) use bounds::system_bounds;
pub(crate) use instance_view::{Drawable, InstanceView};
pub use list::DrawList;
pub(crate) use look::Look;
pub(crate) use look_pass::{DrawTime, LookChunk, LookPass};
pub(crate) use material::{Input, MaterialProgram};
pub(crate) use size_color::{Channels, SizeAndColor};
pub use view::View;
