//! All playing instances, and the entities that they belong to.

use crate::EffectAsset;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use emberwire_runtime::{ColliderShape, GameColliders, Instance, InstanceId, RayHit};

/// The running state of every [`EffectPlayer`](crate::EffectPlayer), and what holds for all of them.
#[derive(Resource, Default)]
pub struct EffectWorld {
    pub(crate) world: emberwire_runtime::World,
    /// By [`InstanceId::index`].
    pub(crate) playing: Vec<Option<Playing>>,
    /// Lingering instances are not among them.
    ids: EntityHashMap<InstanceId>,
    colliders: GameColliders,
}

/// What is known of an instance's entity. It outlives the entity while the particles linger.
pub struct Playing {
    pub id: InstanceId,
    pub entity: Entity,
    pub asset: AssetId<EffectAsset>,
    pub position: Vec3,
    pub is_visible: bool,
    pub layers: RenderLayers,
    pub is_finished: bool,
    pub is_lingering: bool,
}

impl EffectWorld {
    /// An entity's instance, once it has started: for its particle count, bounds, hash or snapshot.
    pub fn instance(&self, entity: Entity) -> Option<&Instance> {
        self.world.get(self.id(entity)?)
    }

    /// The same, to seek or to restore a snapshot.
    pub fn instance_mut(&mut self, entity: Entity) -> Option<&mut Instance> {
        self.world.get_mut(self.id(entity)?)
    }

    /// The live particles of all effects, lingering ones too.
    pub fn alive(&self) -> usize {
        self.world.alive()
    }

    /// Sets the most particles that live after any frame. `None`, as at first, is no budget. A higher
    /// [`priority`](crate::EffectPlayer::priority) takes room from a lower one.
    pub fn set_budget(&mut self, particles: Option<usize>) {
        self.world.set_budget(particles);
    }

    /// Lets `game_collider` nodes collide with a scene of the game's own, such as a height field. `cast`
    /// gives the first hit between two points. It is called for every moving particle in every step,
    /// from any thread.
    pub fn set_ray_cast(
        &mut self,
        cast: impl Fn(Vec3, Vec3) -> Option<RayHit> + Send + Sync + 'static,
    ) {
        self.change_colliders(|all| {
            all.with_ray_cast(move |from, to| cast(from.into(), to.into()))
        });
    }

    /// Moves all particles. Call it in the frame in which the game moves all entities by this offset.
    pub fn shift_origin(&mut self, offset: Vec3) {
        self.world.shift_origin(offset);
        self.playing.iter_mut().flatten().for_each(|playing| playing.position += offset);
    }

    pub(crate) fn id(&self, entity: Entity) -> Option<InstanceId> {
        self.ids.get(&entity).copied()
    }

    #[cfg(feature = "lights")]
    pub(crate) fn playing(&self, id: InstanceId) -> Option<&Playing> {
        self.playing.get(id.index())?.as_ref().filter(|playing| playing.id == id)
    }

    pub(super) fn set_shapes(&mut self, shapes: Vec<ColliderShape>) {
        self.change_colliders(|all| all.with_shapes(shapes));
    }

    fn change_colliders(&mut self, change: impl FnOnce(GameColliders) -> GameColliders) {
        self.colliders = change(std::mem::take(&mut self.colliders));
        self.world.set_game_colliders(self.colliders.clone());
    }

    pub(super) fn add(&mut self, playing: Playing) {
        let index = playing.id.index();
        self.ids.insert(playing.entity, playing.id);
        self.playing.resize_with(self.playing.len().max(index + 1), || None);
        self.playing[index] = Some(playing);
    }

    pub(super) fn playing_mut(&mut self, entity: Entity) -> Option<&mut Playing> {
        self.playing[self.ids.get(&entity)?.index()].as_mut()
    }

    /// Parts an entity from its instance.
    pub(super) fn end(&mut self, entity: Entity, lingers: bool) {
        let Some(id) = self.ids.remove(&entity) else { return };
        let playing = &mut self.playing[id.index()];
        if lingers {
            self.world.release(id);
            playing.iter_mut().for_each(|playing| playing.is_lingering = true);
        } else {
            self.world.remove(id);
            *playing = None;
        }
    }
}
