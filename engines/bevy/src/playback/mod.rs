//! Keeps one instance of the runtime playing for each [`EffectPlayer`].

mod collider;
mod events;
mod placement;
mod player;
mod sync;
mod world;

pub use collider::EffectCollider;
pub use events::{EffectEvent, EffectFinished};
pub use player::{DespawnWhenFinished, EffectPlayer, EffectValue, LingerOnDespawn};
pub use world::EffectWorld;

use crate::camera::Viewpoint;
use crate::{EffectDetail, EffectSystems};
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

pub fn plugin(app: &mut App) {
    let systems = (
        sync::reload,
        collider::collect,
        sync::apply_players,
        choose_detail,
        advance,
        events::send,
    );
    app.init_resource::<EffectWorld>()
        .add_message::<EffectEvent>()
        .add_message::<EffectFinished>()
        .add_observer(sync::end_discarded)
        .add_systems(PostUpdate, systems.chain().in_set(EffectSystems::Step));
}

fn choose_detail(
    cameras: Query<(&Camera, &GlobalTransform, &EffectDetail)>,
    mut effects: ResMut<EffectWorld>,
) {
    let active = cameras.iter().filter(|(camera, ..)| camera.is_active);
    let detail = active
        .min_by_key(|(camera, ..)| camera.order)
        .map(|(camera, transform, settings)| Viewpoint::new(camera, transform).detail(settings));
    effects.world.set_detail(detail);
}

fn advance(time: Res<Time<Virtual>>, mut effects: ResMut<EffectWorld>) {
    effects.world.advance_on(time.delta_secs(), |job| {
        if let Some(pool) = ComputeTaskPool::try_get().filter(|pool| pool.thread_num() > 1) {
            pool.scope(|scope| (0..pool.thread_num()).for_each(|_| scope.spawn(async { job() })));
        }
    });
}
