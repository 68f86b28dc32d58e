//! Swept collisions.
//!
//! `broad` marks, eight at a time, the particles whose paths come near an obstacle. `travel` then
//! follows each of those in f64: to the earliest contact that `course` finds, through
//! the response, and on for the rest of the step. Where it touches several surfaces at once, `corner`
//! says how it can still move.
//!
//! A particle keeps a thin skin between itself and every surface, and only ever moves along a
//! path that has been swept against all obstacles. That is why nothing tunnels, and why meshes
//! have no cracks.

pub(crate) mod broad;
mod corner;
mod course;
mod game;
mod obstacle;
mod slide;
mod travel;

pub use game::{ColliderForm, ColliderShape, GameColliders, RayHit};
pub(crate) use obstacle::{Obstacle, Staging, nearest_surface};
pub(crate) use slide::{Reached, slide};
pub(crate) use travel::{
    Fate, Flight, MOST_CORRECTION, REST_SPEED, SKIN, SKIN_PER_METER, Surface, Touch, travel,
};
