//! Queries on shapes, in f64: the nearest point, the first contact of a moving sphere, and a random
//! point of a mesh.

mod bvh;
mod mesh;
pub mod shapes;

pub use mesh::{collision_mesh, prepare_mesh, sample_mesh};
pub use shapes::{Clearance, Contact, ContactRule, Nearest};
