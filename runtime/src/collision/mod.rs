//! Swept collisions.
//!
//! `broad_phase` marks, eight at a time, the particles whose paths come near an `obstacle`.
//! `response` follows each of those in f64: to the earliest contact that `narrow_phase` finds,
//! through the bounce or slide, and on for the rest of the step. Where it touches several surfaces
//! at once, `manifold` says how it can still move.
//!
//! A particle keeps a thin skin between itself and every surface, and only ever moves along a path
//! that has been swept against all obstacles. That is why nothing tunnels, and why meshes have no
//! cracks.

pub(crate) mod broad_phase;
mod game_colliders;
mod manifold;
mod narrow_phase;
mod obstacle;
mod response;
mod slide;

pub use game_colliders::{ColliderForm, ColliderShape, GameColliders, RayHit};
pub(crate) use obstacle::{ColliderPlacement, Obstacle, nearest_surface};
pub(crate) use response::{
    ContactMaterial, MOST_CORRECTION, Outcome, REST_SPEED, SKIN, SKIN_PER_METER, Touch, Trajectory,
    move_and_collide,
};
pub(crate) use slide::{Reached, slide};
