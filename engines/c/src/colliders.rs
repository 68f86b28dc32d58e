//! What `game_collider` nodes collide with.

use crate::error::{Error, EwResult, Result, call, item};
use crate::math::{EwTransform, EwVec3};
use crate::pointers::{self, Growing, Output, User};
use crate::registry::Registry;
use crate::world::{EwWorld, WORLDS};
use emberwire_runtime::{ColliderForm, ColliderShape, GameColliders, Mesh, RayHit};
use std::ffi::c_void;
use std::sync::Arc;

/// A collider's shape before its transform.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwColliderForm {
    /// Solid below y = 0.
    Plane = 0,
    /// Of radius 1.
    Sphere = 1,
    /// Of radius 1, at y = 0.
    Disc = 2,
    /// About the origin.
    Box = 3,
    /// Both faces of every triangle.
    Mesh = 4,
}

/// Triangles that particles can hit.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwColliderMesh {
    pub id: u64,
}

/// An obstacle in the world.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwCollider {
    pub size: usize,
    /// An EwColliderForm.
    pub form: u32,
    /// Where it is at the end of the next advance.
    pub transform: EwTransform,
    /// For a box: half the length of each side.
    pub half_size: EwVec3,
    /// For a mesh.
    pub mesh: EwColliderMesh,
    /// How fast it moves, so that it pushes particles.
    pub velocity: EwVec3,
    /// Whether a sphere or a box keeps particles in, not out.
    pub inside: bool,
}

unsafe impl Growing for EwCollider {}

/// Where a ray meets the game's scene.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct EwRayHit {
    /// The point of the surface.
    pub position: EwVec3,
    /// The surface's normal, on either side.
    pub normal: EwVec3,
}

/// Gives the first hit between two points, or false. It is called for every moving particle in every
/// step, on the threads that advance.
pub type EwRayCast = Option<
    unsafe extern "C" fn(user: *mut c_void, from: EwVec3, to: EwVec3, hit: *mut EwRayHit) -> bool,
>;

static MESHES: Registry<Arc<Mesh>> = Registry::new("collider mesh");

impl EwCollider {
    fn shape(self) -> Result<ColliderShape> {
        use EwColliderForm::*;
        let form = match item(&[Plane, Sphere, Disc, Box, Mesh], self.form as usize, "form")? {
            Plane => ColliderForm::Plane,
            Sphere => ColliderForm::Sphere,
            Disc => ColliderForm::Disc,
            Box => ColliderForm::Box { half_size: self.half_size.into() },
            Mesh => ColliderForm::Mesh(MESHES.read(self.mesh.id, |mesh| Ok(mesh.clone()))?),
        };
        let mut shape = ColliderShape::new(form, self.transform.into());
        (shape.inside, shape.velocity) = (self.inside, self.velocity.into());
        Ok(shape)
    }
}

fn change(world: EwWorld, work: impl FnOnce(GameColliders) -> GameColliders) -> Result<()> {
    WORLDS.write(world.id, |state| {
        state.colliders = work(std::mem::take(&mut state.colliders));
        state.world.set_game_colliders(state.colliders.clone());
        Ok(())
    })
}

/// Copies triangles, each of which is three indices into `positions`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_collider_mesh_new(
    positions: *const EwVec3,
    position_count: usize,
    indices: *const u32,
    index_count: usize,
    mesh: *mut EwColliderMesh,
) -> EwResult {
    call(|| {
        let positions = pointers::slice(positions, position_count, "positions")?;
        let indices = pointers::slice(indices, index_count, "indices")?;
        indices
            .iter()
            .try_for_each(|&index| item(positions, index as usize, "position").map(drop))?;
        let (triangles, []) = indices.as_chunks() else {
            return Err(Error::invalid("`index_count` is no multiple of 3"));
        };
        let mut made = Mesh::default();
        made.positions = positions.iter().map(|&position| position.into()).collect();
        made.triangles = triangles.into();
        Output::new(mesh, "mesh")?.set(EwColliderMesh { id: MESHES.insert(Arc::new(made)) })
    })
}

/// Frees a mesh. The worlds that have it keep it.
#[unsafe(no_mangle)]
pub extern "C" fn ew_collider_mesh_free(mesh: EwColliderMesh) -> EwResult {
    call(|| MESHES.remove(mesh.id))
}

/// Replaces the shapes that game_collider nodes collide with, in all instances and in those to come.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_set_colliders(
    world: EwWorld,
    colliders: *const EwCollider,
    count: usize,
) -> EwResult {
    call(|| {
        let shapes = pointers::read_all(colliders, count, "colliders")?.map(|it| it?.shape());
        let shapes: Vec<_> = shapes.collect::<Result<_>>()?;
        change(world, |all| all.with_shapes(shapes))
    })
}

/// Lets those nodes collide with a scene of the game's own as well; null ends that. `user` must stay valid
/// for as long as this world or a copy of it has the callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_world_set_ray_cast(
    world: EwWorld,
    cast: EwRayCast,
    user: *mut c_void,
) -> EwResult {
    let user = User::new(user);
    let cast = move |from: [f32; 3], to: [f32; 3]| {
        let mut hit = EwRayHit::default();
        cast?(user.get(), from.into(), to.into(), &mut hit)
            .then(|| RayHit::new(hit.position, hit.normal))
    };
    call(|| change(world, |all| all.with_ray_cast(cast)))
}
