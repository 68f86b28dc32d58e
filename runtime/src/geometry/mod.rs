//! Queries on shapes, in f64: the nearest point, the first contact of a moving sphere, and a random
//! point of a mesh.

mod hierarchy;
mod mesh;
pub mod shapes;

pub use mesh::{prepare_mesh, sample_mesh, surface_of};
pub use shapes::{Clearance, Contact, Nearest, Notice};
