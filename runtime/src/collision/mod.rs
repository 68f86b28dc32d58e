//! Swept collisions.
//!
//! `broad_phase` marks, eight at a time, the particles whose paths come near an `obstacle`.
//! `block_sweep` takes eight of those through one contact with a `simple_shape`. For meshes, for what
//! moves and for corners, `trajectory` follows one particle in f64: to the earliest contact that
//! `narrow_phase` finds, and on for the rest of the step. Where it touches several surfaces at once,
//! `manifold` says how it can still move. Both get each bounce and slide from `response`.
//!
//! A particle keeps a thin skin between itself and every surface, and only ever moves along a path
//! that has been swept against all obstacles. That is why nothing tunnels, and why meshes have no
//! cracks.

mod block_sweep;
pub(crate) mod broad_phase;
mod game_colliders;
mod manifold;
mod narrow_phase;
mod obstacle;
mod response;
mod simple_shape;
mod slide;
mod trajectory;

pub(crate) use block_sweep::{BlockColliders, Leg};
pub use game_colliders::{ColliderForm, ColliderShape, GameColliders, RayHit};
pub(crate) use obstacle::{ColliderPlacement, Obstacle, nearest_surface};
pub(crate) use response::ContactMaterial;
pub(crate) use slide::{Reached, slide};
pub(crate) use trajectory::{Outcome, Touch, Trajectory, move_and_collide};
