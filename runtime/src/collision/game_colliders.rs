//! Colliders as a game sees and supplies them.

use crate::{Mesh, Transform};
use std::sync::Arc;

/// A collider's shape before its transform is applied.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColliderForm {
    /// Solid below y = 0.
    Plane,
    /// Of radius 1.
    Sphere,
    /// Of radius 1, at y = 0.
    Disc,
    /// About the origin.
    Box {
        /// Half the length of each side.
        half_size: [f32; 3],
    },
    /// Both faces of every triangle.
    Mesh(Arc<Mesh>),
}

/// A collider in the world.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ColliderShape {
    /// What it is.
    pub form: ColliderForm,
    /// Where it is.
    pub transform: Transform,
    /// Whether a sphere or a box keeps particles in, not out.
    pub inside: bool,
    /// How fast a game's collider moves, so that it pushes particles. `transform` is where it is
    /// at the end of the next `advance`.
    pub velocity: [f32; 3],
}

impl ColliderShape {
    /// A collider at rest that keeps particles out.
    pub fn new(form: ColliderForm, transform: Transform) -> Self {
        Self { form, transform, inside: false, velocity: [0.0; 3] }
    }
}

/// Where a ray meets a game's scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// The point of the surface.
    pub position: [f32; 3],
    /// The surface's normal, on either side.
    pub normal: [f32; 3],
}

impl RayHit {
    /// A hit at a point of a surface.
    pub fn new(position: impl Into<[f32; 3]>, normal: impl Into<[f32; 3]>) -> Self {
        Self { position: position.into(), normal: normal.into() }
    }
}

pub(super) type RayCast = Arc<dyn Fn([f32; 3], [f32; 3]) -> Option<RayHit> + Send + Sync>;

/// What the `game_collider` nodes of an instance collide with, in the world. Cheap to clone.
#[derive(Clone, Default)]
pub struct GameColliders {
    pub(super) shapes: Option<Arc<[ColliderShape]>>,
    pub(super) ray_cast: Option<RayCast>,
}

impl GameColliders {
    /// The colliders with these shapes instead of their own.
    pub fn with_shapes(self, shapes: impl Into<Arc<[ColliderShape]>>) -> Self {
        Self { shapes: Some(shapes.into()), ..self }
    }

    /// The colliders with a function that gives the first hit on the segment between two points.
    /// It is called for every moving particle in every step, from any thread.
    pub fn with_ray_cast(
        self,
        cast: impl Fn([f32; 3], [f32; 3]) -> Option<RayHit> + Send + Sync + 'static,
    ) -> Self {
        Self { ray_cast: Some(Arc::new(cast)), ..self }
    }
}

impl std::fmt::Debug for GameColliders {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GameColliders").field("shapes", &self.shapes).finish_non_exhaustive()
    }
}
