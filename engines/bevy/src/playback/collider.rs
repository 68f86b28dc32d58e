//! Entities that particles collide with.

use super::EffectWorld;
use super::placement::placement;
use bevy::ecs::entity::EntityHashMap;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use emberwire_runtime::{ColliderForm, ColliderShape};
use std::sync::Arc;

/// Makes its entity an obstacle for every `game_collider` node. It follows the entity's
/// [`GlobalTransform`], and pushes particles as it moves. Only a cuboid takes an uneven scale; the others
/// take the largest.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(opaque, Component, Clone, Debug)]
#[require(Transform)]
pub struct EffectCollider {
    form: ColliderForm,
    scale: f32,
    inside: bool,
}

impl EffectCollider {
    fn new(form: ColliderForm, scale: f32) -> Self {
        Self { form, scale, inside: false }
    }

    /// Solid below the entity's XZ plane, without end.
    pub fn plane() -> Self {
        Self::new(ColliderForm::Plane, 1.0)
    }

    /// In the entity's XZ plane.
    pub fn disc(radius: f32) -> Self {
        Self::new(ColliderForm::Disc, radius)
    }

    /// About the entity's origin.
    pub fn sphere(radius: f32) -> Self {
        Self::new(ColliderForm::Sphere, radius)
    }

    /// About the entity's origin, with the whole length of each side.
    pub fn cuboid(x: f32, y: f32, z: f32) -> Self {
        Self::new(ColliderForm::Box { half_size: [x, y, z].map(|side| side / 2.0) }, 1.0)
    }

    /// Both faces of every triangle. `None` unless the mesh is a list of triangles whose positions are
    /// in the main world. Clones share the work of preparing it.
    pub fn from_mesh(mesh: &Mesh) -> Option<Self> {
        let positions = mesh.try_attribute(Mesh::ATTRIBUTE_POSITION).ok()?.as_float3()?;
        let corners: Vec<usize> = match mesh.try_indices_option().ok()? {
            Some(indices) => indices.iter().collect(),
            None => (0..positions.len()).collect(),
        };
        let is_whole = corners.iter().all(|&corner| corner < positions.len());
        (is_whole && mesh.primitive_topology() == PrimitiveTopology::TriangleList).then(|| {
            let mut triangles = emberwire_runtime::Mesh::default();
            triangles.positions = positions.into();
            let all = corners.as_chunks::<3>().0.iter();
            triangles.triangles = all.map(|three| three.map(|corner| corner as u32)).collect();
            Self::new(ColliderForm::Mesh(Arc::new(triangles)), 1.0)
        })
    }

    /// A sphere or a cuboid that keeps particles in, and not out.
    #[must_use]
    pub fn hollow(self) -> Self {
        Self { inside: true, ..self }
    }

    fn shape(&self, transform: &GlobalTransform, velocity: Vec3) -> ColliderShape {
        let mut shape = ColliderShape::new(self.form.clone(), placement(transform));
        shape.transform.scale *= self.scale;
        if let ColliderForm::Box { half_size } = &mut shape.form {
            *half_size = (Vec3::from(*half_size) * transform.scale().abs()).into();
            shape.transform.scale = 1.0;
        }
        (shape.inside, shape.velocity) = (self.inside, velocity.into());
        shape
    }
}

/// The colliders as the instances last got them.
#[derive(Default)]
pub struct Collected {
    positions: EntityHashMap<Vec3>,
    any_moved: bool,
}

pub fn collect(
    colliders: Query<(Entity, Ref<EffectCollider>, Ref<GlobalTransform>)>,
    time: Res<Time<Virtual>>,
    mut effects: ResMut<EffectWorld>,
    mut last: Local<Collected>,
) {
    let is_changed = colliders.iter().len() != last.positions.len()
        || colliders
            .iter()
            .any(|(_, collider, transform)| collider.is_changed() || transform.is_changed());
    if !(is_changed || last.any_moved) {
        return;
    }
    // The order of a query changes with the entities' other components, and results must not.
    let shapes = colliders.iter().sort::<Entity>().map(|(entity, collider, transform)| {
        let moved = last.positions.get(&entity).map(|before| transform.translation() - *before);
        let velocity = moved.map(|moved| moved / time.delta_secs()).filter(|it| it.is_finite());
        collider.shape(&transform, velocity.unwrap_or_default())
    });
    let shapes = Vec::from_iter(shapes);
    last.any_moved = shapes.iter().any(|shape| shape.velocity != [0.0; 3]);
    last.positions.clear();
    last.positions
        .extend(colliders.iter().map(|(entity, _, transform)| (entity, transform.translation())));
    effects.set_shapes(shapes);
}
